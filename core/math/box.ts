// Axis-aligned bounding boxes.
import type { Mat4 } from './mat4'
import { add, distance, lerp, type Vec3 } from './vec3'

/** An axis-aligned box. An empty box has `min` above `max`. */
export interface Box {
  min: Vec3
  max: Vec3
}

export const EMPTY_BOX: Box = { min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] }

export const isEmpty = (box: Box): boolean => !(box.min[0] <= box.max[0])
export const centre = (box: Box): Vec3 => lerp(box.min, box.max, 0.5)
/** Returns the length of a box's diagonal. */
export const diagonal = (box: Box): number => distance(box.min, box.max)

/** Returns the smallest box that contains both boxes. */
export const union = (a: Box, b: Box): Box => ({
  min: [Math.min(a.min[0], b.min[0]), Math.min(a.min[1], b.min[1]), Math.min(a.min[2], b.min[2])],
  max: [Math.max(a.max[0], b.max[0]), Math.max(a.max[1], b.max[1]), Math.max(a.max[2], b.max[2])],
})

/** Lists a box's eight corners. Bits 0, 1 and 2 of a corner's index choose `max` in x, y and z. */
export const corners = ({ min, max }: Box): Vec3[] =>
  [0, 1, 2, 3, 4, 5, 6, 7].map((i) => [(i & 1 ? max : min)[0], (i & 2 ? max : min)[1], (i & 4 ? max : min)[2]])

/** Returns the smallest box that contains the points, which is empty if there are none. */
export const boxAround = (points: readonly Vec3[]): Box =>
  points.reduce<Box>((box, point) => union(box, { min: point, max: point }), EMPTY_BOX)

/** Returns the axis-aligned box round a box that an affine matrix has transformed (Arvo's method). */
export function transformBox(m: Mat4, box: Box): Box {
  if (isEmpty(box)) return box
  const min: [number, number, number] = [m[12], m[13], m[14]]
  const max: [number, number, number] = [m[12], m[13], m[14]]
  for (let row = 0; row < 3; row++) {
    for (let k = 0; k < 3; k++) {
      min[row] += Math.min(m[4 * k + row] * box.min[k], m[4 * k + row] * box.max[k])
      max[row] += Math.max(m[4 * k + row] * box.min[k], m[4 * k + row] * box.max[k])
    }
  }
  return { min, max }
}

/** A shape of any kind, given as a function that returns its bounding box after a transform. */
export type Extent = (m: Mat4) => Box

/** Moves every side of a box outward by `margin`. */
export const padBox = ({ min, max }: Box, margin: number): Box => ({
  min: add(min, [-margin, -margin, -margin]),
  max: add(max, [margin, margin, margin]),
})

/** Stable bounds are padded by this share of the moving box's diagonal. */
const STABLE_PADDING = 0.15
/** Stable bounds are fitted again once their diagonal is more than this many times the moving box's. */
const MAX_STABLE_RATIO = 2.5

/**
 * Returns bounds for a moving box that seldom change. The result is `previous` for as long as that contains the box and
 * is not far too large, and otherwise a padded copy of the box.
 */
export function stableBoundsFor(moving: Box, previous: Box | null): Box {
  const isInside = previous?.min.every((low, k) => low <= moving.min[k] && moving.max[k] <= previous.max[k])
  if (previous && isInside && diagonal(previous) <= MAX_STABLE_RATIO * diagonal(moving)) return previous
  return padBox(moving, STABLE_PADDING * diagonal(moving))
}

/** Tells whether two boxes overlap or touch. */
export const boxesIntersect = (a: Box, b: Box): boolean =>
  a.min.every((low, k) => low <= b.max[k] && b.min[k] <= a.max[k])

/** Returns the distance from a point to the nearest point of a box, which is 0 inside the box. */
export function distanceToBox({ min, max }: Box, point: Vec3): number {
  return Math.hypot(...point.map((value, axis) => Math.max(min[axis] - value, 0, value - max[axis])))
}

/**
 * Computes the box of the vertices that `indices` names (all, if it is null), after the affine transform `m`. Vertices
 * that are not finite are left out.
 */
export function boxOfVertices(positions: ArrayLike<number>, indices: ArrayLike<number> | null, m: Mat4): Box {
  const [m0, m1, m2, , m4, m5, m6, , m8, m9, m10, , m12, m13, m14] = m
  // These are declared one by one: destructured from an array they would be boxed, and the loop several times slower.
  let minX = Infinity
  let minY = Infinity
  let minZ = Infinity
  let maxX = -Infinity
  let maxY = -Infinity
  let maxZ = -Infinity
  const count = indices ? indices.length : positions.length / 3
  for (let i = 0; i < count; i++) {
    const offset = (indices ? indices[i] : i) * 3
    const px = positions[offset]
    const py = positions[offset + 1]
    const pz = positions[offset + 2]
    const x = m0 * px + m4 * py + m8 * pz + m12
    const y = m1 * px + m5 * py + m9 * pz + m13
    const z = m2 * px + m6 * py + m10 * pz + m14
    if (!Number.isFinite(x + y + z)) continue
    if (x < minX) minX = x
    if (x > maxX) maxX = x
    if (y < minY) minY = y
    if (y > maxY) maxY = y
    if (z < minZ) minZ = z
    if (z > maxZ) maxZ = z
  }
  return { min: [minX, minY, minZ], max: [maxX, maxY, maxZ] }
}

/** Grows a box about its centre until no side is shorter than `minSide`. */
export function growBoxTo(box: Box, minSide: number): Box {
  if (isEmpty(box)) return box
  const [x, y, z] = centre(box)
  return union(box, {
    min: [x - minSide / 2, y - minSide / 2, z - minSide / 2],
    max: [x + minSide / 2, y + minSide / 2, z + minSide / 2],
  })
}
