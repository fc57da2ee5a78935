import { createBufferFromTypedArray } from 'twgl.js'
import type { Primitive } from '@core/scene/scene'
import { whenArrived } from '@core/scene/receiver'
import type { Work } from './frames/work'
import { cornersIn, IndexRuns, indicesIn, RUN_CORNERS, runCount } from './index-runs'

const GL = WebGL2RenderingContext
const PIECE_BYTES = 2 << 20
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
  /** The vertex that its attributes begin at. */
  base: number
}

/** Primitives on one context. An array that several of them share is uploaded once. */
export class GeometryStore {
  private readonly buffers = new Map<ArrayBufferView, WebGLBuffer>()
  /** The bytes so far, of those that go up in pieces. */
  private readonly unfinished = new Map<ArrayBufferView, number>()
  private readonly runs: IndexRuns
  private readonly held = new Map<unknown, Held>()

  constructor(private readonly gl: WebGL2RenderingContext) {
    this.runs = new IndexRuns(gl)
  }

  holds(primitive: Primitive, run: number): boolean {
    return this.held.has(primitive) && this.runs.has(primitive, run)
  }

  /** Uploads what a run needs, as it arrives. Two pieces of work may do so in turns. */
  *fill(primitive: Primitive, run: number): Work {
    for (const [array] of this.held.has(primitive) ? [] : attributesOf(primitive))
      if (array) yield* this.fillArray(array)
    const arrival = primitive.indices && whenArrived(indicesIn(primitive.indices, run))
    if (arrival) yield arrival
    this.bind(primitive)
    this.runs.of(primitive, run)
    yield 0
  }

  draw(primitive: Primitive): void {
    for (let run = 0; run < runCount(primitive); run++) this.drawRun(primitive, run)
  }

  /** Geometry that changes, but keeps its indices, gives an `owner`, whose buffers are then filled again. */
  drawRun(primitive: Primitive, run: number, owner?: unknown): void {
    const { gl } = this
    const mode = MODES[primitive.mode]
    const held = this.bind(primitive, owner)
    const indices = this.runs.of(primitive, run)
    if (!indices) return gl.drawArrays(mode, run * RUN_CORNERS, cornersIn(primitive, run))
    if (held.base !== indices.base) this.point(held, indices.base)
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, indices.buffer)
    gl.drawElements(mode, cornersIn(primitive, run), indices.type, 0)
  }

  dispose(): void {
    for (const { vertexArray } of this.held.values()) this.gl.deleteVertexArray(vertexArray)
    for (const buffer of this.buffers.values()) this.gl.deleteBuffer(buffer)
    for (const map of [this.held, this.buffers, this.unfinished]) map.clear()
    this.runs.dispose()
  }

  private bind(primitive: Primitive, owner: unknown = primitive): Held {
    const { gl } = this
    const held = this.held.get(owner) ?? this.create(primitive, owner)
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
  private *fillArray(array: ArrayBufferView): Work {
    const { gl, buffers, unfinished } = this
    while (!buffers.has(array) || unfinished.has(array)) {
      const at = unfinished.get(array) ?? 0
      const piece = new Uint8Array(array.buffer, array.byteOffset + at, Math.min(PIECE_BYTES, array.byteLength - at))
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
    this.gl.bindBuffer(GL.ARRAY_BUFFER, buffer)
  }

  private create(primitive: Primitive, owner: unknown): Held {
    const held = { first: primitive, latest: primitive, vertexArray: this.gl.createVertexArray(), base: 0 }
    this.held.set(owner, held)
    this.gl.bindVertexArray(held.vertexArray)
    this.point(held, 0)
    return held
  }

  private point(held: Held, base: number): void {
    const { gl } = this
    held.base = base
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
