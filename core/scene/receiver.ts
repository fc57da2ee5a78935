// The window's end of transfer.ts. A Scene can be used before its arrays are filled, by those who wait for each.
import type { Scene } from './scene'
import { ARRAY_TYPES, DELTA_ESCAPE, type ArrayPlacement, type SceneArray, type SceneMessage } from './transfer'

/** A Scene in a form that costs almost nothing to hand to a worker. */
export interface PackedScene {
  pools: Uint8Array[]
  slices: string[]
}

function decodeDeltas(steps: Int16Array, leaps: Uint32Array, indices: Uint32Array): void {
  for (let i = 0, last = 0, leap = 0; i < steps.length; i++)
    indices[i] = last = steps[i] === DELTA_ESCAPE ? leaps[leap++] : last + steps[i]
}

/** Builds a Scene, slice by slice, on pools that need not be filled yet. */
class SceneBuilder {
  scene: Scene | null = null
  private readonly arrays = new Map<string, SceneArray>()

  constructor(private readonly pools: readonly Uint8Array[]) {}

  add(json: string): void {
    const slice = this.revive(JSON.parse(json)) as Scene
    this.scene?.nodes.push(...slice.nodes)
    this.scene?.meshes.push(...slice.meshes)
    this.scene ??= slice
  }

  /** Several times quicker than a reviver, which is called for every number. */
  private revive(value: object): unknown {
    if ('$number' in value) return Number(value.$number)
    if ('$array' in value) {
      const [type, pool, byteOffset, length] = (value as ArrayPlacement).$array
      const key = `${pool} ${byteOffset} ${length} ${type}`
      if (!this.arrays.has(key))
        this.arrays.set(key, new ARRAY_TYPES[type](this.pools[pool].buffer as ArrayBuffer, byteOffset, length))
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

/** Of a Scene that came through a SceneReceiver. */
export const packedSceneOf = (scene: Scene): PackedScene | undefined => packedScenes.get(scene)

export function unpackScene({ pools, slices }: PackedScene): Scene | null {
  const builder = new SceneBuilder(pools)
  for (const json of slices) builder.add(json)
  return builder.scene
}

interface PoolProgress {
  bytes: number
  waiting: { end: number; resolve(): void }[]
}

const progressByPool = new WeakMap<ArrayBufferLike, PoolProgress>()
const arrivalByScene = new WeakMap<Scene, Promise<unknown>>()

/** Undefined if it is there already. If the transfer fails, it never settles. */
export function whenArrived({ buffer, byteOffset, byteLength }: ArrayBufferView): Promise<void> | undefined {
  const filling = progressByPool.get(buffer)
  const end = byteOffset + byteLength
  if (!filling || filling.bytes >= end || byteLength === 0) return undefined
  return new Promise((resolve) => filling.waiting.push({ end, resolve }))
}

/** Rejects if the transfer fails. */
export const whenSceneArrived = (scene: Scene): Promise<unknown> => arrivalByScene.get(scene) ?? Promise.resolve()

/** Puts a Scene together again from the messages of `packScene`, in their order, in memory that workers can share. */
export class SceneReceiver {
  /** Once its nodes and meshes are all there. */
  scene: Scene | null = null
  private readonly packed: PackedScene = { pools: [], slices: [] }
  private readonly builder = new SceneBuilder(this.packed.pools)
  private expectedBytes = Infinity
  private receivedBytes = 0

  /** `arrival` is what `whenWhole` is to give for the Scene. */
  constructor(private readonly arrival: Promise<unknown> = Promise.resolve()) {}

  get fraction(): number {
    return this.expectedBytes > 0 ? this.receivedBytes / this.expectedBytes : 0
  }

  /** Returns the Scene once it is whole. */
  receive(message: SceneMessage): Scene | null {
    if (message.kind === 'total') this.announce(message.byteLength)
    else if (message.kind === 'slice') this.addSlice(message.json, message.newPools)
    else this.fill(message)
    return this.receivedBytes < this.expectedBytes ? null : this.scene
  }

  private addSlice(json: string, newPools: readonly number[]): void {
    for (const size of newPools) {
      const buffer = new SharedArrayBuffer(size)
      progressByPool.set(buffer, { bytes: 0, waiting: [] })
      this.packed.pools.push(new Uint8Array(buffer))
    }
    this.packed.slices.push(json)
    this.builder.add(json)
  }

  private announce(byteLength: number): void {
    this.expectedBytes = byteLength
    this.scene = this.builder.scene
    if (!this.scene) return
    packedScenes.set(this.scene, this.packed)
    arrivalByScene.set(this.scene, this.arrival)
  }

  private fill(message: Extract<SceneMessage, { pool: number }>): void {
    const pool = this.packed.pools[message.pool]
    if (message.kind === 'bytes') pool.set(message.bytes, message.byteOffset)
    else decodeDeltas(message.steps, message.leaps, new Uint32Array(pool.buffer, message.byteOffset))
    const size = message.kind === 'bytes' ? message.bytes.length : 4 * message.steps.length
    this.receivedBytes += size
    const filling = progressByPool.get(pool.buffer)
    if (!filling) return
    filling.bytes = message.byteOffset + size
    filling.waiting = filling.waiting.filter(({ end, resolve }) => end > filling.bytes || void resolve())
  }
}
