import type { DepthMapping } from '../depth/setup'
import { fromRows, type Mat4 } from '../math/mat4'
import type { FrustumEdges } from './off-axis'

/** Near and far are distances in front of the eye. */
export type Frustum = Omit<DepthMapping, 'format'> & FrustumEdges

/** Right-handed view space looks down −Z, left-handed down +Z. */
export type Handedness = 'right' | 'left'

/**
 * The projection matrix, built directly for its depth range: converting a −1..1 matrix to 0..1 loses precision.
 *
 * With d the distance in front of the eye, NDC depth is `slope · d + offset` in ortho and `slope + offset / d` in
 * perspective. Asking that it be `atNear` at the near plane and `atFar` at the far plane gives both numbers.
 */
export function projectionMatrix(frustum: Frustum, hand: Handedness = 'right'): Mat4 {
  const { left, right, bottom, top, near, far } = frustum
  const lowest = frustum.range === 'gl' ? -1 : 0
  const [atNear, atFar] = frustum.reversed ? [1, lowest] : [lowest, 1]
  const forward = hand === 'right' ? -1 : 1
  const width = right - left
  const height = top - bottom

  if (frustum.projection === 'ortho') {
    return fromRows([
      [2 / width, 0, 0, -(right + left) / width],
      [0, 2 / height, 0, -(top + bottom) / height],
      [0, 0, (forward * (atFar - atNear)) / (far - near), (atNear * far - atFar * near) / (far - near)],
      [0, 0, 0, 1],
    ])
  }
  // Written in near / far, which is zero for an infinite far plane.
  const ratio = near / far
  return fromRows([
    [(2 * near) / width, 0, (-forward * (right + left)) / width, 0],
    [0, (2 * near) / height, (-forward * (top + bottom)) / height, 0],
    [0, 0, (forward * (atFar - atNear * ratio)) / (1 - ratio), ((atNear - atFar) * near) / (1 - ratio)],
    [0, 0, forward, 0],
  ])
}
