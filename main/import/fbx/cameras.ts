// Converts an FBX camera to a lens, and to the transform that aims a scene camera the same way.
import { column, invertAffine, multiply, type Mat4 } from '@core/math/mat4'
import { quaternionAbout, rotationMatrix } from '@core/math/rotation'
import { toDegrees, toRadians } from '@core/math/scalar'
import { cross, length, normalize, subtract, type Vec3 } from '@core/math/vec3'
import type { SceneCamera } from '@core/scene/scene'
import type { FbxDocument, FbxObject } from './document'

// The values of ApertureMode, which says what gives the field of view. With any other value, the focal length does.
const APERTURE_BOTH_ANGLES = 0
const APERTURE_HORIZONTAL = 1
const APERTURE_VERTICAL = 2

// The values of GateFit, which says how the film is fitted to a picture of another shape. Any other keeps its height.
const GATE_FIT_HORIZONTAL = 2
const GATE_FIT_FILL = 3
const GATE_FIT_OVERSCAN = 4

const PROJECTION_ORTHOGRAPHIC = 1
const MILLIMETRES_PER_INCH = 25.4
const DEFAULT_FILM_WIDTH_INCHES = 0.816
const DEFAULT_FILM_HEIGHT_INCHES = 0.612
/** The width, in the file's units, that an orthographic camera sees at a zoom of 1. */
const ORTHO_WIDTH = 30

/** An FBX camera looks down its model's +X, and a scene camera down its node's −Z. */
const MODEL_FROM_CAMERA = rotationMatrix(quaternionAbout([0, 1, 0], -90))

/** Whether a model is one of the artist's cameras. The exporter's own viewports are saved as "Producer" cameras. */
export const isSceneCamera = ({ subtype, name }: FbxObject): boolean =>
  subtype === 'Camera' && !name.startsWith('Producer ')

/** Returns the object that a model is aimed at, or the one that is connected to another of its properties. */
export const findTarget = (model: FbxObject, property = 'LookAtProperty'): FbxObject | undefined =>
  model.sources.find((connection) => connection.property === property)?.object

/** Returns the tangent of half the film's vertical field of view, which is half its height over the focal length. */
function tanHalfFovY(camera: FbxObject, filmAspect: number): number {
  const tanHalfAngle = (property: string): number => Math.tan(toRadians(camera.number(property, 40)) / 2)
  const apertureMode = camera.number('ApertureMode', APERTURE_VERTICAL)
  if (apertureMode === APERTURE_BOTH_ANGLES) return tanHalfAngle('FieldOfViewY')
  if (apertureMode === APERTURE_HORIZONTAL) return tanHalfAngle('FieldOfView') / filmAspect
  if (apertureMode === APERTURE_VERTICAL) return tanHalfAngle('FieldOfView')
  const filmHeightMillimetres = MILLIMETRES_PER_INCH * camera.number('FilmHeight', DEFAULT_FILM_HEIGHT_INCHES)
  return filmHeightMillimetres / 2 / camera.number('FocalLength', 35)
}

/** Returns the picture's vertical field of view, once the film is fitted to the picture's aspect ratio. */
function fitFovYDegrees(camera: FbxObject, filmAspect: number, pictureAspect: number): number {
  const fittingHeight = tanHalfFovY(camera, filmAspect)
  const fittingWidth = (fittingHeight * filmAspect) / pictureAspect
  const tangentsByGateFit: Record<number, number | undefined> = {
    [GATE_FIT_HORIZONTAL]: fittingWidth,
    [GATE_FIT_FILL]: Math.min(fittingHeight, fittingWidth),
    [GATE_FIT_OVERSCAN]: Math.max(fittingHeight, fittingWidth),
  }
  const tangent = tangentsByGateFit[camera.number('GateFit', 0)] ?? fittingHeight
  return toDegrees(2 * Math.atan(tangent))
}

/** Reads the lens of a camera model. Returns null for an impossible lens. */
export function readLens(
  model: FbxObject,
  worldFromModel: Mat4,
  { exporter }: FbxDocument,
): SceneCamera['lens'] | null {
  // Version 6 keeps the camera's properties in the model itself.
  const camera = model.sourcesOf('NodeAttribute')[0] ?? model
  const filmWidth = camera.number('FilmWidth', DEFAULT_FILM_WIDTH_INCHES)
  const filmHeight = camera.number('FilmHeight', DEFAULT_FILM_HEIGHT_INCHES)
  const filmAspect = filmWidth / filmHeight
  const statedAspect = camera.number('AspectWidth', 0) / camera.number('AspectHeight', 1)
  const aspect = camera.number('AspectRatioMode', 0) && statedAspect > 0 ? statedAspect : filmAspect
  const near = camera.number('NearPlane', 10)
  const far = camera.number('FarPlane', 4000)
  const isValid = near > 0 && far > near && aspect > 0 && aspect < Infinity
  if (!isValid) return null

  if (camera.number('CameraProjectionType', 0) === PROJECTION_ORTHOGRAPHIC) {
    // Blender writes the width itself as the zoom, in the units of the camera's own node.
    const widthAtUnitZoom = exporter === 'blender' ? length(column(worldFromModel, 0)) : ORTHO_WIDTH
    const width = camera.number('OrthoZoom', 1) * widthAtUnitZoom
    return width > 0 ? { projection: 'ortho', height: width / Math.max(aspect, 1), aspect, near, far } : null
  }
  const fovYDegrees = fitFovYDegrees(camera, filmAspect, aspect)
  const shiftX = camera.number('FilmOffsetX', 0) / filmWidth || 0
  const shiftY = camera.number('FilmOffsetY', 0) / filmHeight || 0
  return fovYDegrees > 0 && fovYDegrees < 180
    ? { projection: 'perspective', fovYDegrees, aspect, shift: [shiftX, shiftY], near, far }
    : null
}

/**
 * Returns the transform of a scene camera within its model. The camera looks at `target` with `up` above it, both in
 * world space. Without a target, or where those give no orientation, it looks down the model's +X.
 */
export function modelFromCamera(worldFromModel: Mat4, target: Vec3 | null, up: Vec3): Mat4 {
  const eye = column(worldFromModel, 3)
  const back = normalize(subtract(eye, target ?? eye))
  const right = normalize(cross(up, back))
  const modelFromWorld = invertAffine(worldFromModel)
  if (!modelFromWorld || length(right) === 0) return MODEL_FROM_CAMERA
  const worldFromCamera = [...right, 0, ...cross(back, right), 0, ...back, 0, ...eye, 1]
  return multiply(modelFromWorld, worldFromCamera)
}
