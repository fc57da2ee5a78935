import { levelsOf, undrawnAsSaved } from '../scene/levels'
import { savedParts } from '../scene/parts'
import type { Scene } from '../scene/scene'
import { gatherSurfaces } from '../spatial/surfaces'
import type { OverlapSearch } from './overlap'
import { findOverlaps } from './search'

/** Each level of detail is searched with what is drawn beside it, and hulls are left out. */
export function overlapsAtEveryLevel(scene: Scene, reach: number, metresPerUnit: number): OverlapSearch {
  const levels = levelsOf(scene.nodes)
  const searches = (levels.numbers.length > 0 ? levels.numbers : [0]).map((level) => {
    const set = gatherSurfaces(savedParts(scene), scene.materials, { leftOut: undrawnAsSaved(scene.nodes, level) })
    return findOverlaps(set, reach, metresPerUnit)
  })
  const listed = new Set<string>()
  return {
    overlaps: searches
      .flatMap(({ overlaps }) => overlaps)
      .filter(({ parts, kind }) => listed.size < listed.add(`${parts} ${kind}`).size),
    searchedGap: Math.min(...searches.map(({ searchedGap }) => searchedGap)),
    isCut: searches.some(({ isCut }) => isCut),
  }
}
