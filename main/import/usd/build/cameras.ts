// Converts the attributes of a Camera prim to a lens.
import { toDegrees } from '@core/math/scalar'
import type { SceneCamera } from '@core/scene/scene'
import type { Prim } from '../compose/stage'

/** Apertures and focal lengths are in tenths of the stage's unit. */
const STAGE_UNITS_PER_APERTURE_UNIT = 0.1

/**
 * Reads a camera's lens, with USD's defaults for what is not authored. Warns and returns null for an impossible lens.
 */
export function readLens(camera: Prim): SceneCamera['lens'] | null {
  const apertureWidth = camera.number('horizontalAperture', 20.955)
  const apertureHeight = camera.number('verticalAperture', 15.2908)
  const focalLength = camera.number('focalLength', 50)
  const [near = 1, far = 1e6] = camera.numbers('clippingRange') ?? []
  const shift = [
    camera.number('horizontalApertureOffset', 0) / apertureWidth,
    camera.number('verticalApertureOffset', 0) / apertureHeight,
  ] as const
  const isOrtho = camera.text('projection') === 'orthographic'
  const mustBePositive = [apertureWidth, apertureHeight, far - near, ...(isOrtho ? [] : [focalLength, near])]
  if (!mustBePositive.every((length) => length > 0 && length < Infinity) || !shift.every(Number.isFinite)) {
    camera.stage.warn(`The camera "${camera.name}" has no valid lens, and is left out.`)
    return null
  }
  const frustum = { aspect: apertureWidth / apertureHeight, shift, near, far }
  if (isOrtho) return { ...frustum, projection: 'ortho', height: STAGE_UNITS_PER_APERTURE_UNIT * apertureHeight }
  const fovYDegrees = 2 * toDegrees(Math.atan(apertureHeight / 2 / focalLength))
  return { ...frustum, projection: 'perspective', fovYDegrees }
}
