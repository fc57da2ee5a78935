import { toDegrees, toRadians } from '@core/math/scalar'
import type { SceneCamera } from '@core/scene/scene'
import type { XmlElement } from '../text/xml'
import { readNumber } from './document'

/** Null if no camera can have it. Any two of its width, its height and their ratio are given, or one size alone. */
export function readLens(camera: XmlElement): SceneCamera['lens'] | null {
  const [lens] = camera.child('optics', 'technique_common')?.childrenNamed('perspective', 'orthographic') ?? []
  const value = (name: string): number | undefined => readNumber(lens?.child(name))
  const isOrtho = lens?.name === 'orthographic'
  const [width, height] = ['x', 'y'].map((axis) => {
    const degrees = value(`${axis}fov`)
    return isOrtho ? value(`${axis}mag`) : degrees && Math.tan(toRadians(degrees) / 2)
  })
  const aspect = value('aspect_ratio') || (width && height && width / height) || undefined
  const half = height || (width ?? NaN) / (aspect ?? 1)
  const near = value('znear') ?? 0
  const far = value('zfar') ?? 0
  if (!(half > 0 && far > near && (isOrtho || near > 0) && (aspect ?? 1) > 0)) return null
  return isOrtho
    ? { projection: 'ortho', height: 2 * half, aspect, near, far }
    : { projection: 'perspective', fovYDegrees: toDegrees(2 * Math.atan(half)), aspect, near, far }
}
