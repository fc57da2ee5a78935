import { sumOf } from '../basics/collections'
import { FOCAL_PIXELS } from '../flicker/viewing'
import { IDENTITY, type Mat4 } from '../math/mat4'
import { isSeeThrough } from '../scene/material'
import { elementCount, type Primitive } from '../scene/scene'
import { BoxQuery } from '../spatial/box-query'
import { readTriangle, triangleBvh, type Surface, type SurfaceSet } from '../spatial/surfaces'
import { OverlapCollector, QUALITY } from './collector'
import type { OverlapSearchResult } from './overlap'
import { TriangleClipper } from './triangle-clipper'

/** Effort is counted in box and triangle tests, so that the result is the same on every machine. */
const BASE_WORK = 50e6
const WORK_PER_STORED_TRIANGLE = 200
const MAX_WORK_FOR_INSTANCES = 30e6
/** Each time an allowance of work is used up, only closer gaps are searched on. After the last, the search stops. */
const ALLOWANCES = 4
const NARROWING = 8
/** As a share of the model's size. */
const NARROWEST = 1e-5
/** A rough search also narrows each time that it has spent this much on the pieces that it has found. */
const ROUGH_WORK = 2e6
const ROUGH_NARROWINGS = 12
/** Beyond this many, a rough search takes an even share of the triangles, and all that are this many times the usual. */
const MAX_ROUGH_TRIANGLES = 250_000
const LARGE_TRIANGLE = 4
const MAX_WEIGHED_TRIANGLES = 300_000
const WORK_BETWEEN_PAUSES = 500_000
const PAIR_WORK = 40
const MAX_OVERLAPS = 10_000
/** A part that stands further off a surface than this share of its own size does not lie on it. */
const WIDEST_FOR_A_PART = 0.25

/** What a matrix does to lengths and angles, as text. Instances that agree in it overlap themselves alike. */
function shapeKey(m: Mat4): string {
  const products = [0, 4, 8].flatMap((a) =>
    [0, 4, 8].map((b) => m[a] * m[b] + m[a + 1] * m[b + 1] + m[a + 2] * m[b + 2]),
  )
  const largest = Math.max(...products)
  return [largest.toPrecision(2), ...products.map((value) => Math.round((100 * value) / largest))].join()
}

class OverlapSearch {
  private readonly footprint = new TriangleClipper()
  private readonly nearby = new BoxQuery()
  /** Its frame is local space. */
  private readonly local = new BoxQuery()
  private readonly collector: OverlapCollector
  private readonly stride: number
  private readonly allowance: number
  private readonly triangleCount: number
  /** The shapes in which a primitive is known not to overlap itself. */
  private readonly cleanShapes = new Map<Primitive, Set<string>>()
  private readonly corners = new Float64Array(9)
  private pieceCount = 0
  private allowancesUsed = 0
  private roughNarrowings = 0
  private nextPause = WORK_BETWEEN_PAUSES
  private isCut = false

  constructor(
    private readonly set: SurfaceSet,
    private reach: number,
    private readonly widestPixel: number,
    private readonly isRough: boolean,
  ) {
    this.collector = new OverlapCollector(set, this.footprint, QUALITY[isRough ? 'rough' : 'exact'])
    this.triangleCount = set.surfaces.reduce((sum, { triangleCount: triangles }) => sum + triangles, 0)
    const primitives = [...new Set(set.surfaces.map(({ part }) => part.primitive))]
    const stored = sumOf(primitives, elementCount)
    if (stored <= MAX_WEIGHED_TRIANGLES) for (const primitive of primitives) triangleBvh(primitive, true)
    const forInstances = Math.min(WORK_PER_STORED_TRIANGLE * (this.triangleCount - stored), MAX_WORK_FOR_INSTANCES)
    this.stride = isRough ? Math.ceil(stored / MAX_ROUGH_TRIANGLES) : 1
    this.allowance = BASE_WORK + WORK_PER_STORED_TRIANGLE * stored + forInstances
  }

  private get work(): number {
    return this.footprint.query.work + this.nearby.work + this.collector.work
  }

  *run(): Generator<number, OverlapSearchResult> {
    const { set } = this
    let done = 0
    for (const [rank, surface] of set.surfaces.entries()) {
      if (this.isCut) break
      for (const share of this.searchSelf(surface)) yield (done + share * surface.triangleCount) / this.triangleCount
      done += surface.triangleCount
      for (const partner of this.smallerNeighbours(rank)) {
        if (this.isCut) break
        const pauses = this.searchPair(surface, partner)
        while (!pauses.next().done) yield done / this.triangleCount
      }
    }
    const overlaps = [...this.collector.tallies.values()].map((tally) =>
      tally.finish(set.origin, this.reachFor(tally.smaller, tally.smaller), this.widestPixel),
    )
    return {
      overlaps: overlaps.filter((overlap) => overlap !== null),
      searchedGap: this.reach,
      isTruncated: this.isCut,
    }
  }

  private reachFor(a: Surface, b: Surface): number {
    return Math.min(this.reach, WIDEST_FOR_A_PART * Math.min(a.size, b.size))
  }

  private aimAt({ box: { min, max } }: Surface, reach: number): void {
    for (let k = 0; k < 3; k++) {
      this.nearby.box[k] = min[k] - reach
      this.nearby.box[k + 3] = max[k] + reach
    }
  }

  private smallerNeighbours(rank: number): Surface[] {
    const { nearby, set } = this
    const surface = set.surfaces[rank]
    const { min, max } = surface.box
    this.aimAt(surface, this.reachFor(surface, surface))
    nearby.setItemTransform(IDENTITY)
    nearby.search(set.bvh)
    const isNear = (other: Surface): boolean => {
      const reach = this.reachFor(surface, other)
      return min.every((_, k) => other.box.min[k] <= max[k] + reach && other.box.max[k] >= min[k] - reach)
    }
    const ranks = nearby.foundSlots.view().map((slot) => set.bvh.order[slot])
    return [...ranks.filter((other) => other > rank).sort()].map((other) => set.surfaces[other]).filter(isNear)
  }

  private *searchSelf(surface: Surface): Generator<number> {
    const { primitive } = surface.part
    const shapes = this.cleanShapes.get(primitive) ?? new Set()
    const shape = shapeKey(surface.localFromPositions)
    const piecesBefore = this.pieceCount
    if (shapes.has(shape) || isSeeThrough(surface.material)) return
    yield* this.searchSlots(surface, null, surface)
    if (this.pieceCount === piecesBefore) this.cleanShapes.set(primitive, shapes.add(shape))
  }

  private *searchPair(a: Surface, b: Surface): Generator<number> {
    // Blended surfaces write no depth, so two of them cannot fight.
    if (isSeeThrough(a.material) && isSeeThrough(b.material)) return
    const [own, other] = a.triangleCount <= b.triangleCount ? [a, b] : [b, a]
    this.aimAt(other, this.reachFor(a, b))
    this.nearby.work += PAIR_WORK
    this.nearby.setItemTransform(own.localFromPositions)
    this.nearby.search(triangleBvh(own.part.primitive))
    if (this.nearby.foundSlots.length > 0) yield* this.searchSlots(own, this.nearby.foundSlots.view(), other)
  }

  /** Looks over and under some triangles of `own`, or all. It pauses now and then, with the share that is done. */
  private *searchSlots(own: Surface, slots: Uint32Array | null, other: Surface): Generator<number> {
    const count = (slots ?? triangleBvh(own.part.primitive).order).length
    this.local.setItemTransform(own.localFromPositions)
    for (let at = 0; !this.isCut; at++) {
      if (this.work >= this.nextPause) {
        this.keepWithinLimits()
        yield at / (count || 1)
      }
      if (at === count) return
      this.searchTriangle(own, slots ? slots[at] : at, other)
    }
  }

  private searchTriangle(own: Surface, slot: number, other: Surface): void {
    const { footprint, corners } = this
    const { query: region } = footprint
    const triangle = triangleBvh(own.part.primitive).order[slot]
    readTriangle(own.part.primitive, triangle, this.local.frameFromItems, corners)
    if (!footprint.setBase(corners, this.reachFor(own, other))) return
    if (slot % this.stride > 0 && region.box[3] < (LARGE_TRIANGLE * own.size) / Math.sqrt(own.triangleCount)) return
    const bvh = triangleBvh(other.part.primitive)
    region.setItemTransform(other.localFromPositions)
    // Within one surface, each pair is met once, from its earlier slot.
    region.search(bvh, own === other ? slot + 1 : 0)
    for (let i = 0; i < region.foundSlots.length; i++) {
      const candidate = bvh.order[region.foundSlots.values[i]]
      readTriangle(other.part.primitive, candidate, region.frameFromItems, corners)
      if (!footprint.clip(corners) || !(footprint.polygonWidth() > region.box[4] * 1e-6)) continue
      if (this.collector.add({ surface: own, triangle }, { surface: other, triangle: candidate })) this.pieceCount++
      if (this.work > ALLOWANCES * this.allowance) return
    }
  }

  private keepWithinLimits(): void {
    const { tallies } = this.collector
    this.nextPause = this.work + WORK_BETWEEN_PAUSES
    if (this.work > (this.allowancesUsed + 1) * this.allowance) {
      this.isCut = ++this.allowancesUsed === ALLOWANCES
      if (!this.isCut) this.narrow()
    }
    if (this.isRough && this.collector.work > (this.roughNarrowings + 1) * ROUGH_WORK) {
      this.isCut ||= ++this.roughNarrowings === ROUGH_NARROWINGS
      this.narrow()
    }
    if (tallies.size <= MAX_OVERLAPS) return
    for (const [key, tally] of tallies) if (tally.leastGap > this.reach) tallies.delete(key)
    if (tallies.size < 0.8 * MAX_OVERLAPS) return
    const beyondNarrowing = [...tallies.values()].filter(({ leastGap }) => leastGap <= this.set.size * NARROWEST)
    if (beyondNarrowing.length > MAX_OVERLAPS / 2) this.isCut = true
    else this.narrow()
  }

  private narrow(): void {
    this.reach = Math.max(this.reach / NARROWING, Math.min(this.reach, this.set.size * NARROWEST))
  }
}

/**
 * Finds where surfaces lie over each other with a gap of up to `reach`. It pauses often, yielding its progress, so
 * that a worker can answer messages or give it up. A rough search takes less care over which parts of an overlap are
 * sealed, and turns to the closest gaps sooner.
 */
export const searchOverlaps = (
  set: SurfaceSet,
  reach: number,
  metresPerUnit = 1,
  isRough = false,
): Generator<number, OverlapSearchResult> =>
  new OverlapSearch(set, reach, 1 / metresPerUnit / FOCAL_PIXELS, isRough).run()

/** The same, without pauses. */
export function findOverlaps(set: SurfaceSet, reach: number, metresPerUnit = 1): OverlapSearchResult {
  const search = searchOverlaps(set, reach, metresPerUnit)
  for (;;) {
    const step = search.next()
    if (step.done) return step.value
  }
}
