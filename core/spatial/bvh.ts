// Builds a bounding volume hierarchy (BVH) from the top down. The items of a node are partitioned in place by their
// centres, at the middle of the node's longest side or by the surface area heuristic, until few enough are left for a
// leaf. The boxes are then summed from the leaves up.
import { Growable } from '../basics/growable'
import { findSahSplit } from './sah-split'

/**
 * A BVH over numbered items. Nodes are in depth-first order, so a search needs no stack: it goes on to the next node,
 * or skips past a subtree. A node's left child is `node + 1`, and its right child is `skips[node + 1]`.
 */
export interface Bvh {
  /** The items, leaf by leaf. An index into this array is called a slot. */
  order: Uint32Array
  /** Six numbers for each node: the centre of its box, and its half size. */
  boxes: Float32Array
  /** For each node, the first node after its subtree. For a leaf, that is `node + 1`. */
  skips: Uint32Array
  /** For each node, its first slot. One more entry at the end holds the number of slots. */
  firstSlots: Uint32Array
}

/** Writes an item's bounds into `box`: min x, y, z, then max x, y, z. */
export type BoxReader = (item: number, box: Float64Array) => void

const DEFAULT_LEAF_SIZE = 6
/** The nodes to reserve for each item. A mesh usually needs fewer, so the arrays are not copied to grow. */
const NODES_PER_ITEM = 0.7
/** Boxes are padded by this share of their largest coordinate, to cover their rounding to float32. */
const PADDING = 2e-7

class BvhBuilder {
  private readonly order: Uint32Array
  /** The centre of the item in each slot. It is reordered together with `order`. */
  private readonly centres: Float32Array
  /** The half size of each item, which only the surface area heuristic needs. Null when that is not used. */
  private readonly halfSizes: Float32Array | null
  private readonly boxes: Growable<Float32Array>
  private readonly skips: Growable<Uint32Array>
  private readonly firstSlots: Growable<Uint32Array>
  /** A box that holds the centres of the slots being split, though not always tightly. */
  private readonly centreBounds = new Float64Array(6)
  private readonly itemBox = new Float64Array(6)
  private readonly nodeBox = new Float64Array(6)
  private slotCount = 0

  constructor(
    itemCount: number,
    private readonly readBox: BoxReader,
    private readonly leafSize: number,
    useSah: boolean,
  ) {
    const { itemBox: box } = this
    const expectedNodes = Math.ceil(NODES_PER_ITEM * itemCount)
    this.boxes = new Growable(Float32Array, 6 * expectedNodes)
    this.skips = new Growable(Uint32Array, expectedNodes)
    this.firstSlots = new Growable(Uint32Array, expectedNodes + 1)
    this.order = new Uint32Array(itemCount)
    this.centres = new Float32Array(itemCount * 3)
    this.halfSizes = useSah ? new Float32Array(itemCount * 3) : null
    for (let item = 0; item < itemCount; item++) {
      readBox(item, box)
      if (!Number.isFinite(Math.fround(box[0] + box[1] + box[2] + box[3] + box[4] + box[5]))) continue
      for (let k = 0; k < 3; k++) this.centres[this.slotCount * 3 + k] = (box[k] + box[k + 3]) / 2
      if (this.halfSizes) for (let k = 0; k < 3; k++) this.halfSizes[item * 3 + k] = (box[k + 3] - box[k]) / 2
      this.order[this.slotCount++] = item
    }
  }

  build(): Bvh {
    if (this.slotCount > 0) {
      this.fitCentreBounds(0, this.slotCount)
      this.addNode(0, this.slotCount)
    }
    this.firstSlots.push(this.slotCount)
    return {
      order: this.order.subarray(0, this.slotCount),
      boxes: this.boxes.view(),
      skips: this.skips.view(),
      firstSlots: this.firstSlots.view(),
    }
  }

  /** Appends the subtree over the slots from `start` up to `end`. */
  private addNode(start: number, end: number): void {
    const { centreBounds, nodeBox } = this
    const node = this.skips.length
    this.skips.push(0)
    this.firstSlots.push(start)
    this.boxes.padTo(node * 6 + 6, 0)
    if (end - start > this.leafSize) {
      const [middle, axis, plane] = this.split(start, end)
      const [x0, y0, z0, x1, y1, z1] = centreBounds
      centreBounds[axis + 3] = plane
      this.addNode(start, middle)
      centreBounds.set([x0, y0, z0, x1, y1, z1])
      centreBounds[axis] = plane
      this.addNode(middle, end)
      this.fitNodeBoxToChildren(node + 1, this.skips.values[node + 1])
    } else {
      this.fitNodeBoxToItems(start, end)
    }
    this.skips.values[node] = this.skips.length
    for (let k = 0; k < 3; k++) {
      const padding = PADDING * Math.max(-nodeBox[k], nodeBox[k + 3])
      this.boxes.values[node * 6 + k] = (nodeBox[k] + nodeBox[k + 3]) / 2
      this.boxes.values[node * 6 + k + 3] = (nodeBox[k + 3] - nodeBox[k]) / 2 + padding
    }
  }

  private fitNodeBoxToItems(start: number, end: number): void {
    const { itemBox, nodeBox } = this
    this.readBox(this.order[start], nodeBox)
    for (let slot = start + 1; slot < end; slot++) {
      this.readBox(this.order[slot], itemBox)
      for (let k = 0; k < 3; k++) {
        if (itemBox[k] < nodeBox[k]) nodeBox[k] = itemBox[k]
        if (itemBox[k + 3] > nodeBox[k + 3]) nodeBox[k + 3] = itemBox[k + 3]
      }
    }
  }

  private fitNodeBoxToChildren(left: number, right: number): void {
    const boxes = this.boxes.values
    for (let k = 0; k < 3; k++) {
      const a = left * 6 + k
      const b = right * 6 + k
      this.nodeBox[k] = Math.min(boxes[a] - boxes[a + 3], boxes[b] - boxes[b + 3])
      this.nodeBox[k + 3] = Math.max(boxes[a] + boxes[a + 3], boxes[b] + boxes[b + 3])
    }
  }

  /**
   * Partitions a range of slots in two, and returns where the second half starts. Without a plane from the surface area
   * heuristic, it halves the longest side of `centreBounds`, which is fitted again only if one half comes out empty.
   */
  private split(start: number, end: number): [middle: number, axis: number, plane: number] {
    const { centreBounds } = this
    if (this.halfSizes) {
      this.fitCentreBounds(start, end)
      const best = findSahSplit(this.order, this.centres, this.halfSizes, centreBounds, start, end)
      const middle = best ? this.partition(start, end, best.axis, best.plane) : start
      if (best && middle > start && middle < end) return [middle, best.axis, best.plane]
    }
    for (let isTight = false; ; isTight = true) {
      const axis = longestAxis(centreBounds)
      const plane = (centreBounds[axis] + centreBounds[axis + 3]) / 2
      const middle = this.partition(start, end, axis, plane)
      if (middle > start && middle < end) return [middle, axis, plane]
      // All the centres are one point, so any halving will do.
      if (isTight) return [(start + end) >>> 1, axis, plane]
      this.fitCentreBounds(start, end)
    }
  }

  /** Moves the items whose centres are below a plane to the front of the range, and returns the slot after them. */
  private partition(start: number, end: number, axis: number, plane: number): number {
    const { order, centres } = this
    let low = start
    let high = end - 1
    for (;;) {
      while (low <= high && centres[low * 3 + axis] < plane) low++
      while (low <= high && centres[high * 3 + axis] >= plane) high--
      if (low > high) return low
      const item = order[low]
      order[low] = order[high]
      order[high] = item
      for (let k = 0; k < 3; k++) {
        const value = centres[low * 3 + k]
        centres[low * 3 + k] = centres[high * 3 + k]
        centres[high * 3 + k] = value
      }
    }
  }

  private fitCentreBounds(start: number, end: number): void {
    const { centreBounds, centres } = this
    for (let k = 0; k < 3; k++) {
      let min = Infinity
      let max = -Infinity
      for (let at = start * 3 + k; at < end * 3; at += 3) {
        if (centres[at] < min) min = centres[at]
        if (centres[at] > max) max = centres[at]
      }
      centreBounds[k] = min
      centreBounds[k + 3] = max
    }
  }
}

function longestAxis(box: Float64Array): number {
  const x = box[3] - box[0]
  const y = box[4] - box[1]
  const z = box[5] - box[2]
  if (x >= y && x >= z) return 0
  return y >= z ? 1 : 2
}

/**
 * Builds a BVH over the items from 0 up to `itemCount`, leaving out those whose boxes are not finite. With `useSah`,
 * the build takes four times as long, and rays through items of uneven sizes are about a third quicker.
 */
export const buildBvh = (
  itemCount: number,
  readBox: BoxReader,
  { leafSize = DEFAULT_LEAF_SIZE, useSah = false } = {},
): Bvh => new BvhBuilder(itemCount, readBox, leafSize, useSah).build()
