// A primitive is drawn in chunks, each short enough for one slice of the scheduler. Each chunk of indices has a buffer
// of its own, so that it can be drawn while the next is still on its way. A corner is one entry in the list of indices,
// or one vertex of a primitive that has none.
import { createBufferFromTypedArray } from 'twgl.js'
import { elementCount, VERTICES_PER_ELEMENT, type Indices, type Primitive } from '@core/scene/scene'

/** A multiple of six, so that a chunk holds whole triangles, and whole lines. */
export const CHUNK_CORNERS = 6 << 14
/** What a draw call costs whatever it draws, in triangles' worth. */
const DRAW_CALL_COST = 100
/** WebGL takes this 16-bit index as a restart of the primitive, so no vertex can have it. */
const RESTART_INDEX = 0xffff

const cornerCount = (primitive: Primitive): number => elementCount(primitive) * VERTICES_PER_ELEMENT[primitive.mode]

export const chunkCount = (primitive: Primitive): number => Math.ceil(cornerCount(primitive) / CHUNK_CORNERS)

export const chunkCornerCount = (primitive: Primitive, chunk: number): number =>
  Math.min(CHUNK_CORNERS, cornerCount(primitive) - chunk * CHUNK_CORNERS)

/** The cost of drawing a chunk, in triangles' worth. */
export const chunkCost = (primitive: Primitive, chunk: number): number =>
  DRAW_CALL_COST + chunkCornerCount(primitive, chunk) / VERTICES_PER_ELEMENT[primitive.mode]

/** A chunk's indices, as a view of the same memory. */
export const chunkIndices = (indices: Indices, chunk: number): Indices =>
  indices.subarray(chunk * CHUNK_CORNERS, (chunk + 1) * CHUNK_CORNERS)

/** One chunk's indices on the GPU. */
export interface IndexChunk {
  buffer: WebGLBuffer
  /** `UNSIGNED_SHORT` or `UNSIGNED_INT`. */
  type: number
  /** The vertex that the indices count from. */
  baseVertex: number
}

const scratch = new Uint16Array(CHUNK_CORNERS)

/**
 * Rebases 32-bit indices so that they fit in 16 bits, or returns null if they span too many vertices. Most chunks keep
 * to a stretch of the vertices, and so need half the memory. The values are valid until the next call.
 */
function narrowIndices(indices: Uint32Array): { baseVertex: number; values: Uint16Array } | null {
  // The 16-bit range is centred on the chunk's middle index.
  const baseVertex = Math.max(0, indices[indices.length >> 1] - 0x8000)
  for (let i = 0; i < indices.length; i++) {
    const offset = indices[i] - baseVertex
    if (offset < 0 || offset >= RESTART_INDEX) return null
    scratch[i] = offset
  }
  return { baseVertex, values: scratch.subarray(0, indices.length) }
}

/** The index buffers of a GeometryStore. Primitives that share an array of indices share its buffers. */
export class IndexChunkStore {
  private readonly rebased = new Map<Indices, IndexChunk[]>()
  /** The chunks of primitives that the GPU may pose. deform.glsl needs each vertex's true number in `gl_VertexID`. */
  private readonly verbatim = new Map<Indices, IndexChunk[]>()

  constructor(private readonly gl: WebGL2RenderingContext) {}

  /** Whether a chunk's indices are uploaded. That is always so for a primitive without indices. */
  has(primitive: Primitive, chunk: number): boolean {
    return !primitive.indices || this.cacheFor(primitive).get(primitive.indices)?.[chunk] !== undefined
  }

  /**
   * A chunk's indices, or null if there are none. Uploading them, at the first call, binds them to the vertex array.
   */
  get(primitive: Primitive, chunk: number): IndexChunk | null {
    const { gl } = this
    const { indices } = primitive
    if (!indices) return null
    const cache = this.cacheFor(primitive)
    const chunks = cache.get(indices) ?? []
    if (chunks[chunk]) return chunks[chunk]

    const original = chunkIndices(indices, chunk)
    const narrowed = cache === this.rebased && original instanceof Uint32Array ? narrowIndices(original) : null
    const values = narrowed?.values ?? original
    chunks[chunk] = {
      buffer: createBufferFromTypedArray(gl, values, gl.ELEMENT_ARRAY_BUFFER),
      type: values instanceof Uint16Array ? gl.UNSIGNED_SHORT : gl.UNSIGNED_INT,
      baseVertex: narrowed?.baseVertex ?? 0,
    }
    cache.set(indices, chunks)
    return chunks[chunk]
  }

  dispose(): void {
    for (const cache of [this.rebased, this.verbatim]) {
      for (const { buffer } of [...cache.values()].flat()) this.gl.deleteBuffer(buffer)
      cache.clear()
    }
  }

  private cacheFor({ influences, targets }: Primitive): Map<Indices, IndexChunk[]> {
    return influences?.length || targets?.length ? this.verbatim : this.rebased
  }
}
