// Plays the depth test between two triangles as a GPU does: float32 vertices, corners snapped to the subpixel grid, and
// depth rounded to the buffer's format.
import type { CameraBasis } from '../camera/basis'
import { projectionMatrix } from '../camera/projection'
import { INTEGER_BITS, type DepthMapping } from '../depth/setup'
import { dot, type Vec3 } from '../math/vec3'
import { vertexAtCorner } from '../scene/scene'
import type { SurfaceTriangle } from '../spatial/surfaces'
import { FOCAL_PIXELS, SUBPIXELS } from './viewing'

const FRAMES = 6
/** Between frames the camera moves by up to this share of its distance, and by a few pixels sideways. */
const SWAY = 0.03
const { fround } = Math

export class DepthTest {
  private readonly codes: number | null
  /** Clip z is the first of these times the distance, plus the second. */
  private readonly line: [number, number]
  /** For each of two triangles: its corners turned into the view's axes, and then its node's offset from the point. */
  private readonly turned = [new Float64Array(12), new Float64Array(12)]
  private readonly screen = new Float64Array(12)

  constructor(
    private readonly mapping: DepthMapping,
    private readonly random: () => number,
  ) {
    const bits = INTEGER_BITS[mapping.format]
    const { near } = mapping
    const clipFromView = projectionMatrix({ ...mapping, left: -near, right: near, bottom: -near, top: near })
    this.codes = bits && 2 ** bits - 1
    this.line = [fround(-clipFromView[10]), fround(clipFromView[14])]
  }

  /**
   * The share of frames in which `rival` is drawn at a point, which lies at `inView` along the basis's axes. Engines let
   * the later of two equal depths win, and only within one draw call is it known which that is.
   */
  rivalShare(
    shown: SurfaceTriangle,
    rival: SurfaceTriangle,
    basis: CameraBasis,
    point: Vec3,
    inView: Vec3,
  ): number | null {
    const { random, turned } = this
    const winsTies = rival.surface !== shown.surface || rival.triangle > shown.triangle
    this.turn(shown, basis, point, turned[0])
    this.turn(rival, basis, point, turned[1])
    let played = 0
    let won = 0
    for (let frame = 0; frame < FRAMES; frame++) {
      const depth = inView[2] * (1 - (SWAY * (frame + random())) / FRAMES)
      const x = inView[0] + ((random() - 0.5) * 3 * depth) / FOCAL_PIXELS
      const y = inView[1] + ((random() - 0.5) * 3 * depth) / FOCAL_PIXELS
      const lead =
        (this.stored(turned[0], x, y, depth) - this.stored(turned[1], x, y, depth)) * (this.mapping.reversed ? -1 : 1)
      if (Number.isNaN(lead)) continue
      played++
      if (lead > 0 || (lead === 0 && winsTies)) won++
    }
    return played > 0 ? won / played : null
  }

  private turn(
    { surface, triangle }: SurfaceTriangle,
    { right, up, forward }: CameraBasis,
    point: Vec3,
    out: Float64Array,
  ): void {
    const { primitive } = surface.part
    const { positions: p } = primitive
    const m = surface.localFromPositions
    for (let k = 0; k < 3; k++) {
      const axis = k === 0 ? right : k === 1 ? up : forward
      const along = (at: number): number => axis[0] * m[at] + axis[1] * m[at + 1] + axis[2] * m[at + 2]
      const x = fround(along(0))
      const y = fround(along(4))
      const z = fround(along(8))
      for (let corner = 0; corner < 3; corner++) {
        const at = 3 * vertexAtCorner(primitive, 3 * triangle + corner)
        out[3 * corner + k] = fround(x * p[at] + y * p[at + 1] + z * p[at + 2])
      }
      out[9 + k] = along(12) - dot(axis, point)
    }
  }

  /** NaN if the triangle, once snapped, does not cover the point. */
  private stored(turned: Float64Array, x: number, y: number, depth: number): number {
    const { screen: s, mapping, line } = this
    let isWhole = true
    for (let corner = 0, at = 0; corner < 9; corner += 3, at += 4) {
      const w = fround(turned[corner + 2] + fround(turned[11] + depth))
      s[at] = fround(turned[corner] + fround(turned[9] + x))
      s[at + 1] = fround(turned[corner + 1] + fround(turned[10] + y))
      s[at + 2] = fround(fround(line[0] * w) + line[1])
      s[at + 3] = w
      isWhole &&= w >= mapping.near
    }
    const grid = FOCAL_PIXELS * SUBPIXELS
    const toWindow = (z: number, w: number): number => (mapping.range === 'gl' ? (z + w) / 2 : z)
    for (let at = 0; at < 12; at += 4) {
      const w = s[at + 3]
      // Where the near plane cuts a triangle, its new corners depend on the driver, so no snapping is counted on.
      s[at] = isWhole ? Math.round((s[at] / w) * grid) / grid - x / depth : s[at] - (w * x) / depth
      s[at + 1] = isWhole ? Math.round((s[at + 1] / w) * grid) / grid - y / depth : s[at + 1] - (w * y) / depth
      s[at + 2] = isWhole ? fround(toWindow(fround(s[at + 2] / w), 1)) : toWindow(s[at + 2], w)
      if (isWhole) s[at + 3] = 1
    }
    const a = s[4] * s[9] - s[8] * s[5]
    const b = s[8] * s[1] - s[0] * s[9]
    const c = s[0] * s[5] - s[4] * s[1]
    if (a * b <= 0 || b * c <= 0) return NaN
    const window = fround((a * s[2] + b * s[6] + c * s[10]) / (a * s[3] + b * s[7] + c * s[11]))
    return this.codes ? Math.round(window * this.codes) : window
  }
}
