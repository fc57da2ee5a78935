// Blends two views, for the camera's animated transitions.
import { clamp } from '../math/scalar'
import { addScaled, cross, dot, length, lerp, normalize, rotateAbout, type Vec3 } from '../math/vec3'
import { basisOf } from './basis'
import { withProjection } from './navigate'
import { targetDistance, type View } from './view'

/** Returns the signed angle in radians from `a` to `b`, about a unit axis at right angles to both. */
const angleAbout = (a: Vec3, b: Vec3, axis: Vec3): number => Math.atan2(dot(cross(a, b), axis), dot(a, b))

/**
 * Interpolates between two views for `t` in 0..1. The camera swings round the pivot instead of cutting through the
 * model, and distances change by equal ratios. What cannot be blended (projection, depth set-up) switches at once.
 */
export function interpolateView(start: View, to: View, t: number): View {
  if (t >= 1) return to
  const from = withProjection(start, to.lens.projection)
  const progress = clamp(t, 0, 1)
  const mix = (a: number, b: number): number => a + (b - a) * progress
  const mixRatio = (a: number, b: number): number => a * (b / a) ** progress

  // One rotation swings the view direction to its goal. A second rolls the camera about that direction.
  const fromAxes = basisOf(from.pose)
  const toAxes = basisOf(to.pose)
  const normal = cross(fromAxes.forward, toAxes.forward)
  const swingAxis = length(normal) > 1e-9 ? normalize(normal) : fromAxes.up
  const swingRadians = angleAbout(fromAxes.forward, toAxes.forward, swingAxis)
  const rollRadians = angleAbout(rotateAbout(fromAxes.up, swingAxis, swingRadians), toAxes.up, toAxes.forward)
  const forward = rotateAbout(fromAxes.forward, swingAxis, swingRadians * progress)
  const up = rotateAbout(rotateAbout(fromAxes.up, swingAxis, swingRadians * progress), forward, rollRadians * progress)

  const target = lerp(from.pose.target, to.pose.target, progress)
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
