import { elementCount, vertexAtCorner, type Primitive } from './scene'

function hashInteger(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b)
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35)
  return twice ^ (twice >>> 16)
}

/**
 * Whether the triangles close up and face outward, so that no back face can be seen from outside. It takes one pass:
 * each edge adds a number made from its two places, and the same edge run the other way takes it off again.
 */
export function isSolid(primitive: Primitive): boolean {
  const { positions: p, bounds } = primitive
  const bits = new Int32Array(p.buffer, p.byteOffset, p.length)
  const keys = new Int32Array(p.length / 3)
  for (let vertex = 0, at = 0; vertex < keys.length; vertex++)
    // Minus zero is the same place as zero.
    for (let k = 0; k < 3; k++, at++) keys[vertex] = hashInteger(keys[vertex] + (p[at] === 0 ? 0 : bits[at]) + 1)
  let unmatched = 0
  let volume = 0
  for (let corner = 0, count = 3 * elementCount(primitive); corner < count; corner += 3) {
    const a = vertexAtCorner(primitive, corner)
    const b = vertexAtCorner(primitive, corner + 1)
    const c = vertexAtCorner(primitive, corner + 2)
    const first = keys[a]
    const second = keys[b]
    const third = keys[c]
    unmatched =
      (unmatched +
        Math.imul(first, (second >>> 7) - (third >>> 7)) +
        Math.imul(second, (third >>> 7) - (first >>> 7)) +
        Math.imul(third, (first >>> 7) - (second >>> 7))) |
      0
    const i = 3 * a
    const j = 3 * b
    const k = 3 * c
    const shadow = (p[j] - p[i]) * (p[k + 1] - p[i + 1]) - (p[k] - p[i]) * (p[j + 1] - p[i + 1])
    volume += shadow * (p[i + 2] + p[j + 2] + p[k + 2] - 3 * bounds.min[2])
  }
  return unmatched === 0 && volume > 0
}
