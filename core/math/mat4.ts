// 4×4 matrices in float64. No function here changes its arguments.
import { cross, dot, length, type Vec3 } from './vec3'

/** Sixteen float64s, column by column as in GL and glTF. Vectors are columns: `clip = P · V · M · p`. */
export type Mat4 = readonly number[]
export type Vec4 = readonly [number, number, number, number]
/** A rotation as (x, y, z, w), with the real part last. */
export type Quaternion = Vec4

/** Builds a matrix from four rows, as it would be written on paper. */
export function fromRows(rows: readonly (readonly number[])[]): Mat4 {
  return [0, 1, 2, 3].flatMap((column) => rows.map((row) => row[column]))
}

/** Lists a matrix's four rows, for showing. Adding zero turns −0 into 0. */
export function toRows(m: Mat4): number[][] {
  return [0, 1, 2, 3].map((row) => [m[row] + 0, m[row + 4] + 0, m[row + 8] + 0, m[row + 12] + 0])
}

export const translation = ([x, y, z]: Vec3): Mat4 => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1]
export const scaling = ([x, y, z]: Vec3): Mat4 => [x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0, 0, 0, 0, 1]
export const IDENTITY = translation([0, 0, 0])

/** Returns the product `a · b`, which applies `b` first. */
export function multiply(a: Mat4, b: Mat4): Mat4 {
  const product: number[] = []
  for (let c = 0; c < 16; c += 4) {
    for (let r = 0; r < 4; r++) {
      product.push(a[r] * b[c] + a[r + 4] * b[c + 1] + a[r + 8] * b[c + 2] + a[r + 12] * b[c + 3])
    }
  }
  return product
}

/** Returns the product `m · v` for a homogeneous vector. */
export function transform(m: Mat4, [x, y, z, w]: Vec4): Vec4 {
  const row = (r: number): number => m[r] * x + m[r + 4] * y + m[r + 8] * z + m[r + 12] * w
  return [row(0), row(1), row(2), row(3)]
}

/** Transforms a direction, which the matrix's translation does not move. */
export const transformDirection = (m: Mat4, [x, y, z]: Vec3): Vec3 => [
  m[0] * x + m[4] * y + m[8] * z,
  m[1] * x + m[5] * y + m[9] * z,
  m[2] * x + m[6] * y + m[10] * z,
]

/** Transforms a point by an affine matrix. There is no division by w. */
export function transformPoint(m: Mat4, point: Vec3): Vec3 {
  const [x, y, z] = transformDirection(m, point)
  return [x + m[12], y + m[13], z + m[14]]
}

/** Builds translation · rotation · scale. The quaternion need not have unit length. */
export function compose([tx, ty, tz]: Vec3, [x, y, z, w]: Quaternion, [sx, sy, sz]: Vec3): Mat4 {
  const k = 2 / (x * x + y * y + z * z + w * w || 1)
  // prettier-ignore
  return [
    (1 - k * (y * y + z * z)) * sx, k * (x * y + z * w) * sx, k * (x * z - y * w) * sx, 0,
    k * (x * y - z * w) * sy, (1 - k * (x * x + z * z)) * sy, k * (y * z + x * w) * sy, 0,
    k * (x * z + y * w) * sz, k * (y * z - x * w) * sz, (1 - k * (x * x + y * y)) * sz, 0,
    tx, ty, tz, 1,
  ]
}

/** Returns the first three elements of a column. Columns 0 to 2 are the axes, and column 3 is the translation. */
export const column = (m: Mat4, index: number): Vec3 => [m[index * 4], m[index * 4 + 1], m[index * 4 + 2]]

/** Returns the upper 3×3, column by column. */
export const basisElements = (m: Mat4): number[] => [m[0], m[1], m[2], m[4], m[5], m[6], m[8], m[9], m[10]]

/** Returns the determinant of the upper 3×3, which is negative if the matrix mirrors. */
export const basisDeterminant = (m: Mat4): number => dot(column(m, 0), cross(column(m, 1), column(m, 2)))

/** Returns the columns of the upper 3×3's cofactor matrix, which is its inverse transpose times its determinant. */
function cofactors(m: Mat4): [Vec3, Vec3, Vec3] {
  const x = column(m, 0)
  const y = column(m, 1)
  const z = column(m, 2)
  return [cross(y, z), cross(z, x), cross(x, y)]
}

/**
 * Returns the 3×3 that transforms normals, column by column: the inverse transpose, rescaled so that its largest
 * element is 1. It thus stays within float32 at any scale, and exists even where one axis is flattened.
 */
export function normalMatrix(m: Mat4): number[] {
  const [x, y, z] = cofactors(m)
  const elements = [...x, ...y, ...z]
  const largest = Math.max(...elements.map(Math.abs)) || 1
  const factor = (basisDeterminant(m) < 0 ? -1 : 1) / largest
  return elements.map((element) => element * factor)
}

/** Inverts an affine matrix. Returns null if it is singular. */
export function invertAffine(m: Mat4): Mat4 | null {
  const determinant = basisDeterminant(m)
  // A flattened matrix that has been multiplied by others has a determinant that is only rounding error, not zero.
  const volume = length(column(m, 0)) * length(column(m, 1)) * length(column(m, 2))
  if (!(Math.abs(determinant) > 1e-14 * volume) || !Number.isFinite(determinant)) return null
  const rows = cofactors(m).map((row) => [...row, -dot(row, column(m, 3))].map((value) => value / determinant))
  return fromRows([...rows, [0, 0, 0, 1]])
}
