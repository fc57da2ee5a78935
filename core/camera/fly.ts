// First-person camera moves, which are relative to the eye rather than to the pivot.
import { add, addScaled, dot, subtract, type Vec3 } from '../math/vec3'
import { basisOf } from './basis'
import { orbit } from './navigate'
import { UP_VECTORS, type View } from './view'

/**
 * Moves the eye to the right, along the world's up axis and forward, in the model's units. The pivot is put
 * `pivotDistance` ahead, which also sets the automatic near plane.
 */
export function fly(view: View, [across, upward, ahead]: Vec3, pivotDistance: number): View {
  const { right, forward } = basisOf(view.pose)
  let eye = addScaled(view.pose.eye, right, across)
  eye = addScaled(eye, UP_VECTORS[view.upAxis], upward)
  eye = addScaled(eye, forward, ahead)
  return { ...view, pose: { ...view.pose, eye, target: addScaled(eye, forward, pivotDistance) } }
}

/** Turns the camera about its eye, with the same angles and limits as `orbit`. */
export function lookAround(view: View, yawRadians: number, pitchRadians: number): View {
  const { pose } = orbit(view, yawRadians, pitchRadians)
  const { eye } = view.pose
  return { ...view, pose: { eye, target: add(eye, subtract(pose.target, pose.eye)), up: pose.up } }
}

/** Slides the camera, without turning it, so that `target` is in the centre of the picture and becomes the pivot. */
export function pivotAt(view: View, target: Vec3): View {
  const { pose, lens } = view
  const { forward } = basisOf(pose)
  const depth = dot(subtract(lens.projection === 'ortho' ? pose.target : target, pose.eye), forward)
  return { ...view, pose: { ...pose, eye: addScaled(target, forward, -depth), target } }
}
