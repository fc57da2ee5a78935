// Finds the pairs of triangles that lie close over each other and differ in colour. It works from both ends: the
// overlaps give the small patches exactly, and a survey gives the wide gaps and crossings, at a cost that is set by its
// number of samples.
import { groupBy } from '../basics/collections'
import { clamp } from '../math/scalar'
import { add, addScaled, cross, length, normalize, scale, subtract, type Vec3 } from '../math/vec3'
import type { Overlap } from '../overlaps/overlap'
import { isSeeThrough } from '../scene/material'
import type { RayHit, TrianglePoint } from '../spatial/ray-tracer'
import { readLocalCorners, triangleNormal, type Surface, type SurfaceTriangle } from '../spatial/surfaces'
import { NOTICEABLE_DELTA_E } from './color-sampler'
import type { SurfaceSampler } from './surface-sampler'
import { canFight, isDrawn, type Visibility } from './visibility'

export interface CandidatePair {
  /** `own` is seen from its front if `side` is 1, and from its back if it is −1. */
  own: SurfaceTriangle
  other: SurfaceTriangle
  side: number
  /** Found by chance, so it stands for others like it that were not. */
  isSampled: boolean
  /** How many were found for each that is kept. */
  thinning: number
}

/** Called often, with the share that is done. It may wait, or throw to end the work. */
export type Pause = (fraction: number) => Promise<void> | void

const BATCH = 1000
/** On each side of a point. */
const MAX_RIVALS = 3
const MAX_MARKS_PROBED = 30_000
const MIN_MARKS_EACH = 8
/** Where colour varies, an overlap of few marks gets this many points, so that a small motif on a decal is met. */
const PATTERN_POINTS = { least: 24, most: 128 }
const MAX_OF_A_PAIR = 30_000
/** In the tracer's measure. It is only reached where rays pass through heaps of faces. */
const MAX_WORK = 60e6

type Meeting = [own: RayHit, other: RayHit, towardsEye: Vec3]

function positionOf(point: TrianglePoint): Vec3 {
  const c = readLocalCorners(point)
  const { u, v } = point
  const along = (k: number): number => c[k] * (1 - u - v) + c[k + 3] * u + c[k + 6] * v
  return [along(0), along(1), along(2)]
}

const seenAs = ({ surface, triangle, u, v }: TrianglePoint, isFront: boolean, distance: number): RayHit => ({
  surface,
  triangle,
  u,
  v,
  distance,
  isFront,
})

function meetingsAt(sight: Visibility, point: TrianglePoint, reach: number, meetings: Meeting[]): void {
  const normal = triangleNormal(point)
  const hits = sight.around(positionOf(point), normal, reach)
  if (hits.length < 2) return
  hits.sort((a, b) => Math.abs(a.distance) - Math.abs(b.distance))
  for (const isFront of [true, false]) {
    const own = seenAs(point, isFront, 0)
    if (!isDrawn(own)) break
    const counts = [0, 0]
    for (const hit of hits) {
      const other = isFront ? hit : seenAs(hit, !hit.isFront, -hit.distance)
      if (isDrawn(other) && canFight(own, other) && counts[+(other.distance > 0)]++ < MAX_RIVALS)
        meetings.push([own, other, isFront ? normal : scale(normal, -1)])
    }
  }
}

const isPatterned = ({ material, part }: Surface): boolean =>
  Boolean(part.primitive.colors) || Object.values(material.textures).some(Boolean)

/** The middle of a triangle, and then points that spread evenly over it. */
function spreadOver([a, b, c]: Vec3[], index: number): Vec3 {
  const [u, v] = [0.7548777, 0.5698403].map((step) => (1 / 3 + index * step) % 1)
  const [s, t] = u + v > 1 ? [1 - u, 1 - v] : [u, v]
  return addScaled(addScaled(a, subtract(b, a), s), subtract(c, a), t)
}

/** Points on each of an overlap's marks, or on an even share of them by area. */
function* pointsOn(
  sight: Visibility,
  { marks, parts }: Overlap,
  most: number,
): Generator<[TrianglePoint, reach: number]> {
  const { corners } = marks
  const origin = subtract(marks.origin, sight.set.origin)
  const count = corners.length / 12
  const cornerAt = (at: number): Vec3 => [corners[4 * at], corners[4 * at + 1], corners[4 * at + 2]]
  const spanOf = (mark: number): Vec3 => {
    const first = cornerAt(3 * mark)
    return cross(subtract(cornerAt(3 * mark + 1), first), subtract(cornerAt(3 * mark + 2), first))
  }
  const surfaces = parts.flatMap((part) => sight.set.surfaceByPart.get(part) ?? [])
  const spare = surfaces.some(isPatterned) ? clamp(most / 4, PATTERN_POINTS.least, PATTERN_POINTS.most) : 0
  const pointsEach = Math.max(1, Math.floor(spare / count))
  const slack = 50 * sight.touching
  // Only some of a great many are weighed.
  const stride = Math.ceil(count / most / 4)
  const areas = Array.from({ length: Math.ceil(count / stride) }, (_, i) => length(spanOf(i * stride)))
  const spacing = count <= most ? 0 : areas.reduce((sum, area) => sum + area, 0) / most
  for (let i = 0, owed = spacing / 2; i < areas.length; i++) {
    if ((owed += areas[i]) < spacing || areas[i] === 0) continue
    owed = spacing && owed % spacing
    const first = 3 * i * stride
    const triangle = [0, 1, 2].map((k) => add(origin, cornerAt(first + k)))
    const gap = Math.max(...[0, 1, 2].map((k) => corners[4 * (first + k) + 3]))
    const normal = normalize(spanOf(i * stride))
    for (let index = 0; index < pointsEach; index++) {
      const own = sight
        .around(spreadOver(triangle, index), normal, slack)
        .find(({ surface }) => surfaces.some((each) => each.part.node === surface.part.node))
      if (own) yield [own, slack + 2 * gap]
    }
  }
}

class Collector {
  readonly contacts = new Map<string, CandidatePair>()
  readonly meetings: Meeting[] = []

  constructor(private readonly sight: Visibility) {}

  async sift(isSampled: boolean): Promise<void> {
    const { palette } = this.sight
    const meetings = this.meetings.splice(0)
    await palette.prepare(new Set(meetings.flatMap(([own, other]) => [own.surface.material, other.surface.material])))
    for (const [own, other, towardsEye] of meetings) {
      const [shown, rival] = isSeeThrough(own.surface.material) ? [other, own] : [own, other]
      if (
        palette.contrast(shown, rival, towardsEye) < NOTICEABLE_DELTA_E ||
        palette.isCutOut(own) ||
        palette.isCutOut(other)
      )
        continue
      const isInOrder = (own.surface.index - other.surface.index || own.triangle - other.triangle) < 0
      const [a, b] = isInOrder ? [own, other] : [other, own]
      const key = `${a.surface.index} ${a.triangle} ${b.surface.index} ${b.triangle} ${a.isFront}`
      if (!this.contacts.has(key))
        this.contacts.set(key, { own: a, other: b, side: a.isFront ? 1 : -1, isSampled, thinning: 1 })
    }
  }
}

function thinned(contacts: Iterable<CandidatePair>): CandidatePair[] {
  return groupBy(contacts, ({ own, other }) => `${own.surface.index} ${other.surface.index}`).flatMap((ofPair) => {
    const thinning = Math.ceil(ofPair.length / MAX_OF_A_PAIR)
    return ofPair.filter((_, i) => i % thinning === 0).map((contact) => Object.assign(contact, { thinning }))
  })
}

/** Those with gaps of up to `reach`. */
export async function findCandidatePairs(
  sight: Visibility,
  samples: SurfaceSampler,
  overlaps: readonly Overlap[],
  reach: number,
  pause: Pause,
): Promise<{ contacts: CandidatePair[]; complete: boolean }> {
  const collector = new Collector(sight)
  const close = overlaps.filter(({ gap }) => gap <= reach)
  const marksEach = Math.max(MIN_MARKS_EACH, Math.floor(MAX_MARKS_PROBED / close.length))
  for (const overlap of close) {
    for (const [point, gap] of pointsOn(sight, overlap, marksEach))
      meetingsAt(sight, point, Math.min(gap, reach), collector.meetings)
    await collector.sift(overlap.marks.corners.length / 12 > marksEach)
    await pause(0)
  }

  const lastWork = sight.tracer.work + MAX_WORK
  let done = 0
  for (const point of samples) {
    meetingsAt(sight, point, reach, collector.meetings)
    if (++done % BATCH > 0) continue
    await collector.sift(true)
    await pause(done / samples.count)
    if (sight.tracer.work > lastWork) break
  }
  await collector.sift(true)
  return { contacts: thinned(collector.contacts.values()), complete: sight.tracer.work <= lastWork }
}
