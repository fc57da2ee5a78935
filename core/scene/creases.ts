// The lines that a draughtsman would draw: sharp edges, open borders, and the edges that may become an outline.
import { distinctRows } from '../basics/distinct-rows'
import { Growable } from '../basics/growable'
import { computeFaceNormal } from '../checks/faces'
import { weld } from '../checks/weld'
import { elementCount, vertexAtCorner, type Primitive } from './scene'

const CREASE_COSINE = Math.cos((32 * Math.PI) / 180)
/** An edge between faces that are this flat is never an outline that could be seen. */
const FLAT_COSINE = 1 - 1e-7

const nextCorner = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1)

function unitNormals(primitive: Primitive): Float32Array {
  const normals = new Float32Array(3 * elementCount(primitive))
  const normal = new Float64Array(3)
  for (let at = 0; at < normals.length; at += 3) {
    computeFaceNormal(primitive, at / 3, normal)
    const size = Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2) || Infinity
    for (let k = 0; k < 3; k++) normals[at + k] = normal[k] / size
  }
  return normals
}

/** For each corner, the number of the edge that starts there. Faces that meet share it, even across a seam. */
function numberEdges(primitive: Primitive): ReturnType<typeof distinctRows> {
  const { ids } = weld([{ primitive }])
  const lower = new Int32Array(3 * elementCount(primitive))
  const higher = new Int32Array(lower.length)
  for (let corner = 0; corner < lower.length; corner++) {
    const from = ids[vertexAtCorner(primitive, corner)]
    const to = ids[vertexAtCorner(primitive, nextCorner(corner))]
    lower[corner] = Math.min(from, to)
    higher[corner] = Math.max(from, to)
  }
  return distinctRows([lower, higher])
}

/** Lines whose normals are those of one face, and whose tangents are those of the other, with w = 1 for a crease. */
export function buildCreaseLines(primitive: Primitive): Primitive | null {
  if (primitive.mode !== 'triangles') return null
  const faces = unitNormals(primitive)
  const { ids, firsts } = numberEdges(primitive)
  // Of each edge, a corner in each of two faces that have an area.
  const sides = new Int32Array(2 * firsts.length).fill(-1)
  ids.forEach((edge, corner) => {
    const at = corner - (corner % 3)
    if (faces[at] || faces[at + 1] || faces[at + 2]) sides[2 * edge + (sides[2 * edge] < 0 ? 0 : 1)] = corner
  })
  const positions = new Growable(Float32Array)
  const normals = new Growable(Float32Array)
  const tangents = new Growable(Float32Array)
  for (let edge = 0; edge < firsts.length; edge++) {
    const corner = sides[2 * edge]
    const across = sides[2 * edge + 1]
    const one = corner - (corner % 3)
    const other = across < 0 ? one : across - (across % 3)
    const cosine =
      across < 0
        ? -1
        : faces[one] * faces[other] + faces[one + 1] * faces[other + 1] + faces[one + 2] * faces[other + 2]
    if (corner < 0 || cosine > FLAT_COSINE) continue
    for (const end of [corner, nextCorner(corner)]) {
      for (let k = 0; k < 3; k++) {
        positions.push(primitive.positions[3 * vertexAtCorner(primitive, end) + k])
        normals.push(faces[one + k])
        tangents.push(faces[other + k])
      }
      tangents.push(Number(cosine < CREASE_COSINE))
    }
  }
  const { origin, bounds, material } = primitive
  const arrays = { positions: positions.view(), normals: normals.view(), tangents: tangents.view() }
  return { mode: 'lines', origin, bounds, material, ...arrays, indices: null, uvs: [], colors: null }
}
