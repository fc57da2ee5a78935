import { createBufferFromTypedArray } from 'twgl.js'
import { whenArrived } from '@core/scene/receiver'
import type { Primitive } from '@core/scene/scene'
import type { GpuTask } from './frames/gpu-task'
import { GL } from './gl-enums'
import { GpuResource } from './gpu-resource'
import { CHUNK_CORNERS, chunkCornerCount, chunkCount, chunkIndices, IndexChunkStore } from './index-chunks'

/** A larger array is uploaded in pieces of this size, since a call blocks while the driver is behind. */
const UPLOAD_PIECE_BYTES = 2 << 20
const MODES = { triangles: GL.TRIANGLES, lines: GL.LINES, points: GL.POINTS }

type Attribute = [array: ArrayBufferView | null, components: number]

/** A primitive's vertex attributes, in the order of their locations in surface.vert. */
const attributesOf = ({ positions, normals, tangents, colors, uvs }: Primitive): Attribute[] => [
  [positions, 3],
  [normals, 3],
  [tangents, 4],
  [colors, 4],
  ...uvs.map((set): Attribute => [set, 2]),
]

interface VertexArrayEntry {
  vertexArray: WebGLVertexArrayObject
  /** The primitive that it was created for, whose arrays are the keys of its buffers. */
  original: Primitive
  /** The primitive whose values those buffers hold. It differs from `original` for geometry that changes. */
  current: Primitive
  /** The vertex at which its attribute pointers begin. */
  baseVertex: number
}

/**
 * The vertex and index buffers of primitives on one context. Drawing a primitive uploads whatever is missing, and an
 * array that several primitives share is uploaded once.
 */
export class GeometryStore extends GpuResource {
  private readonly buffers = new Map<ArrayBufferView, WebGLBuffer>()
  /** How far each array has got that is partly uploaded. */
  private readonly uploadedBytes = new Map<ArrayBufferView, number>()
  private readonly indexChunks: IndexChunkStore
  /** By the primitive, or by the buffer key of geometry that changes. */
  private readonly vertexArrays = new Map<Primitive | string, VertexArrayEntry>()

  constructor(private readonly gl: WebGL2RenderingContext) {
    super()
    this.indexChunks = new IndexChunkStore(gl)
  }

  /** Whether a chunk of a primitive can be drawn without uploading anything. */
  has(primitive: Primitive, chunk: number): boolean {
    return this.vertexArrays.has(primitive) && this.indexChunks.has(primitive, chunk)
  }

  /** Uploads what a chunk needs, as it arrives from the importer. Two tasks may upload the same primitive in turns. */
  *upload(primitive: Primitive, chunk: number): GpuTask {
    if (!this.vertexArrays.has(primitive)) {
      for (const [array] of attributesOf(primitive)) {
        if (array) yield* this.uploadArray(array)
      }
    }
    const arrival = primitive.indices && whenArrived(chunkIndices(primitive.indices, chunk))
    if (arrival) yield arrival
    this.bind(primitive)
    this.indexChunks.get(primitive, chunk)
    yield 0
  }

  /** Draws all of a primitive with the current program. Its arrays must have arrived. */
  draw(primitive: Primitive): void {
    for (let chunk = 0; chunk < chunkCount(primitive); chunk++) this.drawChunk(primitive, chunk)
  }

  /**
   * Draws one chunk with the current program. Geometry whose vertices change, but whose indices stay, passes a
   * `bufferKey`: each new primitive under that key refills the same buffers.
   */
  drawChunk(primitive: Primitive, chunk: number, bufferKey?: string): void {
    const { gl } = this
    const mode = MODES[primitive.mode]
    const entry = this.bind(primitive, bufferKey)
    const indices = this.indexChunks.get(primitive, chunk)
    if (!indices) {
      gl.drawArrays(mode, chunk * CHUNK_CORNERS, chunkCornerCount(primitive, chunk))
      return
    }
    if (entry.baseVertex !== indices.baseVertex) this.setAttributePointers(entry, indices.baseVertex)
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, indices.buffer)
    gl.drawElements(mode, chunkCornerCount(primitive, chunk), indices.type, 0)
  }

  /** Empties the store, which stays in use. No scheduled work may be drawing from it. */
  clear(): void {
    this.deleteObjects()
  }

  protected deleteObjects(): void {
    for (const { vertexArray } of this.vertexArrays.values()) this.gl.deleteVertexArray(vertexArray)
    for (const buffer of this.buffers.values()) this.gl.deleteBuffer(buffer)
    this.vertexArrays.clear()
    this.buffers.clear()
    this.uploadedBytes.clear()
    this.indexChunks.dispose()
  }

  /** Binds the vertex array for a key, and has its buffers hold a primitive's values. */
  private bind(primitive: Primitive, key: Primitive | string = primitive): VertexArrayEntry {
    const entry = this.vertexArrays.get(key) ?? this.createVertexArray(primitive, key)
    this.gl.bindVertexArray(entry.vertexArray)
    if (entry.current !== primitive) this.refill(entry, primitive)
    return entry
  }

  /** Overwrites the buffers of those attributes in which a primitive differs from the one that they hold. */
  private refill(entry: VertexArrayEntry, primitive: Primitive): void {
    const { gl } = this
    const originalAttributes = attributesOf(entry.original)
    const currentAttributes = attributesOf(entry.current)
    attributesOf(primitive).forEach(([values], location) => {
      const [original] = originalAttributes[location]
      const [current] = currentAttributes[location]
      if (!original || !values || values === current) return
      this.bindBuffer(original)
      if (values.byteLength === current?.byteLength) gl.bufferSubData(gl.ARRAY_BUFFER, 0, values)
      else gl.bufferData(gl.ARRAY_BUFFER, values, gl.DYNAMIC_DRAW)
    })
    entry.current = primitive
  }

  /** The progress is read afresh after each yield, since another task may have carried the upload on. */
  private *uploadArray(array: ArrayBufferView): GpuTask {
    while (!this.buffers.has(array) || this.uploadedBytes.has(array)) {
      const offset = this.uploadedBytes.get(array) ?? 0
      const length = Math.min(UPLOAD_PIECE_BYTES, array.byteLength - offset)
      const piece = new Uint8Array(array.buffer, array.byteOffset + offset, length)
      const arrival = whenArrived(piece)
      if (arrival) {
        yield arrival
      } else if (length === array.byteLength) {
        this.bindBuffer(array)
      } else {
        this.uploadPiece(array, offset, piece)
        yield 0
      }
    }
  }

  private uploadPiece(array: ArrayBufferView, offset: number, piece: Uint8Array): void {
    const { gl } = this
    if (offset === 0) this.buffers.set(array, gl.createBuffer())
    this.bindBuffer(array)
    if (offset === 0) gl.bufferData(gl.ARRAY_BUFFER, array.byteLength, gl.STATIC_DRAW)
    gl.bufferSubData(gl.ARRAY_BUFFER, offset, piece)
    const end = offset + piece.length
    if (end < array.byteLength) this.uploadedBytes.set(array, end)
    else this.uploadedBytes.delete(array)
  }

  /** Binds an array's buffer. If it has none yet, the whole array is uploaded. */
  private bindBuffer(array: ArrayBufferView): void {
    const buffer = this.buffers.get(array) ?? createBufferFromTypedArray(this.gl, array)
    this.buffers.set(array, buffer)
    this.gl.bindBuffer(this.gl.ARRAY_BUFFER, buffer)
  }

  private createVertexArray(primitive: Primitive, key: Primitive | string): VertexArrayEntry {
    const entry = { vertexArray: this.gl.createVertexArray(), original: primitive, current: primitive, baseVertex: 0 }
    this.vertexArrays.set(key, entry)
    this.gl.bindVertexArray(entry.vertexArray)
    this.setAttributePointers(entry, 0)
    return entry
  }

  /** WebGL2 has no draw call with a base vertex, so the pointers of the bound vertex array are moved instead. */
  private setAttributePointers(entry: VertexArrayEntry, baseVertex: number): void {
    const { gl } = this
    entry.baseVertex = baseVertex
    attributesOf(entry.original).forEach(([array, components], location) => {
      if (!array) return
      const isBytes = array instanceof Uint8Array
      const byteOffset = baseVertex * components * (isBytes ? 1 : 4)
      this.bindBuffer(array)
      gl.enableVertexAttribArray(location)
      gl.vertexAttribPointer(location, components, isBytes ? gl.UNSIGNED_BYTE : gl.FLOAT, isBytes, 0, byteOffset)
    })
  }
}
