import { basisDeterminant, column, compose, type Mat4, type Quaternion } from './mat4'
import { quaternionOf } from './rotation'
import { addScaled, cross, dot, length, normalize, scale, type Vec3 } from './vec3'

/** An affine matrix as translation · rotation · scale · shear. */
export interface AffineFactors {
  translation: Vec3
  rotation: Quaternion
  scale: Vec3
  /** How far x moves for each unit of y, x for each of z, and y for each of z. */
  shear: Vec3
}

export interface Decomposition extends AffineFactors {
  determinant: number
}

export function recompose({ translation, rotation, scale: size, shear }: AffineFactors): Mat4 {
  const m = compose(translation, rotation, size)
  if (!shear.some(Boolean)) return m
  const x = column(m, 0)
  const y = column(m, 1)
  const z = column(m, 2)
  const slanted = [x, addScaled(y, x, shear[0]), addScaled(addScaled(z, x, shear[1]), y, shear[2])]
  return [...slanted.flatMap((axis) => [...axis, 0]), ...translation, 1]
}

const UNIT_AXES: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
]

/** Gram–Schmidt. A column that adds no new direction gets one at right angles to all the others. */
function orthonormalAxes(columns: readonly Vec3[]): Vec3[] {
  const axes: (Vec3 | null)[] = [null, null, null]
  const rest = (vector: Vec3): Vec3 =>
    axes.reduce<Vec3>((v, axis) => (axis ? addScaled(v, axis, -dot(v, axis)) : v), vector)
  columns.forEach((each, k) => {
    if (length(rest(each)) > 1e-12 * length(each)) axes[k] = normalize(rest(normalize(rest(each))))
  })
  for (const k of [0, 1, 2]) {
    const candidates = [0, 1, 2].map((i) => rest(UNIT_AXES[(k + i) % 3]))
    axes[k] ??= normalize(candidates.find((candidate) => length(candidate) > 0.5) ?? candidates[0])
  }
  return axes as Vec3[]
}

/** A matrix cannot tell which axis was mirrored. The one that leaves the least rotation is given the negative scale. */
export function decompose(m: Mat4): Decomposition {
  const columns = [column(m, 0), column(m, 1), column(m, 2)]
  const axes = orthonormalAxes(columns)
  if (dot(axes[0], cross(axes[1], axes[2])) < 0) {
    const agreements = axes.map((axis, k) => axis[k])
    const mirrored = agreements.indexOf(Math.min(...agreements))
    axes[mirrored] = scale(axes[mirrored], -1)
  }
  const [x, y, z] = axes.map((axis, k) => {
    const size = dot(axis, columns[k])
    return Math.abs(size) > 1e-12 * length(columns[k]) ? size : 0
  })
  const slant = (moved: number, by: number): number => {
    const amount = dot(axes[moved], columns[by])
    return Math.abs(amount) > 1e-12 * length(columns[by]) ? amount / [x, y, z][moved] : 0
  }
  return {
    translation: column(m, 3),
    rotation: quaternionOf([...axes.flatMap((axis) => [...axis, 0]), 0, 0, 0, 1]),
    scale: [x, y, z],
    shear: [slant(0, 1), slant(0, 2), slant(1, 2)],
    determinant: x * y * z === 0 ? 0 : basisDeterminant(m),
  }
}
