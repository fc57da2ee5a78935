// What `clipspace zfight` lists: a model's overlaps that fight under one depth set-up, whether or not a player would
// see them. An overlap fights once a depth step is longer than its gap. Lengths are in the model's units.
import { sumOf } from '../basics/collections'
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
  /** The area that flickers by the time the camera is at the viewing distance. */
  area: number
}

/** Unless the user says otherwise, a model is judged from up to ten times its size, and not beyond the far plane. */
export const defaultViewingDistance = ({ far }: DepthMapping, bounds: Box): number =>
  Math.min(far, 10 * diagonal(bounds))

/** The camera's depth mapping for views from up to `distance`. An automatic far plane follows the camera out there. */
export const mappingUpTo = ({ mapping, view }: Camera, distance: number): DepthMapping =>
  view.lens.far === 'auto' ? { ...mapping, far: Math.max(mapping.far, distance) } : mapping

/** Returns the overlaps that fight from some distance up to `distance`, the largest fighting area first. */
export function findFightingOverlaps(
  overlaps: readonly Overlap[],
  mapping: DepthMapping,
  distance: number,
): FightingOverlap[] {
  const step = longestStep(mapping, distance)
  return overlaps
    .filter(({ kind, gap }) => kind === 'coplanar' || gap < step)
    .map((overlap) => ({ overlap, area: sumOf(overlap.layers, ({ gap, area }) => (gap <= step ? area : 0)) }))
    .sort((a, b) => b.area - a.area)
}

/**
 * Searches each level of detail together with what is drawn beside it, and without collision hulls. An overlap that
 * several levels share is listed once.
 */
export function findOverlapsAtEveryLevel(scene: Scene, maxGap: number, metresPerUnit: number): OverlapSearchResult {
  const { numbers: levels } = levelsOf(scene.nodes)
  const results = (levels.length > 0 ? levels : [0]).map((level) => {
    const set = gatherSurfaces(savedParts(scene), scene.materials, {
      excludedNodes: hiddenByLevelOrFile(scene.nodes, level),
    })
    return findOverlaps(set, maxGap, metresPerUnit)
  })
  const overlapByKey = new Map<string, Overlap>()
  for (const overlap of results.flatMap(({ overlaps }) => overlaps)) {
    const key = `${overlap.parts} ${overlap.kind}`
    if (!overlapByKey.has(key)) overlapByKey.set(key, overlap)
  }
  return {
    overlaps: [...overlapByKey.values()],
    searchedGap: Math.min(...results.map(({ searchedGap }) => searchedGap)),
    isTruncated: results.some(({ isTruncated }) => isTruncated),
  }
}
