// Carries a Scene between processes. A message copies the whole buffer behind each typed array and blocks its receiver
// while it is read, so arrays are pooled, sent once however often they are used, and cut into pieces of a modest size.
import { Growable } from '../basics/growable'
import type { Scene } from './scene'

export const ARRAY_TYPES = { Uint8Array, Uint16Array, Uint32Array, Float32Array }
type ArrayType = keyof typeof ARRAY_TYPES
export type SceneArray = Uint8Array | Uint16Array | Uint32Array | Float32Array

/** In the JSON, this stands for a typed array. */
export interface ArrayPlacement {
  $array: [type: ArrayType, pool: number, byteOffset: number, length: number]
}

export type SceneMessage =
  /** The first is the Scene without its nodes and meshes. The others each hold some of those. */
  | { kind: 'slice'; json: string; newPools: number[] }
  /** The slices are done, and this many bytes follow. */
  | { kind: 'total'; byteLength: number }
  | { kind: 'bytes'; pool: number; byteOffset: number; bytes: Uint8Array }
  /** Indices, each as its step from the last. LEAP stands for the next of `leaps`, which are whole indices. */
  | { kind: 'steps'; pool: number; byteOffset: number; steps: Int16Array; leaps: Uint32Array }

export const DELTA_ESCAPE = -0x8000
const SLICE_ITEMS = 1000
const PIECE_BYTES = 2 << 20

const typeOf = (array: SceneArray): ArrayType => array[Symbol.toStringTag]
const bytesOf = (array: SceneArray): Uint8Array => new Uint8Array(array.buffer, array.byteOffset, array.byteLength)

function encodeDeltas(indices: Uint32Array, steps: Int16Array): Uint32Array {
  const leaps = new Growable(Uint32Array)
  for (let i = 0, last = 0; i < indices.length; last = indices[i++]) {
    const step = indices[i] - last
    steps[i] = step > DELTA_ESCAPE && step < -DELTA_ESCAPE ? step : (leaps.push(indices[i]), DELTA_ESCAPE)
  }
  return leaps.view().slice()
}

/** A message is good only until the next is asked for: fresh memory is slow to get, so theirs is used again. */
export function* packScene(scene: Scene, pieceBytes = PIECE_BYTES): Generator<SceneMessage> {
  // A pool holds small arrays up to one piece in all, or a single large array.
  const poolSizes: number[] = []
  const pools: { array: SceneArray; byteOffset: number }[][] = []
  const placements = new Map<SceneArray, ArrayPlacement>()
  function place(array: SceneArray): ArrayPlacement {
    const size = Math.ceil(array.byteLength / 4) * 4
    if (pools.length === 0 || poolSizes[pools.length - 1] + size > pieceBytes) {
      pools.push([])
      poolSizes.push(0)
    }
    const pool = pools.length - 1
    const placement: ArrayPlacement = { $array: [typeOf(array), pool, poolSizes[pool], array.length] }
    pools[pool].push({ array, byteOffset: poolSizes[pool] })
    poolSizes[pool] += size
    placements.set(array, placement)
    return placement
  }
  /** Several times quicker than a replacer, which is called for every number. */
  function encode(value: unknown): unknown {
    // JSON has no word for these.
    if (typeof value === 'number') return Number.isFinite(value) ? value : { $number: String(value) }
    if (typeof value !== 'object' || value === null) return value
    if (ArrayBuffer.isView(value)) return placements.get(value as SceneArray) ?? place(value as SceneArray)
    if (Array.isArray(value)) return value.every(Number.isFinite) ? value : value.map(encode)
    const fields: Record<string, unknown> = { ...value }
    for (const key in fields) fields[key] = encode(fields[key])
    return fields
  }

  let announced = 0
  function slice(part: Partial<Scene>): SceneMessage {
    const json = JSON.stringify(encode(part))
    // A pool that is not full may yet fill up.
    const newPools = poolSizes.slice(announced).map((size) => Math.max(size, pieceBytes))
    announced = poolSizes.length
    return { kind: 'slice', json, newPools }
  }

  yield slice({ ...scene, nodes: [], meshes: [] })
  for (let at = 0; at < Math.max(scene.nodes.length, scene.meshes.length); at += SLICE_ITEMS)
    yield slice({ nodes: scene.nodes.slice(at, at + SLICE_ITEMS), meshes: scene.meshes.slice(at, at + SLICE_ITEMS) })
  yield { kind: 'total', byteLength: poolSizes.reduce((sum, size) => sum + size, 0) }

  const wholeBytes = new Uint8Array(pieceBytes)
  const wholeSteps = new Int16Array(pieceBytes / 4)
  for (const [pool, members] of pools.entries()) {
    for (let start = 0; start < poolSizes[pool]; start += pieceBytes) {
      const size = Math.min(pieceBytes, poolSizes[pool] - start)
      const [{ array: first }] = members
      if (members.length === 1 && first instanceof Uint32Array) {
        const steps = size === pieceBytes ? wholeSteps : new Int16Array(size / 4)
        const leaps = encodeDeltas(first.subarray(start / 4, (start + size) / 4), steps)
        yield { kind: 'steps', pool, byteOffset: start, steps, leaps }
        continue
      }
      const bytes = size === pieceBytes ? wholeBytes : new Uint8Array(size)
      for (const { array, byteOffset } of members)
        bytes.set(bytesOf(array).subarray(start, start + pieceBytes), byteOffset)
      yield { kind: 'bytes', pool, byteOffset: start, bytes }
    }
  }
}
