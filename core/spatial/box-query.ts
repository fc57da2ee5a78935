import { Growable } from '../basics/growable'
import type { Mat4 } from '../math/mat4'
import type { Bvh } from './bvh'

/**
 * A box that may be turned any way, and the search for what lies in it. Geometry is brought into the region's frame,
 * never the reverse, so no matrix needs an inverse and a flattened node is searched like any other.
 */
export class BoxQuery {
  /** The frame's three unit axes, one after the other. */
  readonly axes = new Float64Array([1, 0, 0, 0, 1, 0, 0, 0, 1])
  readonly origin = new Float64Array(3)
  /** The box in the frame: least x, y, z, then greatest. */
  readonly box = new Float64Array(6)
  /** Three rows of four that take the geometry last given to `relateTo` into the frame. */
  readonly frameFromItems = new Float64Array(12)
  /** The slots that the last search found. */
  readonly foundSlots = new Growable(Uint32Array)
  /** Boxes tested and slots found, over all searches: a measure of effort that does not depend on the machine. */
  work = 0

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

  /** Fills `found` with the slots, from `firstSlot` on, of every leaf that may touch the region. */
  search({ boxes, skips, firstSlots: firsts }: Bvh, firstSlot = 0): void {
    const { frameFromItems: f, box, foundSlots: found } = this
    const ax = f[0]
    const ay = f[1]
    const az = f[2]
    const a0 = f[3] - (box[0] + box[3]) / 2
    const aHalf = (box[3] - box[0]) / 2
    const bx = f[4]
    const by = f[5]
    const bz = f[6]
    const b0 = f[7] - (box[1] + box[4]) / 2
    const bHalf = (box[4] - box[1]) / 2
    const cx = f[8]
    const cy = f[9]
    const cz = f[10]
    const c0 = f[11] - (box[2] + box[5]) / 2
    const cHalf = (box[5] - box[2]) / 2
    const { abs } = Math
    let tested = 0
    found.length = 0
    for (let node = 0; node < skips.length; tested++) {
      const skip = skips[node]
      const end = firsts[skip]
      const at = node * 6
      const x = boxes[at]
      const y = boxes[at + 1]
      const z = boxes[at + 2]
      const w = boxes[at + 3]
      const h = boxes[at + 4]
      const d = boxes[at + 5]
      const touches =
        end > firstSlot &&
        abs(bx * x + by * y + bz * z + b0) <= bHalf + abs(bx) * w + abs(by) * h + abs(bz) * d &&
        abs(ax * x + ay * y + az * z + a0) <= aHalf + abs(ax) * w + abs(ay) * h + abs(az) * d &&
        abs(cx * x + cy * y + cz * z + c0) <= cHalf + abs(cx) * w + abs(cy) * h + abs(cz) * d
      if (touches && skip === node + 1) {
        for (let slot = Math.max(firsts[node], firstSlot); slot < end; slot++) found.push(slot)
      }
      node = touches ? node + 1 : skip
    }
    this.work += tested + found.length
  }
}
