// A quick test of whether a primitive is a closed solid, whose back faces can be culled.
import { elementCount, vertexAtCorner, type Primitive } from './scene'

/** Scrambles a 32-bit integer with the finaliser of MurmurHash3. */
function hashInteger(value: number): number {
  let hash = Math.imul(value ^ (value >>> 16), 0x85ebca6b)
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35)
  return hash ^ (hash >>> 16)
}

/** Hashes each vertex's position, so that vertices that coincide get the same number. */
function hashPositions(positions: Float32Array): Int32Array {
  const bits = new Int32Array(positions.buffer, positions.byteOffset, positions.length)
  const hashes = new Int32Array(positions.length / 3)
  for (let vertex = 0; vertex < hashes.length; vertex++) {
    for (let i = 3 * vertex; i < 3 * vertex + 3; i++) {
      // Minus zero has other bits than zero, but is the same coordinate.
      const coordinateBits = positions[i] === 0 ? 0 : bits[i]
      hashes[vertex] = hashInteger(hashes[vertex] + coordinateBits + 1)
    }
  }
  return hashes
}

/**
 * Tells whether the triangles are closed and face outward, so that no back face can be seen from outside. It takes one
 * pass: each edge adds to a checksum a number made from its two ends, and the same edge in the opposite direction takes
 * it off again. A closed surface thus sums to zero, and it faces outward if its signed volume is positive.
 */
export function isSolid(primitive: Primitive): boolean {
  const { positions, bounds } = primitive
  const hashes = hashPositions(positions)
  const cornerCount = 3 * elementCount(primitive)
  let edgeChecksum = 0
  let volumeTimesSix = 0
  for (let corner = 0; corner < cornerCount; corner += 3) {
    const a = vertexAtCorner(primitive, corner)
    const b = vertexAtCorner(primitive, corner + 1)
    const c = vertexAtCorner(primitive, corner + 2)
    const hashA = hashes[a]
    const hashB = hashes[b]
    const hashC = hashes[c]
    // The edge from p to q adds p · (q >>> 7) − q · (p >>> 7). The three edges' terms are grouped by vertex.
    const termA = Math.imul(hashA, (hashB >>> 7) - (hashC >>> 7))
    const termB = Math.imul(hashB, (hashC >>> 7) - (hashA >>> 7))
    const termC = Math.imul(hashC, (hashA >>> 7) - (hashB >>> 7))
    edgeChecksum = (edgeChecksum + termA + termB + termC) | 0

    // Each triangle adds the signed volume of the prism between it and the box's lowest z.
    const abX = positions[3 * b] - positions[3 * a]
    const abY = positions[3 * b + 1] - positions[3 * a + 1]
    const acX = positions[3 * c] - positions[3 * a]
    const acY = positions[3 * c + 1] - positions[3 * a + 1]
    const heightSum = positions[3 * a + 2] + positions[3 * b + 2] + positions[3 * c + 2] - 3 * bounds.min[2]
    volumeTimesSix += (abX * acY - acX * abY) * heightSum
  }
  return edgeChecksum === 0 && volumeTimesSix > 0
}
