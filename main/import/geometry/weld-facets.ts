import { Growable } from '@core/basics/growable'

/** A normal and three corners, each of three float32s, and a spare 16 bits. */
export const FACET_BYTES = 50
/** Small enough to stay in the processor's cache. */
const MAX_SLOTS = 1 << 18

/**
 * Gives the corners of STL facets that are in the same place one vertex. Only recent places are remembered, since
 * neighbours come close together in a file: one that is forgotten costs a second vertex, and nothing else.
 */
export class FacetWelder {
  readonly indices: Uint32Array
  /** Each facet's spare bits. Null while they are all zero. */
  attributeWords: Uint16Array | null = null
  /** For each slot, a place's bits and its vertex plus one. */
  private readonly slots: Int32Array
  private readonly bits: Growable<Int32Array>
  private facets = 0

  constructor(private readonly count: number) {
    this.slots = new Int32Array(4 * Math.min(MAX_SLOTS, 2 ** Math.ceil(Math.log2(64 * count + 1))))
    this.indices = new Uint32Array(3 * count)
    this.bits = new Growable(Int32Array, 2 * count)
  }

  get positions(): Float32Array {
    return new Float32Array(this.bits.values.buffer, 0, this.bits.length)
  }

  /** The next of them, whole. */
  add(view: DataView): void {
    const { slots, indices, bits } = this
    const mask = slots.length / 4 - 1
    let facet = this.facets
    for (let start = 0, end = view.byteLength; start < end; start += FACET_BYTES, facet++) {
      for (let corner = 0, at = start + 12; corner < 3; corner++, at += 12) {
        const x = view.getInt32(at, true)
        const y = view.getInt32(at + 4, true)
        const z = view.getInt32(at + 8, true)
        let hash = Math.imul(x ^ (x >>> 16), 0x9e3779b1)
        hash = Math.imul(hash ^ (hash >>> 15) ^ y ^ (y >>> 16), 0x85ebca6b)
        hash = Math.imul(hash ^ (hash >>> 15) ^ z ^ (z >>> 16), 0xc2b2ae35)
        const slot = 4 * ((hash >>> 14) & mask)
        if (slots[slot + 3] === 0 || slots[slot] !== x || slots[slot + 1] !== y || slots[slot + 2] !== z) {
          bits.push((slots[slot] = x))
          bits.push((slots[slot + 1] = y))
          bits.push((slots[slot + 2] = z))
          slots[slot + 3] = bits.length / 3
        }
        indices[3 * facet + corner] = slots[slot + 3] - 1
      }
      const spare = view.getUint16(start + 48, true)
      if (spare) (this.attributeWords ??= new Uint16Array(this.count))[facet] = spare
    }
    this.facets = facet
  }
}
