// The end of stage 4 of the finder: groups the spots that are one fault over and over, so that they are listed once.
//
// Three kinds of repeat are looked for in turn, each among the spots that are left: the same spot on many instances of
// two meshes, the same spot on many copies of them, and many spots with a like gap between the same two parts.
import { groupBy } from '../basics/collections'
import { diagonal } from '../math/box'
import { basisDeterminant } from '../math/mat4'
import type { Surface } from '../spatial/surfaces'
import { partsKey, type Spot } from './spots'

/** Fewer spots than this, or fewer pairs of parts, are listed one by one. */
const MIN_REPEATS = 3
/** Parts that have names of their own are listed by those names, unless there are this many pairs of them. */
const MIN_REPEATS_WITH_NAMES = 10
/** The factors by which the spots of one fault may differ. */
const MAX_AREA_RATIO = 1.5
const MAX_GAP_RATIO_ON_COPIES = 1.3
const MAX_GAP_RATIO_ON_ONE_PAIR = 4

/** Sorts spots by a value, and splits them into runs in which it stays within `maxRatio` times that of the first. */
function groupByRatio(spots: readonly Spot[], valueOf: (spot: Spot) => number, maxRatio: number): Spot[][] {
  let runStart = -1
  const ascending = spots.toSorted((a, b) => valueOf(a) - valueOf(b))
  return groupBy(ascending, (spot) => {
    if (valueOf(spot) > maxRatio * runStart) runStart = valueOf(spot)
    return runStart
  })
}

/** Groups the spots that agree in a key, and also in their kind and in the sides of their faces that are seen. */
function groupAlike(spots: readonly Spot[], keyOf: (spot: Spot) => string): Spot[][] {
  return groupBy(spots, (spot) => {
    const { front, back } = spot.patches[0]
    return `${spot.kind} ${front.side} ${back.side} ${keyOf(spot)}`
  })
}

/** A key in which the instances and copies of a part agree: its material, its triangle count and its rough size. */
function meshKey({ material, part: { primitive }, triangleCount }: Surface): string {
  return `${material.name || primitive.material} ${triangleCount} ${diagonal(primitive.bounds).toPrecision(2)}`
}

const meshPairKey = ({ front, back }: Spot): string => `${meshKey(front)} ${meshKey(back)}`

/** A spot's area without the scale of its front part's node. */
const unscaledArea = ({ area, front }: Spot): number =>
  area / Math.abs(basisDeterminant(front.localFromPositions)) ** (2 / 3)

/** A part's name without the number that tells the GPU instances of one node apart. */
const baseName = ({ part }: Surface): string => part.name.replace(/ \[\d+\]$/, '')

function isOnManyParts(spots: readonly Spot[]): boolean {
  const partPairs = new Set(spots.map(({ front, back }) => partsKey(front, back)))
  const namePairs = new Set(spots.map(({ front, back }) => `${baseName(front)}\n${baseName(back)}`))
  return partPairs.size >= (namePairs.size > 1 ? MIN_REPEATS_WITH_NAMES : MIN_REPEATS)
}

function findRepeatsOnInstances(spots: readonly Spot[]): Spot[][] {
  return groupBy(spots, ({ front }) => front.part.primitive)
    .flatMap((group) => groupBy(group, ({ back }) => back.part.primitive))
    .flatMap((group) => groupAlike(group, meshPairKey))
    .flatMap((group) => groupByRatio(group, unscaledArea, MAX_AREA_RATIO))
    .filter(isOnManyParts)
}

function findRepeatsOnCopies(spots: readonly Spot[]): Spot[][] {
  return groupAlike(spots, meshPairKey)
    .flatMap((group) => groupByRatio(group, ({ gap }) => gap, MAX_GAP_RATIO_ON_COPIES))
    .flatMap((group) => groupByRatio(group, ({ area }) => area, MAX_AREA_RATIO))
    .filter(isOnManyParts)
}

/** Groups the repeats between the same two parts. Each spot that is in none makes a group of its own. */
function groupByPartPair(spots: readonly Spot[]): Spot[][] {
  return groupAlike(spots, ({ front, back }) => `${partsKey(front, back)}`)
    .flatMap((group) => groupByRatio(group, ({ gap }) => gap, MAX_GAP_RATIO_ON_ONE_PAIR))
    .flatMap((group) => (group.length >= MIN_REPEATS ? [group] : group.map((spot) => [spot])))
}

/** Returns a list of spots for each fault. The highest scores come first, within each list and among the lists. */
export function groupIntoFaults(spots: readonly Spot[]): Spot[][] {
  const spotsNotIn = (groups: readonly Spot[][]): Spot[] => {
    const grouped = new Set(groups.flat())
    return spots.filter((spot) => !grouped.has(spot))
  }
  const onInstances = findRepeatsOnInstances(spots)
  const onCopies = findRepeatsOnCopies(spotsNotIn(onInstances))
  const others = groupByPartPair(spotsNotIn([...onInstances, ...onCopies]))
  return [...onInstances, ...onCopies, ...others]
    .map((fault) => fault.sort((a, b) => b.score - a.score))
    .sort((a, b) => b[0].score - a[0].score)
}
