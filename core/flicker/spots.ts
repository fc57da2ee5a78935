// Joins the patches that touch into spots, and the spots that are one fault over and over into repeats.
import { groupBy, sumOf } from '../basics/collections'
import { UnionFind } from '../checks/union-find'
import { diagonal, EMPTY_BOX, union, type Box } from '../math/box'
import { basisDeterminant, IDENTITY } from '../math/mat4'
import { elementCount } from '../scene/scene'
import { BoxQuery } from '../spatial/box-query'
import { buildBvh } from '../spatial/bvh'
import type { Surface } from '../spatial/surfaces'
import type { Patch } from './patches'
import { estimateWrongPixels, type DistanceStep } from './pixel-estimate'
import type { PlaceKind } from './place'
import { FOCAL_PIXELS } from './viewing'

/** One connected stretch where two parts fight, in local space. */
export interface Spot {
  /** The most promising first. */
  patches: Patch[]
  /** The most pixels that each could get wrong, and their sum. */
  patchScores: number[]
  score: number
  front: Surface
  back: Surface
  kind: PlaceKind
  gap: number
  area: number
  box: Box
}

/** Patches this many pixels apart, from where they look worst, are one spot. */
const LINK_PIXELS = 3
/** The angles to the normal, as cosines, from which ties and snapping are at their worst. */
const WORST_FACINGS = [1, 0.7]
/** A spot's gap is the one that all but this share of its wrong pixels have, or exceed. */
const CLOSEST_SHARE = 0.2
const MIN_REPEATS = 3
/** Parts with names of their own are listed by them, unless there are this many. */
const MIN_REPEATED_PARTS = 10

interface Rated {
  patch: Patch
  promise: number
  link: number
}

/** The same for two parts in either order. */
export const partsKey = ({ index: a }: Surface, { index: b }: Surface): number =>
  Math.min(a, b) * 2 ** 24 + Math.max(a, b)

function rate(patch: Patch, ladder: readonly DistanceStep[]): Rated {
  let promise = 0
  let from = 0
  for (const rung of ladder) {
    for (const facing of WORST_FACINGS) {
      const pixels = estimateWrongPixels(patch, rung, facing)
      if (pixels > 1.05 * promise) [promise, from] = [pixels, rung.distance]
    }
  }
  // A patch that stands for unsampled ones reaches as far as they would.
  return { patch, promise, link: Math.max((LINK_PIXELS * from) / FOCAL_PIXELS, Math.sqrt(patch.area - patch.ownArea)) }
}

function connected(rated: readonly Rated[]): Rated[][] {
  // Those in one cell are joined first, or each of a dense mesh's patches would meet hundreds of others.
  const cells = groupBy(rated, ({ patch: { middle }, link }) => {
    const size = 2 ** Math.floor(Math.log2(link))
    return `${size} ${Math.floor(middle[0] / size)} ${Math.floor(middle[1] / size)} ${Math.floor(middle[2] / size)}`
  })
  const boxes = cells.map((members) => {
    const { min, max } = members.reduce((box, { patch }) => union(box, patch.box), EMPTY_BOX)
    return [...min.map((value) => value - members[0].link), ...max.map((value) => value + members[0].link)]
  })
  const bvh = buildBvh(cells.length, (cell, out) => out.set(boxes[cell]))
  const groups = new UnionFind(cells.length)
  const region = new BoxQuery()
  region.setItemTransform(IDENTITY)
  bvh.order.forEach((cell, slot) => {
    const a = boxes[cell]
    region.box.set(a)
    region.search(bvh, slot + 1)
    for (const found of region.foundSlots.view()) {
      const b = boxes[bvh.order[found]]
      if (a[0] <= b[3] && b[0] <= a[3] && a[1] <= b[4] && b[1] <= a[4] && a[2] <= b[5] && b[2] <= a[5])
        groups.join(cell, bvh.order[found])
    }
  })
  return groupBy(cells.keys(), (cell) => groups.rootOf(cell)).map((joined) => joined.flatMap((cell) => cells[cell]))
}

function spotOf(rated: Rated[]): Spot {
  const promise = sumOf(rated, (each) => each.promise)
  const shareOf = (counts: (patch: Patch) => boolean): number =>
    sumOf(rated, (each) => (counts(each.patch) ? each.promise : 0)) / promise
  const { front, back, kind: first } = rated[0].patch
  const kind =
    first === 'coplanar' ? first : shareOf((patch) => patch.kind === 'crossing') > 0.4 ? 'crossing' : 'precision'
  const gapOf = ({ patch }: Rated): number => (patch.minGap + patch.maxGap) / 2
  let closer = 0
  const closest = rated
    .sort((a, b) => gapOf(a) - gapOf(b))
    .find((each) => (closer += each.promise) >= CLOSEST_SHARE * promise)
  const isTurned = shareOf((patch) => patch.front.surface === front.surface) < 0.5
  rated.sort((a, b) => b.promise - a.promise)
  return {
    patches: rated.map(({ patch }) => patch),
    patchScores: rated.map((each) => each.promise),
    score: promise,
    front: (isTurned ? back : front).surface,
    back: (isTurned ? front : back).surface,
    kind,
    gap: kind === 'precision' && closest ? gapOf(closest) : 0,
    area: sumOf(rated, ({ patch }) => patch.area),
    box: rated.reduce((box, { patch }) => union(box, patch.box), EMPTY_BOX),
  }
}

/** The most promising first. Patches that cannot go wrong from any rung are left out. */
export function groupIntoSpots(patches: readonly Patch[], ladder: readonly DistanceStep[]): Spot[] {
  const rated = patches.map((patch) => rate(patch, ladder)).filter(({ promise }) => promise > 0)
  return groupBy(
    rated,
    ({ patch: { front, back, kind, aspect } }) =>
      8 * partsKey(front.surface, back.surface) + 2 * aspect + +(kind === 'coplanar'),
  )
    .flatMap(connected)
    .map(spotOf)
    .sort((a, b) => b.score - a.score)
}

/** Splits spots into runs whose values lie within a factor of the first of the run. */
function alikeIn(spots: readonly Spot[], valueOf: (spot: Spot) => number, factor: number): Spot[][] {
  let first = -1
  return groupBy(
    spots.toSorted((a, b) => valueOf(a) - valueOf(b)),
    (spot) => (valueOf(spot) > factor * first ? (first = valueOf(spot)) : first),
  )
}

/** Instances and copies of a part agree in this. */
const makeOf = ({ material, part }: Surface): string =>
  `${material.name || part.primitive.material} ${elementCount(part.primitive)} ${diagonal(part.primitive.bounds).toPrecision(2)}`

const unscaledArea = ({ area, front }: Spot): number =>
  area / Math.abs(basisDeterminant(front.localFromPositions)) ** (2 / 3)

/** Without the number that tells the GPU instances of one node apart. */
const nameOf = ({ part }: Surface): string => part.name.replace(/ \[\d+\]$/, '')

function isOnManyParts(spots: readonly Spot[]): boolean {
  const pairs = new Set(spots.map(({ front, back }) => partsKey(front, back)))
  const names = new Set(spots.map(({ front, back }) => `${nameOf(front)}\n${nameOf(back)}`))
  return pairs.size >= (names.size > 1 ? MIN_REPEATED_PARTS : MIN_REPEATS)
}

/**
 * Each list is one fault: a single spot, spots with one gap between the same two parts, or the same spot on many
 * copies of a part. The most promising come first, in each list and among them.
 */
export function groupIntoFaults(spots: readonly Spot[]): Spot[][] {
  const alikeBy = (among: readonly Spot[], keyOf: (spot: Spot) => string): Spot[][] =>
    groupBy(among, (spot) => `${spot.kind} ${spot.patches[0].front.side} ${spot.patches[0].back.side} ${keyOf(spot)}`)
  const without = (lists: readonly Spot[][]): Spot[] => {
    const taken = new Set(lists.flat())
    return spots.filter((spot) => !taken.has(spot))
  }
  const makes = ({ front, back }: Spot): string => `${makeOf(front)} ${makeOf(back)}`
  const instances = groupBy(spots, ({ front }) => front.part.primitive)
    .flatMap((ofMesh) => groupBy(ofMesh, ({ back }) => back.part.primitive))
    .flatMap((ofMeshes) => alikeBy(ofMeshes, makes))
    .flatMap((alike) => alikeIn(alike, unscaledArea, 1.5))
    .filter(isOnManyParts)
  const copies = alikeBy(without(instances), makes)
    .flatMap((alike) => alikeIn(alike, ({ gap }) => gap, 1.3))
    .flatMap((alike) => alikeIn(alike, ({ area }) => area, 1.5))
    .filter(isOnManyParts)
  const onOnePair = alikeBy(without([...instances, ...copies]), ({ front, back }) => `${partsKey(front, back)}`)
    .flatMap((alike) => alikeIn(alike, ({ gap }) => gap, 4))
    .flatMap((alike) => (alike.length >= MIN_REPEATS ? [alike] : alike.map((spot) => [spot])))
  return [...instances, ...copies, ...onOnePair]
    .map((alike) => alike.sort((a, b) => b.score - a.score))
    .sort((a, b) => b[0].score - a[0].score)
}
