// Stage 2 of the finder: finds pairs of triangles that lie close over each other and differ in colour.
//
// From a point on a triangle, a short ray along the normal, both ways, meets the triangles over and under it. The
// points come from two sources. Those on the known overlaps find even the smallest patches. A survey of points all over
// the model finds wide gaps and shallow crossings, at a cost that is set by the number of its points.
import { groupBy, sumOf } from '../basics/collections'
import { clamp } from '../math/scalar'
import { add, addScaled, cross, length, normalize, scale, subtract, type Vec3 } from '../math/vec3'
import { FLOATS_PER_MARK, FLOATS_PER_MARK_CORNER, type Overlap, type OverlapMarks } from '../overlaps/overlap'
import { isSeeThrough } from '../scene/material'
import type { RayHit, TrianglePoint } from '../spatial/ray-tracer'
import { hasVaryingColor, readLocalCorners, triangleNormal, type SurfaceTriangle } from '../spatial/surfaces'
import { NOTICEABLE_DELTA_E } from './color-sampler'
import type { SurfaceSampler } from './surface-sampler'
import { canFight, isDrawn, type Visibility } from './visibility'

/** Two triangles that may fight, as seen from one side. Either may be the one in front. */
export interface CandidatePair {
  /** The triangle that comes first, by part and then by triangle index. */
  base: SurfaceTriangle
  other: SurfaceTriangle
  /** 1 if `base` is seen from its front, and −1 if it is seen from its back. */
  side: number
  /** Whether the pair was found by sampling, so that it also stands for others like it that the samples missed. */
  isSampled: boolean
  /** How many pairs this one stands for, where two parts had too many to keep them all. */
  multiplicity: number
}

export interface Survey {
  pairs: CandidatePair[]
  /** False if the limit of work cut the survey short. */
  complete: boolean
}

/** Is called often, with the progress from 0 to 1. It may wait, or throw to end the work. */
export type Pause = (progress: number) => Promise<void> | void

const POINTS_PER_BATCH = 1000
/** A point is paired with at most this many triangles over it, and as many under it. */
const MAX_RIVALS_EACH_WAY = 3
/** The number of marks to probe is shared among the overlaps, but each gets a minimum. */
const MAX_PROBED_MARKS = 30_000
const MIN_PROBED_MARKS_PER_OVERLAP = 8
/** Where colour varies, even an overlap of few marks gets this many points, so that a small motif on a decal is met. */
const POINTS_ON_VARYING_COLOR = { min: 24, max: 128 }
const MAX_PAIRS_PER_PART_PAIR = 30_000
/** The ray tracer's work that the survey may spend. It is only reached where rays pass through heaps of faces. */
const MAX_SURVEY_WORK = 60e6
/** The steps of the R2 low-discrepancy sequence, which spreads any number of points evenly over a square. */
const R2_STEPS = [0.7548777, 0.5698403]

function localPositionOf(point: TrianglePoint): Vec3 {
  const c = readLocalCorners(point)
  const { u, v } = point
  const coordinate = (k: number): number => c[k] * (1 - u - v) + c[k + 3] * u + c[k + 6] * v
  return [coordinate(0), coordinate(1), coordinate(2)]
}

function asHit({ surface, triangle, u, v }: TrianglePoint, isFront: boolean, distance: number): RayHit {
  return { surface, triangle, u, v, distance, isFront }
}

/** A point of a sequence that starts at a triangle's centroid, and then spreads evenly over it. */
function spreadPoint([a, b, c]: Vec3[], index: number): Vec3 {
  const [u, v] = R2_STEPS.map((step) => (1 / 3 + index * step) % 1)
  // The half of the square that lies outside the triangle is folded back into it.
  const [s, t] = u + v > 1 ? [1 - u, 1 - v] : [u, v]
  return addScaled(addScaled(a, subtract(b, a), s), subtract(c, a), t)
}

const markCountOf = ({ corners }: OverlapMarks): number => corners.length / FLOATS_PER_MARK

/** Reads one triangle of some marks: its corners from their origin, its edges' cross product, and its widest gap. */
function readMark(marks: OverlapMarks, mark: number): { corners: Vec3[]; crossProduct: Vec3; gap: number } {
  const { corners: values } = marks
  const starts = [0, 1, 2].map((corner) => FLOATS_PER_MARK * mark + FLOATS_PER_MARK_CORNER * corner)
  const corners = starts.map((at): Vec3 => [values[at], values[at + 1], values[at + 2]])
  const crossProduct = cross(subtract(corners[1], corners[0]), subtract(corners[2], corners[0]))
  return { corners, crossProduct, gap: Math.max(...starts.map((at) => values[at + 3])) }
}

/** Yields the index of each mark that has an area, or of about `maxCount` of them, spread evenly by area. */
function* pickMarks(marks: OverlapMarks, maxCount: number): Generator<number> {
  const count = markCountOf(marks)
  // Among a great many marks, only about four are measured for each that is picked.
  const stride = Math.ceil(count / maxCount / 4)
  const weights = Array.from({ length: Math.ceil(count / stride) }, (_, i) =>
    length(readMark(marks, i * stride).crossProduct),
  )
  const spacing = count <= maxCount ? 0 : sumOf(weights, (weight) => weight) / maxCount
  let weightSincePick = spacing / 2
  for (let i = 0; i < weights.length; i++) {
    weightSincePick += weights[i]
    if (weightSincePick < spacing || weights[i] === 0) continue
    weightSincePick = spacing > 0 ? weightSincePick % spacing : 0
    yield i * stride
  }
}

/** Yields points on an overlap's surfaces, each with how far from it the other surface may lie. */
function* pointsOnOverlap(
  visibility: Visibility,
  { marks, parts }: Overlap,
  maxMarks: number,
): Generator<[point: TrianglePoint, maxGap: number]> {
  const { set, surfaceTolerance } = visibility
  const origin = subtract(marks.origin, set.origin)
  const surfaces = parts.flatMap((part) => set.surfaceByPart.get(part) ?? [])
  const isOnOverlap = (hit: RayHit): boolean => surfaces.some(({ part }) => part.node === hit.surface.part.node)
  const { min, max } = POINTS_ON_VARYING_COLOR
  const pointsForColor = surfaces.some(hasVaryingColor) ? clamp(maxMarks / 4, min, max) : 0
  const pointsPerMark = Math.max(1, Math.floor(pointsForColor / markCountOf(marks)))
  for (const mark of pickMarks(marks, maxMarks)) {
    const { corners, crossProduct, gap } = readMark(marks, mark)
    const triangle = corners.map((corner) => add(origin, corner))
    const normal = normalize(crossProduct)
    for (let i = 0; i < pointsPerMark; i++) {
      // A mark does not say which triangle it lies on, so a short ray finds that.
      const point = visibility.hitsAlongNormal(spreadPoint(triangle, i), normal, surfaceTolerance).find(isOnOverlap)
      if (point) yield [point, surfaceTolerance + 2 * gap]
    }
  }
}

/** Probes points for triangles that can fight, and then, a batch at a time, keeps the pairs that differ in colour. */
class PairCollector {
  readonly pairByKey = new Map<string, CandidatePair>()
  /** The pairs of hits whose colours are not yet compared, since their textures may have to be loaded first. */
  private readonly pending: [probed: RayHit, rival: RayHit, towardsEye: Vec3][] = []

  constructor(private readonly visibility: Visibility) {}

  /** Queues the triangles within `maxGap` of a point that can fight it, from each side on which it is drawn. */
  probe(point: TrianglePoint, maxGap: number): void {
    const normal = triangleNormal(point)
    const hits = this.visibility.hitsAlongNormal(localPositionOf(point), normal, maxGap)
    // One hit is the point's own triangle.
    if (hits.length < 2) return
    hits.sort((a, b) => Math.abs(a.distance) - Math.abs(b.distance))
    for (const isFront of [true, false]) {
      const probed = asHit(point, isFront, 0)
      if (!isDrawn(probed)) break
      const rivalCounts = { over: 0, under: 0 }
      for (const hit of hits) {
        const rival = isFront ? hit : asHit(hit, !hit.isFront, -hit.distance)
        if (!isDrawn(rival) || !canFight(probed, rival)) continue
        const direction = rival.distance > 0 ? 'under' : 'over'
        if (rivalCounts[direction] === MAX_RIVALS_EACH_WAY) continue
        rivalCounts[direction]++
        this.pending.push([probed, rival, isFront ? normal : scale(normal, -1)])
      }
    }
  }

  /** Empties the queue, and keeps the pairs that are new and that a player could tell apart. */
  async flush(isSampled: boolean): Promise<void> {
    const { colors } = this.visibility
    const batch = this.pending.splice(0)
    await colors.loadTextures(new Set(batch.flatMap(([a, b]) => [a.surface.material, b.surface.material])))
    for (const [probed, rival, towardsEye] of batch) {
      const [under, over] = isSeeThrough(probed.surface.material) ? [rival, probed] : [probed, rival]
      if (colors.contrast(under, over, towardsEye) < NOTICEABLE_DELTA_E) continue
      if (colors.isCutOut(probed) || colors.isCutOut(rival)) continue
      const isInOrder = (probed.surface.index - rival.surface.index || probed.triangle - rival.triangle) < 0
      const [base, other] = isInOrder ? [probed, rival] : [rival, probed]
      const key = `${base.surface.index} ${base.triangle} ${other.surface.index} ${other.triangle} ${base.isFront}`
      if (this.pairByKey.has(key)) continue
      this.pairByKey.set(key, { base, other, side: base.isFront ? 1 : -1, isSampled, multiplicity: 1 })
    }
  }
}

/** Where two parts have too many pairs, keeps an even share of them, and sets their `multiplicity`. */
function limitPairs(pairs: Iterable<CandidatePair>): CandidatePair[] {
  return groupBy(pairs, ({ base, other }) => `${base.surface.index} ${other.surface.index}`).flatMap((group) => {
    const stride = Math.ceil(group.length / MAX_PAIRS_PER_PART_PAIR)
    const remaining = group.filter((_, i) => i % stride === 0)
    for (const pair of remaining) pair.multiplicity = stride
    return remaining
  })
}

/** Finds the candidate pairs whose gap is up to `maxGap`. */
export async function findCandidatePairs(
  visibility: Visibility,
  sampler: SurfaceSampler,
  overlaps: readonly Overlap[],
  maxGap: number,
  pause: Pause,
): Promise<Survey> {
  const { tracer } = visibility
  const collector = new PairCollector(visibility)

  const closeOverlaps = overlaps.filter(({ gap }) => gap <= maxGap)
  const maxMarks = Math.max(MIN_PROBED_MARKS_PER_OVERLAP, Math.floor(MAX_PROBED_MARKS / closeOverlaps.length))
  for (const overlap of closeOverlaps) {
    for (const [point, gap] of pointsOnOverlap(visibility, overlap, maxMarks)) {
      collector.probe(point, Math.min(gap, maxGap))
    }
    const isSampled = markCountOf(overlap.marks) > maxMarks
    await collector.flush(isSampled)
    await pause(0)
  }

  const workLimit = tracer.work + MAX_SURVEY_WORK
  let pointsDone = 0
  for (const point of sampler) {
    collector.probe(point, maxGap)
    pointsDone++
    if (pointsDone % POINTS_PER_BATCH > 0) continue
    await collector.flush(true)
    await pause(pointsDone / sampler.count)
    if (tracer.work > workLimit) break
  }
  await collector.flush(true)
  return { pairs: limitPairs(collector.pairByKey.values()), complete: tracer.work <= workLimit }
}
