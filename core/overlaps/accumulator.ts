// Sums the many small triangles that two parts share into one overlap. Triangles where the surfaces are parallel are
// kept apart from those where they lean, since the leaning ones count only if the gap histogram finds that they form a
// shell, and not a crossing. An overlap that is too small or too thin to see is dropped at the end.
import { sumOf } from '../basics/collections'
import { Growable } from '../basics/growable'
import { boxAround, diagonal, EMPTY_BOX, union, type Box } from '../math/box'
import { add, cross, length, lerp, subtract, type Vec3 } from '../math/vec3'
import type { Surface } from '../spatial/surfaces'
import { GapHistogram } from './gap-histogram'
import { FLOATS_PER_MARK_CORNER, type GapLayer, type Overlap, type OverlapKind } from './overlap'

export type TriangleCorners = [Vec3, Vec3, Vec3]

/** A triangle of an overlap that a camera could see, in local space. */
export interface OverlapTriangle {
  corners: TriangleCorners
  /** The signed gap at each corner. The sign changes where the surfaces cross. */
  gaps: Vec3
  /** The unit normal on the side from which the triangle is seen. */
  normal: Vec3
  /** The slope of the two surfaces against each other, or null where they are parallel. */
  slope: number | null
}

/** An overlap that is under this many pixels across is a speck, which no one would see. */
const SPECK_PIXELS = 5
/** A small part is taken to be looked at so closely that it spans this many pixels. */
const PIXELS_ACROSS_PART = 5000

const centroid = ([a, b, c]: TriangleCorners): Vec3 => lerp(lerp(a, b, 0.5), c, 1 / 3)

/** The gap at which the layers, summed from the closest on, first have more than `minArea`. Null if they never do. */
function gapReachingArea(layers: readonly GapLayer[], minArea: number): number | null {
  let areaSoFar = 0
  for (const { gap, area } of layers) {
    areaSoFar += area
    if (areaSoFar > minArea) return gap
  }
  return null
}

/** What is needed to show a group of an overlap's triangles. */
class TriangleGroup {
  /** The corners of the group's marks, laid out as in `OverlapMarks`. */
  readonly marks = new Growable(Float32Array)
  bounds: Box = EMPTY_BOX
  /** The best triangle so far to show the group by. */
  spot: Overlap['spot'] | null = null
  /** About the width of the broadest triangle. */
  width = 0
  private spotGap = Infinity

  /** Adds a triangle, and also its mark unless `markOrigin` is null. */
  add({ corners, gaps, normal }: OverlapTriangle, area: number, markOrigin: Vec3 | null): void {
    const gap = Math.max(...gaps.map(Math.abs))
    const size = Math.sqrt(area)
    // The spot is the triangle with the greatest size / gap²: of the closest layer, and within that the largest.
    if (!this.spot || size * this.spotGap ** 2 > this.spot.size * gap ** 2 || (gap === 0 && size > this.spot.size)) {
      this.spot = { point: centroid(corners), normal, size }
      this.spotGap = gap
    }
    const box = boxAround(corners)
    this.bounds = union(this.bounds, box)
    this.width = Math.max(this.width, area / diagonal(box))
    if (!markOrigin) return
    corners.forEach((corner, i) => {
      for (let k = 0; k < 3; k++) this.marks.push(corner[k] - markOrigin[k])
      this.marks.push(Math.abs(gaps[i]))
    })
  }

  /** Copies the marks into `out` from `offset` on, with no gap below `minGap`. */
  copyMarks(out: Float32Array, offset: number, minGap: number): void {
    out.set(this.marks.view(), offset)
    const end = offset + this.marks.length
    for (let gapAt = offset + 3; gapAt < end; gapAt += FLOATS_PER_MARK_CORNER) out[gapAt] = Math.max(out[gapAt], minGap)
  }
}

/** Collects all that two parts share of one kind of overlap. */
export class OverlapAccumulator {
  /** How many triangles the collector has tested for this overlap, whether or not they were exposed. */
  testedTriangles = 0
  /** The collector's cached answers, by grid cell, for when there are too many triangles to test each. */
  readonly isSealedByCell = new Map<number, boolean>()
  looksAlike = true
  private readonly histogram = new GapHistogram()
  private readonly parallel = new TriangleGroup()
  private readonly leaning = new TriangleGroup()
  private area = 0
  private markOrigin: Vec3 | null = null

  constructor(
    readonly smaller: Surface,
    private readonly larger: Surface,
    private readonly kind: OverlapKind,
  ) {}

  /** The smallest gap so far. It is infinite until a triangle has been added. */
  get minGap(): number {
    return this.kind === 'coplanar' && this.area > 0 ? 0 : this.histogram.minGap
  }

  /** Adds an exposed triangle. Without `keepMark`, it counts towards the overlap but will not be drawn. */
  add(triangle: OverlapTriangle, keepMark: boolean): void {
    const { corners, gaps, slope } = triangle
    const area = length(cross(subtract(corners[1], corners[0]), subtract(corners[2], corners[0]))) / 2
    if (!(area > 0)) return
    this.area += area
    const absGaps = gaps.map(Math.abs)
    if (slope !== null) {
      const crosses = Math.min(...gaps) < 0 && Math.max(...gaps) > 0
      this.histogram.addLeaning(crosses ? 0 : Math.min(...absGaps), Math.max(...absGaps), area, slope)
    } else if (this.kind === 'precision') {
      this.histogram.addParallel((absGaps[0] + absGaps[1] + absGaps[2]) / 3, area)
    }
    this.markOrigin ??= corners[0]
    const group = slope === null ? this.parallel : this.leaning
    group.add(triangle, area, keepMark ? this.markOrigin : null)
  }

  /**
   * Returns the overlap, as far as its gap is within `maxGap`, or null if that is only a crossing, a speck or a
   * hairline. `origin` is that of local space, and `maxPixelSize` is what a pixel covers from as near as a player gets.
   */
  finish(origin: Vec3, maxGap: number, maxPixelSize: number): Overlap | null {
    const { smaller, larger, kind, parallel, leaning, markOrigin } = this
    const pixelSize = Math.min(maxPixelSize, smaller.size / PIXELS_ACROSS_PART)
    const { layers, shellGap } =
      kind === 'coplanar' ? { layers: [{ gap: 0, area: this.area }], shellGap: null } : this.histogram.toLayers(maxGap)
    const gap = gapReachingArea(layers, (SPECK_PIXELS * pixelSize) ** 2)
    if (gap === null || !markOrigin) return null

    const groups = shellGap === null ? [parallel] : [parallel, leaning]
    const bounds = groups.reduce((box, group) => union(box, group.bounds), EMPTY_BOX)
    const meanWidth = sumOf(layers, ({ area }) => area) / diagonal(bounds)
    const isHairline = Math.max(meanWidth, ...groups.map(({ width }) => width)) < pixelSize
    const spot = gap === shellGap ? leaning.spot : (parallel.spot ?? leaning.spot)
    if (isHairline || !spot) return null

    const corners = new Float32Array(sumOf(groups, ({ marks }) => marks.length))
    parallel.copyMarks(corners, 0, gap)
    if (shellGap !== null) leaning.copyMarks(corners, parallel.marks.length, shellGap)
    return {
      parts: [smaller.index, larger.index],
      names: [smaller.part.name, larger.part.name],
      kind,
      looksAlike: this.looksAlike && shellGap === null,
      gap,
      layers: layers.map((layer) => ({ gap: Math.max(layer.gap, gap), area: layer.area })),
      spot: { ...spot, point: add(spot.point, origin) },
      bounds: { min: add(bounds.min, origin), max: add(bounds.max, origin) },
      marks: { origin: add(markOrigin, origin), corners },
    }
  }
}
