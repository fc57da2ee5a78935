// Which checks a model gets, and how their results are put together. The window, the contact sheet and the command
// line all follow these rules.
import { createFlickerFault, rankFaults, type Fault, type Validation } from '../checks/faults'
import type { FlickerSummary } from '../flicker/summary'
import { describeLevel, type Levels } from '../scene/levels'
import type { Scene } from '../scene/scene'

/** Returns whether files of a format are given to Khronos's glTF validator. */
export const usesGltfValidator = (format: string | undefined): format is 'glb' | 'gltf' =>
  format === 'glb' || format === 'gltf'

/**
 * Returns whether a scene's geometry is checked. The only meshes of a bare skeleton are the shapes that the importer
 * generates for its bones, and faults in those would not be the author's.
 */
export const isGeometryChecked = ({ isSkeleton }: Pick<Scene, 'isSkeleton'>): boolean => !isSkeleton

/** The results of the separate checks of one model. */
export interface CheckResults {
  /** The faults of its meshes and their placement, from `findPartFaults`. */
  partFaults: readonly Fault[]
  flicker: FlickerSummary
  /** The user chose the targets, so flicker in any of them is an error. Otherwise only coplanar flicker is. */
  areTargetsChosen: boolean
  missingFiles: readonly string[]
  /** Null if the glTF validator does not apply, or has given no result. */
  validation: Validation | null
}

/** Returns a model's faults from all of its checks, the worst first. A check that found nothing is left out. */
export function collectFaults({
  partFaults,
  flicker,
  areTargetsChosen,
  missingFiles,
  validation,
}: CheckResults): Fault[] {
  const flickerFault = createFlickerFault(flicker, areTargetsChosen)
  return rankFaults({ ofParts: partFaults, flicker: flickerFault, missingFiles, validation })
}

/**
 * Returns a copy of `warnings` for a result that covers one level of detail. If other levels or collision hulls were
 * left out, a last warning says so.
 */
export function withLevelWarning(warnings: readonly string[], levels: Levels, level = 0, showsHulls = false): string[] {
  const warning = describeLevel(levels, level, showsHulls)
  return warning === null ? [...warnings] : [...warnings, warning]
}
