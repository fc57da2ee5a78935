// Checks one primitive's own data: its positions, UVs, skin weights and normals, and the sizes of its faces. A first
// pass over the elements notes how each vertex is used, so that the vertices that nothing draws are not held against
// it.
import { totalWeight } from '../animation/rig'
import type { Material } from '../scene/material'
import { forEachFace } from '../scene/polygons'
import { elementCount, vertexAtCorner, VERTICES_PER_ELEMENT, type Primitive } from '../scene/scene'
import { computeFaceNormal } from './faces'
import { Flaws } from './flaws'

/** A normal is behind a face if the cosine between them is below this. Smoothing over a thin edge comes near zero. */
const MIN_NORMAL_COSINE = -0.2
/** A normal whose squared length is below this is zero. */
const MIN_SQUARED_NORMAL_LENGTH = 1e-12
/** The sum of weights that were stored as bytes is off by less than this. */
const WEIGHT_SUM_TOLERANCE = 0.02

// The bits that say how a vertex is used.
const IS_DRAWN = 1
/** The vertex has a normal, and belongs to a triangle with an area. */
const IS_ON_FACE = 2
/** The vertex's normal is not behind at least one of its triangles. */
const HAS_NORMAL_IN_FRONT = 4

/** Returns the bits above for each vertex. */
function findVertexUsage(primitive: Primitive): Uint8Array {
  const { positions, normals, mode } = primitive
  const usage = new Uint8Array(positions.length / 3)
  const count = elementCount(primitive)
  const cornerCount = count * VERTICES_PER_ELEMENT[mode]
  for (let corner = 0; corner < cornerCount; corner++) usage[vertexAtCorner(primitive, corner)] = IS_DRAWN
  if (!normals || mode !== 'triangles') return usage

  const faceNormal = new Float64Array(3)
  for (let triangle = 0; triangle < count; triangle++) {
    const hasArea = computeFaceNormal(primitive, triangle, faceNormal)
    if (!hasArea) continue
    const faceSquaredLength = faceNormal[0] ** 2 + faceNormal[1] ** 2 + faceNormal[2] ** 2
    for (let k = 0; k < 3; k++) {
      const vertex = vertexAtCorner(primitive, 3 * triangle + k)
      const x = normals[3 * vertex]
      const y = normals[3 * vertex + 1]
      const z = normals[3 * vertex + 2]
      const dotProduct = x * faceNormal[0] + y * faceNormal[1] + z * faceNormal[2]
      const productOfLengths = Math.sqrt((x * x + y * y + z * z) * faceSquaredLength)
      usage[vertex] |= IS_ON_FACE
      if (dotProduct >= MIN_NORMAL_COSINE * productOfLengths) usage[vertex] |= HAS_NORMAL_IN_FRONT
    }
  }
  return usage
}

function hasFiniteCoordinates({ positions, uvs }: Primitive, vertex: number): boolean {
  let sum = positions[3 * vertex] + positions[3 * vertex + 1] + positions[3 * vertex + 2]
  for (const uvSet of uvs) sum += uvSet[2 * vertex] + uvSet[2 * vertex + 1]
  return Number.isFinite(sum)
}

function hasBadNormal(
  { normals, hasFlatFaces }: Primitive,
  material: Material,
  vertex: number,
  usage: number,
): boolean {
  if (!normals || !(usage & IS_ON_FACE)) return false
  const squaredLength = normals[3 * vertex] ** 2 + normals[3 * vertex + 1] ** 2 + normals[3 * vertex + 2] ** 2
  // Two-sided foliage has its normals bent on purpose.
  const isBehind = !(usage & HAS_NORMAL_IN_FRONT) && material.sides !== 'double'
  // In a primitive with flat faces, the zero normals are the reader's own.
  const isZero = squaredLength < MIN_SQUARED_NORMAL_LENGTH && !hasFlatFaces
  return isBehind || isZero || !Number.isFinite(squaredLength)
}

function checkVertices(primitive: Primitive, material: Material, flaws: Flaws): void {
  const usage = findVertexUsage(primitive)
  for (let vertex = 0; vertex < usage.length; vertex++) {
    if (!usage[vertex]) continue
    if (!hasFiniteCoordinates(primitive, vertex)) flaws.addWhole('non-finite', primitive)
    const weightSum = primitive.influences?.length ? totalWeight(primitive, vertex) : 1
    if (Math.abs(weightSum - 1) > WEIGHT_SUM_TOLERANCE) {
      flaws.add(weightSum === 0 ? 'unweighted-vertices' : 'unnormalised-weights', primitive, 'points', [vertex])
    }
    if (hasBadNormal(primitive, material, vertex, usage[vertex])) {
      flaws.add('bad-normals', primitive, 'points', [vertex])
    }
  }
}

/** Finds the faces that were authored with more than four corners, and so were split into three or more triangles. */
function checkNGons(primitive: Primitive, flaws: Flaws): void {
  if (!primitive.faceRuns) return
  forEachFace(primitive, (firstTriangle, triangleCount) => {
    if (triangleCount < 3) return
    flaws.of('n-gons').count++
    for (let triangle = firstTriangle; triangle < firstTriangle + triangleCount; triangle++) {
      const vertices = [0, 1, 2].map((k) => vertexAtCorner(primitive, 3 * triangle + k))
      flaws.mark('n-gons', primitive, 'triangles', vertices)
    }
  })
}

/** Runs the checks that need nothing but one primitive and its material. */
export function findAttributeFlaws(primitive: Primitive, material: Material): Flaws {
  const flaws = new Flaws()
  checkVertices(primitive, material, flaws)
  const lacksUvSet = Object.values(material.textures).some(
    (texture) => texture && texture.uvSet >= primitive.uvs.length,
  )
  if (primitive.mode === 'triangles' && lacksUvSet) flaws.addWhole('missing-uvs', primitive)
  checkNGons(primitive, flaws)
  return flaws
}
