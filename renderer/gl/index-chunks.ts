// A primitive is drawn in runs, each short enough for one slice. Each run of indices has a buffer of its own, so that it
// can be drawn while the next is still on its way.
import { createBufferFromTypedArray } from 'twgl.js'
import { elementCount, VERTICES_PER_ELEMENT, type Indices, type Primitive } from '@core/scene/scene'

/** Whole triangles, and whole lines. */
export const CHUNK_CORNERS = 6 << 14
/** What a draw call costs, whatever it draws. */
const DRAW_CALL_COST = 100

const cornerCount = (primitive: Primitive): number => elementCount(primitive) * VERTICES_PER_ELEMENT[primitive.mode]

export const chunkCornerCount = (primitive: Primitive, run: number): number =>
  Math.min(CHUNK_CORNERS, cornerCount(primitive) - run * CHUNK_CORNERS)
export const chunkCount = (primitive: Primitive): number => Math.ceil(cornerCount(primitive) / CHUNK_CORNERS)
export const chunkCost = (primitive: Primitive, run: number): number =>
  DRAW_CALL_COST + chunkCornerCount(primitive, run) / VERTICES_PER_ELEMENT[primitive.mode]
export const chunkIndices = (indices: Indices, run: number): Indices =>
  indices.subarray(run * CHUNK_CORNERS, (run + 1) * CHUNK_CORNERS)

export interface IndexChunk {
  buffer: WebGLBuffer
  type: number
  /** The vertex that its indices count from. */
  baseVertex: number
}

const scratch = new Uint16Array(CHUNK_CORNERS)

/** Most runs keep to a stretch of the vertices, and so fit in half the memory. Null for one that does not. */
function narrowIndices(indices: Uint32Array): { base: number; values: Uint16Array } | null {
  const base = Math.max(0, indices[indices.length >> 1] - 0x8000)
  for (let i = 0; i < indices.length; i++) {
    const offset = indices[i] - base
    // WebGL takes 65535 as "start again".
    if (offset < 0 || offset >= 0xffff) return null
    scratch[i] = offset
  }
  return { base, values: scratch.subarray(0, indices.length) }
}

export class IndexChunkStore {
  private readonly rebased = new Map<Indices, IndexChunk[]>()
  /** Of primitives that the GPU may pose, which needs each vertex's own number. */
  private readonly verbatim = new Map<Indices, IndexChunk[]>()

  constructor(private readonly gl: WebGL2RenderingContext) {}

  has(primitive: Primitive, run: number): boolean {
    return !primitive.indices || this.cacheFor(primitive).get(primitive.indices)?.[run] !== undefined
  }

  /** Uploads it if need be, which binds it to the vertex array. */
  get(primitive: Primitive, run: number): IndexChunk | null {
    const { gl } = this
    const { indices } = primitive
    if (!indices) return null
    const lists = this.cacheFor(primitive)
    const runs = lists.get(indices) ?? []
    if (runs[run]) return runs[run]
    const own = chunkIndices(indices, run)
    const { base, values } = (lists === this.rebased && own instanceof Uint32Array && narrowIndices(own)) || {
      base: 0,
      values: own,
    }
    const buffer = createBufferFromTypedArray(gl, values, gl.ELEMENT_ARRAY_BUFFER)
    lists.set(indices, runs)
    return (runs[run] = {
      buffer,
      baseVertex: base,
      type: values instanceof Uint16Array ? gl.UNSIGNED_SHORT : gl.UNSIGNED_INT,
    })
  }

  dispose(): void {
    for (const lists of [this.rebased, this.verbatim]) {
      for (const { buffer } of [...lists.values()].flat()) this.gl.deleteBuffer(buffer)
      lists.clear()
    }
  }

  private cacheFor({ influences, targets }: Primitive): Map<Indices, IndexChunk[]> {
    return influences?.length || targets?.length ? this.verbatim : this.rebased
  }
}
