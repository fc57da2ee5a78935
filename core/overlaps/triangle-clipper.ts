// Finds the polygon that two triangles share when one lies over the other. The base triangle is extruded along its
// normal, both ways, into a prism. The other triangle is clipped to the prism's five planes, by Sutherland and
// Hodgman's method. The height of each corner that remains is the gap between the two triangles there.
import { tripleAt, type Vec3 } from '../math/vec3'
import { BoxQuery } from '../spatial/box-query'

/** Surfaces at more than 20° to each other cross; they do not lie over each other. A slope is an angle's tangent. */
const MAX_SLOPE = Math.tan(Math.PI / 9)
/** Surfaces with a smaller slope against each other, about 0.1°, count as parallel. */
export const PARALLEL_SLOPE = 0.002
/** A length below this share of a triangle's own size counts as none. */
const EPSILON = 1e-6
/** Clipping a triangle to five planes gives at most eight corners. Two more are spare, for rounding. */
const MAX_CORNERS = 10

/**
 * Call `setBase`, and then `clip` for each other triangle. In the clipper's frame, the base triangle lies in z = 0 and
 * runs counter-clockwise about +z, with its longest edge along x from the origin.
 */
export class TriangleClipper {
  /** The clipper's frame and the box round the prism, with which a BVH can be searched for triangles to clip. */
  readonly query = new BoxQuery()
  /** After `clip`: the shared polygon's corners in the frame. Each is x, y, and the other triangle's height there. */
  readonly polygon = new Float64Array(3 * MAX_CORNERS)
  cornerCount = 0
  /** After `clip`: the slope of the other triangle against the base. */
  slope = 0
  /** After `clip`: whether the other triangle's corners run the same way round as the base's. */
  hasSameWinding = true

  /** The base's three edges as lines, each given by a, b and c, so that `a·x + b·y + c` is the distance inside it. */
  private readonly edges = new Float64Array(9)
  private readonly scratchPolygon = new Float64Array(3 * MAX_CORNERS)
  /** A corner that is less than this far inside an edge only touches it. */
  private edgeMargin = 0

  /** The length of the base triangle's longest edge. */
  get baseLength(): number {
    return this.query.box[3]
  }

  /** The height of the base triangle over its longest edge. */
  get baseHeight(): number {
    return this.query.box[4]
  }

  /**
   * Sets the base triangle from its nine coordinates. The prism reaches `maxGap` above and below it. Returns false for
   * a triangle without area.
   */
  setBase(corners: Float64Array, maxGap: number): boolean {
    const { axes, origin, box } = this.query
    let start = 0
    let longestSquared = 0
    for (let from = 0; from < 9; from += 3) {
      const to = (from + 3) % 9
      const squared =
        (corners[to] - corners[from]) ** 2 +
        (corners[to + 1] - corners[from + 1]) ** 2 +
        (corners[to + 2] - corners[from + 2]) ** 2
      if (squared > longestSquared) start = from
      longestSquared = Math.max(longestSquared, squared)
    }

    // The x axis runs along the longest edge. The y axis points to the apex, less its part along x, and z is x × y.
    const edgeLength = Math.sqrt(longestSquared)
    let apexX = 0
    for (let k = 0; k < 3; k++) {
      origin[k] = corners[start + k]
      axes[k] = (corners[((start + 3) % 9) + k] - origin[k]) / edgeLength
      axes[k + 3] = corners[((start + 6) % 9) + k] - origin[k]
      apexX += axes[k] * axes[k + 3]
    }
    for (let k = 0; k < 3; k++) axes[k + 3] -= apexX * axes[k]
    const apexY = Math.sqrt(axes[3] ** 2 + axes[4] ** 2 + axes[5] ** 2)
    if (!(apexY > edgeLength * EPSILON)) return false
    for (let k = 3; k < 6; k++) axes[k] /= apexY
    axes[6] = axes[1] * axes[5] - axes[2] * axes[4]
    axes[7] = axes[2] * axes[3] - axes[0] * axes[5]
    axes[8] = axes[0] * axes[4] - axes[1] * axes[3]

    // The bottom, right and left edges. The entries that are not written here are always zero, as are the box's.
    const { edges } = this
    const rightLength = Math.sqrt(apexY ** 2 + (edgeLength - apexX) ** 2)
    const leftLength = Math.sqrt(apexY ** 2 + apexX ** 2)
    edges[1] = 1
    edges[3] = -apexY / rightLength
    edges[4] = (apexX - edgeLength) / rightLength
    edges[5] = (apexY * edgeLength) / rightLength
    edges[6] = apexY / leftLength
    edges[7] = -apexX / leftLength
    this.edgeMargin = apexY * EPSILON
    box[2] = -maxGap
    box[3] = edgeLength
    box[4] = apexY
    box[5] = maxGap
    return true
  }

  /**
   * Clips a triangle to the prism. `c` holds its nine coordinates in the clipper's frame. Returns false if nothing of
   * it is left, or if it is too steep to lie over the base.
   */
  clip(c: Float64Array): boolean {
    const { edges, edgeMargin } = this
    const maxGap = this.query.box[5]
    // A triangle that lies wholly outside one edge is rejected early.
    for (let e = 0; e < 9; e += 3) {
      const a = edges[e]
      const b = edges[e + 1]
      const limit = edgeMargin - edges[e + 2]
      if (c[0] * a + c[1] * b <= limit && c[3] * a + c[4] * b <= limit && c[6] * a + c[7] * b <= limit) return false
    }
    const ux = c[3] - c[0]
    const uy = c[4] - c[1]
    const uz = c[5] - c[2]
    const vx = c[6] - c[0]
    const vy = c[7] - c[1]
    const vz = c[8] - c[2]
    const normalZ = ux * vy - uy * vx
    this.slope = Math.sqrt((uy * vz - uz * vy) ** 2 + (uz * vx - ux * vz) ** 2) / Math.abs(normalZ)
    this.hasSameWinding = normalZ > 0
    if (!(this.slope <= MAX_SLOPE)) return false

    for (let k = 0; k < 9; k++) this.polygon[k] = c[k]
    this.cornerCount = 3
    for (let e = 0; e < 9; e += 3) {
      if (!this.clipToPlane(edges[e], edges[e + 1], 0, edges[e + 2])) return false
    }
    return this.clipToPlane(0, 0, 1, maxGap) && this.clipToPlane(0, 0, -1, maxGap)
  }

  /** A copy of the shared polygon's corners, in the clipper's frame. */
  polygonCorners(): Vec3[] {
    const corners: Vec3[] = []
    for (let i = 0; i < this.cornerCount; i++) corners.push(tripleAt(this.polygon, i))
    return corners
  }

  /** The shared polygon's area, as projected onto the base. */
  polygonArea(): number {
    const { polygon: p } = this
    let twiceArea = 0
    for (let to = 6; to < this.cornerCount * 3; to += 3) {
      twiceArea += (p[to - 3] - p[0]) * (p[to + 1] - p[1]) - (p[to] - p[0]) * (p[to - 2] - p[1])
    }
    return Math.abs(twiceArea) / 2
  }

  /** Twice the shared polygon's area over its perimeter, which for a sliver is about its width. */
  polygonWidth(): number {
    const { polygon: p } = this
    const end = this.cornerCount * 3
    let perimeter = 0
    let from = end - 3
    for (let to = 0; to < end; to += 3) {
      perimeter += Math.sqrt((p[to] - p[from]) ** 2 + (p[to + 1] - p[from + 1]) ** 2)
      from = to
    }
    return (2 * this.polygonArea()) / perimeter
  }

  /** Takes a point from the clipper's frame into the space in which the base triangle was given. */
  pointFromFrame(x: number, y: number, z: number): Vec3 {
    const { axes, origin } = this.query
    return [
      origin[0] + axes[0] * x + axes[3] * y + axes[6] * z,
      origin[1] + axes[1] * x + axes[4] * y + axes[7] * z,
      origin[2] + axes[2] * x + axes[5] * y + axes[8] * z,
    ]
  }

  /** Keeps the part of the polygon where `a·x + b·y + c·z + d` is positive. Returns false if no polygon is left. */
  private clipToPlane(a: number, b: number, c: number, d: number): boolean {
    const { polygon, scratchPolygon: out } = this
    const end = this.cornerCount * 3
    let outLength = 0
    let from = end - 3
    let fromDistance = a * polygon[from] + b * polygon[from + 1] + c * polygon[from + 2] + d
    for (let to = 0; to < end; to += 3) {
      const toDistance = a * polygon[to] + b * polygon[to + 1] + c * polygon[to + 2] + d
      if (fromDistance * toDistance < 0) {
        const t = fromDistance / (fromDistance - toDistance)
        for (let k = 0; k < 3; k++) out[outLength++] = polygon[from + k] + (polygon[to + k] - polygon[from + k]) * t
      }
      if (toDistance >= 0) for (let k = 0; k < 3; k++) out[outLength++] = polygon[to + k]
      from = to
      fromDistance = toDistance
    }
    for (let k = 0; k < outLength; k++) polygon[k] = out[k]
    this.cornerCount = outLength / 3
    return this.cornerCount >= 3
  }
}
