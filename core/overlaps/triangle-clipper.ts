import { BoxQuery } from '../spatial/box-query'

/** Surfaces at more than 20° to each other cross; they do not lie over each other. */
const STEEPEST_SLOPE = Math.tan(Math.PI / 9)
/** Surfaces that lean less than about 0.1° against each other are parallel. */
export const PARALLEL_SLOPE = 0.002

/**
 * One triangle, and the slab above and below it in which others may lie over it. In its frame the triangle lies in
 * z = 0 and faces +z, with its longest edge along x from the origin.
 */
export class TriangleClipper {
  readonly query = new BoxQuery()
  /** After `overlap`: the shared piece's corners as x, y and the other triangle's height there. */
  readonly polygon = new Float64Array(30)
  cornerCount = 0
  /** After `overlap`: how steeply the other triangle leans, and whether its corners run the same way round. */
  slope = 0
  hasSameWinding = true

  /** The three edges as lines, each `x · a + y · b + c` positive inside. */
  private readonly edges = new Float64Array(9)
  private readonly spare = new Float64Array(30)
  /** What counts as touching an edge rather than crossing it. */
  private margin = 0

  /** False for a triangle without area. */
  setBase(corners: Float64Array, reach: number): boolean {
    const { axes, origin, box } = this.query
    let start = 0
    let longest = 0
    for (let from = 0; from < 9; from += 3) {
      const to = (from + 3) % 9
      const squared =
        (corners[to] - corners[from]) ** 2 +
        (corners[to + 1] - corners[from + 1]) ** 2 +
        (corners[to + 2] - corners[from + 2]) ** 2
      if (squared > longest) start = from
      longest = Math.max(longest, squared)
    }
    const base = Math.sqrt(longest)
    let apexX = 0
    for (let k = 0; k < 3; k++) {
      origin[k] = corners[start + k]
      axes[k] = (corners[((start + 3) % 9) + k] - origin[k]) / base
      axes[k + 3] = corners[((start + 6) % 9) + k] - origin[k]
      apexX += axes[k] * axes[k + 3]
    }
    for (let k = 0; k < 3; k++) axes[k + 3] -= apexX * axes[k]
    const apexY = Math.sqrt(axes[3] ** 2 + axes[4] ** 2 + axes[5] ** 2)
    if (!(apexY > base * 1e-6)) return false
    for (let k = 3; k < 6; k++) axes[k] /= apexY
    axes[6] = axes[1] * axes[5] - axes[2] * axes[4]
    axes[7] = axes[2] * axes[3] - axes[0] * axes[5]
    axes[8] = axes[0] * axes[4] - axes[1] * axes[3]

    const { edges } = this
    const right = Math.sqrt(apexY ** 2 + (base - apexX) ** 2)
    const left = Math.sqrt(apexY ** 2 + apexX ** 2)
    edges[1] = 1
    edges[3] = -apexY / right
    edges[4] = (apexX - base) / right
    edges[5] = (apexY * base) / right
    edges[6] = apexY / left
    edges[7] = -apexX / left
    this.margin = apexY * 1e-6
    box[2] = -reach
    box[3] = base
    box[4] = apexY
    box[5] = reach
    return true
  }

  /** Cuts another triangle, given in the frame, to what lies in the slab. False if nothing does, or it is too steep. */
  clip(c: Float64Array): boolean {
    const { edges, margin } = this
    const reach = this.query.box[5]
    for (let e = 0; e < 9; e += 3) {
      const a = edges[e]
      const b = edges[e + 1]
      const limit = margin - edges[e + 2]
      if (c[0] * a + c[1] * b <= limit && c[3] * a + c[4] * b <= limit && c[6] * a + c[7] * b <= limit) return false
    }
    const ux = c[3] - c[0]
    const uy = c[4] - c[1]
    const uz = c[5] - c[2]
    const vx = c[6] - c[0]
    const vy = c[7] - c[1]
    const vz = c[8] - c[2]
    const facing = ux * vy - uy * vx
    this.slope = Math.sqrt((uy * vz - uz * vy) ** 2 + (uz * vx - ux * vz) ** 2) / Math.abs(facing)
    this.hasSameWinding = facing > 0
    if (!(this.slope <= STEEPEST_SLOPE)) return false

    for (let k = 0; k < 9; k++) this.polygon[k] = c[k]
    this.cornerCount = 3
    for (let e = 0; e < 9; e += 3) if (!this.cut(edges[e], edges[e + 1], 0, edges[e + 2])) return false
    return this.cut(0, 0, 1, reach) && this.cut(0, 0, -1, reach)
  }

  polygonArea(): number {
    const { polygon: p } = this
    let twice = 0
    for (let to = 6; to < this.cornerCount * 3; to += 3)
      twice += (p[to - 3] - p[0]) * (p[to + 1] - p[1]) - (p[to] - p[0]) * (p[to - 2] - p[1])
    return Math.abs(twice) / 2
  }

  /** Twice the piece's area over its outline: about the width of a sliver. */
  polygonWidth(): number {
    const { polygon: p } = this
    let outline = 0
    for (let to = 0, from = this.cornerCount * 3 - 3; to < this.cornerCount * 3; from = to, to += 3)
      outline += Math.sqrt((p[to] - p[from]) ** 2 + (p[to + 1] - p[from + 1]) ** 2)
    return (2 * this.polygonArea()) / outline
  }

  /** Keeps the part of the piece where `a x + b y + c z + d` is positive. */
  private cut(a: number, b: number, c: number, d: number): boolean {
    const { polygon: piece, spare } = this
    const end = this.cornerCount * 3
    let written = 0
    let before = a * piece[end - 3] + b * piece[end - 2] + c * piece[end - 1] + d
    for (let to = 0, from = end - 3; to < end; from = to, to += 3) {
      const here = a * piece[to] + b * piece[to + 1] + c * piece[to + 2] + d
      if (before * here < 0) {
        const t = before / (before - here)
        for (let k = 0; k < 3; k++) spare[written++] = piece[from + k] + (piece[to + k] - piece[from + k]) * t
      }
      if (here >= 0) for (let k = 0; k < 3; k++) spare[written++] = piece[to + k]
      before = here
    }
    for (let k = 0; k < written; k++) piece[k] = spare[k]
    this.cornerCount = written / 3
    return this.cornerCount >= 3
  }
}
