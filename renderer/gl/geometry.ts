import { createBufferFromTypedArray } from 'twgl.js'
import { elementCount, VERTICES_PER_ELEMENT, type Indices, type Primitive } from '@core/scene/scene'
import { gpuCaughtUp, nextTask } from './pause'

const GL = WebGL2RenderingContext
const [MOST_AT_ONCE, PIECE_BYTES] = [12 << 20, 4 << 20]
/** Whole triangles, and whole lines. */
const RUN_INDICES = 6 << 15
/** Flushing keeps a driver from binning many triangles at once. On llvmpipe it saves 200 MB at 10 million, for 8% more time. */
const MOST_UNFLUSHED_RUNS = 32
const MODES = { triangles: GL.TRIANGLES, lines: GL.LINES, points: GL.POINTS }

/** In the order of the locations in surface.vert, each with its size. */
const attributesOf = ({ positions, normals, tangents, colors, uvs }: Primitive): [ArrayBufferView | null, number][] => [
  [positions, 3],
  [normals, 3],
  [tangents, 4],
  [colors, 4],
  ...uvs.map((set): [Float32Array, number] => [set, 2]),
]

interface Held {
  /** The one whose arrays name the buffers, and the one whose values they hold now. */
  first: Primitive
  latest: Primitive
  vertexArray: WebGLVertexArrayObject
  runs: readonly Indices[]
}

/** Primitives on one context. An array that several of them share is uploaded once. */
export class GeometryStore {
  private readonly buffers = new Map<ArrayBufferView, WebGLBuffer>()
  private readonly runs = new Map<Indices, Indices[]>()
  private readonly held = new Map<unknown, Held>()

  constructor(private readonly gl: WebGL2RenderingContext) {}

  /** Large arrays go up in pieces, since a call waits while the driver is behind. */
  async upload(primitive: Primitive, signal?: AbortSignal): Promise<void> {
    const { gl } = this
    const runs = this.runsOf(primitive)
    for (const run of runs.length > 1 ? runs : []) {
      if (this.buffers.has(run)) continue
      gl.bindVertexArray(null)
      this.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, run)
      await nextTask()
      signal?.throwIfAborted()
    }
    for (const [array] of attributesOf(primitive)) {
      if (!array || array.byteLength <= PIECE_BYTES || this.buffers.has(array)) continue
      if (array.byteLength > MOST_AT_ONCE) await this.uploadInPieces(array, signal)
      else this.bindBuffer(gl.ARRAY_BUFFER, array)
      await nextTask()
    }
    this.bind(primitive)
  }

  /** Geometry that changes, but keeps its sizes, gives an `owner`, whose buffers are then filled again. */
  draw(primitive: Primitive, owner?: unknown): void {
    const { gl } = this
    const { mode, indices } = primitive
    const { runs } = this.bind(primitive, owner)
    const count = elementCount(primitive) * VERTICES_PER_ELEMENT[mode]
    const type = indices instanceof Uint16Array ? gl.UNSIGNED_SHORT : gl.UNSIGNED_INT
    if (!indices) return gl.drawArrays(MODES[mode], 0, count)
    if (runs.length === 1) return gl.drawElements(MODES[mode], count, type, 0)
    runs.forEach((run, i) => {
      this.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, run)
      gl.drawElements(MODES[mode], Math.min(RUN_INDICES, count - i * RUN_INDICES), type, 0)
      if (runs.length > MOST_UNFLUSHED_RUNS) gl.flush()
    })
  }

  dispose(): void {
    for (const { vertexArray } of this.held.values()) this.gl.deleteVertexArray(vertexArray)
    for (const buffer of this.buffers.values()) this.gl.deleteBuffer(buffer)
    this.held.clear()
    this.buffers.clear()
    this.runs.clear()
  }

  private bind(primitive: Primitive, owner: unknown = primitive): Held {
    const { gl } = this
    const held = this.held.get(owner) ?? this.create(primitive, owner)
    gl.bindVertexArray(held.vertexArray)
    if (held.latest === primitive) return held
    const [names, before] = [attributesOf(held.first), attributesOf(held.latest)]
    attributesOf(primitive).forEach(([values], location) => {
      const [name] = names[location]
      if (!name || !values || values === before[location][0]) return
      this.bindBuffer(gl.ARRAY_BUFFER, name)
      gl.bufferSubData(gl.ARRAY_BUFFER, 0, values)
    })
    held.latest = primitive
    return held
  }

  /** Each run has a buffer of its own, which spares the driver clearing a large one before it is filled. */
  private runsOf({ indices }: Primitive): Indices[] {
    if (!indices || indices.length <= RUN_INDICES) return indices ? [indices] : []
    const runs =
      this.runs.get(indices) ??
      Array.from({ length: Math.ceil(indices.length / RUN_INDICES) }, (_, i) =>
        indices.subarray(i * RUN_INDICES, (i + 1) * RUN_INDICES),
      )
    this.runs.set(indices, runs)
    return runs
  }

  private async uploadInPieces(array: ArrayBufferView, signal?: AbortSignal): Promise<void> {
    const { gl } = this
    const buffer = gl.createBuffer()
    this.buffers.set(array, buffer)
    gl.bindBuffer(gl.ARRAY_BUFFER, buffer)
    gl.bufferData(gl.ARRAY_BUFFER, array.byteLength, gl.STATIC_DRAW)
    await gpuCaughtUp(gl)
    for (let at = 0; at < array.byteLength; at += PIECE_BYTES) {
      await nextTask()
      signal?.throwIfAborted()
      const piece = new Uint8Array(array.buffer, array.byteOffset + at, Math.min(PIECE_BYTES, array.byteLength - at))
      gl.bindBuffer(gl.ARRAY_BUFFER, buffer)
      gl.bufferSubData(gl.ARRAY_BUFFER, at, piece)
    }
  }

  private bindBuffer(target: number, array: ArrayBufferView): void {
    const buffer = this.buffers.get(array) ?? createBufferFromTypedArray(this.gl, array, target)
    this.buffers.set(array, buffer)
    this.gl.bindBuffer(target, buffer)
  }

  private create(primitive: Primitive, owner: unknown): Held {
    const { gl } = this
    const held = {
      first: primitive,
      latest: primitive,
      vertexArray: gl.createVertexArray(),
      runs: this.runsOf(primitive),
    }
    this.held.set(owner, held)
    gl.bindVertexArray(held.vertexArray)
    attributesOf(primitive).forEach(([array, size], location) => {
      if (!array) return
      const isBytes = array instanceof Uint8Array
      this.bindBuffer(gl.ARRAY_BUFFER, array)
      gl.enableVertexAttribArray(location)
      gl.vertexAttribPointer(location, size, isBytes ? gl.UNSIGNED_BYTE : gl.FLOAT, isBytes, 0, 0)
    })
    if (held.runs.length === 1) this.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, held.runs[0])
    return held
  }
}
