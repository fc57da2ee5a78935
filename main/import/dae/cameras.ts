// Reads the lens of a COLLADA <camera>.
import { toDegrees, toRadians } from '@core/math/scalar'
import type { SceneCamera } from '@core/scene/scene'
import type { XmlElement } from '../text/xml'
import { readNumber } from './document'

/**
 * Returns a camera's lens, or null if its values are impossible. A file gives any two of the view's width, its height
 * and their ratio, or else only a width or a height.
 */
export function readLens(camera: XmlElement): SceneCamera['lens'] | null {
  const [lens] = camera.child('optics', 'technique_common')?.childrenNamed('perspective', 'orthographic') ?? []
  const readValue = (name: string): number | undefined => readNumber(lens?.child(name))
  const isOrtho = lens?.name === 'orthographic'
  // For a perspective lens, these are measured one unit in front of the camera.
  const [halfWidth, statedHalfHeight] = ['x', 'y'].map((axis) => {
    if (isOrtho) return readValue(`${axis}mag`)
    const fovDegrees = readValue(`${axis}fov`)
    return fovDegrees && Math.tan(toRadians(fovDegrees) / 2)
  })
  const impliedAspect = halfWidth && statedHalfHeight && halfWidth / statedHalfHeight
  const aspect = readValue('aspect_ratio') || impliedAspect || undefined
  const halfHeight = statedHalfHeight || (halfWidth ?? NaN) / (aspect ?? 1)
  const near = readValue('znear') ?? 0
  const far = readValue('zfar') ?? 0
  const isValid = halfHeight > 0 && far > near && (isOrtho || near > 0) && (aspect ?? 1) > 0
  if (!isValid) return null
  return isOrtho
    ? { projection: 'ortho', height: 2 * halfHeight, aspect, near, far }
    : { projection: 'perspective', fovYDegrees: toDegrees(2 * Math.atan(halfHeight)), aspect, near, far }
}
