import { clamp } from '../math/scalar'
import { addScaled, cross, dot, length, lerp, normalize, rotateAbout, type Vec3 } from '../math/vec3'
import { basisOf } from './basis'
import { withProjection } from './navigate'
import { targetDistance, type View } from './view'

/** The angle from `a` to `b` about an axis at right angles to both. */
const angleAbout = (a: Vec3, b: Vec3, axis: Vec3): number => Math.atan2(dot(cross(a, b), axis), dot(a, b))

/**
 * A view on the way from one to another, for t in 0..1. The camera swings round the pivot instead of cutting through
 * the model, and distances change by equal ratios. What cannot be blended (projection, depth set-up) switches at once.
 */
export function interpolateView(start: View, to: View, t: number): View {
  if (t >= 1) return to
  const from = withProjection(start, to.lens.projection)
  const s = clamp(t, 0, 1)
  const mix = (a: number, b: number): number => a + (b - a) * s
  const mixRatio = (a: number, b: number): number => a * (b / a) ** s

  const a = basisOf(from.pose)
  const b = basisOf(to.pose)
  const normal = cross(a.forward, b.forward)
  const axis = length(normal) > 1e-9 ? normalize(normal) : a.up
  const swing = angleAbout(a.forward, b.forward, axis)
  const roll = angleAbout(rotateAbout(a.up, axis, swing), b.up, b.forward)
  const forward = rotateAbout(a.forward, axis, swing * s)
  const up = rotateAbout(rotateAbout(a.up, axis, swing * s), forward, roll * s)

  const target = lerp(from.pose.target, to.pose.target, s)
  const eye = addScaled(target, forward, -mixRatio(targetDistance(from.pose), targetDistance(to.pose)))
  return {
    ...to,
    pose: { eye, target, up },
    lens: {
      ...to.lens,
      fovYDegrees: mix(from.lens.fovYDegrees, to.lens.fovYDegrees),
      height: mixRatio(from.lens.height, to.lens.height),
      shift: [mix(from.lens.shift[0], to.lens.shift[0]), mix(from.lens.shift[1], to.lens.shift[1])],
    },
  }
}
