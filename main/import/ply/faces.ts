import { UserError } from '@core/basics/errors'
import { Growable } from '@core/basics/growable'
import { countOf, formatCount } from '@core/text/numbers'
import type { ImportContext } from '../context'
import { triangulate } from '../geometry/triangulate'
import type { PlyColumn, PlyTable } from './body'

export const findIndexList = (table: PlyTable | undefined): PlyColumn | undefined =>
  table?.get('vertex_indices') ?? table?.get('vertex_index')

function checkVertexIndex(vertex: number, vertexCount: number, owner: string, row: number): number {
  if (vertex >= 0 && vertex < vertexCount) return vertex
  throw new UserError(
    `${owner} ${row} refers to vertex ${vertex}, but there are only ${formatCount(vertexCount)} vertices.`,
  )
}

/** Calls `visit` for each corner of each triangle, with the corner's vertex, its face, and its place in that face. */
export function forEachCorner(
  { values, counts }: PlyColumn,
  positions: Float32Array | Float64Array,
  context: ImportContext,
  visit: (vertex: number, face: number, place: number) => void,
): void {
  if (!counts) throw new UserError('The vertex indices of its faces are not declared as a list.')
  const vertices: number[] = []
  let skipped = 0
  for (let face = 0, first = 0; face < counts.length; first += counts[face++]) {
    const count = counts[face]
    for (let i = 0; i < count; i++)
      vertices[i] = checkVertexIndex(values[first + i], positions.length / 3, 'Face', face)
    if (count < 3) skipped++
    else for (const place of triangulate(positions, vertices, count)) visit(vertices[place], face, place)
  }
  if (skipped > 0) context.warn(`Skipped ${countOf(skipped, 'face')} with fewer than three vertices.`)
}

/** The list itself, where it holds only triangles and no index is out of range. */
export function asTriangleIndices({ values, counts }: PlyColumn, vertexCount: number): Uint32Array | null {
  if (!counts || !(values instanceof Int32Array)) return null
  for (let face = 0; face < counts.length; face++) if (counts[face] !== 3) return null
  for (let i = 0; i < values.length; i++) if (values[i] < 0 || values[i] >= vertexCount) return null
  return new Uint32Array(values.buffer, values.byteOffset, values.length)
}

/** Triangle strips, as in Stanford's scans, where −1 ends a strip. */
export function readStripIndices({ values, counts }: PlyColumn, vertexCount: number): Uint32Array {
  const indices = new Growable(Uint32Array)
  let at = 0
  counts?.forEach((count, row) => {
    for (let start = at, end = at + count; at < end; at++) {
      if (values[at] === -1) start = at + 1
      else if (at - start >= 2) {
        const order = (at - start) % 2 ? [at - 1, at - 2, at] : [at - 2, at - 1, at]
        for (const i of order) indices.push(checkVertexIndex(values[i], vertexCount, 'Strip', row))
      }
    }
  })
  return indices.view()
}

export function readEdgeIndices(table: PlyTable | undefined, vertexCount: number): Uint32Array {
  const from = table?.get('vertex1')?.values
  const to = table?.get('vertex2')?.values
  if (!from || !to) return new Uint32Array()
  return new Uint32Array(from.length * 2).map((_, i) =>
    checkVertexIndex((i % 2 ? to : from)[i >> 1], vertexCount, 'Edge', i >> 1),
  )
}
