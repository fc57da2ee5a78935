// Stage 6 of the finder: decides which faults are places, by counting their wrong pixels from a few viewpoints.
//
// The faults between two parts are tested together. The worst are tried one by one, and what is left is tried as one,
// since spots that are too slight alone may be plain to see together. The outcome for each pair of nodes is recorded,
// so that an overlap that becomes no place can be dismissed with a reason.
import { groupBy, sumOf } from '../basics/collections'
import type { Surface } from '../spatial/surfaces'
import { buildPlace } from './build-place'
import type { Patch } from './patches'
import { pairKey, type DismissalReason, type Place, type PlaceKind } from './place'
import type { Spot } from './spots'
import type { Viewing } from './viewing'
import type { Viewpoint, ViewpointSearch } from './viewpoint-search'
import type { Visibility } from './visibility'
import { countWrongPixels, type WrongPixelCount } from './wrong-pixels'

/** A place needs this many wrong pixels in a frame, of which those in thin lines count for less. */
const MIN_PLACE_PIXELS = 12
/** A place also needs this many wrong pixels near the middle of the witness's picture. */
const MIN_CENTRAL_PIXELS = 8
/** A spot with a lower score than this is not tested at all. */
export const MIN_SPOT_SCORE = 2
/** Two parts get about this many places at most. The last takes all their remaining spots. */
const MAX_PLACES_PER_PART_PAIR = 3
/** Once this many spots of a fault have been found to be visible, the rest are taken to be so too. */
const MAX_SEARCHED_SPOTS = 24
const MAX_TESTED_VIEWPOINTS = 4
/** A fault that shows from both sides is listed from the front, unless it is this many times worse from behind. */
const FRONT_PREFERENCE = 4

/** A fault with only those of its spots that a player can see. */
interface VisibleFault {
  spots: Spot[]
  /** The viewpoints of those spots, best first. */
  viewpoints: Viewpoint[]
}

/** Why a spot became no place, and that spot's score. */
interface Rejection {
  reason: DismissalReason
  score: number
}

const nodePairKey = (front: Surface, back: Surface, kind: PlaceKind): string =>
  pairKey(front.part.node, back.part.node, kind === 'coplanar')

/** The wrong pixels that count towards a place. There are none unless enough of them are near the middle. */
const effectivePixels = ({ pixels, meanWeight, centralPixels }: WrongPixelCount): number =>
  centralPixels >= MIN_CENTRAL_PIXELS ? pixels * meanWeight : 0

const showsMore = (a: WrongPixelCount, b: WrongPixelCount): boolean =>
  (effectivePixels(a) - effectivePixels(b) || a.contestedPixels - b.contestedPixels) > 0

/** Whether two surfaces compete for many pixels, but the same one nearly always wins. */
const isStableTie = ({ pixels, contestedPixels }: WrongPixelCount): boolean =>
  contestedPixels >= 4 * MIN_PLACE_PIXELS && pixels < contestedPixels / 200

/** Sorts faults, worst first, and drops each spot whose triangles a worse fault already has from their other side. */
function keepWorseSides(faults: readonly VisibleFault[]): VisibleFault[] {
  const rankOf = ({ viewpoints: [{ estimatedPixels, patch }] }: VisibleFault): number =>
    estimatedPixels / (patch.front.side < 0 ? FRONT_PREFERENCE : 1)
  const trianglesKey = ({ pair: { base, other } }: Patch): string =>
    `${base.surface.index} ${base.triangle} ${other.surface.index} ${other.triangle}`
  const usedTriangles = new Set<string>()
  return faults
    .toSorted((a, b) => rankOf(b) - rankOf(a))
    .flatMap((fault) => {
      const spots = fault.spots.filter(({ patches }) => !usedTriangles.has(trianglesKey(patches[0])))
      for (const patch of spots.flatMap(({ patches }) => patches)) usedTriangles.add(trianglesKey(patch))
      const viewpoints = fault.viewpoints.filter(({ spot }) => spots.includes(spot))
      return viewpoints.length > 0 ? { spots, viewpoints } : []
    })
}

/** Joins several faults into one, with the best viewpoint of each. */
const mergeFaults = (faults: readonly VisibleFault[]): VisibleFault => ({
  spots: faults.flatMap(({ spots }) => spots),
  viewpoints: faults.map(({ viewpoints }) => viewpoints[0]),
})

/** Tests the faults of one model in one target. */
export class PixelTest {
  /** The `pairKey` of each pair of nodes that is part of a place. */
  readonly confirmedPairs = new Set<string>()
  /**
   * By `pairKey`, for each pair of nodes that has a patch: the rejection of its spot with the highest score. Until one
   * of its spots is rejected, that is `small`, with a score of 0.
   */
  readonly rejections = new Map<string, Rejection>()

  constructor(
    private readonly visibility: Visibility,
    private readonly viewing: Viewing,
    private readonly viewpointSearch: ViewpointSearch,
    patches: readonly Patch[],
  ) {
    for (const { front, back, kind } of patches) {
      this.rejections.set(nodePairKey(front.surface, back.surface, kind), { reason: 'small', score: 0 })
    }
  }

  /** Returns the places among the faults of one pair of parts. Each fault is a list of spots. */
  findPlaces(faults: readonly Spot[][]): Place[] {
    const visible = faults.map((spots) => this.findViewpoints(spots)).filter(({ viewpoints }) => viewpoints.length > 0)
    const untested = keepWorseSides(visible)
    const failed: VisibleFault[] = []
    const places: Place[] = []
    const maxPlaces = MAX_PLACES_PER_PART_PAIR
    while (untested.length > 1 && places.length < maxPlaces - 1 && failed.length < maxPlaces) {
      const [fault] = untested.splice(0, 1)
      const place = this.testFault(fault)
      if (place) places.push(place)
      else failed.push(fault)
    }
    // The rest are tested as one, but coplanar faults are not mixed with those that have a gap.
    for (const rest of groupBy([...untested, ...failed], ({ spots }) => spots[0].kind === 'coplanar')) {
      if (rest.length === 1 && failed.includes(rest[0])) continue
      const place = this.testFault(rest.length > 1 ? mergeFaults(rest) : rest[0])
      if (place) places.push(place)
    }
    return places
  }

  /** Searches for viewpoints of a fault's spots, and rejects the spots that have none. */
  private findViewpoints(fault: readonly Spot[]): VisibleFault {
    const spots: Spot[] = []
    const viewpoints: Viewpoint[] = []
    for (const spot of fault) {
      if (spots.length >= MAX_SEARCHED_SPOTS) {
        spots.push(spot)
        continue
      }
      // Only the first visible spot is worth several viewpoints, and only if its score is high.
      const maxCount = spots.length > 0 || spot.score < 4 * MIN_PLACE_PIXELS ? 1 : MAX_TESTED_VIEWPOINTS
      const viewpointsOrReason = this.viewpointSearch.find(spot, maxCount, MIN_SPOT_SCORE / 2)
      if (typeof viewpointsOrReason === 'string') {
        this.reject(spot, viewpointsOrReason)
      } else {
        spots.push(spot)
        viewpoints.push(...viewpointsOrReason)
      }
    }
    return { spots, viewpoints: viewpoints.sort((a, b) => b.estimatedPixels - a.estimatedPixels) }
  }

  /** Counts a fault's wrong pixels from its best viewpoints, and returns its place if there are enough from one. */
  private testFault({ spots, viewpoints }: VisibleFault): Place | null {
    const { visibility, viewing } = this
    if (sumOf(spots, ({ score }) => score) < MIN_PLACE_PIXELS / 2) return null
    let witness = viewpoints[0]
    let count = countWrongPixels(visibility, viewing, witness, spots)
    for (const viewpoint of viewpoints.slice(1, MAX_TESTED_VIEWPOINTS)) {
      // Once there are enough for a place, only a viewpoint that is estimated to be much worse is worth counting.
      if (effectivePixels(count) >= Math.max(MIN_PLACE_PIXELS, viewpoint.estimatedPixels / 2)) break
      const otherCount = countWrongPixels(visibility, viewing, viewpoint, spots)
      if (showsMore(otherCount, count)) {
        witness = viewpoint
        count = otherCount
      }
    }
    if (effectivePixels(count) < MIN_PLACE_PIXELS) {
      this.reject(witness.spot, isStableTie(count) ? 'tie' : 'small')
      return null
    }
    for (const { front, back, kind } of spots) this.confirmedPairs.add(nodePairKey(front, back, kind))
    return buildPlace(spots, witness, count, viewing, visibility)
  }

  private reject({ front, back, kind, score }: Spot, reason: DismissalReason): void {
    const key = nodePairKey(front, back, kind)
    if (score > (this.rejections.get(key)?.score ?? 0)) this.rejections.set(key, { reason, score })
  }
}
