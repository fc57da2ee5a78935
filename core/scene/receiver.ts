// Receives the messages of transfer.ts in the window, and puts the Scene together again. The Scene can be used before
// its arrays are filled, by code that waits for each array with `whenArrived`.
import type { Scene } from './scene'
import { ARRAY_TYPES, DELTA_ESCAPE, type ArrayPlacement, type SceneArray, type SceneMessage } from './transfer'

/** A Scene in a form that costs almost nothing to hand to a worker: its pools of shared memory, and its JSON slices. */
export interface PackedScene {
  pools: Uint8Array[]
  slices: string[]
}

/** Undoes the delta coding of a 'deltas' message, writing into `indices`. */
function decodeDeltas(deltas: Int16Array, escapedIndices: Uint32Array, indices: Uint32Array): void {
  let index = 0
  let nextEscaped = 0
  for (let i = 0; i < deltas.length; i++) {
    index = deltas[i] === DELTA_ESCAPE ? escapedIndices[nextEscaped++] : index + deltas[i]
    indices[i] = index
  }
}

/** Builds a Scene, slice by slice, on pools that need not be filled yet. */
class SceneBuilder {
  scene: Scene | null = null
  /** One view for each placement, so that an array that was shared in the sender is shared here too. */
  private readonly arrays = new Map<string, SceneArray>()

  constructor(private readonly pools: readonly Uint8Array[]) {}

  add(json: string): void {
    const slice = this.revive(JSON.parse(json)) as Scene
    this.scene?.nodes.push(...slice.nodes)
    this.scene?.meshes.push(...slice.meshes)
    this.scene ??= slice
  }

  /**
   * Replaces the placeholders in parsed JSON with typed arrays and numbers, in place. This is several times quicker
   * than a reviver for `JSON.parse`, which is called for every number.
   */
  private revive(value: object): unknown {
    if ('$number' in value) return Number(value.$number)
    if ('$array' in value) {
      const [type, pool, byteOffset, length] = (value as ArrayPlacement).$array
      const key = `${pool} ${byteOffset} ${length} ${type}`
      if (!this.arrays.has(key)) {
        this.arrays.set(key, new ARRAY_TYPES[type](this.pools[pool].buffer as ArrayBuffer, byteOffset, length))
      }
      return this.arrays.get(key)
    }
    const fields = value as Record<string | number, unknown>
    for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
      const field = fields[key]
      if (typeof field === 'object' && field !== null) fields[key] = this.revive(field)
    }
    return value
  }
}

const packedScenes = new WeakMap<Scene, PackedScene>()

/** Returns the packed form of a Scene, which it has only if it came through a SceneReceiver. */
export const packedSceneOf = (scene: Scene): PackedScene | undefined => packedScenes.get(scene)

/** Rebuilds a Scene on its shared pools, without copying any array. */
export function unpackScene({ pools, slices }: PackedScene): Scene | null {
  const builder = new SceneBuilder(pools)
  for (const json of slices) builder.add(json)
  return builder.scene
}

/** How far a pool has been filled from its start, and who waits for it to be filled up to a byte offset. */
interface PoolProgress {
  filledBytes: number
  waiters: { end: number; resolve(): void }[]
}

const progressByPool = new WeakMap<ArrayBufferLike, PoolProgress>()
const arrivalByScene = new WeakMap<Scene, Promise<unknown>>()

/**
 * Returns a promise that resolves when an array of a Scene has been filled, or undefined if it has been already. If the
 * transfer fails, the promise never settles.
 */
export function whenArrived({ buffer, byteOffset, byteLength }: ArrayBufferView): Promise<void> | undefined {
  const progress = progressByPool.get(buffer)
  const end = byteOffset + byteLength
  if (!progress || progress.filledBytes >= end || byteLength === 0) return undefined
  return new Promise((resolve) => progress.waiters.push({ end, resolve }))
}

/** Resolves when all of a Scene's arrays have been filled, and rejects if the transfer fails. */
export const whenSceneArrived = (scene: Scene): Promise<unknown> => arrivalByScene.get(scene) ?? Promise.resolve()

/** Puts a Scene together again from the messages of `packScene`, in their order, in memory that workers can share. */
export class SceneReceiver {
  /** The Scene, once its nodes and meshes are all there. Its arrays may still be empty. */
  scene: Scene | null = null
  private readonly packed: PackedScene = { pools: [], slices: [] }
  private readonly builder = new SceneBuilder(this.packed.pools)
  private expectedBytes = Infinity
  private receivedBytes = 0

  /** `arrival` is the promise that `whenSceneArrived` will return for the Scene. */
  constructor(private readonly arrival: Promise<unknown> = Promise.resolve()) {}

  /** The share of the arrays' bytes that has arrived, in 0..1. */
  get fraction(): number {
    return this.expectedBytes > 0 ? this.receivedBytes / this.expectedBytes : 0
  }

  /** Takes the next message. Returns the Scene once all of it has arrived, and null until then. */
  receive(message: SceneMessage): Scene | null {
    if (message.kind === 'total') this.finishSlices(message.byteLength)
    else if (message.kind === 'slice') this.addSlice(message.json, message.newPools)
    else this.fill(message)
    return this.receivedBytes < this.expectedBytes ? null : this.scene
  }

  private addSlice(json: string, newPools: readonly number[]): void {
    for (const size of newPools) {
      const buffer = new SharedArrayBuffer(size)
      progressByPool.set(buffer, { filledBytes: 0, waiters: [] })
      this.packed.pools.push(new Uint8Array(buffer))
    }
    this.packed.slices.push(json)
    this.builder.add(json)
  }

  private finishSlices(byteLength: number): void {
    this.expectedBytes = byteLength
    this.scene = this.builder.scene
    if (!this.scene) return
    packedScenes.set(this.scene, this.packed)
    arrivalByScene.set(this.scene, this.arrival)
  }

  private fill(message: Extract<SceneMessage, { pool: number }>): void {
    const pool = this.packed.pools[message.pool]
    if (message.kind === 'bytes') pool.set(message.bytes, message.byteOffset)
    else decodeDeltas(message.deltas, message.escapedIndices, new Uint32Array(pool.buffer, message.byteOffset))
    const byteLength = message.kind === 'bytes' ? message.bytes.length : 4 * message.deltas.length
    this.receivedBytes += byteLength
    const progress = progressByPool.get(pool.buffer)
    if (!progress) return
    progress.filledBytes = message.byteOffset + byteLength
    for (const { end, resolve } of progress.waiters) if (end <= progress.filledBytes) resolve()
    progress.waiters = progress.waiters.filter(({ end }) => end > progress.filledBytes)
  }
}
