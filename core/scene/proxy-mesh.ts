// A coarse copy of a primitive, to draw while the camera moves. It is never measured.
import { gather, Growable } from '../basics/growable'
import { computeFaceNormal } from '../checks/faces'
import { diagonal } from '../math/box'
import { elementCount, vertexAtCorner, VERTICES_PER_ELEMENT, type Primitive } from './scene'
import { gatherVertices } from './vertices'

const AREA_SAMPLES = 4000
const MAX_CELL_INDEX = 1023
/** A grid leaves about this many triangles for each cell's worth of area. */
const TRIANGLES_PER_CELL = 3

function cellSizeFor(primitive: Primitive, triangles: number): number {
  const count = elementCount(primitive)
  const samples = Math.min(count, AREA_SAMPLES)
  const normal = new Float64Array(3)
  let area = 0
  for (let i = 0; i < samples; i++) {
    // Evenly spaced samples could all fall on one line of a regular mesh.
    computeFaceNormal(primitive, Math.floor(((i * Math.SQRT2) % 1) * count), normal)
    area += (Math.hypot(...normal) || 0) / 2
  }
  return Math.max(
    Math.sqrt((TRIANGLES_PER_CELL * area * count) / samples / triangles),
    diagonal(primitive.bounds) / MAX_CELL_INDEX,
  )
}

/** The number of each vertex's cell of a grid, counting only cells in use, and the mean of the vertices in each. */
function assignCells({ positions, bounds }: Primitive, perCell: number): { ids: Uint32Array; means: Float32Array } {
  const x0 = +bounds.min[0]
  const y0 = +bounds.min[1]
  const z0 = +bounds.min[2]
  const ids = new Uint32Array(positions.length / 3)
  const known = new Map<number, number>()
  const sums = new Growable(Float64Array)
  function enter(cell: number, x: number, y: number, z: number): number {
    const found = known.get(cell) ?? known.size
    if (found === known.size) {
      known.set(cell, found)
      sums.padTo(4 * known.size, 0)
    }
    sums.values[4 * found] += x
    sums.values[4 * found + 1] += y
    sums.values[4 * found + 2] += z
    sums.values[4 * found + 3]++
    return found
  }
  let lastCell = -1
  let id = 0
  for (let vertex = 0; vertex < ids.length; vertex++) {
    const x = positions[3 * vertex]
    const y = positions[3 * vertex + 1]
    const z = positions[3 * vertex + 2]
    const cell =
      (((x - x0) * perCell) & MAX_CELL_INDEX) |
      ((((y - y0) * perCell) & MAX_CELL_INDEX) << 10) |
      ((((z - z0) * perCell) & MAX_CELL_INDEX) << 20)
    // Most vertices lie in the cell of the one before, and the first of each such run is enough for the mean.
    if (cell !== lastCell) id = enter((lastCell = cell), x, y, z)
    ids[vertex] = id
  }
  const mean = (_: number, i: number): number => {
    const at = 4 * Math.floor(i / 3)
    return sums.values[at + (i % 3)] / sums.values[at + 3]
  }
  return { ids, means: new Float32Array(3 * known.size).map(mean) }
}

function survivingCorners({ indices }: Primitive, ids: Uint32Array): Growable<Uint32Array> {
  const kept = new Growable(Uint32Array)
  for (let corner = 0, count = (indices ?? ids).length - 2; corner < count; corner += 3) {
    const a = indices ? indices[corner] : corner
    const b = indices ? indices[corner + 1] : corner + 1
    if (ids[a] === ids[b]) continue
    const c = indices ? indices[corner + 2] : corner + 2
    if (ids[b] === ids[c] || ids[c] === ids[a]) continue
    kept.push(a)
    kept.push(b)
    kept.push(c)
  }
  return kept
}

/** Each vertex goes to the mean of those in its cell, and the triangles that still have three places stay. */
function clusterVertices(primitive: Primitive, triangles: number): Primitive {
  const { normals, uvs, colors } = primitive
  const { ids, means } = assignCells(primitive, 1 / cellSizeFor(primitive, triangles))
  const kept = survivingCorners(primitive, ids)
  const places = gather(ids, 1, kept.view())
  if (!normals && !colors && uvs.length === 0) return { ...primitive, positions: means, indices: places }
  // A triangle keeps its own corners' UVs, so that none is stretched across a seam.
  return { ...primitive, ...gatherVertices(primitive, kept.view()), positions: gather(means, 3, places), indices: null }
}

/** One corner each of so many of its elements, spread over it. */
export function samplePoints(source: Primitive, count: number): Primitive {
  const size = VERTICES_PER_ELEMENT[source.mode]
  const step = elementCount(source) / count
  const vertices = new Uint32Array(count).map((_, i) => vertexAtCorner(source, size * Math.floor(i * step)))
  return { ...source, ...gatherVertices(source, vertices), mode: 'points', indices: null }
}

/** With about `share` of the triangles or points. */
export function createProxyMesh(source: Primitive, share: number): Primitive {
  const primitive = { ...source, faceRuns: undefined, influences: undefined, dualShares: undefined, targets: undefined }
  const wanted = Math.ceil(share * elementCount(source))
  return source.mode === 'triangles' ? clusterVertices(primitive, wanted) : samplePoints(primitive, wanted)
}
