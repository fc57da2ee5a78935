// Chooses the regions that shadow maps cover, and builds the matrices that they are drawn with.
import { boxAround, centre, type Box } from '../math/box'
import { fromRows, type Mat4 } from '../math/mat4'
import { distance, dot, rotateAbout, scale, type Vec3 } from '../math/vec3'
import { perpendicularAxes } from '../spatial/ray-caster'

export interface BoundingSphere {
  centre: Vec3
  radius: number
}

/**
 * What is near the eye gets a second, finer map if its radius is less than this share of the radius of all that is
 * seen.
 */
const NEAR_SHARE = 0.4
/** Spheres round points are enlarged by this factor, because the points are only a coarse sample of what is seen. */
const MARGIN = 1.2
/** With fewer points than this, the whole model gets one map. */
const MIN_POINTS = 16
/** The finer map covers this share of the points, the nearest ones. */
const NEAR_POINT_SHARE = 0.7
/** A single map covers only what is seen if the radius of that is less than this share of the model's. */
const SEEN_SHARE = 0.7

/** Returns a sphere that contains a box, with a little to spare. */
export const sphereAroundBox = (box: Box): BoundingSphere => ({
  centre: centre(box),
  radius: 0.51 * distance(box.min, box.max),
})

function sphereAroundPoints(points: readonly Vec3[]): BoundingSphere {
  const sphereCentre = centre(boxAround(points))
  return { centre: sphereCentre, radius: MARGIN * Math.max(...points.map((point) => distance(point, sphereCentre))) }
}

/**
 * Chooses one or two spheres (shadow cascades) that contain what a picture shows, the smaller first. `points` sample
 * the visible surfaces, the nearest first, and `whole` contains the model.
 */
export function cascadesFor(points: readonly Vec3[], whole: BoundingSphere): BoundingSphere[] {
  if (points.length < MIN_POINTS) return [whole]
  const seen = sphereAroundPoints(points)
  const near = sphereAroundPoints(points.slice(0, Math.ceil(NEAR_POINT_SHARE * points.length)))
  if (near.radius > 0 && near.radius < NEAR_SHARE * Math.min(seen.radius, whole.radius)) {
    return [near, seen.radius < NEAR_SHARE * whole.radius ? seen : whole]
  }
  return [seen.radius > 0 && seen.radius < SEEN_SHARE * whole.radius ? seen : whole]
}

/** Builds the matrix row that gives a point's distance from `origin` along a unit axis, divided by `size`. */
const projectionRow = (axis: Vec3, origin: Vec3, size: number): number[] => [
  ...scale(axis, 1 / size),
  -dot(axis, origin) / size,
]

/**
 * Builds the orthographic matrix of a shadow map that covers `cascade`, for a light in the unit direction `toLight`.
 * Its depth spans the `whole` model, all of which may cast shadows there. The map is turned by `rollRadians`, so that
 * no two maps have their texels' edges in the same places.
 */
export function shadowClipFromWorld(
  toLight: Vec3,
  cascade: BoundingSphere,
  whole: BoundingSphere,
  rollRadians: number,
): Mat4 {
  const xyRows = perpendicularAxes(toLight).map((axis) =>
    projectionRow(rotateAbout(axis, toLight, rollRadians), cascade.centre, cascade.radius),
  )
  return fromRows([...xyRows, projectionRow(scale(toLight, -1), whole.centre, whole.radius), [0, 0, 0, 1]])
}

/**
 * The tangent of half the field of view of a lamp's map. It is wider than a cube's face, so that a filter finds texels
 * beyond the face's edge.
 */
export const LAMP_SPREAD = 1.05
/** The near plane of a lamp's maps, as a share of its range. */
const LAMP_NEAR = 1e-4

/**
 * Builds the perspective matrices of the six shadow maps round a lamp, in the order +X, −X, +Y, −Y, +Z, −Z. Clip w is
 * the distance along the map's axis as a share of `range`, and the far plane is at infinity.
 */
export function lampMapsFromWorld(position: Vec3, range: number): Mat4[] {
  const axes: Vec3[] = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ]
  return axes
    .flatMap((axis) => [axis, scale(axis, -1)])
    .map((forward) => {
      const wRow = projectionRow(forward, position, range)
      const xyRows = perpendicularAxes(forward).map((axis) => projectionRow(axis, position, LAMP_SPREAD * range))
      const zRow = wRow.with(3, wRow[3] - 2 * LAMP_NEAR)
      return fromRows([...xyRows, zRow, wRow])
    })
}
