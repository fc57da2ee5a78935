import { Growable } from '@core/basics/growable'

/** A binary STL facet has a normal and three corners, each of three float32s, and then a 16-bit attribute word. */
export const FACET_BYTES = 50
const VECTOR_BYTES = 12
const ATTRIBUTE_WORD_OFFSET = 48
/** The hash table is kept small enough to stay in the processor's cache. */
const MAX_SLOTS = 1 << 18

/**
 * Reads binary STL facets, and merges corners at the same position into one vertex.
 *
 * Positions are looked up by their bits in a direct-mapped hash table, where a collision evicts the older entry. That
 * is enough because neighbouring facets come close together in a file. An evicted position only costs a duplicate
 * vertex.
 */
export class FacetWelder {
  readonly indices: Uint32Array
  /** Each facet's attribute word, which may hold a colour. This is null for as long as they are all zero. */
  attributeWords: Uint16Array | null = null
  /**
   * Each slot has four values: the bits of x, y and z, and the vertex's index plus one, or zero if the slot is empty.
   */
  private readonly slots: Int32Array
  private readonly positionBits: Growable<Int32Array>
  private facetsAdded = 0

  constructor(private readonly facetCount: number) {
    const slotCount = Math.min(MAX_SLOTS, 2 ** Math.ceil(Math.log2(64 * facetCount + 1)))
    this.slots = new Int32Array(4 * slotCount)
    this.indices = new Uint32Array(3 * facetCount)
    this.positionBits = new Growable(Int32Array, 2 * facetCount)
  }

  get positions(): Float32Array {
    return new Float32Array(this.positionBits.values.buffer, 0, this.positionBits.length)
  }

  /** Adds the file's next facets. The view must hold a whole number of them. */
  add(view: DataView): void {
    const { slots, indices, positionBits } = this
    const slotMask = slots.length / 4 - 1
    let facet = this.facetsAdded
    for (let start = 0, end = view.byteLength; start < end; start += FACET_BYTES) {
      // The facet's normal is skipped.
      let offset = start + VECTOR_BYTES
      for (let corner = 0; corner < 3; corner++) {
        const x = view.getInt32(offset, true)
        const y = view.getInt32(offset + 4, true)
        const z = view.getInt32(offset + 8, true)
        let hash = Math.imul(x ^ (x >>> 16), 0x9e3779b1)
        hash = Math.imul(hash ^ (hash >>> 15) ^ y ^ (y >>> 16), 0x85ebca6b)
        hash = Math.imul(hash ^ (hash >>> 15) ^ z ^ (z >>> 16), 0xc2b2ae35)
        const slot = 4 * ((hash >>> 14) & slotMask)
        if (slots[slot + 3] === 0 || slots[slot] !== x || slots[slot + 1] !== y || slots[slot + 2] !== z) {
          positionBits.push(x)
          positionBits.push(y)
          positionBits.push(z)
          slots[slot] = x
          slots[slot + 1] = y
          slots[slot + 2] = z
          slots[slot + 3] = positionBits.length / 3
        }
        indices[3 * facet + corner] = slots[slot + 3] - 1
        offset += VECTOR_BYTES
      }
      const attributeWord = view.getUint16(start + ATTRIBUTE_WORD_OFFSET, true)
      if (attributeWord) {
        this.attributeWords ??= new Uint16Array(this.facetCount)
        this.attributeWords[facet] = attributeWord
      }
      facet++
    }
    this.facetsAdded = facet
  }
}
