// A primitive is drawn in runs, each short enough for one slice. Each run of indices has a buffer of its own, so that it
// can be drawn while the next is still on its way.
import { createBufferFromTypedArray } from 'twgl.js'
import { elementCount, VERTICES_PER_ELEMENT, type Indices, type Primitive } from '@core/scene/scene'

/** Whole triangles, and whole lines. */
export const RUN_CORNERS = 6 << 14
/** What a draw call costs, whatever it draws. */
const CALL_COST = 100

const cornerCount = (primitive: Primitive): number => elementCount(primitive) * VERTICES_PER_ELEMENT[primitive.mode]

export const cornersIn = (primitive: Primitive, run: number): number =>
  Math.min(RUN_CORNERS, cornerCount(primitive) - run * RUN_CORNERS)
export const runCount = (primitive: Primitive): number => Math.ceil(cornerCount(primitive) / RUN_CORNERS)
export const costOfRun = (primitive: Primitive, run: number): number =>
  CALL_COST + cornersIn(primitive, run) / VERTICES_PER_ELEMENT[primitive.mode]
export const indicesIn = (indices: Indices, run: number): Indices =>
  indices.subarray(run * RUN_CORNERS, (run + 1) * RUN_CORNERS)

export interface IndexRun {
  buffer: WebGLBuffer
  type: number
  /** The vertex that its indices count from. */
  base: number
}

const scratch = new Uint16Array(RUN_CORNERS)

/** Most runs keep to a stretch of the vertices, and so fit in half the memory. Null for one that does not. */
function narrowed(indices: Uint32Array): { base: number; values: Uint16Array } | null {
  const base = Math.max(0, indices[indices.length >> 1] - 0x8000)
  for (let i = 0; i < indices.length; i++) {
    const offset = indices[i] - base
    // WebGL takes 65535 as "start again".
    if (offset < 0 || offset >= 0xffff) return null
    scratch[i] = offset
  }
  return { base, values: scratch.subarray(0, indices.length) }
}

export class IndexRuns {
  private readonly counted = new Map<Indices, IndexRun[]>()
  /** Of primitives that the GPU may pose, which needs each vertex's own number. */
  private readonly verbatim = new Map<Indices, IndexRun[]>()

  constructor(private readonly gl: WebGL2RenderingContext) {}

  has(primitive: Primitive, run: number): boolean {
    return !primitive.indices || this.listsFor(primitive).get(primitive.indices)?.[run] !== undefined
  }

  /** Uploads it if need be, which binds it to the vertex array. */
  of(primitive: Primitive, run: number): IndexRun | null {
    const { gl } = this
    const { indices } = primitive
    if (!indices) return null
    const lists = this.listsFor(primitive)
    const runs = lists.get(indices) ?? []
    if (runs[run]) return runs[run]
    const own = indicesIn(indices, run)
    const { base, values } = (lists === this.counted && own instanceof Uint32Array && narrowed(own)) || {
      base: 0,
      values: own,
    }
    const buffer = createBufferFromTypedArray(gl, values, gl.ELEMENT_ARRAY_BUFFER)
    lists.set(indices, runs)
    return (runs[run] = { buffer, base, type: values instanceof Uint16Array ? gl.UNSIGNED_SHORT : gl.UNSIGNED_INT })
  }

  dispose(): void {
    for (const lists of [this.counted, this.verbatim]) {
      for (const { buffer } of [...lists.values()].flat()) this.gl.deleteBuffer(buffer)
      lists.clear()
    }
  }

  private listsFor({ influences, targets }: Primitive): Map<Indices, IndexRun[]> {
    return influences?.length || targets?.length ? this.verbatim : this.counted
  }
}
