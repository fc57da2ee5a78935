import { compose, type Mat4, type Quaternion } from './mat4'
import { clamp, toDegrees, toRadians } from './scalar'
import { length, normalize, scale, ZERO, type Vec3 } from './vec3'

/** The axes in the order that they are turned about, each fixed in the parent. Blender's is XYZ and Unity's ZXY. */
export const EULER_ORDERS = ['XYZ', 'XZY', 'YXZ', 'YZX', 'ZXY', 'ZYX'] as const
export type EulerOrder = (typeof EULER_ORDERS)[number]

export const IDENTITY_QUATERNION: Quaternion = [0, 0, 0, 1]

export const quaternionFrom = (values: ArrayLike<number>): Quaternion => [values[0], values[1], values[2], values[3]]

export const rotationMatrix = (quaternion: Quaternion): Mat4 => compose(ZERO, quaternion, [1, 1, 1])

export function quaternionAbout(axis: Vec3, degrees: number): Quaternion {
  const half = toRadians(degrees) / 2
  return [...scale(normalize(axis), Math.sin(half)), Math.cos(half)]
}

/** The turn `b`, and then `a`. */
export const multiplyQuaternions = ([ax, ay, az, aw]: Quaternion, [bx, by, bz, bw]: Quaternion): Quaternion => [
  aw * bx + ax * bw + ay * bz - az * by,
  aw * by - ax * bz + ay * bw + az * bx,
  aw * bz + ax * by - ay * bx + az * bw,
  aw * bw - ax * bx - ay * by - az * bz,
]

export const conjugate = ([x, y, z, w]: Quaternion): Quaternion => [-x, -y, -z, w]

/** From the degrees about X, Y and Z. */
export function quaternionOfEuler(degrees: Vec3, order: EulerOrder = 'XYZ'): Quaternion {
  let turn = IDENTITY_QUATERNION
  for (let i = 0; i < 3; i++) {
    const axis = 'XYZ'.indexOf(order[i])
    if (degrees[axis] === 0) continue
    const half = toRadians(degrees[axis]) / 2
    const sine = Math.sin(half)
    turn = multiplyQuaternions(
      [axis === 0 ? sine : 0, axis === 1 ? sine : 0, axis === 2 ? sine : 0, Math.cos(half)],
      turn,
    )
  }
  return turn
}

/** Of a pure rotation, with w ≥ 0. */
export function quaternionOf(m: Mat4): Quaternion {
  // Each row is the quaternion times four of one of its own components. The largest such component is the safest.
  const multiples = [
    [1 + m[0] - m[5] - m[10], m[1] + m[4], m[2] + m[8], m[6] - m[9]],
    [m[1] + m[4], 1 - m[0] + m[5] - m[10], m[6] + m[9], m[8] - m[2]],
    [m[2] + m[8], m[6] + m[9], 1 - m[0] - m[5] + m[10], m[1] - m[4]],
    [m[6] - m[9], m[8] - m[2], m[1] - m[4], 1 + m[0] + m[5] + m[10]],
  ]
  const diagonal = multiples.map((row, i) => row[i])
  const best = multiples[diagonal.indexOf(Math.max(...diagonal))]
  const [x, y, z, w] = best.map((value) => value / (Math.hypot(...best) * (best[3] < 0 ? -1 : 1)) + 0)
  return [x, y, z, w]
}

/** No rotation is given as 0° about X. */
export function axisAndAngle([x, y, z, w]: Quaternion): { axis: Vec3; degrees: number } {
  const sine = length([x, y, z])
  return sine < 1e-14
    ? { axis: [1, 0, 0], degrees: 0 }
    : { axis: normalize([x, y, z]), degrees: toDegrees(2 * Math.atan2(sine, w)) }
}

/** The degrees about X, Y and Z. In gimbal lock, the last turn is 0. */
export function eulerDegrees(quaternion: Quaternion, order: EulerOrder): Vec3 {
  const m = rotationMatrix(quaternion)
  const at = (row: number, column: number): number => m[column * 4 + row]
  const [i, j, k] = [...order].map((letter) => 'XYZ'.indexOf(letter))
  const sign = (i + 1) % 3 === j ? 1 : -1
  const cosine = Math.hypot(at(i, i), at(j, i))
  const isLocked = cosine < 1e-8
  const radians = [0, 0, 0]
  radians[i] = isLocked ? Math.atan2(-sign * at(j, k), at(j, j)) : Math.atan2(sign * at(k, j), at(k, k))
  radians[j] = Math.atan2(clamp(-sign * at(k, i), -1, 1), cosine)
  radians[k] = isLocked ? 0 : Math.atan2(sign * at(j, i), at(i, i))
  return [toDegrees(radians[0]) + 0, toDegrees(radians[1]) + 0, toDegrees(radians[2]) + 0]
}
