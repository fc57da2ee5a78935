// The camera's orientation, as three axes and as a view matrix.
import { fromRows, type Mat4 } from '../math/mat4'
import { cross, dot, length, normalize, scale, subtract, type Vec3 } from '../math/vec3'
import type { CameraPose } from './view'

/** The camera's unit axes in world space. */
export interface CameraBasis {
  right: Vec3
  up: Vec3
  forward: Vec3
}

/** Returns the orthonormal axes of a camera that looks from a pose's eye to its target. */
export function basisOf(pose: CameraPose): CameraBasis {
  const forward = normalize(subtract(pose.target, pose.eye))
  let side = cross(forward, normalize(pose.up))
  if (length(side) < 1e-9) {
    // Looking straight along `up` leaves the roll undefined. Choose that of a plan view, with +X to the right.
    const preferredRight: Vec3 = Math.abs(forward[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]
    side = subtract(preferredRight, scale(forward, dot(preferredRight, forward)))
  }
  const right = normalize(side)
  return { right, up: cross(right, forward), forward }
}

/** Builds `viewFromWorld` for a pose. View space is right-handed, and the camera looks down −Z. */
export function viewMatrix(pose: CameraPose): Mat4 {
  const { right, up, forward } = basisOf(pose)
  const rows = [right, up, scale(forward, -1)].map((axis) => [...axis, -dot(axis, pose.eye)])
  return fromRows([...rows, [0, 0, 0, 1]])
}
