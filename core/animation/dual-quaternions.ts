// Dual quaternion skinning, after Kavan and others (2007): the joints' rigid parts are blended as dual quaternions, and
// their scales linearly.
import { decompose } from '../math/decompose'
import { compose, type Mat4 } from '../math/mat4'
import { conjugate, multiplyQuaternions, quaternionFrom } from '../math/rotation'
import { scale, tripleAt } from '../math/vec3'
import type { Influences } from '../scene/scene'

/** Where the dual part and the scale start among a joint's values. The rotation comes first. */
const DUAL_OFFSET = 4
const SCALE_OFFSET = 8
const VALUES_PER_JOINT = 11

/** Converts a joint's matrix to eleven numbers: its rotation (4), the dual part (4) and its scale (3). */
export function toDualQuaternion(joint: Mat4): number[] {
  const { translation, rotation, scale: scaleFactors } = decompose(joint)
  const dualPart = multiplyQuaternions([...scale(translation, 0.5), 0], rotation)
  return [...rotation, ...dualPart, ...scaleFactors]
}

/** Blends the joints of one pose, a vertex at a time. */
export class DualQuaternionBlender {
  private readonly joints: number[][]
  private readonly sum = new Float64Array(VALUES_PER_JOINT)

  constructor(
    objectFromBind: readonly Mat4[],
    private readonly influences: readonly Influences[],
  ) {
    this.joints = objectFromBind.map(toDualQuaternion)
  }

  /**
   * Moves a vertex's skinning matrix towards its dual quaternion blend by `share` (0..1), in place. `linear` is the
   * weighted sum of the vertex's joint matrices, 3×4 by columns, and `weightSum` is the sum of those weights.
   */
  mixInto(linear: Float64Array, vertex: number, share: number, weightSum: number): void {
    const { sum } = this
    sum.fill(0)
    let first: number[] | undefined
    for (const { joints, weights } of this.influences) {
      for (let i = 4 * vertex; i < 4 * vertex + 4; i++) {
        if (!(weights[i] > 0)) continue
        const joint = this.joints[joints[i]]
        first ??= joint
        // q and −q are the same rotation. Taking the one nearer to the first joint's makes the blend go the short way.
        const isAligned = first[0] * joint[0] + first[1] * joint[1] + first[2] * joint[2] + first[3] * joint[3] >= 0
        const signedWeight = isAligned ? weights[i] : -weights[i]
        for (let k = 0; k < SCALE_OFFSET; k++) sum[k] += signedWeight * joint[k]
        for (let k = SCALE_OFFSET; k < VALUES_PER_JOINT; k++) sum[k] += weights[i] * joint[k]
      }
    }
    const rotation = quaternionFrom(sum)
    // The translation is 2 · dual · conjugate(rotation) / |rotation|². Like `linear`, it is scaled by the weights' sum.
    const product = multiplyQuaternions(quaternionFrom(sum.subarray(DUAL_OFFSET)), conjugate(rotation))
    const translation = scale(tripleAt(product, 0), (2 * weightSum) / Math.hypot(...rotation) ** 2)
    const blended = compose(translation, rotation, [sum[SCALE_OFFSET], sum[SCALE_OFFSET + 1], sum[SCALE_OFFSET + 2]])
    // `blended` is 4×4, so its index skips one element after every three.
    for (let k = 0; k < 12; k++) linear[k] += share * (blended[k + Math.floor(k / 3)] - linear[k])
  }
}
