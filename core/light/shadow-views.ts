// Where shadow maps are drawn from.
import { boxAround, centre, type Box } from '../math/box'
import { fromRows, type Mat4 } from '../math/mat4'
import { distance, dot, rotateAbout, scale, type Vec3 } from '../math/vec3'
import { perpendicularAxes } from '../spatial/ray-caster'

export interface BoundingSphere {
  centre: Vec3
  radius: number
}

/** A second, finer map is drawn for what is near the eye, if that is at most this share of all that is seen. */
const NEAR_SHARE = 0.4
/** The points are a coarse sample, and there is more between and beside them. */
const MARGIN = 1.2

export const sphereAroundBox = (box: Box): BoundingSphere => ({
  centre: centre(box),
  radius: 0.51 * distance(box.min, box.max),
})

function sphereAroundPoints(points: readonly Vec3[]): BoundingSphere {
  const middle = centre(boxAround(points))
  return { centre: middle, radius: MARGIN * Math.max(...points.map((point) => distance(point, middle))) }
}

/** One or two balls that hold what a picture shows, the smaller first. `points` are some of it, the nearest first. */
export function cascadesFor(points: readonly Vec3[], whole: BoundingSphere): BoundingSphere[] {
  if (points.length < 16) return [whole]
  const seen = sphereAroundPoints(points)
  const near = sphereAroundPoints(points.slice(0, Math.ceil(0.7 * points.length)))
  if (near.radius > 0 && near.radius < NEAR_SHARE * Math.min(seen.radius, whole.radius))
    return [near, seen.radius < NEAR_SHARE * whole.radius ? seen : whole]
  return [seen.radius > 0 && seen.radius < 0.7 * whole.radius ? seen : whole]
}

const projectionRow = (axis: Vec3, origin: Vec3, size: number): number[] => [
  ...scale(axis, 1 / size),
  -dot(axis, origin) / size,
]

/**
 * The clip space of a map of `ball`, for light from a direction. Its depth spans the `whole` model, which may all cast
 * shadows there. Each map is turned by `radians`, so that no two have their texels' edges in the same places.
 */
export function shadowClipFromWorld(towards: Vec3, ball: BoundingSphere, whole: BoundingSphere, radians: number): Mat4 {
  const across = perpendicularAxes(towards).map((axis) =>
    projectionRow(rotateAbout(axis, towards, radians), ball.centre, ball.radius),
  )
  return fromRows([...across, projectionRow(scale(towards, -1), whole.centre, whole.radius), [0, 0, 0, 1]])
}

/** Wider than a cube's face, so that a filter finds texels beyond its edge. */
export const LAMP_SPREAD = 1.05
const LAMP_NEAR = 1e-4

/** Six maps round a lamp. Their w is the distance along the axis, as a share of `reach`. */
export function lampMapsFromWorld(place: Vec3, reach: number): Mat4[] {
  const axes: Vec3[] = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ]
  return axes
    .flatMap((axis) => [axis, scale(axis, -1)])
    .map((ahead) => {
      const w = projectionRow(ahead, place, reach)
      const across = perpendicularAxes(ahead).map((axis) => projectionRow(axis, place, LAMP_SPREAD * reach))
      return fromRows([...across, w.with(3, w[3] - 2 * LAMP_NEAR), w])
    })
}
