// Computes the lines that the observer view draws over the model, in the observer's pixels.
import type { Camera, Pixel } from '../camera/camera'
import { column, multiply, transform, type Mat4, type Vec4 } from '../math/mat4'
import { addScaled, normalize, ZERO, type Vec3 } from '../math/vec3'
import type { Conventions } from './conventions'
import { frustumCorners, observeLine, observePoint, type Observation } from './observer'

export type Line = [Pixel, Pixel]

export interface AxisLine {
  axis: 'x' | 'y' | 'z'
  line: Line
}

export interface Diagram {
  /** The frustum's four edges from the near plane to the far plane. */
  edges: Line[]
  /** The continuation of those edges from the near plane to the eye. Ortho has none. */
  toEye: Line[]
  /** The outline of the near plane. */
  near: Line[]
  /** The outline of the far plane. */
  far: Line[]
  /** The outlines of slices at equal distances, which show how depth crowds towards the far plane. */
  slices: Line[]
  eye: Pixel | null
  cameraAxes: AxisLine[]
  /** The axes of the node whose matrices are shown. */
  nodeAxes: AxisLine[]
  /** The line of sight to the traced point. */
  ray: Line | null
  /** The traced point. */
  point: Pixel | null
}

const SLICE_COUNT = 8
/** The length of a drawn axis, as a share of the observation's span. */
const AXIS_SHARE = 0.09
const EYE: Vec4 = [0, 0, 0, 1]

const withoutNulls = <Item>(items: (Item | null)[]): Item[] => items.filter((item) => item !== null)

/** Returns where the line of sight to a view-space point starts: at the eye, or for ortho straight behind the point. */
function rayOrigin({ mapping }: Camera, [x, y, , w]: Vec4): Vec4 {
  const isParallel = mapping.projection === 'ortho' && Boolean(w)
  return isParallel ? [x, y, -Math.min(mapping.near, 0), 1] : EYE
}

/**
 * Projects a camera's frustum and axes into the observer's picture. `worldFromObject` is the matrix of the node whose
 * axes to draw, and `worldPoint` is the traced point. Either may be null.
 */
export function diagramOf(
  observation: Observation,
  camera: Camera,
  { hand }: Conventions,
  worldFromObject: Mat4 | null,
  worldPoint: Vec4 | null,
): Diagram {
  const { near, far, projection } = camera.mapping
  const [spanStart, spanEnd] = observation.span
  const axisLength = AXIS_SHARE * (spanEnd - spanStart)

  function outlineAt(distance: number): Line[] {
    const corners = frustumCorners(camera, distance)
    return withoutNulls(corners.map((corner, i) => observeLine(observation, corner, corners[(i + 1) % 4])))
  }
  function edgesBetween(from: number, to: number): Line[] {
    const ends = frustumCorners(camera, to)
    return withoutNulls(frustumCorners(camera, from).map((start, i) => observeLine(observation, start, ends[i])))
  }
  function axisLines(origin: Vec3, directions: Vec3[]): AxisLine[] {
    return (['x', 'y', 'z'] as const).flatMap((axis, k) => {
      const tip = addScaled(origin, normalize(directions[k]), axisLength)
      const line = observeLine(observation, [...origin, 1], [...tip, 1])
      return line ? [{ axis, line }] : []
    })
  }
  function nodeAxisLines(viewFromObject: Mat4): AxisLine[] {
    const directions = [0, 1, 2].map((k) => column(viewFromObject, k))
    return axisLines(column(viewFromObject, 3), directions)
  }

  const viewPoint = worldPoint && transform(camera.viewFromWorld, worldPoint)
  const slicesEnd = Math.min(far, Math.max(spanEnd, 2 * near))
  const sliceDistance = (slice: number): number => near + ((slicesEnd - near) * slice) / SLICE_COUNT
  return {
    edges: edgesBetween(near, far),
    toEye: projection === 'ortho' ? [] : edgesBetween(0, near),
    near: outlineAt(near),
    far: outlineAt(far),
    slices: Array.from({ length: SLICE_COUNT - 1 }, (_, i) => outlineAt(sliceDistance(i + 1))).flat(),
    eye: observePoint(observation, EYE),
    cameraAxes: axisLines(ZERO, [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, hand === 'right' ? 1 : -1],
    ]),
    nodeAxes: worldFromObject ? nodeAxisLines(multiply(camera.viewFromWorld, worldFromObject)) : [],
    ray: viewPoint && observeLine(observation, rayOrigin(camera, viewPoint), viewPoint),
    point: viewPoint && observePoint(observation, viewPoint),
  }
}
