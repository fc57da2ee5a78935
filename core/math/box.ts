import type { Mat4 } from './mat4'
import { add, distance, lerp, type Vec3 } from './vec3'

/** Axis-aligned. An empty box has `min` above `max`. */
export interface Box {
  min: Vec3
  max: Vec3
}

export const EMPTY_BOX: Box = { min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] }

export const isEmpty = (box: Box): boolean => !(box.min[0] <= box.max[0])
export const centre = (box: Box): Vec3 => lerp(box.min, box.max, 0.5)
export const diagonal = (box: Box): number => distance(box.min, box.max)

export const union = (a: Box, b: Box): Box => ({
  min: [Math.min(a.min[0], b.min[0]), Math.min(a.min[1], b.min[1]), Math.min(a.min[2], b.min[2])],
  max: [Math.max(a.max[0], b.max[0]), Math.max(a.max[1], b.max[1]), Math.max(a.max[2], b.max[2])],
})

/** Bits 0, 1 and 2 of a corner's index choose `max` in x, y and z. */
export const corners = ({ min, max }: Box): Vec3[] =>
  [0, 1, 2, 3, 4, 5, 6, 7].map((i) => [(i & 1 ? max : min)[0], (i & 2 ? max : min)[1], (i & 4 ? max : min)[2]])

export const boxAround = (points: readonly Vec3[]): Box =>
  points.reduce<Box>((box, point) => union(box, { min: point, max: point }), EMPTY_BOX)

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

/** A shape of any kind, known by the box that it has after a transform. */
export type Extent = (m: Mat4) => Box

export const padBox = ({ min, max }: Box, by: number): Box => ({
  min: add(min, [-by, -by, -by]),
  max: add(max, [by, by, by]),
})

/** A box with room for one that moves. It stays `held` for as long as that holds it and is not far too large. */
export function stableBoundsFor(moving: Box, held: Box | null): Box {
  const isInside = held?.min.every((low, k) => low <= moving.min[k] && moving.max[k] <= held.max[k])
  if (held && isInside && diagonal(held) <= 2.5 * diagonal(moving)) return held
  return padBox(moving, 0.15 * diagonal(moving))
}

export const boxesIntersect = (a: Box, b: Box): boolean =>
  a.min.every((low, k) => low <= b.max[k] && b.min[k] <= a.max[k])

export function distanceToBox({ min, max }: Box, point: Vec3): number {
  return Math.hypot(...point.map((value, axis) => Math.max(min[axis] - value, 0, value - max[axis])))
}

/** The box of the vertices that `indices` names (all, if null), after `m`. Vertices that are not finite are left out. */
export function boxOfVertices(positions: ArrayLike<number>, indices: ArrayLike<number> | null, m: Mat4): Box {
  const [m0, m1, m2, , m4, m5, m6, , m8, m9, m10, , m12, m13, m14] = m
  // Taken from an array, these would be boxed, and the loop several times slower.
  let x0 = Infinity
  let y0 = Infinity
  let z0 = Infinity
  let x1 = -Infinity
  let y1 = -Infinity
  let z1 = -Infinity
  const count = indices ? indices.length : positions.length / 3
  for (let i = 0; i < count; i++) {
    const at = (indices ? indices[i] : i) * 3
    const px = positions[at]
    const py = positions[at + 1]
    const pz = positions[at + 2]
    const x = m0 * px + m4 * py + m8 * pz + m12
    const y = m1 * px + m5 * py + m9 * pz + m13
    const z = m2 * px + m6 * py + m10 * pz + m14
    if (!Number.isFinite(x + y + z)) continue
    if (x < x0) x0 = x
    if (x > x1) x1 = x
    if (y < y0) y0 = y
    if (y > y1) y1 = y
    if (z < z0) z0 = z
    if (z > z1) z1 = z
  }
  return { min: [x0, y0, z0], max: [x1, y1, z1] }
}

/** About its centre, until no side is shorter than `least`. */
export function growBoxTo(box: Box, least: number): Box {
  if (isEmpty(box)) return box
  const [x, y, z] = centre(box)
  return union(box, {
    min: [x - least / 2, y - least / 2, z - least / 2],
    max: [x + least / 2, y + least / 2, z + least / 2],
  })
}
