// Turns PLY's faces, triangle strips and edges into checked lists of vertex indices.
import { UserError } from '@core/basics/errors'
import { Growable } from '@core/basics/growable'
import { countOf, formatCount } from '@core/text/numbers'
import type { ImportContext } from '../context'
import { triangulate } from '../geometry/triangulate'
import type { PlyColumn, PlyTable } from './body'

/** Finds an element's list of vertex indices, under either of its usual names. */
export const findIndexList = (table: PlyTable | undefined): PlyColumn | undefined =>
  table?.get('vertex_indices') ?? table?.get('vertex_index')

/** Returns the index if it is in range. Otherwise it throws an error that names the row, such as "Face 12". */
function checkVertexIndex(vertex: number, vertexCount: number, elementName: string, row: number): number {
  if (vertex >= 0 && vertex < vertexCount) return vertex
  throw new UserError(
    `${elementName} ${row} refers to vertex ${vertex}, but there are only ${formatCount(vertexCount)} vertices.`,
  )
}

/**
 * Triangulates the faces, and calls `visit` for each triangle corner with its vertex, its face and its index in that.
 */
export function forEachCorner(
  { values, counts }: PlyColumn,
  positions: Float32Array | Float64Array,
  context: ImportContext,
  visit: (vertex: number, face: number, corner: number) => void,
): void {
  if (!counts) throw new UserError('The vertex indices of its faces are not declared as a list.')
  const vertices: number[] = []
  const vertexCount = positions.length / 3
  let skipped = 0
  let faceStart = 0
  for (let face = 0; face < counts.length; face++) {
    const count = counts[face]
    for (let i = 0; i < count; i++) vertices[i] = checkVertexIndex(values[faceStart + i], vertexCount, 'Face', face)
    faceStart += count
    if (count < 3) {
      skipped++
      continue
    }
    for (const corner of triangulate(positions, vertices, count)) visit(vertices[corner], face, corner)
  }
  if (skipped > 0) context.warn(`Skipped ${countOf(skipped, 'face')} with fewer than three vertices.`)
}

/**
 * Returns the list itself, without a copy, if it holds only triangles with indices in range. Otherwise returns null.
 */
export function asTriangleIndices({ values, counts }: PlyColumn, vertexCount: number): Uint32Array | null {
  if (!counts || !(values instanceof Int32Array)) return null
  for (let face = 0; face < counts.length; face++) if (counts[face] !== 3) return null
  for (let i = 0; i < values.length; i++) if (values[i] < 0 || values[i] >= vertexCount) return null
  return new Uint32Array(values.buffer, values.byteOffset, values.length)
}

/** Expands a "tristrips" list, as Stanford's scans have, into triangles. An index of −1 ends a strip. */
export function readStripIndices({ values, counts }: PlyColumn, vertexCount: number): Uint32Array {
  const indices = new Growable(Uint32Array)
  let rowStart = 0
  counts?.forEach((count, row) => {
    let stripStart = rowStart
    for (let i = rowStart; i < rowStart + count; i++) {
      if (values[i] === -1) {
        stripStart = i + 1
      } else if (i - stripStart >= 2) {
        // Every other triangle swaps its first two corners, so that all have the same winding.
        const corners = (i - stripStart) % 2 ? [i - 1, i - 2, i] : [i - 2, i - 1, i]
        for (const corner of corners) indices.push(checkVertexIndex(values[corner], vertexCount, 'Strip', row))
      }
    }
    rowStart += count
  })
  return indices.view()
}

/** Returns the "edge" element's lines as pairs of vertex indices. The result is empty if there are none. */
export function readEdgeIndices(table: PlyTable | undefined, vertexCount: number): Uint32Array {
  const from = table?.get('vertex1')?.values
  const to = table?.get('vertex2')?.values
  if (!from || !to) return new Uint32Array()
  return new Uint32Array(from.length * 2).map((_, i) =>
    checkVertexIndex((i % 2 ? to : from)[i >> 1], vertexCount, 'Edge', i >> 1),
  )
}
