import { Growable } from '../basics/growable'
import type { Mat4 } from '../math/mat4'
import type { Bvh } from './bvh'

/**
 * Finds the items of a BVH that may touch an oriented box. To use it, set `axes`, `origin` and `box`, call
 * `setItemTransform` and `search`, and read `foundSlots`.
 *
 * Each node's box is projected onto the query's three axes, and is rejected if one of them separates the two. Geometry
 * is brought into the query's frame, never the reverse, so no matrix needs an inverse, and a scene node that is scaled
 * flat is searched like any other.
 */
export class BoxQuery {
  /** The three unit axes of the query's frame, one after the other. */
  readonly axes = new Float64Array([1, 0, 0, 0, 1, 0, 0, 0, 1])
  readonly origin = new Float64Array(3)
  /** The box to search, in the query's frame: min x, y, z, then max x, y, z. */
  readonly box = new Float64Array(6)
  /** The matrix from the items' space to the query's frame, as three rows of four. `setItemTransform` writes it. */
  readonly frameFromItems = new Float64Array(12)
  /** The BVH slots that the last search found. */
  readonly foundSlots = new Growable(Uint32Array)
  /** The boxes tested and the slots found, over all searches: a measure of effort that is the same on any machine. */
  work = 0

  /** Updates `frameFromItems`. The matrix `m` takes the items into the space in which `axes` and `origin` are given. */
  setItemTransform(m: Mat4): void {
    const { axes, origin, frameFromItems } = this
    for (let row = 0; row < 3; row++) {
      const x = axes[row * 3]
      const y = axes[row * 3 + 1]
      const z = axes[row * 3 + 2]
      for (let c = 0; c < 3; c++) frameFromItems[row * 4 + c] = x * m[c * 4] + y * m[c * 4 + 1] + z * m[c * 4 + 2]
      frameFromItems[row * 4 + 3] = x * (m[12] - origin[0]) + y * (m[13] - origin[1]) + z * (m[14] - origin[2])
    }
  }

  /** Fills `foundSlots` with the slots, from `firstSlot` on, of every leaf that may touch the box. */
  search({ boxes, skips, firstSlots }: Bvh, firstSlot = 0): void {
    const { frameFromItems: m, box, foundSlots } = this
    // The query's axes are called a, b and c. Along a, an item's point lies `ax·x + ay·y + az·z + a0` from the box's
    // centre, and the box reaches `aHalf` either way. The values are copied to locals for speed.
    const ax = m[0]
    const ay = m[1]
    const az = m[2]
    const a0 = m[3] - (box[0] + box[3]) / 2
    const aHalf = (box[3] - box[0]) / 2
    const bx = m[4]
    const by = m[5]
    const bz = m[6]
    const b0 = m[7] - (box[1] + box[4]) / 2
    const bHalf = (box[4] - box[1]) / 2
    const cx = m[8]
    const cy = m[9]
    const cz = m[10]
    const c0 = m[11] - (box[2] + box[5]) / 2
    const cHalf = (box[5] - box[2]) / 2
    const { abs } = Math
    let testedNodes = 0
    foundSlots.length = 0
    for (let node = 0; node < skips.length; testedNodes++) {
      const skip = skips[node]
      const endSlot = firstSlots[skip]
      const at = node * 6
      const x = boxes[at]
      const y = boxes[at + 1]
      const z = boxes[at + 2]
      const halfX = boxes[at + 3]
      const halfY = boxes[at + 4]
      const halfZ = boxes[at + 5]
      const touches =
        endSlot > firstSlot &&
        abs(bx * x + by * y + bz * z + b0) <= bHalf + abs(bx) * halfX + abs(by) * halfY + abs(bz) * halfZ &&
        abs(ax * x + ay * y + az * z + a0) <= aHalf + abs(ax) * halfX + abs(ay) * halfY + abs(az) * halfZ &&
        abs(cx * x + cy * y + cz * z + c0) <= cHalf + abs(cx) * halfX + abs(cy) * halfY + abs(cz) * halfZ
      const isLeaf = skip === node + 1
      if (touches && isLeaf) {
        for (let slot = Math.max(firstSlots[node], firstSlot); slot < endSlot; slot++) foundSlots.push(slot)
      }
      node = touches ? node + 1 : skip
    }
    this.work += testedNodes + foundSlots.length
  }
}
