// A coarse copy of a primitive, to draw while the camera moves. It is never measured.
import { faceNormal } from '../checks/faces'
import { distinctRows } from '../distinct-rows'
import { gather, Growable } from '../growable'
import { diagonal } from '../math/box'
import { gatherVertices } from './gather-vertices'
import { cornerOf, elementCount, type Primitive } from './scene'

const AREA_SAMPLES = 4000
const MOST_CELLS = 1023
/** A grid leaves about this many triangles for each cell's worth of area. */
const TRIANGLES_PER_CELL = 3

function cellFor(primitive: Primitive, triangles: number): number {
  const count = elementCount(primitive)
  const samples = Math.min(count, AREA_SAMPLES)
  const normal = new Float64Array(3)
  let area = 0
  for (let i = 0; i < samples; i++) {
    // Evenly spaced samples could all fall on one line of a regular mesh.
    faceNormal(primitive, Math.floor(((i * Math.SQRT2) % 1) * count), normal)
    area += (Math.hypot(...normal) || 0) / 2
  }
  return Math.max(
    Math.sqrt((TRIANGLES_PER_CELL * area * count) / samples / triangles),
    diagonal(primitive.bounds) / MOST_CELLS,
  )
}

/** Each vertex goes to the mean of those in its cell of a grid, and the triangles that still have three places stay. */
function clustered(primitive: Primitive, triangles: number): Primitive {
  const { positions, bounds, normals, uvs, colors } = primitive
  const perCell = 1 / cellFor(primitive, triangles)
  const cells = new Int32Array(positions.length / 3)
  for (let vertex = 0; vertex < cells.length; vertex++)
    for (let k = 0; k < 3; k++)
      cells[vertex] |= (((positions[3 * vertex + k] - bounds.min[k]) * perCell) & MOST_CELLS) << (10 * k)
  const { ids, firsts } = distinctRows([cells])
  const [sums, counts] = [new Float64Array(3 * firsts.length), new Uint32Array(firsts.length)]
  for (let vertex = 0; vertex < cells.length; vertex++) {
    counts[ids[vertex]]++
    for (let k = 0; k < 3; k++) sums[3 * ids[vertex] + k] += positions[3 * vertex + k]
  }
  const means = Float32Array.from(sums, (sum, i) => sum / counts[Math.floor(i / 3)])

  const kept = new Growable(Uint32Array)
  for (let corner = 0, count = 3 * elementCount(primitive); corner < count; corner += 3) {
    // prettier-ignore
    const a = cornerOf(primitive, corner), b = cornerOf(primitive, corner + 1), c = cornerOf(primitive, corner + 2)
    if (ids[a] === ids[b] || ids[b] === ids[c] || ids[c] === ids[a]) continue
    kept.push(a)
    kept.push(b)
    kept.push(c)
  }
  const places = gather(ids, 1, kept.view())
  if (!normals && !colors && uvs.length === 0) return { ...primitive, positions: means, indices: places }
  // A triangle keeps its own corners' UVs, so that none is stretched across a seam.
  return { ...primitive, ...gatherVertices(primitive, kept.view()), positions: gather(means, 3, places), indices: null }
}

/** With about `share` of the triangles or points. */
export function standInFor(source: Primitive, share: number): Primitive {
  const primitive = { ...source, influences: undefined, dualShares: undefined, targets: undefined }
  const wanted = Math.ceil(share * elementCount(source))
  if (source.mode === 'triangles') return clustered(primitive, wanted)
  const vertices = Uint32Array.from({ length: wanted }, (_, i) => cornerOf(source, Math.floor(i / share)))
  return { ...primitive, ...gatherVertices(source, vertices), indices: null }
}
