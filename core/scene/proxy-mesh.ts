// Builds a proxy mesh, a coarse copy of a primitive that is drawn while the camera moves and is never measured.
// Triangles are simplified by vertex clustering on a grid, and points by taking a sample.
import { gather, Growable } from '../basics/growable'
import { computeFaceNormal } from '../checks/faces'
import { diagonal } from '../math/box'
import { elementCount, vertexAtCorner, VERTICES_PER_ELEMENT, type Primitive } from './scene'
import { gatherVertices } from './vertices'

/** How many triangles are measured to estimate the surface's area. */
const AREA_SAMPLES = 4000
/** A cell's index along each axis has ten bits, so that all three fit in one integer. This is also their mask. */
const MAX_CELL_INDEX = 1023
/** Clustering leaves about this many triangles for each piece of surface with the area of a cell's face. */
const TRIANGLES_PER_CELL = 3

/** Estimates the size of cell that leaves about `targetTriangles` triangles. */
function cellSizeFor(primitive: Primitive, targetTriangles: number): number {
  const count = elementCount(primitive)
  const samples = Math.min(count, AREA_SAMPLES)
  const normal = new Float64Array(3)
  let sampledArea = 0
  for (let i = 0; i < samples; i++) {
    // The stride is irrational, because evenly spaced samples could all fall on one line of a regular mesh.
    computeFaceNormal(primitive, Math.floor(((i * Math.SQRT2) % 1) * count), normal)
    sampledArea += (Math.hypot(...normal) || 0) / 2
  }
  return Math.max(
    Math.sqrt((TRIANGLES_PER_CELL * sampledArea * count) / samples / targetTriangles),
    diagonal(primitive.bounds) / MAX_CELL_INDEX,
  )
}

/**
 * Puts the vertices into the cells of a grid. `ids` has each vertex's cell, numbered over only the cells in use, and
 * `means` has each such cell's mean position.
 */
function assignCells(
  { positions, bounds }: Primitive,
  cellsPerUnit: number,
): { ids: Uint32Array; means: Float32Array } {
  const minX = +bounds.min[0]
  const minY = +bounds.min[1]
  const minZ = +bounds.min[2]
  const ids = new Uint32Array(positions.length / 3)
  const idByCell = new Map<number, number>()
  // Each cell has four sums: x, y, z and the number of vertices.
  const sums = new Growable(Float64Array)
  function addToCell(cell: number, x: number, y: number, z: number): number {
    const id = idByCell.get(cell) ?? idByCell.size
    if (id === idByCell.size) {
      idByCell.set(cell, id)
      sums.padTo(4 * idByCell.size, 0)
    }
    sums.values[4 * id] += x
    sums.values[4 * id + 1] += y
    sums.values[4 * id + 2] += z
    sums.values[4 * id + 3]++
    return id
  }
  let lastCell = -1
  let lastId = 0
  for (let vertex = 0; vertex < ids.length; vertex++) {
    const x = positions[3 * vertex]
    const y = positions[3 * vertex + 1]
    const z = positions[3 * vertex + 2]
    const cellX = ((x - minX) * cellsPerUnit) & MAX_CELL_INDEX
    const cellY = ((y - minY) * cellsPerUnit) & MAX_CELL_INDEX
    const cellZ = ((z - minZ) * cellsPerUnit) & MAX_CELL_INDEX
    const cell = cellX | (cellY << 10) | (cellZ << 20)
    // Most vertices lie in the cell of the one before, and the first of each such run is enough for the mean.
    if (cell !== lastCell) {
      lastCell = cell
      lastId = addToCell(cell, x, y, z)
    }
    ids[vertex] = lastId
  }
  const means = new Float32Array(3 * idByCell.size).map((_, i) => {
    const offset = 4 * Math.floor(i / 3)
    return sums.values[offset + (i % 3)] / sums.values[offset + 3]
  })
  return { ids, means }
}

/** Lists the vertices of the triangles whose corners lie in three different cells. The other triangles collapse. */
function survivingCorners({ indices }: Primitive, cellIds: Uint32Array): Growable<Uint32Array> {
  const vertices = new Growable(Uint32Array)
  for (let corner = 0, count = (indices ?? cellIds).length - 2; corner < count; corner += 3) {
    const a = indices ? indices[corner] : corner
    const b = indices ? indices[corner + 1] : corner + 1
    if (cellIds[a] === cellIds[b]) continue
    const c = indices ? indices[corner + 2] : corner + 2
    if (cellIds[b] === cellIds[c] || cellIds[c] === cellIds[a]) continue
    vertices.push(a)
    vertices.push(b)
    vertices.push(c)
  }
  return vertices
}

/** Moves each vertex to the mean of its cell, and keeps the triangles that do not collapse. */
function clusterVertices(primitive: Primitive, targetTriangles: number): Primitive {
  const { normals, uvs, colors } = primitive
  const { ids, means } = assignCells(primitive, 1 / cellSizeFor(primitive, targetTriangles))
  const vertices = survivingCorners(primitive, ids)
  const cornerCells = gather(ids, 1, vertices.view())
  if (!normals && !colors && uvs.length === 0) return { ...primitive, positions: means, indices: cornerCells }
  // A triangle keeps its own corners' UVs, so that none is stretched across a seam.
  return {
    ...primitive,
    ...gatherVertices(primitive, vertices.view()),
    positions: gather(means, 3, cornerCells),
    indices: null,
  }
}

/** Returns a primitive of `count` points, each the first corner of an element, evenly spaced through the elements. */
export function samplePoints(source: Primitive, count: number): Primitive {
  const size = VERTICES_PER_ELEMENT[source.mode]
  const step = elementCount(source) / count
  const vertices = new Uint32Array(count).map((_, i) => vertexAtCorner(source, size * Math.floor(i * step)))
  return { ...source, ...gatherVertices(source, vertices), mode: 'points', indices: null }
}

/**
 * Builds a copy of a primitive with about `share` (0..1) of its elements, and without skin or morphs. Lines become
 * points.
 */
export function createProxyMesh(source: Primitive, share: number): Primitive {
  const primitive = { ...source, faceRuns: undefined, influences: undefined, dualShares: undefined, targets: undefined }
  const targetCount = Math.ceil(share * elementCount(source))
  return source.mode === 'triangles' ? clusterVertices(primitive, targetCount) : samplePoints(primitive, targetCount)
}
