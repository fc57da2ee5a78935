// Builds projection matrices for every depth set-up and for both handednesses.
import type { DepthMapping } from '../depth/setup'
import { fromRows, type Mat4 } from '../math/mat4'
import type { FrustumEdges } from './off-axis'

/** All that decides a projection matrix. `near` and `far` are distances in front of the eye. */
export type Frustum = Omit<DepthMapping, 'format'> & FrustumEdges

/** Right-handed view space looks down −Z, left-handed down +Z. */
export type Handedness = 'right' | 'left'

/**
 * Builds `clipFromView` directly for its depth range, since converting a −1..1 matrix to 0..1 loses precision.
 *
 * With d the distance in front of the eye, NDC depth is `slope · d + offset` in ortho and `slope + offset / d` in
 * perspective. Asking that it be `atNear` at the near plane and `atFar` at the far plane gives both numbers.
 */
export function projectionMatrix(frustum: Frustum, hand: Handedness = 'right'): Mat4 {
  const { left, right, bottom, top, near, far } = frustum
  const minNdcDepth = frustum.range === 'gl' ? -1 : 0
  const [atNear, atFar] = frustum.reversed ? [1, minNdcDepth] : [minNdcDepth, 1]
  const forwardZ = hand === 'right' ? -1 : 1
  const width = right - left
  const height = top - bottom

  if (frustum.projection === 'ortho') {
    return fromRows([
      [2 / width, 0, 0, -(right + left) / width],
      [0, 2 / height, 0, -(top + bottom) / height],
      [0, 0, (forwardZ * (atFar - atNear)) / (far - near), (atNear * far - atFar * near) / (far - near)],
      [0, 0, 0, 1],
    ])
  }
  // The depth row uses near / far, which is simply zero for an infinite far plane.
  const ratio = near / far
  return fromRows([
    [(2 * near) / width, 0, (-forwardZ * (right + left)) / width, 0],
    [0, (2 * near) / height, (-forwardZ * (top + bottom)) / height, 0],
    [0, 0, (forwardZ * (atFar - atNear * ratio)) / (1 - ratio), ((atNear - atFar) * near) / (1 - ratio)],
    [0, 0, forwardZ, 0],
  ])
}
