// Carries a Scene between processes. A message copies the whole buffer behind each typed array, and blocks its receiver
// while it is read. So the arrays are pooled, sent once however often they are used, and cut into pieces of a modest
// size. The rest of the Scene goes first, as slices of JSON. receiver.ts is the other end.
import { sumOf } from '../basics/collections'
import { Growable } from '../basics/growable'
import type { Scene } from './scene'

export const ARRAY_TYPES = { Uint8Array, Uint16Array, Uint32Array, Float32Array }
type ArrayType = keyof typeof ARRAY_TYPES
export type SceneArray = Uint8Array | Uint16Array | Uint32Array | Float32Array

/** What stands for a typed array in the JSON: its type, and where it lies among the pools. */
export interface ArrayPlacement {
  $array: [type: ArrayType, pool: number, byteOffset: number, length: number]
}

export type SceneMessage =
  /**
   * The first slice is the Scene without its nodes and meshes, and each later one holds some of those. `newPools` has
   * the size in bytes of each pool that this slice is the first to use.
   */
  | { kind: 'slice'; json: string; newPools: number[] }
  /** The slices are done, and this many bytes of arrays follow. */
  | { kind: 'total'; byteLength: number }
  /** A piece of a pool. */
  | { kind: 'bytes'; pool: number; byteOffset: number; bytes: Uint8Array }
  /** A piece of a pool of 32-bit indices, each sent in 16 bits as its difference from the one before. */
  | { kind: 'deltas'; pool: number; byteOffset: number; deltas: Int16Array; escapedIndices: Uint32Array }

/** The delta that stands for the next of `escapedIndices`, where a difference does not fit in 16 bits. */
export const DELTA_ESCAPE = -0x8000
/** A slice holds up to this many nodes, and as many meshes. */
const SLICE_ITEMS = 1000
const PIECE_BYTES = 2 << 20

const typeOf = (array: SceneArray): ArrayType => array[Symbol.toStringTag]
const bytesOf = (array: SceneArray): Uint8Array => new Uint8Array(array.buffer, array.byteOffset, array.byteLength)

/**
 * Writes each index's difference from the one before to `deltas`. Returns the indices whose difference does not fit.
 */
function encodeDeltas(indices: Uint32Array, deltas: Int16Array): Uint32Array {
  const escapedIndices = new Growable(Uint32Array)
  let previous = 0
  for (let i = 0; i < indices.length; i++) {
    const delta = indices[i] - previous
    previous = indices[i]
    if (delta > DELTA_ESCAPE && delta < -DELTA_ESCAPE) {
      deltas[i] = delta
    } else {
      deltas[i] = DELTA_ESCAPE
      escapedIndices.push(indices[i])
    }
  }
  return escapedIndices.view().slice()
}

/** A block of memory that holds small arrays up to one piece in all, or a single large array. */
interface Pool {
  byteLength: number
  members: { array: SceneArray; byteOffset: number }[]
}

/** Turns parts of a Scene into JSON slices, and gives each typed array that it meets a place in a pool. */
class SliceEncoder {
  readonly pools: Pool[] = []
  private readonly placements = new Map<SceneArray, ArrayPlacement>()

  constructor(private readonly pieceBytes: number) {}

  encodeSlice(content: Partial<Scene>): SceneMessage {
    const poolsBefore = this.pools.length
    const json = JSON.stringify(this.encode(content))
    // A pool that is not full may fill up with later slices, so it is announced at the size of a whole piece.
    const newPools = this.pools.slice(poolsBefore).map(({ byteLength }) => Math.max(byteLength, this.pieceBytes))
    return { kind: 'slice', json, newPools }
  }

  /**
   * Copies a value, with placeholders for what JSON cannot hold: typed arrays, infinities and NaN. This is several
   * times quicker than a replacer for `JSON.stringify`, which is called for every number.
   */
  private encode(value: unknown): unknown {
    if (typeof value === 'number') return Number.isFinite(value) ? value : { $number: String(value) }
    if (typeof value !== 'object' || value === null) return value
    if (ArrayBuffer.isView(value)) return this.placements.get(value as SceneArray) ?? this.place(value as SceneArray)
    if (Array.isArray(value)) return value.every(Number.isFinite) ? value : value.map(this.encode, this)
    const fields: Record<string, unknown> = { ...value }
    for (const key in fields) fields[key] = this.encode(fields[key])
    return fields
  }

  private place(array: SceneArray): ArrayPlacement {
    const paddedBytes = Math.ceil(array.byteLength / 4) * 4
    let pool = this.pools.at(-1)
    if (!pool || pool.byteLength + paddedBytes > this.pieceBytes) {
      pool = { byteLength: 0, members: [] }
      this.pools.push(pool)
    }
    const placement: ArrayPlacement = { $array: [typeOf(array), this.pools.length - 1, pool.byteLength, array.length] }
    pool.members.push({ array, byteOffset: pool.byteLength })
    pool.byteLength += paddedBytes
    this.placements.set(array, placement)
    return placement
  }
}

/** Yields the contents of the pools, in order and in pieces. A pool of one Uint32Array is delta-coded. */
function* packPools(pools: readonly Pool[], pieceBytes: number): Generator<SceneMessage> {
  const reusedBytes = new Uint8Array(pieceBytes)
  const reusedDeltas = new Int16Array(pieceBytes / 4)
  for (const [pool, { byteLength, members }] of pools.entries()) {
    const [{ array: firstArray }] = members
    for (let start = 0; start < byteLength; start += pieceBytes) {
      const size = Math.min(pieceBytes, byteLength - start)
      if (members.length === 1 && firstArray instanceof Uint32Array) {
        const deltas = size === pieceBytes ? reusedDeltas : new Int16Array(size / 4)
        const escapedIndices = encodeDeltas(firstArray.subarray(start / 4, (start + size) / 4), deltas)
        yield { kind: 'deltas', pool, byteOffset: start, deltas, escapedIndices }
        continue
      }
      const bytes = size === pieceBytes ? reusedBytes : new Uint8Array(size)
      for (const { array, byteOffset } of members) {
        bytes.set(bytesOf(array).subarray(start, start + pieceBytes), byteOffset)
      }
      yield { kind: 'bytes', pool, byteOffset: start, bytes }
    }
  }
}

/**
 * Yields the messages that carry a Scene. Send each before asking for the next: they reuse their memory, because fresh
 * memory is slow to get.
 */
export function* packScene(scene: Scene, pieceBytes = PIECE_BYTES): Generator<SceneMessage> {
  const { nodes, meshes } = scene
  const encoder = new SliceEncoder(pieceBytes)
  yield encoder.encodeSlice({ ...scene, nodes: [], meshes: [] })
  for (let start = 0; start < Math.max(nodes.length, meshes.length); start += SLICE_ITEMS) {
    const end = start + SLICE_ITEMS
    yield encoder.encodeSlice({ nodes: nodes.slice(start, end), meshes: meshes.slice(start, end) })
  }
  yield { kind: 'total', byteLength: sumOf(encoder.pools, (pool) => pool.byteLength) }
  yield* packPools(encoder.pools, pieceBytes)
}
