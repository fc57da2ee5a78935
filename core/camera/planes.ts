import { corners, diagonal, distanceToBox, type Box } from '../math/box'
import { dot, subtract } from '../math/vec3'
import { basisOf } from './basis'
import { tanHalfFov, targetDistance, type View } from './view'

export interface NearFar {
  near: number
  far: number
}

const DEFAULT_PLANES: NearFar = { near: 0.1, far: 1000 }

/** Inside the model's box, how many times nearer than the pivot things still show. */
const MAX_PIVOT_TO_NEAR_RATIO = 200

/** The distances in front of the eye at which a box begins and ends. Negative is behind the eye. */
export function depthSpan({ pose }: View, bounds: Box): NearFar {
  const { forward } = basisOf(pose)
  const depths = corners(bounds).map((corner) => dot(subtract(corner, pose.eye), forward))
  return { near: Math.min(...depths), far: Math.max(...depths) }
}

function fitPlanes(view: View, bounds: Box, aspect: number): NearFar {
  const span = depthSpan(view, bounds)
  const reach = targetDistance(view.pose)
  if (view.lens.projection === 'ortho') {
    const margin = 0.05 * (diagonal(bounds) || reach)
    return { near: span.near - margin, far: span.far + margin }
  }
  const farthest = span.far > 0 ? span.far : reach
  // A corner of the box may lie beside the eye, but nothing in the picture is nearer than the box's closest point
  // would be if it lay at a corner of the picture.
  const [shiftX, shiftY] = view.lens.shift.map((shift) => tanHalfFov(view.lens) * (1 + 2 * Math.abs(shift)))
  const nearestInPicture = distanceToBox(bounds, view.pose.eye) / Math.hypot(1, shiftX * aspect, shiftY)
  const nearest = Math.min(Math.max(span.near, nearestInPicture), farthest)
  return { near: Math.max(0.9 * nearest, Math.min(reach, farthest) / MAX_PIVOT_TO_NEAR_RATIO), far: 1.1 * farthest }
}

/** The planes in effect. Automatic ones hug the model, and give way to a typed one. */
export function resolvePlanes(view: View, bounds: Box | null, aspect: number): NearFar {
  const { near, far, projection } = view.lens
  const fitted = bounds ? fitPlanes(view, bounds, aspect) : DEFAULT_PLANES
  const planes = {
    near: near === 'auto' ? fitted.near : near,
    far: far === 'auto' ? fitted.far : far === 'inf' ? Infinity : far,
  }
  if (planes.near < planes.far) return planes
  const depth = fitted.far - fitted.near
  if (far === 'auto') return { near: planes.near, far: planes.near + Math.max(depth, Math.abs(planes.near)) }
  return {
    near: projection === 'ortho' ? planes.far - Math.max(depth, Math.abs(planes.far)) : planes.far / 2,
    far: planes.far,
  }
}
