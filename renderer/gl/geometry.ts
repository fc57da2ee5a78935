import { createBufferFromTypedArray } from 'twgl.js'
import { whenArrived } from '@core/scene/receiver'
import type { Primitive } from '@core/scene/scene'
import type { GpuTask } from './frames/gpu-task'
import { GL } from './gl-enums'
import { GpuResource } from './gpu-resource'
import { CHUNK_CORNERS, chunkCornerCount, chunkCount, chunkIndices, IndexChunkStore } from './index-chunks'

const UPLOAD_PIECE_BYTES = 2 << 20
const MODES = { triangles: GL.TRIANGLES, lines: GL.LINES, points: GL.POINTS }

/** In the order of the locations in surface.vert, each with its size. */
const attributesOf = ({ positions, normals, tangents, colors, uvs }: Primitive): [ArrayBufferView | null, number][] => [
  [positions, 3],
  [normals, 3],
  [tangents, 4],
  [colors, 4],
  ...uvs.map((set): [Float32Array, number] => [set, 2]),
]

interface VertexArrayEntry {
  /** The one whose arrays name the buffers, and the one whose values they hold now. */
  first: Primitive
  latest: Primitive
  vertexArray: WebGLVertexArrayObject
  /** The vertex that its attributes begin at. */
  baseVertex: number
}

/** Primitives on one context. An array that several of them share is uploaded once. */
export class GeometryStore extends GpuResource {
  private readonly buffers = new Map<ArrayBufferView, WebGLBuffer>()
  /** The bytes so far, of those that go up in pieces. */
  private readonly uploadedBytes = new Map<ArrayBufferView, number>()
  private readonly indexChunks: IndexChunkStore
  private readonly vertexArrays = new Map<unknown, VertexArrayEntry>()

  constructor(private readonly gl: WebGL2RenderingContext) {
    super()
    this.indexChunks = new IndexChunkStore(gl)
  }

  has(primitive: Primitive, run: number): boolean {
    return this.vertexArrays.has(primitive) && this.indexChunks.has(primitive, run)
  }

  /** Uploads what a run needs, as it arrives. Two pieces of work may do so in turns. */
  *upload(primitive: Primitive, run: number): GpuTask {
    for (const [array] of this.vertexArrays.has(primitive) ? [] : attributesOf(primitive))
      if (array) yield* this.uploadArray(array)
    const arrival = primitive.indices && whenArrived(chunkIndices(primitive.indices, run))
    if (arrival) yield arrival
    this.bind(primitive)
    this.indexChunks.get(primitive, run)
    yield 0
  }

  draw(primitive: Primitive): void {
    for (let run = 0; run < chunkCount(primitive); run++) this.drawChunk(primitive, run)
  }

  /** Geometry that changes, but keeps its indices, gives an `owner`, whose buffers are then filled again. */
  drawChunk(primitive: Primitive, run: number, owner?: unknown): void {
    const { gl } = this
    const mode = MODES[primitive.mode]
    const held = this.bind(primitive, owner)
    const indices = this.indexChunks.get(primitive, run)
    if (!indices) return gl.drawArrays(mode, run * CHUNK_CORNERS, chunkCornerCount(primitive, run))
    if (held.baseVertex !== indices.baseVertex) this.setAttributePointers(held, indices.baseVertex)
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, indices.buffer)
    gl.drawElements(mode, chunkCornerCount(primitive, run), indices.type, 0)
  }

  /** Empties the store, which stays in use. No scheduled work may be drawing from it. */
  clear(): void {
    this.deleteObjects()
  }

  protected deleteObjects(): void {
    for (const { vertexArray } of this.vertexArrays.values()) this.gl.deleteVertexArray(vertexArray)
    for (const buffer of this.buffers.values()) this.gl.deleteBuffer(buffer)
    for (const map of [this.vertexArrays, this.buffers, this.uploadedBytes]) map.clear()
    this.indexChunks.dispose()
  }

  private bind(primitive: Primitive, owner: unknown = primitive): VertexArrayEntry {
    const { gl } = this
    const held = this.vertexArrays.get(owner) ?? this.createVertexArray(primitive, owner)
    gl.bindVertexArray(held.vertexArray)
    if (held.latest === primitive) return held
    const names = attributesOf(held.first)
    const before = attributesOf(held.latest)
    attributesOf(primitive).forEach(([values], location) => {
      const [name] = names[location]
      if (!name || !values || values === before[location][0]) return
      this.bindBuffer(name)
      if (values.byteLength === before[location][0]?.byteLength) gl.bufferSubData(gl.ARRAY_BUFFER, 0, values)
      else gl.bufferData(gl.ARRAY_BUFFER, values, gl.DYNAMIC_DRAW)
    })
    held.latest = primitive
    return held
  }

  /** A large array goes up in pieces, since a call waits while the driver is behind. */
  private *uploadArray(array: ArrayBufferView): GpuTask {
    const { gl, buffers, uploadedBytes: unfinished } = this
    while (!buffers.has(array) || unfinished.has(array)) {
      const at = unfinished.get(array) ?? 0
      const piece = new Uint8Array(
        array.buffer,
        array.byteOffset + at,
        Math.min(UPLOAD_PIECE_BYTES, array.byteLength - at),
      )
      const arrival = whenArrived(piece)
      if (arrival) yield arrival
      else if (piece.length === array.byteLength) this.bindBuffer(array)
      else {
        if (at === 0) buffers.set(array, gl.createBuffer())
        this.bindBuffer(array)
        if (at === 0) gl.bufferData(gl.ARRAY_BUFFER, array.byteLength, gl.STATIC_DRAW)
        gl.bufferSubData(gl.ARRAY_BUFFER, at, piece)
        if (at + piece.length < array.byteLength) unfinished.set(array, at + piece.length)
        else unfinished.delete(array)
        yield 0
      }
    }
  }

  private bindBuffer(array: ArrayBufferView): void {
    const buffer = this.buffers.get(array) ?? createBufferFromTypedArray(this.gl, array)
    this.buffers.set(array, buffer)
    this.gl.bindBuffer(this.gl.ARRAY_BUFFER, buffer)
  }

  private createVertexArray(primitive: Primitive, owner: unknown): VertexArrayEntry {
    const held = { first: primitive, latest: primitive, vertexArray: this.gl.createVertexArray(), baseVertex: 0 }
    this.vertexArrays.set(owner, held)
    this.gl.bindVertexArray(held.vertexArray)
    this.setAttributePointers(held, 0)
    return held
  }

  private setAttributePointers(held: VertexArrayEntry, base: number): void {
    const { gl } = this
    held.baseVertex = base
    attributesOf(held.first).forEach(([array, size], location) => {
      if (!array) return
      const isBytes = array instanceof Uint8Array
      this.bindBuffer(array)
      gl.enableVertexAttribArray(location)
      gl.vertexAttribPointer(
        location,
        size,
        isBytes ? gl.UNSIGNED_BYTE : gl.FLOAT,
        isBytes,
        0,
        base * size * (isBytes ? 1 : 4),
      )
    })
  }
}
