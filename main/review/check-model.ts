// The checks and the flicker of a model as it was saved, without a window.
import { examineMeshes, findPartFaults, toNamedFault, type NamedFault } from '@core/checks/faults'
import { FlickerFinder } from '@core/flicker/finder'
import { summarise, type FlickerSummary } from '@core/flicker/summary'
import { defaultTargets, viewingOf, type Circumstances, type Target } from '@core/flicker/targets'
import { collectFaults, usesGltfValidator } from '@core/policy/checking'
import { hiddenByLevelOrFile } from '@core/scene/levels'
import { savedParts } from '@core/scene/parts'
import type { Scene } from '@core/scene/scene'
import { gatherSurfaces } from '@core/spatial/surfaces'
import { createTexelSource } from '../import/images/texels'
import { validateModel, type ImportOptions } from '../import/import-model'

/** A finder for one level of detail, without the hulls. */
export function createFlickerFinder(
  scene: Scene,
  circumstances: Circumstances,
  warn: (text: string) => void,
  level = 0,
): FlickerFinder {
  const set = gatherSurfaces(savedParts(scene), scene.materials, { leftOut: hiddenByLevelOrFile(scene.nodes, level) })
  return new FlickerFinder(set, createTexelSource(scene.images, warn), circumstances)
}

/** Without `chosen`, flicker is judged in the targets that a new window has ticked. */
export async function checkModel(
  file: string,
  scene: Scene,
  options: ImportOptions,
  circumstances: Circumstances,
  chosen: readonly Target[] | null = null,
): Promise<{ faults: NamedFault[]; flicker: FlickerSummary }> {
  const { materials, missingFiles } = scene
  const parts = savedParts(scene)
  const finder = createFlickerFinder(scene, circumstances, (text) => scene.warnings.push(text))
  const judged = []
  for (const target of chosen ?? defaultTargets()) {
    judged.push({ target, verdict: await finder.judge(viewingOf(target, circumstances)) })
  }
  const flicker = summarise(judged)
  const faults = collectFaults({
    partFaults: findPartFaults(examineMeshes(scene), parts, materials, circumstances.metresPerUnit),
    flicker,
    areTargetsChosen: chosen !== null,
    missingFiles,
    validation: usesGltfValidator(scene.format) ? await validateModel(file, options) : null,
  })
  return { faults: faults.map((fault) => toNamedFault(fault, parts)), flicker }
}
