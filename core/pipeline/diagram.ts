// The lines that the observer draws over the model, in its pixels.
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
  /** The frustum's four long edges, and their continuation to the eye. */
  edges: Line[]
  toEye: Line[]
  near: Line[]
  far: Line[]
  /** Slices at equal distances, which show how depth crowds. */
  slices: Line[]
  eye: Pixel | null
  cameraAxes: AxisLine[]
  nodeAxes: AxisLine[]
  ray: Line | null
  point: Pixel | null
}

const SLICE_COUNT = 8
const AXIS_SHARE = 0.09
const EYE: Vec4 = [0, 0, 0, 1]

const withoutNulls = <Item>(items: (Item | null)[]): Item[] => items.filter((item) => item !== null)

export function diagramOf(
  observation: Observation,
  camera: Camera,
  { hand }: Conventions,
  worldFromObject: Mat4 | null,
  worldPoint: Vec4 | null,
): Diagram {
  const { near, far, projection } = camera.mapping
  const line = (from: Vec4, to: Vec4): Line | null => observeLine(observation, from, to)
  const outline = (distance: number): Line[] =>
    withoutNulls(frustumCorners(camera, distance).map((corner, i, all) => line(corner, all[(i + 1) % 4])))
  const between = (from: number, to: number): Line[] =>
    withoutNulls(frustumCorners(camera, from).map((corner, i) => line(corner, frustumCorners(camera, to)[i])))

  const [start, end] = observation.span
  const axes = (origin: Vec3, directions: Vec3[]): AxisLine[] =>
    (['x', 'y', 'z'] as const).flatMap((axis, k) => {
      const drawn = line(
        [...origin, 1],
        [...addScaled(origin, normalize(directions[k]), AXIS_SHARE * (end - start)), 1],
      )
      return drawn ? [{ axis, line: drawn }] : []
    })
  const viewFromObject = worldFromObject && multiply(camera.viewFromWorld, worldFromObject)
  const point = worldPoint && transform(camera.viewFromWorld, worldPoint)
  const last = Math.min(far, Math.max(end, 2 * near))

  return {
    edges: between(near, far),
    toEye: projection === 'ortho' ? [] : between(0, near),
    near: outline(near),
    far: outline(far),
    slices: Array.from({ length: SLICE_COUNT - 1 }, (_, i) =>
      outline(near + ((last - near) * (i + 1)) / SLICE_COUNT),
    ).flat(),
    eye: observePoint(observation, EYE),
    cameraAxes: axes(ZERO, [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, hand === 'right' ? 1 : -1],
    ]),
    nodeAxes: viewFromObject
      ? axes(
          column(viewFromObject, 3),
          [0, 1, 2].map((k) => column(viewFromObject, k)),
        )
      : [],
    ray: point && line(projection === 'ortho' && point[3] ? [point[0], point[1], -Math.min(near, 0), 1] : EYE, point),
    point: point && observePoint(observation, point),
  }
}
