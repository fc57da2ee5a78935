// Judges a model's overlaps under one depth set-up.
import type { Camera } from '../camera/camera'
import type { DepthMapping } from '../depth/setup'
import { longestStep } from '../depth/steps'
import { diagonal, type Box } from '../math/box'
import { hiddenByLevelOrFile, levelsOf } from '../scene/levels'
import { savedParts } from '../scene/parts'
import type { Scene } from '../scene/scene'
import { gatherSurfaces } from '../spatial/surfaces'
import type { Overlap, OverlapSearchResult } from './overlap'
import { findOverlaps } from './search'

export interface FightingOverlap {
  overlap: Overlap
  /** What flickers by the time the camera is at the viewing distance. */
  area: number
}

/** Unless the user says otherwise, a model is judged from up to ten times its size. */
export const defaultViewingDistance = ({ far }: DepthMapping, bounds: Box): number =>
  Math.min(far, 10 * diagonal(bounds))

/** The set-up to judge by. An automatic far plane would follow the camera out to the viewing distance. */
export const mappingUpTo = ({ mapping, view }: Camera, distance: number): DepthMapping =>
  view.lens.far === 'auto' ? { ...mapping, far: Math.max(mapping.far, distance) } : mapping

/** What flickers at some distance up to `distance`, the largest first. */
export function findFightingOverlaps(
  overlaps: readonly Overlap[],
  mapping: DepthMapping,
  distance: number,
): FightingOverlap[] {
  const step = longestStep(mapping, distance)
  return overlaps
    .filter(({ kind, gap }) => kind === 'coplanar' || gap < step)
    .map((overlap) => ({
      overlap,
      area: overlap.layers.reduce((sum, { gap, area }) => (gap <= step ? sum + area : sum), 0),
    }))
    .sort((a, b) => b.area - a.area)
}

/** Each level of detail is searched with what is drawn beside it, and hulls are left out. */
export function findOverlapsAtEveryLevel(scene: Scene, reach: number, metresPerUnit: number): OverlapSearchResult {
  const levels = levelsOf(scene.nodes)
  const searches = (levels.numbers.length > 0 ? levels.numbers : [0]).map((level) => {
    const set = gatherSurfaces(savedParts(scene), scene.materials, { leftOut: hiddenByLevelOrFile(scene.nodes, level) })
    return findOverlaps(set, reach, metresPerUnit)
  })
  const listed = new Set<string>()
  return {
    overlaps: searches
      .flatMap(({ overlaps }) => overlaps)
      .filter(({ parts, kind }) => listed.size < listed.add(`${parts} ${kind}`).size),
    searchedGap: Math.min(...searches.map(({ searchedGap }) => searchedGap)),
    isTruncated: searches.some(({ isTruncated: isCut }) => isCut),
  }
}
