// Finds the lines that a draughtsman would draw: sharp edges, open borders, and the edges that may become a silhouette.
import { distinctRows, type DistinctRows } from '../basics/distinct-rows'
import { Growable } from '../basics/growable'
import { computeFaceNormal } from '../checks/faces'
import { weld } from '../checks/weld'
import { nextCorner } from './polygons'
import { elementCount, vertexAtCorner, type Primitive } from './scene'

/** An edge is a crease if the normals of its faces are more than 32° apart. */
const CREASE_COSINE = Math.cos((32 * Math.PI) / 180)
/** An edge between faces whose normals agree this closely is never a silhouette that could be seen. */
const FLAT_COSINE = 1 - 1e-7

/**
 * Returns each triangle's unit normal, or zeros if it has no area. A normal starts at the index of the first corner.
 */
function unitFaceNormals(primitive: Primitive): Float32Array {
  const normals = new Float32Array(3 * elementCount(primitive))
  const normal = new Float64Array(3)
  for (let offset = 0; offset < normals.length; offset += 3) {
    computeFaceNormal(primitive, offset / 3, normal)
    const length = Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2) || Infinity
    for (let k = 0; k < 3; k++) normals[offset + k] = normal[k] / length
  }
  return normals
}

/** Gives each corner the id of the edge that starts there. Faces that meet share an edge's id, even across a seam. */
function numberEdges(primitive: Primitive): DistinctRows {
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

const firstCornerOf = (corner: number): number => corner - (corner % 3)

/** Finds the faces on the two sides of each edge, as a corner of each, or −1. Faces without area do not count. */
function findEdgeSides(primitive: Primitive, faceNormals: Float32Array): Int32Array {
  const { ids, firsts } = numberEdges(primitive)
  const sides = new Int32Array(2 * firsts.length).fill(-1)
  ids.forEach((edge, corner) => {
    const face = firstCornerOf(corner)
    const hasArea = faceNormals[face] || faceNormals[face + 1] || faceNormals[face + 2]
    const side = sides[2 * edge] < 0 ? 0 : 1
    if (hasArea) sides[2 * edge + side] = corner
  })
  return sides
}

/**
 * Builds a line for each edge that is not flat, or returns null for a primitive without triangles. A line's normals are
 * those of one adjoining face and its tangents those of the other, so that a shader can tell a silhouette. The
 * tangents' w is 1 for a crease or an open border, which is always drawn.
 */
export function buildCreaseLines(primitive: Primitive): Primitive | null {
  if (primitive.mode !== 'triangles') return null
  const faceNormals = unitFaceNormals(primitive)
  const sides = findEdgeSides(primitive, faceNormals)
  const positions = new Growable(Float32Array)
  const normals = new Growable(Float32Array)
  const tangents = new Growable(Float32Array)
  for (let edge = 0; 2 * edge < sides.length; edge++) {
    const corner = sides[2 * edge]
    if (corner < 0) continue
    const oppositeCorner = sides[2 * edge + 1]
    const isBorder = oppositeCorner < 0
    const faceA = firstCornerOf(corner)
    const faceB = isBorder ? faceA : firstCornerOf(oppositeCorner)
    const cosine = isBorder
      ? -1
      : faceNormals[faceA] * faceNormals[faceB] +
        faceNormals[faceA + 1] * faceNormals[faceB + 1] +
        faceNormals[faceA + 2] * faceNormals[faceB + 2]
    if (cosine > FLAT_COSINE) continue
    for (const end of [corner, nextCorner(corner)]) {
      for (let k = 0; k < 3; k++) {
        positions.push(primitive.positions[3 * vertexAtCorner(primitive, end) + k])
        normals.push(faceNormals[faceA + k])
        tangents.push(faceNormals[faceB + k])
      }
      tangents.push(Number(cosine < CREASE_COSINE))
    }
  }
  const { origin, bounds, material } = primitive
  const arrays = { positions: positions.view(), normals: normals.view(), tangents: tangents.view() }
  return { mode: 'lines', origin, bounds, material, ...arrays, indices: null, uvs: [], colors: null }
}
