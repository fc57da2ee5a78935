// Guides are overlays of lines that show how a primitive is built. Each is a primitive of its own.
import { gather } from '../basics/growable'
import { addScaled, cross, normalize, subtract, tripleAt } from '../math/vec3'
import { buildCreaseLines } from './creases'
import { borderIndices } from './polygons'
import { elementCount, vertexAtCorner, type Primitive } from './scene'

/** The kinds of guide. `ngons` marks the faces with more than four sides, and is drawn over `edges`. */
export const GUIDES = ['creases', 'edges', 'ngons', 'normals', 'tangents'] as const
export type Guide = (typeof GUIDES)[number]

/** More normal or tangent lines than this would hide a primitive, so only some of its vertices then get one. */
const MAX_VECTOR_LINES = 40_000

/** A face with at least this many triangles is an n-gon. */
const MIN_NGON_TRIANGLES = 3

const BARE_LINES = { mode: 'lines', normals: null, tangents: null, uvs: [], colors: null } satisfies Partial<Primitive>

/**
 * Builds the edges of the faces as they were authored, without the diagonals of triangulation. Lines and points stay as
 * they are.
 */
export function buildEdgeLines(primitive: Primitive): Primitive {
  if (primitive.mode !== 'triangles') return { ...primitive, ...BARE_LINES, mode: primitive.mode }
  return { ...primitive, ...BARE_LINES, indices: borderIndices(primitive) }
}

/**
 * Builds a line for each of `count` vectors. Both ends of a line lie at the vector's origin. The second end has the
 * vector as its normal, and the shader moves it out along that.
 */
function buildVectorLines(
  primitive: Primitive,
  count: number,
  vectorAt: (item: number) => [origin: ArrayLike<number>, direction: ArrayLike<number>],
): Primitive {
  const lineCount = Math.min(count, MAX_VECTOR_LINES)
  const positions = new Float32Array(6 * lineCount)
  const normals = new Float32Array(6 * lineCount)
  for (let i = 0; i < lineCount; i++) {
    const [origin, direction] = vectorAt(Math.floor((i * count) / lineCount))
    positions.set(origin, 6 * i)
    positions.set(origin, 6 * i + 3)
    normals.set(direction, 6 * i + 3)
  }
  return { ...primitive, ...BARE_LINES, indices: null, positions, normals }
}

/** Builds a line for each vertex's normal or tangent. `vectors` has `size` values for each vertex. */
const buildVertexVectorLines = (primitive: Primitive, vectors: Float32Array, size: number): Primitive =>
  buildVectorLines(primitive, primitive.positions.length / 3, (vertex) => [
    tripleAt(primitive.positions, vertex),
    gather(vectors, size, [vertex]).subarray(0, 3),
  ])

/** Builds a line for each triangle's normal, from its centroid. */
const buildFaceNormalLines = (primitive: Primitive): Primitive =>
  buildVectorLines(primitive, elementCount(primitive), (triangle) => {
    const [a, b, c] = [0, 1, 2].map((k) => tripleAt(primitive.positions, vertexAtCorner(primitive, 3 * triangle + k)))
    const ab = subtract(b, a)
    const ac = subtract(c, a)
    const centroid = addScaled(addScaled(a, ab, 1 / 3), ac, 1 / 3)
    return [centroid, normalize(cross(ab, ac))]
  })

/** Builds one guide for a primitive. Returns null if there is nothing to show. */
export function buildGuideLines(primitive: Primitive, guide: Guide): Primitive | null {
  const { mode, faceRuns, normals, tangents } = primitive
  switch (guide) {
    case 'edges':
      return buildEdgeLines(primitive)
    case 'ngons':
      return faceRuns ? { ...primitive, ...BARE_LINES, indices: borderIndices(primitive, MIN_NGON_TRIANGLES) } : null
    case 'creases':
      return buildCreaseLines(primitive)
    case 'tangents':
      return tangents ? buildVertexVectorLines(primitive, tangents, 4) : null
    case 'normals':
      if (normals) return buildVertexVectorLines(primitive, normals, 3)
      return mode === 'triangles' ? buildFaceNormalLines(primitive) : null
  }
}
