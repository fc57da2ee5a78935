// Runs the flicker finder on a small model that a test has built, and tries cures on it.
import { ENGINES } from '@core/depth/engines'
import { applyCureToTarget, curesFor } from '@core/flicker/cures'
import { FlickerFinder } from '@core/flicker/finder'
import { circumstancesForScene } from '@core/flicker/player-options'
import { applyRepairToMaterials, applyRepairToParts, createRepair } from '@core/flicker/repair'
import { viewingOf } from '@core/flicker/targets'
import { savedParts } from '@core/scene/parts'
import { gatherSurfaces } from '@core/spatial/surfaces'
import { createFlickerFinder } from '@main/review/check-model'
import { gltfScene } from '../../support/models'
import { open } from '../import/helpers'

/** The focal length of 1080 lines over 60°, in pixels. */
export const FOCAL_PIXELS = 540 * Math.sqrt(3)

/**
 * Judges a model, given as the nodes of a glTF scene or as files. Returns the verdict in the first of `engines`, with
 * the titles of its places, the reasons for its dismissals, and the cures of its worst place in all the engines.
 */
export async function judgeModel(model, engines = 'threejs', flags = {}) {
  const scene = await open(Array.isArray(model) ? { 'a.gltf': gltfScene(model) } : model)
  const circumstances = circumstancesForScene(scene, { distance: 100, ...flags })
  const targets = engines.split(',').map((id) => ({ id, ...ENGINES[id] }))
  const warnings = []
  const finder = createFlickerFinder(scene, circumstances, (text) => warnings.push(text), flags.lod)
  const verdict = await finder.judge(viewingOf(targets[0], circumstances))

  /** Carries out a cure, and returns the new verdict with the repaired surfaces. */
  async function judgeWithCure(place, cure) {
    const parts = savedParts(scene)
    const repair = createRepair(parts, place, cure)
    const set = gatherSurfaces(
      applyRepairToParts(parts, repair),
      applyRepairToMaterials(scene.materials, parts, repair, null),
    )
    const viewing = viewingOf(applyCureToTarget(targets[0], cure, circumstances), circumstances)
    return { set, ...(await new FlickerFinder(set, async () => null, circumstances).judge(viewing)) }
  }
  return {
    ...verdict,
    warnings,
    names: verdict.places.map(({ layers }) => layers.map(({ name }) => name).join(' on ')),
    reasons: verdict.dismissed.map(({ reason }) => reason),
    cures: verdict.places[0] && curesFor(verdict.places[0], targets, circumstances),
    judgeWithCure,
  }
}

/** A rectangle that faces up, at the height `y`. */
export const floor = (x0, z0, x1, z1, y = 0) => [
  [x0, y, z1],
  [x1, y, z1],
  [x1, y, z0],
  [x0, y, z0],
]
