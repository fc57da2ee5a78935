// Fits the automatic near and far planes to the model.
import { corners, diagonal, distanceToBox, type Box } from '../math/box'
import { dot, subtract } from '../math/vec3'
import { basisOf } from './basis'
import { tanHalfFov, targetDistance, type View } from './view'

/** Two distances in front of the eye, in the model's units. */
export interface NearFar {
  near: number
  far: number
}

/** The automatic planes when there is no model. */
const DEFAULT_PLANES: NearFar = { near: 0.1, far: 1000 }

/** The automatic near plane is at most this many times nearer than the pivot. That sets it inside the model's box. */
const MAX_PIVOT_TO_NEAR_RATIO = 200

/** Returns the distances in front of the eye at which a box begins and ends. They are negative behind the eye. */
export function depthSpan({ pose }: View, bounds: Box): NearFar {
  const { forward } = basisOf(pose)
  const depths = corners(bounds).map((corner) => dot(subtract(corner, pose.eye), forward))
  return { near: Math.min(...depths), far: Math.max(...depths) }
}

/** In ortho, each plane stands off the model by this share of its diagonal. */
const ORTHO_MARGIN = 0.05
/** In perspective, the planes stand off the model by these factors of its distance. */
const NEAR_FACTOR = 0.9
const FAR_FACTOR = 1.1

function fitPlanes(view: View, bounds: Box, aspect: number): NearFar {
  const span = depthSpan(view, bounds)
  const pivotDistance = targetDistance(view.pose)
  if (view.lens.projection === 'ortho') {
    const margin = ORTHO_MARGIN * (diagonal(bounds) || pivotDistance)
    return { near: span.near - margin, far: span.far + margin }
  }
  const farthest = span.far > 0 ? span.far : pivotDistance
  // A corner of the box may lie beside the eye, but nothing in the picture is nearer than the box's closest point
  // would be if it lay at a corner of the picture.
  const [slopeX, slopeY] = view.lens.shift.map((shift) => tanHalfFov(view.lens) * (1 + 2 * Math.abs(shift)))
  const nearestInPicture = distanceToBox(bounds, view.pose.eye) / Math.hypot(1, slopeX * aspect, slopeY)
  const nearest = Math.min(Math.max(span.near, nearestInPicture), farthest)
  const minNear = Math.min(pivotDistance, farthest) / MAX_PIVOT_TO_NEAR_RATIO
  return { near: Math.max(NEAR_FACTOR * nearest, minNear), far: FAR_FACTOR * farthest }
}

/**
 * Returns the planes in effect. Automatic planes enclose the model closely. If a fixed plane lies on the wrong side of
 * an automatic one, the automatic one moves, so that near is always less than far.
 */
export function resolvePlanes(view: View, bounds: Box | null, aspect: number): NearFar {
  const { lens } = view
  const fitted = bounds ? fitPlanes(view, bounds, aspect) : DEFAULT_PLANES
  const near = lens.near === 'auto' ? fitted.near : lens.near
  let far = fitted.far
  if (lens.far === 'inf') far = Infinity
  else if (lens.far !== 'auto') far = lens.far
  if (near < far) return { near, far }
  const fittedDepth = fitted.far - fitted.near
  if (lens.far === 'auto') return { near, far: near + Math.max(fittedDepth, Math.abs(near)) }
  if (lens.projection === 'ortho') return { near: far - Math.max(fittedDepth, Math.abs(far)), far }
  return { near: far / 2, far }
}
