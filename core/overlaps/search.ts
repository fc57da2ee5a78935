// Finds where a model's surfaces lie close over each other.
//
// 1. Each surface is tested against itself, and against the smaller surfaces whose boxes come near it.
// 2. For each triangle, a BVH gives the other triangles that may lie in a thin prism over and under it.
// 3. Those are clipped to the prism, which leaves the polygon that the two triangles share (triangle-clipper.ts).
// 4. Polygons that cannot fight, or that are sealed inside other geometry, are dropped (collector.ts, occlusion.ts).
// 5. The rest are summed into one overlap for each pair of nodes and each kind (accumulator.ts, gap-histogram.ts).
//
// search-budget.ts limits the work.
import { sumOf } from '../basics/collections'
import { FOCAL_PIXELS } from '../flicker/viewing'
import { IDENTITY, type Mat4 } from '../math/mat4'
import { isSeeThrough } from '../scene/material'
import { elementCount, type Primitive } from '../scene/scene'
import { BoxQuery } from '../spatial/box-query'
import { readTriangle, triangleBvh, type Surface, type SurfaceSet } from '../spatial/surfaces'
import { OverlapCollector, QUALITY } from './collector'
import type { OverlapSearchResult } from './overlap'
import { SearchBudget } from './search-budget'
import { TriangleClipper } from './triangle-clipper'

/** In a model with more triangles than this, a rough search takes only an even share of them, and all large ones. */
const MAX_ROUGH_TRIANGLES = 250_000
/** A triangle is large if its longest edge is this many times what is usual for its surface. */
const LARGE_TRIANGLE_FACTOR = 4
/** A model with no more triangles than this gets SAH BVHs, which are slower to build and quicker to search. */
const MAX_SAH_TRIANGLES = 300_000
const WORK_BETWEEN_PAUSES = 500_000
/** Setting up the search of two surfaces costs about as much as this many box tests. */
const WORK_PER_SURFACE_PAIR = 40
/** A part that stands further off a surface than this share of its own size does not lie on it. */
const MAX_GAP_SHARE_OF_PART = 0.25
/** A shared polygon that is narrower than this share of its triangle's height is only a shared edge. */
const MIN_WIDTH_SHARE = 1e-6

/** A key for what a matrix does to lengths and angles. Instances with the same key overlap themselves alike. */
function distortionKey(m: Mat4): string {
  const columnStarts = [0, 4, 8]
  const dotProducts = columnStarts.flatMap((a) =>
    columnStarts.map((b) => m[a] * m[b] + m[a + 1] * m[b + 1] + m[a + 2] * m[b + 2]),
  )
  const largest = Math.max(...dotProducts)
  return [largest.toPrecision(2), ...dotProducts.map((value) => Math.round((100 * value) / largest))].join()
}

class OverlapSearch {
  private readonly clipper = new TriangleClipper()
  /** Finds the surfaces, or the triangles, that are near a surface's box. */
  private readonly nearbyQuery = new BoxQuery()
  /** A query whose frame is local space. It is never searched, and only supplies the matrix for `readTriangle`. */
  private readonly localFrame = new BoxQuery()
  private readonly corners = new Float64Array(9)
  private readonly collector: OverlapCollector
  private readonly budget: SearchBudget
  private readonly triangleCount: number
  /** Of the triangles that are not large, one in this many is searched. */
  private readonly stride: number
  /** For each primitive, the distortion keys under which it is known not to overlap itself. */
  private readonly cleanDistortions = new Map<Primitive, Set<string>>()
  private polygonCount = 0
  private workAtNextPause = WORK_BETWEEN_PAUSES

  constructor(
    private readonly set: SurfaceSet,
    maxGap: number,
    /** The length that a pixel covers from as near as a player gets. */
    private readonly maxPixelSize: number,
    isRough: boolean,
  ) {
    const primitives = [...new Set(set.surfaces.map(({ part }) => part.primitive))]
    const storedTriangles = sumOf(primitives, elementCount)
    if (storedTriangles <= MAX_SAH_TRIANGLES) {
      for (const primitive of primitives) triangleBvh(primitive, true)
    }
    this.triangleCount = sumOf(set.surfaces, ({ triangleCount }) => triangleCount)
    this.stride = isRough ? Math.ceil(storedTriangles / MAX_ROUGH_TRIANGLES) : 1
    this.collector = new OverlapCollector(set, this.clipper, isRough ? QUALITY.rough : QUALITY.exact)
    const measures = { size: set.size, storedTriangles, drawnTriangles: this.triangleCount }
    this.budget = new SearchBudget(maxGap, measures, this.collector, isRough)
  }

  private get work(): number {
    return this.clipper.query.work + this.nearbyQuery.work + this.collector.work
  }

  *run(): Generator<number, OverlapSearchResult> {
    const { set, budget } = this
    let trianglesDone = 0
    for (const [rank, surface] of set.surfaces.entries()) {
      if (budget.isTruncated) break
      for (const share of this.searchSelf(surface)) {
        yield (trianglesDone + share * surface.triangleCount) / this.triangleCount
      }
      trianglesDone += surface.triangleCount
      for (const neighbour of this.findSmallerNeighbours(rank)) {
        if (budget.isTruncated) break
        const pauses = this.searchPair(surface, neighbour)
        while (!pauses.next().done) yield trianglesDone / this.triangleCount
      }
    }
    const overlaps = [...this.collector.accumulators.values()].flatMap((accumulator) => {
      const maxGap = this.maxGapBetween(accumulator.smaller, accumulator.smaller)
      return accumulator.finish(set.origin, maxGap, this.maxPixelSize) ?? []
    })
    return { overlaps, searchedGap: budget.maxGap, isTruncated: budget.isTruncated }
  }

  private maxGapBetween(a: Surface, b: Surface): number {
    return Math.min(this.budget.maxGap, MAX_GAP_SHARE_OF_PART * Math.min(a.size, b.size))
  }

  private setNearbyBox({ box: { min, max } }: Surface, padding: number): void {
    for (let k = 0; k < 3; k++) {
      this.nearbyQuery.box[k] = min[k] - padding
      this.nearbyQuery.box[k + 3] = max[k] + padding
    }
  }

  /** The surfaces that come after the one at `rank` in the set, and whose boxes are near enough to overlap it. */
  private findSmallerNeighbours(rank: number): Surface[] {
    const { nearbyQuery, set } = this
    const surface = set.surfaces[rank]
    const { min, max } = surface.box
    this.setNearbyBox(surface, this.maxGapBetween(surface, surface))
    nearbyQuery.setItemTransform(IDENTITY)
    nearbyQuery.search(set.bvh)
    const isNear = (other: Surface): boolean => {
      const maxGap = this.maxGapBetween(surface, other)
      return min.every((_, k) => other.box.min[k] <= max[k] + maxGap && other.box.max[k] >= min[k] - maxGap)
    }
    const foundRanks = nearbyQuery.foundSlots.view().map((slot) => set.bvh.order[slot])
    const laterRanks = foundRanks.filter((other) => other > rank).sort()
    return Array.from(laterRanks, (other) => set.surfaces[other]).filter(isNear)
  }

  private *searchSelf(surface: Surface): Generator<number> {
    const { primitive } = surface.part
    const cleanKeys = this.cleanDistortions.get(primitive) ?? new Set()
    const key = distortionKey(surface.localFromPositions)
    if (cleanKeys.has(key) || isSeeThrough(surface.material)) return
    const polygonsBefore = this.polygonCount
    yield* this.searchSlots(surface, null, surface)
    if (this.polygonCount === polygonsBefore) this.cleanDistortions.set(primitive, cleanKeys.add(key))
  }

  private *searchPair(a: Surface, b: Surface): Generator<number> {
    // Blended surfaces write no depth, so two of them cannot fight.
    if (isSeeThrough(a.material) && isSeeThrough(b.material)) return
    const { nearbyQuery } = this
    // The surface with fewer triangles is gone through one by one, and the other is searched by its BVH.
    const [base, other] = a.triangleCount <= b.triangleCount ? [a, b] : [b, a]
    this.setNearbyBox(other, this.maxGapBetween(a, b))
    nearbyQuery.work += WORK_PER_SURFACE_PAIR
    nearbyQuery.setItemTransform(base.localFromPositions)
    nearbyQuery.search(triangleBvh(base.part.primitive))
    if (nearbyQuery.foundSlots.length > 0) yield* this.searchSlots(base, nearbyQuery.foundSlots.view(), other)
  }

  /**
   * Searches for `other` over and under the triangles of `base` in the given BVH slots, or in all if `slots` is null.
   * It pauses now and then, yielding the share that is done.
   */
  private *searchSlots(base: Surface, slots: Uint32Array | null, other: Surface): Generator<number> {
    const count = (slots ?? triangleBvh(base.part.primitive).order).length
    this.localFrame.setItemTransform(base.localFromPositions)
    for (let i = 0; !this.budget.isTruncated; i++) {
      if (this.work >= this.workAtNextPause) {
        this.workAtNextPause = this.work + WORK_BETWEEN_PAUSES
        this.budget.enforce(this.work)
        yield i / (count || 1)
      }
      if (i === count) return
      this.searchTriangle(base, slots ? slots[i] : i, other)
    }
  }

  private searchTriangle(base: Surface, slot: number, other: Surface): void {
    const { clipper, corners, collector } = this
    const { query } = clipper
    const triangle = triangleBvh(base.part.primitive).order[slot]
    readTriangle(base.part.primitive, triangle, this.localFrame.frameFromItems, corners)
    if (!clipper.setBase(corners, this.maxGapBetween(base, other))) return
    if (slot % this.stride > 0) {
      const largeEdge = (LARGE_TRIANGLE_FACTOR * base.size) / Math.sqrt(base.triangleCount)
      if (clipper.baseLength < largeEdge) return
    }
    const bvh = triangleBvh(other.part.primitive)
    query.setItemTransform(other.localFromPositions)
    // Within one surface, each pair is met once, from its earlier slot.
    query.search(bvh, base === other ? slot + 1 : 0)
    for (let i = 0; i < query.foundSlots.length; i++) {
      const candidate = bvh.order[query.foundSlots.values[i]]
      readTriangle(other.part.primitive, candidate, query.frameFromItems, corners)
      if (!clipper.clip(corners) || !(clipper.polygonWidth() > clipper.baseHeight * MIN_WIDTH_SHARE)) continue
      const canFight = collector.add({ surface: base, triangle }, { surface: other, triangle: candidate })
      if (canFight) this.polygonCount++
      if (this.work > this.budget.maxWork) return
    }
  }
}

/**
 * Finds where surfaces lie over each other with a gap of up to `maxGap`, in the model's units. It pauses often,
 * yielding its progress from 0 to 1, so that a worker can answer messages or give it up. A rough search takes less care
 * over which parts of an overlap are sealed, and turns to the closest gaps sooner.
 */
export const searchOverlaps = (
  set: SurfaceSet,
  maxGap: number,
  metresPerUnit = 1,
  isRough = false,
): Generator<number, OverlapSearchResult> =>
  new OverlapSearch(set, maxGap, 1 / metresPerUnit / FOCAL_PIXELS, isRough).run()

/** Runs an exact `searchOverlaps` to its end, without pausing. */
export function findOverlaps(set: SurfaceSet, maxGap: number, metresPerUnit = 1): OverlapSearchResult {
  const search = searchOverlaps(set, maxGap, metresPerUnit)
  let step = search.next()
  while (!step.done) step = search.next()
  return step.value
}
