// Skinning after Kavan and others (2007): the joints' rigid parts are blended as dual quaternions, and their scales linearly.
import { decompose } from '../math/decompose'
import { compose, type Mat4 } from '../math/mat4'
import { conjugate, multiplyQuaternions, quaternionFrom } from '../math/rotation'
import { scale, tripleAt } from '../math/vec3'
import type { Influences } from '../scene/scene'

const VALUES_PER_JOINT = 11

/** A joint's rotation, its dual part and its scale. */
export function toDualQuaternion(joint: Mat4): number[] {
  const { translation, rotation, scale: size } = decompose(joint)
  return [...rotation, ...multiplyQuaternions([...scale(translation, 0.5), 0], rotation), ...size]
}

export class DualQuaternionBlender {
  private readonly joints: number[][]
  private readonly sum = new Float64Array(VALUES_PER_JOINT)

  constructor(
    objectFromBind: readonly Mat4[],
    private readonly influences: readonly Influences[],
  ) {
    this.joints = objectFromBind.map(toDualQuaternion)
  }

  /** `linear` is the vertex's sum of joint matrices, 3×4 by columns, whose weights come to `total`. */
  mixInto(linear: Float64Array, vertex: number, share: number, total: number): void {
    const { sum } = this
    sum.fill(0)
    let first: number[] | undefined
    for (const { joints, weights } of this.influences) {
      for (let i = 4 * vertex; i < 4 * vertex + 4; i++) {
        if (!(weights[i] > 0)) continue
        const joint = this.joints[joints[i]]
        first ??= joint
        // q and −q are one turn. Only those that agree blend by the short way.
        const agrees = first[0] * joint[0] + first[1] * joint[1] + first[2] * joint[2] + first[3] * joint[3] >= 0
        for (let k = 0; k < VALUES_PER_JOINT; k++) sum[k] += (agrees || k >= 8 ? weights[i] : -weights[i]) * joint[k]
      }
    }
    const rotation = quaternionFrom(sum)
    const doubled = multiplyQuaternions(quaternionFrom(sum.subarray(4)), conjugate(rotation))
    const move = scale(tripleAt(doubled, 0), (2 * total) / Math.hypot(...rotation) ** 2)
    const dual = compose(move, rotation, [sum[8], sum[9], sum[10]])
    for (let k = 0; k < 12; k++) linear[k] += share * (dual[k + Math.floor(k / 3)] - linear[k])
  }
}
