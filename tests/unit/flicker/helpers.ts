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
export const FOCAL = 540 * Math.sqrt(3)

/** Judges nodes of a glTF scene, or files. The first engine is the one whose verdict is given. */
export async function judgeModel(model, engines = 'threejs', flags = {}) {
  const scene = await open(Array.isArray(model) ? { 'a.gltf': gltfScene(model) } : model)
  const circumstances = circumstancesForScene(scene, { distance: 100, ...flags })
  const targets = engines.split(',').map((id) => ({ id, ...ENGINES[id] }))
  const warnings = []
  const finder = createFlickerFinder(scene, circumstances, (text) => warnings.push(text), flags.lod)
  const verdict = await finder.judge(viewingOf(targets[0], circumstances))

  /** The places that are left once a cure has been carried out. */
  async function after(place, cure) {
    const parts = savedParts(scene)
    const mend = createRepair(parts, place, cure)
    const set = gatherSurfaces(
      applyRepairToParts(parts, mend),
      applyRepairToMaterials(scene.materials, parts, mend, null),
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
    after,
  }
}

/** A rectangle that faces up. */
export const floor = (x0, z0, x1, z1, y = 0) => [
  [x0, y, z1],
  [x1, y, z1],
  [x1, y, z0],
  [x0, y, z0],
]
