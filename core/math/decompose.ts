// Splits an affine matrix into translation, rotation, scale and shear, and puts it together again.
import { basisDeterminant, column, compose, type Mat4, type Quaternion } from './mat4'
import { quaternionOf } from './rotation'
import { addScaled, cross, dot, length, normalize, scale, type Vec3 } from './vec3'

/** An affine matrix as translation · rotation · scale · shear. */
export interface AffineFactors {
  translation: Vec3
  rotation: Quaternion
  scale: Vec3
  /** How far x moves for each unit of y, x for each unit of z, and y for each unit of z. */
  shear: Vec3
}

export interface Decomposition extends AffineFactors {
  /** The determinant of the upper 3×3. It is negative for a mirror, and exactly 0 for a flattened matrix. */
  determinant: number
}

/** Multiplies the factors into a matrix. This is the inverse of `decompose`. */
export function recompose({ translation, rotation, scale: scaleFactors, shear }: AffineFactors): Mat4 {
  const m = compose(translation, rotation, scaleFactors)
  if (!shear.some(Boolean)) return m
  const x = column(m, 0)
  const y = column(m, 1)
  const z = column(m, 2)
  const shearedAxes = [x, addScaled(y, x, shear[0]), addScaled(addScaled(z, x, shear[1]), y, shear[2])]
  return [...shearedAxes.flatMap((axis) => [...axis, 0]), ...translation, 1]
}

const UNIT_AXES: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
]

/** A component that is smaller than this share of its column's length is taken to be rounding error. */
const RELATIVE_EPSILON = 1e-12

/**
 * Makes three columns orthonormal by Gram–Schmidt. A column that adds no new direction is replaced by one at right
 * angles to the others.
 */
function orthonormalAxes(columns: readonly Vec3[]): Vec3[] {
  const axes: (Vec3 | null)[] = [null, null, null]
  /** Removes from a vector its components along the axes found so far. */
  const residualOf = (vector: Vec3): Vec3 =>
    axes.reduce<Vec3>((v, axis) => (axis ? addScaled(v, axis, -dot(v, axis)) : v), vector)
  columns.forEach((vector, k) => {
    const residual = residualOf(vector)
    // The second pass removes the rounding error of the first.
    if (length(residual) > RELATIVE_EPSILON * length(vector)) axes[k] = normalize(residualOf(normalize(residual)))
  })
  for (const k of [0, 1, 2]) {
    const candidates = [0, 1, 2].map((i) => residualOf(UNIT_AXES[(k + i) % 3]))
    axes[k] ??= normalize(candidates.find((candidate) => length(candidate) > 0.5) ?? candidates[0])
  }
  return axes as Vec3[]
}

/**
 * Splits an affine matrix into its factors. A matrix cannot tell which axis was mirrored, so the negative scale goes to
 * the axis that leaves the least rotation.
 */
export function decompose(m: Mat4): Decomposition {
  const columns = [column(m, 0), column(m, 1), column(m, 2)]
  const axes = orthonormalAxes(columns)
  if (dot(axes[0], cross(axes[1], axes[2])) < 0) {
    const diagonal = axes.map((axis, k) => axis[k])
    const mirrored = diagonal.indexOf(Math.min(...diagonal))
    axes[mirrored] = scale(axes[mirrored], -1)
  }
  const [x, y, z] = axes.map((axis, k) => {
    const size = dot(axis, columns[k])
    return Math.abs(size) > RELATIVE_EPSILON * length(columns[k]) ? size : 0
  })
  const shearOf = (movedAxis: number, byAxis: number): number => {
    const amount = dot(axes[movedAxis], columns[byAxis])
    return Math.abs(amount) > RELATIVE_EPSILON * length(columns[byAxis]) ? amount / [x, y, z][movedAxis] : 0
  }
  return {
    translation: column(m, 3),
    rotation: quaternionOf([...axes.flatMap((axis) => [...axis, 0]), 0, 0, 0, 1]),
    scale: [x, y, z],
    shear: [shearOf(0, 1), shearOf(0, 2), shearOf(1, 2)],
    determinant: x * y * z === 0 ? 0 : basisDeterminant(m),
  }
}
