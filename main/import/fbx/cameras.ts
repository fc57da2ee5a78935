import { column, invertAffine, multiply, type Mat4 } from '@core/math/mat4'
import { quaternionAbout, rotationMatrix } from '@core/math/rotation'
import { toDegrees, toRadians } from '@core/math/scalar'
import { cross, length, normalize, subtract, type Vec3 } from '@core/math/vec3'
import type { SceneCamera } from '@core/scene/scene'
import type { FbxDocument, FbxObject } from './document'

const APERTURE_BOTH_ANGLES = 0
const APERTURE_HORIZONTAL = 1
const APERTURE_VERTICAL = 2
const GATE_FIT_HORIZONTAL = 2
const GATE_FIT_FILL = 3
const GATE_FIT_OVERSCAN = 4
const MILLIMETRES_PER_INCH = 25.4
/** The width that an orthographic camera sees at a zoom of 1. Blender's is its node's own unit. */
const ORTHO_WIDTH = 30

/** An FBX camera looks down its model's +X. */
const MODEL_FROM_CAMERA = rotationMatrix(quaternionAbout([0, 1, 0], -90))

/** The viewports of the program that wrote the file are saved as cameras too. */
export const isSceneCamera = ({ subtype, name }: FbxObject): boolean => subtype === 'Camera' && !/^Producer /.test(name)

export const findTarget = (model: FbxObject, property = 'LookAtProperty'): FbxObject | undefined =>
  model.inputs.find((link) => link.property === property)?.object

/** Half the film's height over the focal length. */
function tanHalfFovY(lens: FbxObject, filmAspect: number): number {
  const tangent = (name: string): number => Math.tan(toRadians(lens.number(name, 40)) / 2)
  const mode = lens.number('ApertureMode', APERTURE_VERTICAL)
  if (mode === APERTURE_BOTH_ANGLES) return tangent('FieldOfViewY')
  if (mode === APERTURE_HORIZONTAL || mode === APERTURE_VERTICAL)
    return tangent('FieldOfView') / (mode === APERTURE_HORIZONTAL ? filmAspect : 1)
  return (MILLIMETRES_PER_INCH * lens.number('FilmHeight', 0.612)) / 2 / lens.number('FocalLength', 35)
}

/** Null if no camera can have it. Version 6 keeps a lens in the model itself. */
export function readLens(
  model: FbxObject,
  worldFromModel: Mat4,
  { exporter: author }: FbxDocument,
): SceneCamera['lens'] | null {
  const [lens = model] = model.inputsOf('NodeAttribute')
  const film = [lens.number('FilmWidth', 0.816), lens.number('FilmHeight', 0.612)]
  const filmAspect = film[0] / film[1]
  const stated = lens.number('AspectWidth', 0) / lens.number('AspectHeight', 1)
  const aspect = lens.number('AspectRatioMode', 0) && stated > 0 ? stated : filmAspect
  const near = lens.number('NearPlane', 10)
  const far = lens.number('FarPlane', 4000)
  if (!(near > 0 && far > near && aspect > 0 && aspect < Infinity)) return null
  if (lens.number('CameraProjectionType', 0) === 1) {
    const width = lens.number('OrthoZoom', 1) * (author === 'blender' ? length(column(worldFromModel, 0)) : ORTHO_WIDTH)
    return width > 0 ? { projection: 'ortho', height: width / Math.max(aspect, 1), aspect, near, far } : null
  }
  const byHeight = tanHalfFovY(lens, filmAspect)
  const byWidth = (byHeight * filmAspect) / aspect
  const fits: Record<number, number | undefined> = {
    [GATE_FIT_HORIZONTAL]: byWidth,
    [GATE_FIT_FILL]: Math.min(byHeight, byWidth),
    [GATE_FIT_OVERSCAN]: Math.max(byHeight, byWidth),
  }
  const fovYDegrees = toDegrees(2 * Math.atan(fits[lens.number('GateFit', 0)] ?? byHeight))
  const shift = [lens.number('FilmOffsetX', 0) / film[0] || 0, lens.number('FilmOffsetY', 0) / film[1] || 0] as const
  return fovYDegrees > 0 && fovYDegrees < 180
    ? { projection: 'perspective', fovYDegrees, aspect, shift, near, far }
    : null
}

/** For a node that looks down its −Z: at `target` if there is one, with `up` above it. */
export function modelFromCamera(worldFromModel: Mat4, target: Vec3 | null, up: Vec3): Mat4 {
  const eye = column(worldFromModel, 3)
  const back = normalize(subtract(eye, target ?? eye))
  const right = normalize(cross(up, back))
  const modelFromWorld = invertAffine(worldFromModel)
  if (!modelFromWorld || length(right) === 0) return MODEL_FROM_CAMERA
  return multiply(modelFromWorld, [...right, 0, ...cross(back, right), 0, ...back, 0, ...eye, 1])
}
