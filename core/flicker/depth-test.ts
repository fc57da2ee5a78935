// Simulates a GPU's depth test between two triangles at one point, over a few frames in which the camera sways.
//
// Each triangle goes through the pipeline as it would on a GPU: its vertices are transformed in float32, its corners
// are snapped to the subpixel grid, and its depth is interpolated at the point and rounded to the buffer's format.
// "View space" here has x to the right, y up and z forward, so that z is the depth.
import type { CameraBasis } from '../camera/basis'
import { projectionMatrix } from '../camera/projection'
import { INTEGER_BITS, type DepthMapping } from '../depth/setup'
import { dot, type Vec3 } from '../math/vec3'
import { vertexAtCorner } from '../scene/scene'
import type { SurfaceTriangle } from '../spatial/surfaces'
import { FOCAL_PIXELS, SUBPIXELS } from './viewing'

const FRAME_COUNT = 6
/** Over the frames, the camera moves nearer by up to this share of its distance. */
const FORWARD_SWAY_SHARE = 0.03
/** In each frame it also moves sideways, within a square that is this wide. */
const SIDEWAYS_SWAY_PIXELS = 3
/** The subpixels that one unit covers from one unit away. */
const FOCAL_SUBPIXELS = FOCAL_PIXELS * SUBPIXELS
const { fround } = Math

/**
 * A triangle that is ready to be drawn from any eye position, as four vectors along the view's axes. The first three
 * are its corners, from the origin of its primitive's positions. The last is that origin, from the point that is
 * tested.
 */
type RotatedTriangle = Float64Array

function rotateIntoView(face: SurfaceTriangle, basis: CameraBasis, point: Vec3, out: RotatedTriangle): void {
  rotateOntoAxis(face, basis.right, point, out, 0)
  rotateOntoAxis(face, basis.up, point, out, 1)
  rotateOntoAxis(face, basis.forward, point, out, 2)
}

/** Writes coordinate `k` of each vector of `out`, which is the one along `axis`. */
function rotateOntoAxis(face: SurfaceTriangle, axis: Vec3, point: Vec3, out: RotatedTriangle, k: number): void {
  const { part, localFromPositions: m } = face.surface
  const { positions } = part.primitive
  // These make one row of the model-view matrix, as it would be uploaded.
  const x = fround(axis[0] * m[0] + axis[1] * m[1] + axis[2] * m[2])
  const y = fround(axis[0] * m[4] + axis[1] * m[5] + axis[2] * m[6])
  const z = fround(axis[0] * m[8] + axis[1] * m[9] + axis[2] * m[10])
  for (let corner = 0; corner < 3; corner++) {
    const at = 3 * vertexAtCorner(part.primitive, 3 * face.triangle + corner)
    out[3 * corner + k] = fround(x * positions[at] + y * positions[at + 1] + z * positions[at + 2])
  }
  out[9 + k] = axis[0] * m[12] + axis[1] * m[13] + axis[2] * m[14] - dot(axis, point)
}

export class DepthTest {
  /** The largest value of an integer depth buffer, or null for a float one. */
  private readonly maxCode: number | null
  /** Clip z is `clipZScale` times the depth, plus `clipZOffset`. */
  private readonly clipZScale: number
  private readonly clipZOffset: number
  private readonly shownTriangle: RotatedTriangle = new Float64Array(12)
  private readonly rivalTriangle: RotatedTriangle = new Float64Array(12)
  /** The x, y, z and w of each corner of the triangle being drawn. */
  private readonly corners = new Float64Array(12)

  constructor(
    private readonly mapping: DepthMapping,
    private readonly random: () => number,
  ) {
    const bits = INTEGER_BITS[mapping.format]
    const { near } = mapping
    const clipFromView = projectionMatrix({ ...mapping, left: -near, right: near, bottom: -near, top: near })
    this.maxCode = bits && 2 ** bits - 1
    this.clipZScale = fround(-clipFromView[10])
    this.clipZOffset = fround(clipFromView[14])
  }

  /**
   * Returns the share of frames in which `rival` is drawn over `shown` at a point, or null if both cover it in no
   * frame. The point is given both in local space and in view space.
   */
  rivalWinShare(
    shown: SurfaceTriangle,
    rival: SurfaceTriangle,
    basis: CameraBasis,
    point: Vec3,
    pointInView: Vec3,
  ): number | null {
    const { random, shownTriangle, rivalTriangle } = this
    // Engines let the later of two equal depths win. Only within one draw call is it known which that is, so between
    // two surfaces the worst is assumed.
    const rivalWinsTies = rival.surface !== shown.surface || rival.triangle > shown.triangle
    const fartherSign = this.mapping.reversed ? -1 : 1
    rotateIntoView(shown, basis, point, shownTriangle)
    rotateIntoView(rival, basis, point, rivalTriangle)
    let frames = 0
    let wins = 0
    for (let frame = 0; frame < FRAME_COUNT; frame++) {
      const depth = pointInView[2] * (1 - (FORWARD_SWAY_SHARE * (frame + random())) / FRAME_COUNT)
      const x = pointInView[0] + ((random() - 0.5) * SIDEWAYS_SWAY_PIXELS * depth) / FOCAL_PIXELS
      const y = pointInView[1] + ((random() - 0.5) * SIDEWAYS_SWAY_PIXELS * depth) / FOCAL_PIXELS
      const shownValue = this.storedDepth(shownTriangle, x, y, depth)
      const rivalValue = this.storedDepth(rivalTriangle, x, y, depth)
      const rivalNearerBy = (shownValue - rivalValue) * fartherSign
      if (Number.isNaN(rivalNearerBy)) continue
      frames++
      if (rivalNearerBy > 0 || (rivalNearerBy === 0 && rivalWinsTies)) wins++
    }
    return frames > 0 ? wins / frames : null
  }

  /**
   * Returns the value that a triangle stores in the depth buffer, when the tested point is at `x`, `y` and `depth` in
   * view space. It is NaN if the triangle, once snapped, does not cover the point.
   */
  private storedDepth(triangle: RotatedTriangle, x: number, y: number, depth: number): number {
    const { corners: c } = this
    // The vertex shader gives clip coordinates, for a lens with a focal length of 1.
    let isBeyondNearPlane = true
    for (let corner = 0; corner < 3; corner++) {
      const at = 4 * corner
      const w = fround(triangle[3 * corner + 2] + fround(triangle[11] + depth))
      c[at] = fround(triangle[3 * corner] + fround(triangle[9] + x))
      c[at + 1] = fround(triangle[3 * corner + 1] + fround(triangle[10] + y))
      c[at + 2] = fround(fround(this.clipZScale * w) + this.clipZOffset)
      c[at + 3] = w
      isBeyondNearPlane &&= w >= this.mapping.near
    }

    // The corners are taken to the window, and moved so that the tested point is at x = y = 0.
    for (let at = 0; at < 12; at += 4) {
      const w = c[at + 3]
      if (isBeyondNearPlane) {
        c[at] = Math.round((c[at] / w) * FOCAL_SUBPIXELS) / FOCAL_SUBPIXELS - x / depth
        c[at + 1] = Math.round((c[at + 1] / w) * FOCAL_SUBPIXELS) / FOCAL_SUBPIXELS - y / depth
        c[at + 2] = fround(this.toWindowZ(fround(c[at + 2] / w), 1))
        c[at + 3] = 1
      } else {
        // Where the near plane cuts a triangle, its new corners depend on the driver, so no snapping is counted on,
        // and the coordinates stay homogeneous.
        c[at] -= (w * x) / depth
        c[at + 1] -= (w * y) / depth
        c[at + 2] = this.toWindowZ(c[at + 2], w)
      }
    }

    // These edge functions are the point's barycentric weights, up to a factor. They agree in sign if it is covered.
    const w0 = c[4] * c[9] - c[8] * c[5]
    const w1 = c[8] * c[1] - c[0] * c[9]
    const w2 = c[0] * c[5] - c[4] * c[1]
    if (w0 * w1 <= 0 || w1 * w2 <= 0) return NaN
    const windowZ = fround((w0 * c[2] + w1 * c[6] + w2 * c[10]) / (w0 * c[3] + w1 * c[7] + w2 * c[11]))
    return this.maxCode ? Math.round(windowZ * this.maxCode) : windowZ
  }

  /** Maps a homogeneous z from the mapping's range to 0..1. */
  private toWindowZ(z: number, w: number): number {
    return this.mapping.range === 'gl' ? (z + w) / 2 : z
  }
}
