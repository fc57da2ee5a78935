// The seven kinds of list in a mesh, each turned into triangles or line segments.
import earcut from 'earcut'
import { Growable } from '@core/basics/growable'
import { add, cross, dot, normalize, subtract, tripleAt, ZERO, type Vec3 } from '@core/math/vec3'
import { FaceRuns } from '@core/scene/polygons'
import { triangulate } from '../geometry/triangulate'
import type { XmlElement } from '../text/xml'
import { readNumbers } from './document'

export const PRIMITIVE_ELEMENTS = ['triangles', 'polylist', 'polygons', 'tristrips', 'trifans', 'lines', 'linestrips']

export interface DaeFaces {
  /** The file's indices: a row of `stride` for each of its corners. */
  table: Float64Array
  /** The rows that are drawn, three or two at a time. Null for all, in order. */
  rows: Uint32Array | null
  faceRuns?: Uint32Array
}

/** `loops` are the rows at which the outline and each hole begin, and then their end. */
function triangulateWithHoles(pointAt: (row: number) => Vec3, loops: readonly number[]): number[] {
  const [first] = loops
  const points = Array.from({ length: loops[loops.length - 1] - first }, (_, i) =>
    subtract(pointAt(first + i), pointAt(first)),
  )
  const outline = points.slice(0, loops[1] - first)
  const normal = normalize(
    outline.reduce((sum, point, i) => add(sum, cross(point, outline[(i + 1) % outline.length])), ZERO),
  )
  const across = normalize(cross(normal, Math.abs(normal[0]) < 0.7 ? [1, 0, 0] : [0, 1, 0]))
  const flat = points.flatMap((point) => [dot(point, across), dot(point, cross(normal, across))])
  if (!flat.every(Number.isFinite)) return []
  const corners = earcut(
    flat,
    loops.slice(1, -1).map((row) => row - first),
  )
  for (let i = 0; i < corners.length; i += 3) {
    const [a, b, c] = corners.slice(i, i + 3).map((corner) => points[corner])
    if (dot(cross(subtract(b, a), subtract(c, a)), normal) < 0)
      corners.splice(i, 3, corners[i + 2], corners[i + 1], corners[i])
  }
  return corners.map((corner) => first + corner)
}

export function readFaces(
  list: XmlElement,
  stride: number,
  vertexOffset: number,
  positions: Float64Array,
  warn: (text: string) => void,
): DaeFaces {
  const runs = list
    .childrenNamed('p', 'ph')
    .map((run) => (run.name === 'p' ? [run] : run.childrenNamed('p', 'h')).map(readNumbers))
  const arrays = runs.flat()
  const table = arrays.length === 1 ? arrays[0] : new Float64Array(arrays.reduce((sum, { length }) => sum + length, 0))
  if (arrays.length > 1) arrays.reduce((at, array) => (table.set(array, at), at + array.length), 0)
  const size = { triangles: 3, lines: 2 }[list.name]
  if (arrays.some(({ length }) => length % (stride * (size ?? 1)))) list.fail('a list of indices is cut short')
  if (size) return { table, rows: null }

  const rows = new Growable(Uint32Array, table.length / stride)
  const faces = new FaceRuns()
  const vertices: number[] = []
  function addPolygon(first: number, count: number): void {
    if (!Number.isInteger(count) || count < 0 || (first + count) * stride > table.length)
      list.fail('a polygon list is cut short')
    if (count < 3) return warn('Faces with fewer than three corners are not shown.')
    for (let i = 0; i < count; i++) vertices[i] = table[(first + i) * stride + vertexOffset]
    faces.add(count - 2)
    for (const corner of triangulate(positions, vertices, count)) rows.push(first + corner)
  }
  let first = 0
  if (list.name === 'polylist') {
    for (const count of readNumbers(list.child('vcount'))) addPolygon((first += count) - count, count)
    return { table, rows: rows.view(), faceRuns: faces.list() }
  }
  for (const run of runs) {
    const start = first
    const loops = [first, ...run.map(({ length }) => (first += length / stride))]
    const pointAt = (row: number): Vec3 => tripleAt(positions, table[row * stride + vertexOffset])
    if (run.length > 1) {
      const filled = triangulateWithHoles(pointAt, loops)
      faces.add(filled.length / 3)
      for (const row of filled) rows.push(row)
    } else if (list.name === 'polygons') addPolygon(start, first - start)
    else if (list.name === 'linestrips')
      for (let row = start + 1; row < first; row++) for (const end of [row - 1, row]) rows.push(end)
    else {
      for (let row = start + 2; row < first; row++) {
        const isOdd = (row - start) % 2
        const before = list.name === 'trifans' ? [start, row - 1] : [row - 2 + isOdd, row - 1 - isOdd]
        for (const corner of [...before, row]) rows.push(corner)
      }
    }
  }
  return { table, rows: rows.view(), faceRuns: faces.list() }
}
