import type { DepthMapping, DepthSetup } from '../depth/setup'
import { toDegrees, toRadians } from '../math/scalar'
import { distance, length, type Vec3 } from '../math/vec3'

export type UpAxis = 'y' | 'z'
export type Projection = DepthMapping['projection']

/** In the file's coordinates. `target` is also the pivot for orbiting. */
export interface CameraPose {
  eye: Vec3
  target: Vec3
  /** Towards the top of the picture. It need not be at right angles to the view direction. */
  up: Vec3
}

export interface Lens {
  projection: Projection
  fovYDegrees: number
  /** Of the picture in ortho, in the model's units. */
  height: number
  /** Moves the picture's window sideways and up, in picture widths and heights. */
  shift: readonly [number, number]
  /** Fixes the picture's width over its height. Without it, the picture has the shape of the viewport. */
  aspect?: number
  near: number | 'auto'
  /** `inf` is a word because JSON has no infinity. */
  far: number | 'auto' | 'inf'
}

/** All that decides the picture of a model. The window, a preset and the command line share it. */
export interface View {
  pose: CameraPose
  /** The axis that the camera orbits about and the grid is at right angles to. It never moves the model. */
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

export const targetDistance = ({ eye, target }: CameraPose): number => distance(eye, target)
export const aspectOf = (lens: Lens, picture: { width: number; height: number }): number =>
  lens.aspect ?? picture.width / picture.height
export const tanHalfFov = (lens: Lens): number => Math.tan(toRadians(lens.fovYDegrees) / 2)

/** How much of the world the picture spans vertically at a distance in front of the eye. */
export const heightAt = (lens: Lens, depth: number): number =>
  lens.projection === 'ortho' ? lens.height : 2 * depth * tanHalfFov(lens)

/** Focal lengths are those of a full-frame camera, whose sensor is 24 mm high. */
const SENSOR_HEIGHT_MM = 24
export const focalLengthMm = (fovYDegrees: number): number =>
  SENSOR_HEIGHT_MM / 2 / Math.tan(toRadians(fovYDegrees) / 2)
export const fovYDegreesOf = (focalMm: number): number => 2 * toDegrees(Math.atan2(SENSOR_HEIGHT_MM / 2, focalMm))

/** Why no camera can have this lens, or null if one can. */
export function lensProblem({ projection, fovYDegrees, height, near, far }: Lens): string | null {
  if (!(fovYDegrees > 0 && fovYDegrees < 180)) return 'The field of view must be between 0° and 180°.'
  if (!(height > 0)) return 'The height must be greater than 0.'
  if (projection === 'perspective') {
    if (near !== 'auto' && !(near > 0)) return 'Near must be greater than 0 in perspective, which divides by distance.'
    if (typeof far === 'number' && !(far > 0)) return 'Far must be greater than 0 in perspective.'
  } else if (far === 'inf') {
    return 'An orthographic lens needs a finite far plane.'
  }
  if (near !== 'auto' && typeof far === 'number' && !(near < far))
    return `Near (${near}) must be less than far (${far}).`
  return null
}

export function viewProblem({ pose, lens }: View): string | null {
  const reach = targetDistance(pose)
  if (reach === 0) return 'The eye and the target must be different points.'
  if (!Number.isFinite(reach)) return 'The eye is too far from the target.'
  if (length(pose.up) === 0) return 'The up direction must not be zero.'
  return lensProblem(lens)
}
