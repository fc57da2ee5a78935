import { toDegrees } from '@core/math/scalar'
import type { SceneCamera } from '@core/scene/scene'
import type { Prim } from '../compose/stage'

/** Apertures and focal lengths are in tenths of the stage's unit. */
const STAGE_UNITS_PER_APERTURE_UNIT = 0.1

/** Null, with a warning, for a lens that no camera can have. */
export function readLens(camera: Prim): SceneCamera['lens'] | null {
  const width = camera.number('horizontalAperture', 20.955)
  const height = camera.number('verticalAperture', 15.2908)
  const focalLength = camera.number('focalLength', 50)
  const [near = 1, far = 1e6] = camera.numbers('clippingRange') ?? []
  const shift = [
    camera.number('horizontalApertureOffset', 0) / width,
    camera.number('verticalApertureOffset', 0) / height,
  ] as const
  const shared = { aspect: width / height, shift, near, far }
  const isOrtho = camera.text('projection') === 'orthographic'
  const sizes = [width, height, far - near, ...(isOrtho ? [] : [focalLength, near])]
  if (!sizes.every((size) => size > 0 && size < Infinity) || !shift.every(Number.isFinite)) {
    camera.stage.warn(`The camera "${camera.name}" has no valid lens, and is left out.`)
    return null
  }
  return isOrtho
    ? { ...shared, projection: 'ortho', height: STAGE_UNITS_PER_APERTURE_UNIT * height }
    : { ...shared, projection: 'perspective', fovYDegrees: 2 * toDegrees(Math.atan(height / 2 / focalLength)) }
}
