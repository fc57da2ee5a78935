// Converts rotations between quaternions, matrices, Euler angles, and an axis with an angle.
import { compose, type Mat4, type Quaternion } from './mat4'
import { clamp, toDegrees, toRadians } from './scalar'
import { length, normalize, scale, ZERO, type Vec3 } from './vec3'

/** The axes in the order that they are turned about, each fixed in the parent. Blender's is XYZ and Unity's ZXY. */
export const EULER_ORDERS = ['XYZ', 'XZY', 'YXZ', 'YZX', 'ZXY', 'ZYX'] as const
export type EulerOrder = (typeof EULER_ORDERS)[number]

export const IDENTITY_QUATERNION: Quaternion = [0, 0, 0, 1]

/** Reads the first four values of an array as a quaternion. */
export const quaternionFrom = (values: ArrayLike<number>): Quaternion => [values[0], values[1], values[2], values[3]]

/** Converts a quaternion, which need not have unit length, to a matrix. */
export const rotationMatrix = (quaternion: Quaternion): Mat4 => compose(ZERO, quaternion, [1, 1, 1])

/** Builds the counter-clockwise rotation about an axis, which need not have unit length. */
export function quaternionAbout(axis: Vec3, degrees: number): Quaternion {
  const half = toRadians(degrees) / 2
  return [...scale(normalize(axis), Math.sin(half)), Math.cos(half)]
}

/** Returns the product `a · b`, which is the rotation `b` followed by `a`. */
export const multiplyQuaternions = ([ax, ay, az, aw]: Quaternion, [bx, by, bz, bw]: Quaternion): Quaternion => [
  aw * bx + ax * bw + ay * bz - az * by,
  aw * by - ax * bz + ay * bw + az * bx,
  aw * bz + ax * by - ay * bx + az * bw,
  aw * bw - ax * bx - ay * by - az * bz,
]

/** Returns the conjugate, which for a unit quaternion is the inverse rotation. */
export const conjugate = ([x, y, z, w]: Quaternion): Quaternion => [-x, -y, -z, w]

/** Converts Euler angles to a quaternion. `degrees` holds the angles about X, Y and Z, whatever the order. */
export function quaternionOfEuler(degrees: Vec3, order: EulerOrder = 'XYZ'): Quaternion {
  let rotation = IDENTITY_QUATERNION
  for (let i = 0; i < 3; i++) {
    const axis = 'XYZ'.indexOf(order[i])
    if (degrees[axis] === 0) continue
    const half = toRadians(degrees[axis]) / 2
    const sine = Math.sin(half)
    rotation = multiplyQuaternions(
      [axis === 0 ? sine : 0, axis === 1 ? sine : 0, axis === 2 ? sine : 0, Math.cos(half)],
      rotation,
    )
  }
  return rotation
}

/** Converts a pure rotation matrix to the unit quaternion with w ≥ 0. */
export function quaternionOf(m: Mat4): Quaternion {
  // Row i is the quaternion q times 4 · q[i]. The row of the largest component loses the least precision.
  const multiples = [
    [1 + m[0] - m[5] - m[10], m[1] + m[4], m[2] + m[8], m[6] - m[9]],
    [m[1] + m[4], 1 - m[0] + m[5] - m[10], m[6] + m[9], m[8] - m[2]],
    [m[2] + m[8], m[6] + m[9], 1 - m[0] - m[5] + m[10], m[1] - m[4]],
    [m[6] - m[9], m[8] - m[2], m[1] - m[4], 1 + m[0] + m[5] + m[10]],
  ]
  const diagonal = multiples.map((row, i) => row[i])
  const best = multiples[diagonal.indexOf(Math.max(...diagonal))]
  const signedLength = Math.hypot(...best) * (best[3] < 0 ? -1 : 1)
  // Adding zero turns −0 into 0.
  const [x, y, z, w] = best.map((value) => value / signedLength + 0)
  return [x, y, z, w]
}

/** Converts a quaternion to a unit axis and an angle. The identity is given as 0° about X. */
export function axisAndAngle([x, y, z, w]: Quaternion): { axis: Vec3; degrees: number } {
  const sine = length([x, y, z])
  return sine < 1e-14
    ? { axis: [1, 0, 0], degrees: 0 }
    : { axis: normalize([x, y, z]), degrees: toDegrees(2 * Math.atan2(sine, w)) }
}

/** Converts a quaternion to Euler angles about X, Y and Z. In gimbal lock, the last rotation of the order is 0. */
export function eulerDegrees(quaternion: Quaternion, order: EulerOrder): Vec3 {
  const m = rotationMatrix(quaternion)
  const element = (row: number, column: number): number => m[column * 4 + row]
  const [i, j, k] = [...order].map((letter) => 'XYZ'.indexOf(letter))
  const parity = (i + 1) % 3 === j ? 1 : -1
  const middleCosine = Math.hypot(element(i, i), element(j, i))
  const isLocked = middleCosine < 1e-8
  const radians = [0, 0, 0]
  radians[i] = isLocked
    ? Math.atan2(-parity * element(j, k), element(j, j))
    : Math.atan2(parity * element(k, j), element(k, k))
  radians[j] = Math.atan2(clamp(-parity * element(k, i), -1, 1), middleCosine)
  radians[k] = isLocked ? 0 : Math.atan2(parity * element(j, i), element(i, i))
  return [toDegrees(radians[0]) + 0, toDegrees(radians[1]) + 0, toDegrees(radians[2]) + 0]
}
