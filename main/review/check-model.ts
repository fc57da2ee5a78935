// Runs a model's checks and its search for flicker without a window, for the command line and the contact sheet.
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

/**
 * Creates a flicker finder for one level of detail, without the collision hulls and whatever the file hides. `warn` is
 * told of textures that cannot be decoded.
 */
export function createFlickerFinder(
  scene: Scene,
  circumstances: Circumstances,
  warn: (text: string) => void,
  level = 0,
): FlickerFinder {
  const surfaces = gatherSurfaces(savedParts(scene), scene.materials, {
    excludedNodes: hiddenByLevelOrFile(scene.nodes, level),
  })
  return new FlickerFinder(surfaces, createTexelSource(scene.images, warn), circumstances)
}

/**
 * Returns a model's faults, the worst first, and the summary of its flicker. Without `chosenTargets`, flicker is judged
 * in the default targets. Warnings about textures are added to `scene.warnings`. `file` and `options` are for the glTF
 * validator, which reads the file again.
 */
export async function checkModel(
  file: string,
  scene: Scene,
  options: ImportOptions,
  circumstances: Circumstances,
  chosenTargets: readonly Target[] | null = null,
): Promise<{ faults: NamedFault[]; flicker: FlickerSummary }> {
  const { materials, missingFiles } = scene
  const parts = savedParts(scene)
  const finder = createFlickerFinder(scene, circumstances, (text) => scene.warnings.push(text))
  const verdicts = []
  for (const target of chosenTargets ?? defaultTargets()) {
    verdicts.push({ target, verdict: await finder.judge(viewingOf(target, circumstances)) })
  }
  const flicker = summarise(verdicts)
  const faults = collectFaults({
    partFaults: findPartFaults(examineMeshes(scene), parts, materials, circumstances.metresPerUnit),
    flicker,
    areTargetsChosen: chosenTargets !== null,
    missingFiles,
    validation: usesGltfValidator(scene.format) ? await validateModel(file, options) : null,
  })
  return { faults: faults.map((fault) => toNamedFault(fault, parts)), flicker }
}
