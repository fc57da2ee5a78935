// Three-dimensional vectors in float64. No function here changes its arguments.

export type Vec3 = readonly [number, number, number]

export const ZERO: Vec3 = [0, 0, 0]

export const add = (a: Vec3, b: Vec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
export const subtract = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
export const scale = (a: Vec3, factor: number): Vec3 => [a[0] * factor, a[1] * factor, a[2] * factor]
export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
export const length = (a: Vec3): number => Math.hypot(a[0], a[1], a[2])
export const distance = (a: Vec3, b: Vec3): number => length(subtract(a, b))

/** Returns `a + b · factor`. */
export const addScaled = (a: Vec3, b: Vec3, factor: number): Vec3 => add(a, scale(b, factor))
export const lerp = (a: Vec3, b: Vec3, t: number): Vec3 => addScaled(a, subtract(b, a), t)

export const cross = (a: Vec3, b: Vec3): Vec3 => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
]

/** Scales a vector to unit length. The zero vector stays zero. */
export function normalize(a: Vec3): Vec3 {
  const size = length(a)
  return size > 0 ? [a[0] / size, a[1] / size, a[2] / size] : ZERO
}

/** Rotates a vector about an axis, counter-clockwise as seen from the tip of `unitAxis`. */
export function rotateAbout(a: Vec3, unitAxis: Vec3, radians: number): Vec3 {
  const along = scale(unitAxis, dot(a, unitAxis))
  return addScaled(addScaled(along, subtract(a, along), Math.cos(radians)), cross(unitAxis, a), Math.sin(radians))
}

/** Reads the `index`th group of three values from a flat array. */
export const tripleAt = (values: ArrayLike<number>, index: number): Vec3 => [
  values[index * 3],
  values[index * 3 + 1],
  values[index * 3 + 2],
]
