// Turns each of the seven kinds of primitive element in a COLLADA <mesh> into triangles or line segments.
import earcut from 'earcut'
import { Growable } from '@core/basics/growable'
import { add, cross, dot, normalize, subtract, tripleAt, ZERO, type Vec3 } from '@core/math/vec3'
import { FaceRuns } from '@core/scene/polygons'
import { triangulate } from '../geometry/triangulate'
import type { XmlElement } from '../text/xml'
import { readNumbers } from './document'

export const PRIMITIVE_ELEMENTS = ['triangles', 'polylist', 'polygons', 'tristrips', 'trifans', 'lines', 'linestrips']

/** The elements whose indices need no rearranging, with the number of corners in each of their primitives. */
const CORNERS_PER_PRIMITIVE: Record<string, number | undefined> = { triangles: 3, lines: 2 }

export interface DaeFaces {
  /** The indices from the element's <p> lists. Each corner has a row, with an index for each input offset. */
  table: Float64Array
  /** The rows to draw, three to a triangle or two to a line. If this is null, all rows are drawn in order. */
  rows: Uint32Array | null
  faceRuns?: Uint32Array
}

/**
 * Triangulates a polygon with holes, by ear clipping in the plane of its outline. `loopStarts` has the rows at which
 * the outline and each hole begin, and then the row after the last. The result is rows, wound as the outline is.
 */
function triangulateWithHoles(positionOfRow: (row: number) => Vec3, loopStarts: readonly number[]): number[] {
  const [firstRow] = loopStarts
  const points = Array.from({ length: loopStarts[loopStarts.length - 1] - firstRow }, (_, i) =>
    subtract(positionOfRow(firstRow + i), positionOfRow(firstRow)),
  )
  const outline = points.slice(0, loopStarts[1] - firstRow)
  // The polygon's normal is found by Newell's method.
  const normal = normalize(
    outline.reduce((sum, point, i) => add(sum, cross(point, outline[(i + 1) % outline.length])), ZERO),
  )
  const xAxis = normalize(cross(normal, Math.abs(normal[0]) < 0.7 ? [1, 0, 0] : [0, 1, 0]))
  const yAxis = cross(normal, xAxis)
  const points2d = points.flatMap((point) => [dot(point, xAxis), dot(point, yAxis)])
  if (!points2d.every(Number.isFinite)) return []
  const holeStarts = loopStarts.slice(1, -1).map((row) => row - firstRow)
  const corners = earcut(points2d, holeStarts)
  for (let i = 0; i < corners.length; i += 3) {
    const [a, b, c] = corners.slice(i, i + 3).map((corner) => points[corner])
    const facesBackward = dot(cross(subtract(b, a), subtract(c, a)), normal) < 0
    if (facesBackward) corners.splice(i, 3, corners[i + 2], corners[i + 1], corners[i])
  }
  return corners.map((corner) => firstRow + corner)
}

function concatenate(arrays: readonly Float64Array[]): Float64Array {
  if (arrays.length === 1) return arrays[0]
  const result = new Float64Array(arrays.reduce((sum, { length }) => sum + length, 0))
  let offset = 0
  for (const array of arrays) {
    result.set(array, offset)
    offset += array.length
  }
  return result
}

/** Appends the lines or triangles of one strip or fan, which takes up the rows from `start` up to `end`. */
function addStripOrFan(rows: Growable<Uint32Array>, elementName: string, start: number, end: number): void {
  if (elementName === 'linestrips') {
    for (let row = start + 1; row < end; row++) {
      rows.push(row - 1)
      rows.push(row)
    }
    return
  }
  const isFan = elementName === 'trifans'
  for (let row = start + 2; row < end; row++) {
    // Every other triangle of a strip swaps its first two corners, so that all have the same winding.
    const swap = (row - start) % 2
    rows.push(isFan ? start : row - 2 + swap)
    rows.push(isFan ? row - 1 : row - 1 - swap)
    rows.push(row)
  }
}

/**
 * Reads the faces of one of the PRIMITIVE_ELEMENTS. `stride` is the number of indices for each corner, and
 * `vertexOffset` says which of them is the index into `positions`.
 */
export function readFaces(
  element: XmlElement,
  stride: number,
  vertexOffset: number,
  positions: Float64Array,
  warn: (text: string) => void,
): DaeFaces {
  // A <p> is one list of indices. A <ph> is a polygon's outline in a <p>, and an <h> for each hole.
  const listGroups = element
    .childrenNamed('p', 'ph')
    .map((child) => (child.name === 'p' ? [child] : child.childrenNamed('p', 'h')).map(readNumbers))
  const lists = listGroups.flat()
  const table = concatenate(lists)
  const cornersPerPrimitive = CORNERS_PER_PRIMITIVE[element.name]
  const indicesPerUnit = stride * (cornersPerPrimitive ?? 1)
  if (lists.some(({ length }) => length % indicesPerUnit)) element.fail('a list of indices is cut short')
  if (cornersPerPrimitive) return { table, rows: null }

  const rows = new Growable(Uint32Array, table.length / stride)
  const faceRuns = new FaceRuns()
  const polygon: number[] = []
  function addPolygon(firstRow: number, count: number): void {
    if (!Number.isInteger(count) || count < 0 || (firstRow + count) * stride > table.length) {
      element.fail('a polygon list is cut short')
    }
    if (count < 3) return warn('Faces with fewer than three corners are not shown.')
    for (let i = 0; i < count; i++) polygon[i] = table[(firstRow + i) * stride + vertexOffset]
    faceRuns.add(count - 2)
    for (const corner of triangulate(positions, polygon, count)) rows.push(firstRow + corner)
  }

  let nextRow = 0
  if (element.name === 'polylist') {
    for (const count of readNumbers(element.child('vcount'))) {
      addPolygon(nextRow, count)
      nextRow += count
    }
    return { table, rows: rows.view(), faceRuns: faceRuns.list() }
  }
  const positionOfRow = (row: number): Vec3 => tripleAt(positions, table[row * stride + vertexOffset])
  for (const group of listGroups) {
    const firstRow = nextRow
    const loopStarts = [firstRow]
    for (const { length } of group) {
      nextRow += length / stride
      loopStarts.push(nextRow)
    }
    if (group.length > 1) {
      const triangleRows = triangulateWithHoles(positionOfRow, loopStarts)
      faceRuns.add(triangleRows.length / 3)
      for (const row of triangleRows) rows.push(row)
    } else if (element.name === 'polygons') {
      addPolygon(firstRow, nextRow - firstRow)
    } else {
      addStripOrFan(rows, element.name, firstRow, nextRow)
    }
  }
  return { table, rows: rows.view(), faceRuns: faceRuns.list() }
}
