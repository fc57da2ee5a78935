// Decides which of the polygons that two triangles share are part of an overlap. A polygon counts if both triangles are
// drawn from one side, and it is wider than rounding could make it. It is then cut into a fan of triangles. Each of
// those is kept if a camera could see it, and is subdivided if it is partly sealed inside other geometry.
import { addScaled, lerp, scale, tripleAt, type Vec3 } from '../math/vec3'
import { isSeeThrough } from '../scene/material'
import { hasVaryingColor, type Surface, type SurfaceSet, type SurfaceTriangle } from '../spatial/surfaces'
import { OverlapAccumulator, type TriangleCorners } from './accumulator'
import { OcclusionTest } from './occlusion'
import { RoundingError } from './rounding-error'
import { PARALLEL_SLOPE, type TriangleClipper } from './triangle-clipper'

/** How closely the collector looks for what is sealed. */
interface Quality {
  /** So many triangles of each overlap are tested one by one, and subdivided where they are partly sealed. */
  exactTriangles: number
  maxSubdivisions: number
  /** Later triangles share one answer for each cell of a grid, which has this many cells across the smaller part. */
  gridCells: number
}

export const QUALITY = {
  exact: { exactTriangles: 300, maxSubdivisions: 3, gridCells: 96 },
  rough: { exactTriangles: 24, maxSubdivisions: 1, gridCells: 24 },
} satisfies Record<string, Quality>

/** Marks are only for display, so they are the first thing to be left out of a huge overlap. */
const MAX_MARKS = 1_000_000
/** Adding a triangle costs about as much as this many box tests. */
const WORK_PER_TRIANGLE = 60
/** One unit of the ray tracer's work, with the way down the BVH to it, costs about as much as this many box tests. */
const WORK_PER_RAY_TEST = 2

/** What the triangles of one shared polygon have in common. A side is a sign of the clipper's z: 1 or −1. */
interface PolygonInfo {
  accumulator: OverlapAccumulator
  /** The sides from which both surfaces are drawn. */
  sides: number[]
  /** How far off the surface a line of sight starts. */
  rayOffset: number
  isCoplanar: boolean
  /** The slope of the two surfaces against each other, or null where they are parallel. */
  slope: number | null
}

/** The sides from which a triangle is drawn, given the side from which its corners run counter-clockwise. */
function drawnSides({ material, winding }: Surface, counterClockwiseSide: number): number[] {
  const front = counterClockwiseSide * winding
  const isTwoSided = material.sides === 'double' || (material.sides === 'unspecified' && isSeeThrough(material))
  return isTwoSided ? [front, -front] : [front]
}

const haveSamePlainColor = (a: Surface, b: Surface): boolean =>
  a.material === b.material && !hasVaryingColor(a) && !hasVaryingColor(b)

const barycentricPoint = ([a, b, c]: TriangleCorners, u: number, v: number): Vec3 =>
  addScaled(addScaled(scale(a, 1 - u - v), b, u), c, v)

function subdivide([a, b, c]: TriangleCorners): TriangleCorners[] {
  const ab = lerp(a, b, 0.5)
  const bc = lerp(b, c, 0.5)
  const ca = lerp(c, a, 0.5)
  return [
    [a, ab, ca],
    [ab, b, bc],
    [ca, bc, c],
    [ab, bc, ca],
  ]
}

/** Sorts the polygons that a clipper finds into accumulators. */
export class OverlapCollector {
  /** One accumulator for each pair of nodes and each kind of overlap. */
  readonly accumulators = new Map<number, OverlapAccumulator>()
  private readonly roundingError: RoundingError
  private readonly occlusion: OcclusionTest
  private triangleCount = 0
  private markCount = 0

  constructor(
    set: SurfaceSet,
    private readonly clipper: TriangleClipper,
    private readonly quality: Quality,
  ) {
    this.roundingError = new RoundingError(set)
    this.occlusion = new OcclusionTest(set)
  }

  /** The effort so far, as a number of box tests. */
  get work(): number {
    return WORK_PER_RAY_TEST * this.occlusion.tracer.work + WORK_PER_TRIANGLE * this.triangleCount
  }

  /** Adds the clipper's current polygon, where `other` lies over `base`. Returns false if they cannot fight there. */
  add(base: SurfaceTriangle, other: SurfaceTriangle): boolean {
    const { clipper } = this
    const sides = this.findSharedSides(base.surface, other.surface)
    if (sides.length === 0) return false

    const corners = clipper.polygonCorners()
    let minHeight = Infinity
    let maxHeight = -Infinity
    for (const corner of corners) {
      minHeight = Math.min(minHeight, corner[2])
      maxHeight = Math.max(maxHeight, corner[2])
    }
    const maxGap = Math.max(-minHeight, maxHeight)
    const errorAlong = (axis: number): number => this.roundingError.between(base, other, clipper.query.axes, axis)
    // Rounding makes slivers along shared edges, and so does projecting leaning faces along the normal of just one.
    const sliverWidth = errorAlong(0) + errorAlong(1) + maxGap * clipper.slope
    if (!(clipper.polygonWidth() > sliverWidth)) return false

    const tolerance = errorAlong(2)
    const heightRange = maxHeight - minHeight
    const isCoplanar = maxGap <= tolerance
    const isParallel =
      isCoplanar || heightRange <= tolerance || (clipper.slope < PARALLEL_SLOPE && heightRange < maxGap / 10)
    const accumulator = this.accumulatorFor(base.surface, other.surface, isCoplanar)
    accumulator.looksAlike &&= haveSamePlainColor(base.surface, other.surface)
    const info = { accumulator, sides, rayOffset: 2 * tolerance, isCoplanar, slope: isParallel ? null : clipper.slope }
    for (let i = 2; i < corners.length; i++) this.addTriangle([corners[0], corners[i - 1], corners[i]], info, 0)
    return true
  }

  private findSharedSides(base: Surface, other: Surface): number[] {
    const otherSides = drawnSides(other, this.clipper.hasSameWinding ? 1 : -1)
    const sides = drawnSides(base, 1).filter((side) => otherSides.includes(side))
    // Where a format has no sidedness, backs are drawn too. They give way to fronts, but not to each other.
    const drawsBacks = base.material.sides === 'unspecified' && other.material.sides === 'unspecified'
    if (sides.length === 1 && drawsBacks) sides.push(-sides[0])
    return sides
  }

  private accumulatorFor(a: Surface, b: Surface, isCoplanar: boolean): OverlapAccumulator {
    const lowNode = Math.min(a.part.node, b.part.node)
    const highNode = Math.max(a.part.node, b.part.node)
    // The three are packed into one number, with 26 bits for the higher node.
    const key = lowNode * 2 ** 27 + highNode * 2 + Number(isCoplanar)
    let accumulator = this.accumulators.get(key)
    if (!accumulator) {
      const [smaller, larger] = (a.size - b.size || a.index - b.index) <= 0 ? [a, b] : [b, a]
      accumulator = new OverlapAccumulator(smaller, larger, isCoplanar ? 'coplanar' : 'precision')
      this.accumulators.set(key, accumulator)
    }
    return accumulator
  }

  /** Adds what is exposed of a triangle, whose corners are in the clipper's frame. `depth` counts its subdivisions. */
  private addTriangle(corners: TriangleCorners, info: PolygonInfo, depth: number): void {
    const { accumulator, isCoplanar, slope } = info
    const isExact = accumulator.testedTriangles < this.quality.exactTriangles || depth > 0
    accumulator.testedTriangles++
    this.triangleCount++

    const side = this.findExposedSide(barycentricPoint(corners, 1 / 3, 1 / 3), info, !isExact)
    if (isExact && depth < this.quality.maxSubdivisions && this.isPartlySealed(corners, info, side !== 0)) {
      for (const quarter of subdivide(corners)) this.addTriangle(quarter, info, depth + 1)
      return
    }
    if (side === 0) return

    const [a, b, c] = corners
    const gaps: Vec3 = isCoplanar ? [0, 0, 0] : [a[2], b[2], c[2]]
    const onTop: TriangleCorners = [this.pointOnTop(a, side), this.pointOnTop(b, side), this.pointOnTop(c, side)]
    accumulator.add({ corners: onTop, gaps, normal: this.normalTowards(side), slope }, this.markCount < MAX_MARKS)
    this.markCount++
  }

  /** Whether a point near one of a triangle's corners is sealed while its centre is exposed, or the reverse. */
  private isPartlySealed(corners: TriangleCorners, info: PolygonInfo, isCentreExposed: boolean): boolean {
    const differsAt = (u: number, v: number): boolean => {
      const isExposed = this.findExposedSide(barycentricPoint(corners, u, v), info, false) !== 0
      return isExposed !== isCentreExposed
    }
    return differsAt(0.1, 0.1) || differsAt(0.8, 0.1) || differsAt(0.1, 0.8)
  }

  /** Returns the first side from which a point of the polygon can be seen, or 0 if it is sealed from all. */
  private findExposedSide(point: Vec3, { accumulator, sides, rayOffset }: PolygonInfo, useGrid: boolean): number {
    const isExposed = (side: number): boolean => {
      const start = this.pointOnTop(point, side, rayOffset)
      const normal = this.normalTowards(side)
      if (!useGrid) return !this.occlusion.isSealed(start, normal)
      const { isSealedByCell, smaller } = accumulator
      const cell = this.hashGridCell(start, normal, smaller.size)
      if (!isSealedByCell.has(cell)) isSealedByCell.set(cell, this.occlusion.isSealed(start, normal))
      return !isSealedByCell.get(cell)
    }
    return sides.find(isExposed) ?? 0
  }

  /** A hash of the grid cell that a point is in, and of the rough direction of its normal. */
  private hashGridCell(point: Vec3, normal: Vec3, partSize: number): number {
    let hash = 0
    for (let k = 0; k < 3; k++) {
      const cell = Math.floor((point[k] / partSize) * this.quality.gridCells)
      hash = (Math.imul(hash, 4099) + cell * 3 + Math.round(normal[k])) | 0
    }
    return hash
  }

  private normalTowards(side: number): Vec3 {
    return scale(tripleAt(this.clipper.query.axes, 2), side)
  }

  /** Takes a point of the polygon to local space, onto the surface that is on top from `side`, and `offset` beyond. */
  private pointOnTop([x, y, height]: Vec3, side: number, offset = 0): Vec3 {
    return this.clipper.pointFromFrame(x, y, side * (Math.max(0, side * height) + offset))
  }
}
