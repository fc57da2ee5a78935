import { Growable } from '@core/basics/growable'

/** Small enough to stay in the processor's cache. */
const MOST_SLOTS = 1 << 18

/**
 * Gives corners in the same place one vertex. Each facet is three corners of three float32s and a spare 16 bits,
 * `stride` bytes after the last. `spareBits` are those that any facet has set.
 * Only recent places are remembered, since neighbours come close together in a file: one that is forgotten costs
 * a second vertex, and nothing else.
 */
export function weldFacets(
  view: DataView,
  first: number,
  stride: number,
  count: number,
  progress: (fraction: number) => void,
): { positions: Float32Array; indices: Uint32Array; spareBits: number } {
  const mask = Math.min(MOST_SLOTS, 2 ** Math.ceil(Math.log2(64 * count + 1))) - 1
  // For each slot, a place's bits and its vertex plus one.
  const slots = new Int32Array(4 * (mask + 1))
  const indices = new Uint32Array(3 * count)
  const bits = new Growable(Int32Array, 2 * count)
  let spareBits = 0
  for (let facet = 0; facet < count; facet++) {
    for (let corner = 0, at = first + facet * stride; corner < 3; corner++, at += 12) {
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
    spareBits |= view.getUint16(first + facet * stride + 36, true)
    if ((facet & 0xffff) === 0) progress(facet / count)
  }
  return { positions: new Float32Array(bits.values.buffer, 0, bits.length), indices, spareBits }
}
