// The View, the one serialisable value that describes a camera, and the rules that make one valid.
import type { DepthMapping, DepthSetup } from '../depth/setup'
import { toDegrees, toRadians } from '../math/scalar'
import { distance, length, type Vec3 } from '../math/vec3'

export type UpAxis = 'y' | 'z'
export type Projection = DepthMapping['projection']

/** Where the camera is and what it looks at, in the file's coordinates. `target` is also the pivot for orbiting. */
export interface CameraPose {
  eye: Vec3
  target: Vec3
  /** The direction towards the top of the picture. It need not be at right angles to the view direction. */
  up: Vec3
}

/** The camera's projection. `near` and `far` are distances in the model's units, or 'auto' to fit the model. */
export interface Lens {
  projection: Projection
  fovYDegrees: number
  /** The height of the picture in ortho, in the model's units. */
  height: number
  /** The lens shift to the right and upward, in picture widths and heights. */
  shift: readonly [number, number]
  /** Fixes the picture's width over its height. Without it, the picture has the shape of the viewport. */
  aspect?: number
  near: number | 'auto'
  /** An infinite far plane is the word 'inf', because JSON has no infinity. */
  far: number | 'auto' | 'inf'
}

/** All that decides the picture of a model. The window, a preset and the command line share it. */
export interface View {
  pose: CameraPose
  /** The axis that the camera orbits about and the grid is at right angles to. Changing it never moves the model. */
  upAxis: UpAxis
  lens: Lens
  depth: DepthSetup
}

export const UP_VECTORS: Record<UpAxis, Vec3> = { y: [0, 1, 0], z: [0, 0, 1] }

export const DEFAULT_VIEW: View = {
  pose: { eye: [3, 2, 4], target: [0, 0, 0], up: UP_VECTORS.y },
  upAxis: 'y',
  lens: { projection: 'perspective', fovYDegrees: 40, height: 4, shift: [0, 0], near: 'auto', far: 'auto' },
  depth: { range: 'gl', reversed: false, format: 'd24' },
}

/** Returns the distance from the eye to the pivot. */
export const targetDistance = ({ eye, target }: CameraPose): number => distance(eye, target)
/** Returns the width over the height of what a lens shows in a picture. */
export const aspectOf = (lens: Lens, picture: { width: number; height: number }): number =>
  lens.aspect ?? picture.width / picture.height
/** Returns the tangent of half the vertical field of view. */
export const tanHalfFov = (lens: Lens): number => Math.tan(toRadians(lens.fovYDegrees) / 2)

/** Returns the height of the picture, in the model's units, at a distance in front of the eye. */
export const heightAt = (lens: Lens, depth: number): number =>
  lens.projection === 'ortho' ? lens.height : 2 * depth * tanHalfFov(lens)

/** Focal lengths are those of a full-frame camera, whose sensor is 24 mm high. */
const SENSOR_HEIGHT_MM = 24
/** Converts a vertical field of view to the focal length of a full-frame camera. */
export const focalLengthMm = (fovYDegrees: number): number =>
  SENSOR_HEIGHT_MM / 2 / Math.tan(toRadians(fovYDegrees) / 2)
/** Converts the focal length of a full-frame camera to a vertical field of view. */
export const fovYDegreesOf = (focalMm: number): number => 2 * toDegrees(Math.atan2(SENSOR_HEIGHT_MM / 2, focalMm))

/** Tells the user why no camera can have this lens, or returns null if the lens is valid. */
export function lensProblem({ projection, fovYDegrees, height, near, far }: Lens): string | null {
  if (!(fovYDegrees > 0 && fovYDegrees < 180)) return 'The field of view must be between 0° and 180°.'
  if (!(height > 0)) return 'The height must be greater than 0.'
  if (projection === 'perspective') {
    if (near !== 'auto' && !(near > 0)) return 'Near must be greater than 0 in perspective, which divides by distance.'
    if (typeof far === 'number' && !(far > 0)) return 'Far must be greater than 0 in perspective.'
  } else if (far === 'inf') {
    return 'An orthographic lens needs a finite far plane.'
  }
  if (near !== 'auto' && typeof far === 'number' && !(near < far)) {
    return `Near (${near}) must be less than far (${far}).`
  }
  return null
}

/** Tells the user why no camera can have this view, or returns null if the view is valid. */
export function viewProblem({ pose, lens }: View): string | null {
  const pivotDistance = targetDistance(pose)
  if (pivotDistance === 0) return 'The eye and the target must be different points.'
  if (!Number.isFinite(pivotDistance)) return 'The eye is too far from the target.'
  if (length(pose.up) === 0) return 'The up direction must not be zero.'
  return lensProblem(lens)
}
