// Stage 4 of the finder: joins patches into spots. A spot is one connected stretch where two parts fight.
//
// Each patch is scored by the most pixels that it could get wrong, from any distance. Its box is grown by a few pixels,
// as seen from that distance, and the patches of two parts whose grown boxes touch are joined by union-find.
import { groupBy, sumOf } from '../basics/collections'
import { UnionFind } from '../basics/union-find'
import { EMPTY_BOX, union, type Box } from '../math/box'
import { IDENTITY } from '../math/mat4'
import { BoxQuery } from '../spatial/box-query'
import { buildBvh } from '../spatial/bvh'
import type { Surface } from '../spatial/surfaces'
import type { Patch } from './patches'
import { estimateWrongPixels, type DistanceStep } from './pixel-estimate'
import type { PlaceKind } from './place'
import { FOCAL_PIXELS } from './viewing'

/** One connected stretch where two parts fight, in local space. */
export interface Spot {
  /** The patches, highest score first. */
  patches: Patch[]
  /** For each patch, an estimate of the most pixels that it could get wrong. */
  patchScores: number[]
  /** The sum of `patchScores`. */
  score: number
  /** The surface that is in front over most of the spot, by score, and the one behind it. */
  front: Surface
  back: Surface
  kind: PlaceKind
  /** A gap near the spot's closest. It is zero unless the kind is `precision`. */
  gap: number
  area: number
  box: Box
}

/** Each patch reaches out this many pixels to its neighbours, as seen from where it looks worst. */
const JOIN_PIXELS = 3
/** The cosines of the angles to the normal from which ties, and then snapping, are at their worst. */
const WORST_COSINES = [1, 0.7]
/** A nearer view counts as a patch's worst only if its estimate is this many times as high. */
const MIN_SCORE_GAIN = 1.05
/** A spot's gap is this quantile of its patches' gaps, weighted by score. */
const GAP_QUANTILE = 0.2
/** A spot is a crossing if crossing patches have more than this share of its score. */
const MIN_CROSSING_SHARE = 0.4

interface ScoredPatch {
  patch: Patch
  score: number
  /** How far the patch's box is grown to meet its neighbours. */
  joinDistance: number
}

/** A key for the parts of two surfaces, in either order. */
export const partsKey = ({ index: a }: Surface, { index: b }: Surface): number =>
  Math.min(a, b) * 2 ** 24 + Math.max(a, b)

export const midGapOf = ({ minGap, maxGap }: Patch): number => (minGap + maxGap) / 2

const boundsOf = (scored: readonly ScoredPatch[]): Box =>
  scored.reduce((box, { patch }) => union(box, patch.box), EMPTY_BOX)

function scorePatch(patch: Patch, distanceSteps: readonly DistanceStep[]): ScoredPatch {
  let score = 0
  let worstDistance = 0
  for (const step of distanceSteps) {
    for (const cosine of WORST_COSINES) {
      const pixels = estimateWrongPixels(patch, step, cosine)
      if (pixels > MIN_SCORE_GAIN * score) {
        score = pixels
        worstDistance = step.distance
      }
    }
  }
  // A patch that stands for others that were not sampled reaches as far as they would.
  const unsampledReach = Math.sqrt(patch.area - patch.polygonArea)
  return { patch, score, joinDistance: Math.max((JOIN_PIXELS * worstDistance) / FOCAL_PIXELS, unsampledReach) }
}

/** Splits patches into their connected components. */
function groupTouching(scored: readonly ScoredPatch[]): ScoredPatch[][] {
  // The patches in one grid cell are joined first, or each patch of a dense mesh would meet hundreds of others.
  const cells = groupBy(scored, ({ patch: { centre }, joinDistance }) => {
    const size = 2 ** Math.floor(Math.log2(joinDistance))
    return `${size} ${Math.floor(centre[0] / size)} ${Math.floor(centre[1] / size)} ${Math.floor(centre[2] / size)}`
  })
  // Each box is min x, y, z, then max x, y, z.
  const boxes = cells.map((members) => {
    const { min, max } = boundsOf(members)
    const { joinDistance } = members[0]
    return [...min.map((value) => value - joinDistance), ...max.map((value) => value + joinDistance)]
  })
  const bvh = buildBvh(cells.length, (cell, out) => out.set(boxes[cell]))
  const components = new UnionFind(cells.length)
  const query = new BoxQuery()
  query.setItemTransform(IDENTITY)
  bvh.order.forEach((cell, slot) => {
    const a = boxes[cell]
    query.box.set(a)
    query.search(bvh, slot + 1)
    for (const otherSlot of query.foundSlots.view()) {
      const otherCell = bvh.order[otherSlot]
      const b = boxes[otherCell]
      const touches = a[0] <= b[3] && b[0] <= a[3] && a[1] <= b[4] && b[1] <= a[4] && a[2] <= b[5] && b[2] <= a[5]
      if (touches) components.join(cell, otherCell)
    }
  })
  const cellsByComponent = groupBy(cells.keys(), (cell) => components.rootOf(cell))
  return cellsByComponent.map((component) => component.flatMap((cell) => cells[cell]))
}

/** The gap at which the scores, summed from the closest patch on, reach `score`. */
function gapAtScore(closestFirst: readonly ScoredPatch[], score: number): number {
  let scoreSoFar = 0
  for (const scored of closestFirst) {
    scoreSoFar += scored.score
    if (scoreSoFar >= score) return midGapOf(scored.patch)
  }
  return 0
}

/** Makes a spot of connected patches, which are either all coplanar or none. It reorders the list. */
function createSpot(scored: ScoredPatch[]): Spot {
  const totalScore = sumOf(scored, ({ score }) => score)
  const scoreShareOf = (isIncluded: (patch: Patch) => boolean): number =>
    sumOf(scored, ({ patch, score }) => (isIncluded(patch) ? score : 0)) / totalScore
  const first = scored[0].patch
  let kind = first.kind
  if (kind !== 'coplanar') {
    kind = scoreShareOf((patch) => patch.kind === 'crossing') > MIN_CROSSING_SHARE ? 'crossing' : 'precision'
  }

  scored.sort((a, b) => midGapOf(a.patch) - midGapOf(b.patch))
  const gap = kind === 'precision' ? gapAtScore(scored, GAP_QUANTILE * totalScore) : 0
  const isFirstReversed = scoreShareOf((patch) => patch.front.surface === first.front.surface) < 0.5
  const [front, back] = isFirstReversed ? [first.back, first.front] : [first.front, first.back]

  scored.sort((a, b) => b.score - a.score)
  return {
    patches: scored.map(({ patch }) => patch),
    patchScores: scored.map(({ score }) => score),
    score: totalScore,
    front: front.surface,
    back: back.surface,
    kind,
    gap,
    area: sumOf(scored, ({ patch }) => patch.area),
    box: boundsOf(scored),
  }
}

/** Patches can be in one spot only if they have the same parts and side, and are both coplanar or neither. */
const spotKey = ({ front, back, kind, sideKey }: Patch): number =>
  8 * partsKey(front.surface, back.surface) + 2 * sideKey + Number(kind === 'coplanar')

/** Returns the spots, highest score first. Patches that cannot go wrong from any of the distances are left out. */
export function groupIntoSpots(patches: readonly Patch[], distanceSteps: readonly DistanceStep[]): Spot[] {
  const scored = patches.map((patch) => scorePatch(patch, distanceSteps)).filter(({ score }) => score > 0)
  return groupBy(scored, ({ patch }) => spotKey(patch))
    .flatMap(groupTouching)
    .map(createSpot)
    .sort((a, b) => b.score - a.score)
}

export interface PatchSample {
  patch: Patch
  /** How many patches like it this one stands for. */
  weight: number
}

/** Picks up to `count` of a spot's patches, with a chance in proportion to their score, by systematic sampling. */
export function samplePatches({ patches, patchScores, score }: Spot, count: number): PatchSample[] {
  if (patches.length <= count) return patches.map((patch) => ({ patch, weight: 1 }))
  const spacing = score / count
  let scoreSincePick = spacing / 2
  return patches.flatMap((patch, i) => {
    scoreSincePick += patchScores[i]
    const picks = Math.floor(scoreSincePick / spacing)
    scoreSincePick -= picks * spacing
    return picks > 0 ? { patch, weight: (picks * spacing) / patchScores[i] } : []
  })
}
