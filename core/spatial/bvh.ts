import { Growable } from '../basics/growable'
import { findSahSplit } from './sah-split'

/**
 * A bounding volume hierarchy over numbered items. Nodes are in depth-first order, so a search needs no stack: it goes
 * on to the next node, or skips past a subtree.
 */
export interface Bvh {
  /** The items, leaf by leaf. An item's place in here is its slot. */
  order: Uint32Array
  /** For each node, its box's centre and half size. */
  boxes: Float32Array
  /** For each node, the first node after its subtree. */
  skips: Uint32Array
  /** For each node, its first slot, and after the last node the number of slots. */
  firstSlots: Uint32Array
}

/** Writes an item's least x, y, z and then its greatest. */
export type BoxReader = (item: number, box: Float64Array) => void

const LEAF_SIZE = 6
/** More than a mesh usually needs, so that the arrays are never copied. */
const NODES_PER_ITEM = 0.7
/** Covers the rounding of a box to float32. */
const PADDING = 2e-7

class BvhBuilder {
  private readonly order: Uint32Array
  /** In step with `order`. */
  private readonly centres: Float32Array
  /** By item. Null unless the planes are weighed. */
  private readonly halves: Float32Array | null
  private readonly boxes: Growable<Float32Array>
  private readonly skips: Growable<Uint32Array>
  private readonly firsts: Growable<Uint32Array>
  /** Holds the centres of the slots being divided. */
  private readonly cell = new Float64Array(6)
  private readonly box = new Float64Array(6)
  private readonly sum = new Float64Array(6)
  private count = 0

  constructor(
    itemCount: number,
    private readonly readBox: BoxReader,
    private readonly leafSize: number,
    isWeighed: boolean,
  ) {
    const { box } = this
    const nodes = Math.ceil(NODES_PER_ITEM * itemCount)
    this.boxes = new Growable(Float32Array, 6 * nodes)
    this.skips = new Growable(Uint32Array, nodes)
    this.firsts = new Growable(Uint32Array, nodes + 1)
    this.order = new Uint32Array(itemCount)
    this.centres = new Float32Array(itemCount * 3)
    this.halves = isWeighed ? new Float32Array(itemCount * 3) : null
    for (let item = 0; item < itemCount; item++) {
      readBox(item, box)
      if (!Number.isFinite(Math.fround(box[0] + box[1] + box[2] + box[3] + box[4] + box[5]))) continue
      for (let k = 0; k < 3; k++) this.centres[this.count * 3 + k] = (box[k] + box[k + 3]) / 2
      if (this.halves) for (let k = 0; k < 3; k++) this.halves[item * 3 + k] = (box[k + 3] - box[k]) / 2
      this.order[this.count++] = item
    }
  }

  build(): Bvh {
    if (this.count > 0) {
      this.fitCell(0, this.count)
      this.addNode(0, this.count)
    }
    this.firsts.push(this.count)
    const boxes = this.boxes.view()
    const skips = this.skips.view()
    const firsts = this.firsts.view()
    return { order: this.order.subarray(0, this.count), boxes, skips, firstSlots: firsts }
  }

  private addNode(start: number, end: number): void {
    const { cell, box, sum } = this
    const node = this.skips.length
    this.skips.push(0)
    this.firsts.push(start)
    this.boxes.padTo(node * 6 + 6, 0)
    if (end - start > this.leafSize) {
      const [middle, axis, plane] = this.divide(start, end)
      const [x0, y0, z0, x1, y1, z1] = cell
      cell[axis + 3] = plane
      this.addNode(start, middle)
      cell.set([x0, y0, z0, x1, y1, z1])
      cell[axis] = plane
      this.addNode(middle, end)
      this.joinChildren(node + 1, this.skips.values[node + 1])
    } else {
      this.readBox(this.order[start], sum)
      for (let slot = start + 1; slot < end; slot++) {
        this.readBox(this.order[slot], box)
        for (let k = 0; k < 3; k++) {
          if (box[k] < sum[k]) sum[k] = box[k]
          if (box[k + 3] > sum[k + 3]) sum[k + 3] = box[k + 3]
        }
      }
    }
    this.skips.values[node] = this.skips.length
    for (let k = 0; k < 3; k++) {
      this.boxes.values[node * 6 + k] = (sum[k] + sum[k + 3]) / 2
      this.boxes.values[node * 6 + k + 3] = (sum[k + 3] - sum[k]) / 2 + PADDING * Math.max(-sum[k], sum[k + 3])
    }
  }

  private joinChildren(left: number, right: number): void {
    const boxes = this.boxes.values
    for (let k = 0, a = left * 6, b = right * 6; k < 3; k++, a++, b++) {
      this.sum[k] = Math.min(boxes[a] - boxes[a + 3], boxes[b] - boxes[b + 3])
      this.sum[k + 3] = Math.max(boxes[a] + boxes[a + 3], boxes[b] + boxes[b + 3])
    }
  }

  /** Failing a better plane, halves the cell's longest side. The cell is measured again only when that leaves one half empty. */
  private divide(start: number, end: number): [middle: number, axis: number, plane: number] {
    const { cell } = this
    if (this.halves) {
      this.fitCell(start, end)
      const best = findSahSplit(this.order, this.centres, this.halves, cell, start, end)
      const middle = best ? this.partition(start, end, best.axis, best.plane) : start
      if (best && middle > start && middle < end) return [middle, best.axis, best.plane]
    }
    for (let isTight = false; ; isTight = true) {
      const x = cell[3] - cell[0]
      const y = cell[4] - cell[1]
      const z = cell[5] - cell[2]
      const axis = x >= y && x >= z ? 0 : y >= z ? 1 : 2
      const plane = (cell[axis] + cell[axis + 3]) / 2
      const middle = this.partition(start, end, axis, plane)
      if (middle > start && middle < end) return [middle, axis, plane]
      // All the centres are one point.
      if (isTight) return [(start + end) >>> 1, axis, plane]
      this.fitCell(start, end)
    }
  }

  private partition(start: number, end: number, axis: number, plane: number): number {
    const { order, centres } = this
    for (let low = start, high = end - 1; ;) {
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

  private fitCell(start: number, end: number): void {
    const { cell, centres } = this
    for (let k = 0; k < 3; k++) {
      let least = Infinity
      let greatest = -Infinity
      for (let at = start * 3 + k; at < end * 3; at += 3) {
        if (centres[at] < least) least = centres[at]
        if (centres[at] > greatest) greatest = centres[at]
      }
      cell[k] = least
      cell[k + 3] = greatest
    }
  }
}

/**
 * Items whose boxes are not finite are left out. Weighing each plane takes four times as long, and makes rays through
 * items of uneven sizes about a third quicker.
 */
export const buildBvh = (
  itemCount: number,
  readBox: BoxReader,
  { leafSize = LEAF_SIZE, isWeighed = false } = {},
): Bvh => new BvhBuilder(itemCount, readBox, leafSize, isWeighed).build()
