// Lines that show how a primitive is built, as primitives of their own.
import { gather } from '../basics/growable'
import { addScaled, cross, normalize, subtract, tripleAt } from '../math/vec3'
import { buildCreaseLines } from './creases'
import { borderIndices } from './polygons'
import { elementCount, vertexAtCorner, type Primitive } from './scene'

/** `ngons` is drawn with the edges, over them. */
export const GUIDES = ['creases', 'edges', 'ngons', 'normals', 'tangents'] as const
export type Guide = (typeof GUIDES)[number]

/** More whiskers than this on one primitive would hide it, so only some vertices get one. */
const MAX_VECTOR_LINES = 40_000

const BARE_LINES = { mode: 'lines', normals: null, tangents: null, uvs: [], colors: null } satisfies Partial<Primitive>

/** Of its faces as they were authored. */
export function buildEdgeLines(primitive: Primitive): Primitive {
  if (primitive.mode !== 'triangles') return { ...primitive, ...BARE_LINES, mode: primitive.mode }
  return { ...primitive, ...BARE_LINES, indices: borderIndices(primitive) }
}

/** Every line has both ends at one place. The second has a direction as its normal, for the shader to draw it out along. */
function buildVectorLines(
  primitive: Primitive,
  count: number,
  at: (item: number) => [place: ArrayLike<number>, direction: ArrayLike<number>],
): Primitive {
  const shown = Math.min(count, MAX_VECTOR_LINES)
  const positions = new Float32Array(6 * shown)
  const normals = new Float32Array(6 * shown)
  for (let i = 0; i < shown; i++) {
    const [place, direction] = at(Math.floor((i * count) / shown))
    positions.set(place, 6 * i)
    positions.set(place, 6 * i + 3)
    normals.set(direction, 6 * i + 3)
  }
  return { ...primitive, ...BARE_LINES, indices: null, positions, normals }
}

/** Null where there is nothing to show. Flat-shaded faces have their normal at their middle. */
export function buildGuideLines(primitive: Primitive, guide: Guide): Primitive | null {
  if (guide === 'edges') return buildEdgeLines(primitive)
  if (guide === 'ngons')
    return primitive.faceRuns ? { ...primitive, ...BARE_LINES, indices: borderIndices(primitive, 3) } : null
  if (guide === 'creases') return buildCreaseLines(primitive)
  const { positions, mode } = primitive
  const [directions, size] = guide === 'normals' ? [primitive.normals, 3] : [primitive.tangents, 4]
  if (directions)
    return buildVectorLines(primitive, positions.length / 3, (vertex) => [
      tripleAt(positions, vertex),
      gather(directions, size, [vertex]).subarray(0, 3),
    ])
  if (guide === 'tangents' || mode !== 'triangles') return null
  return buildVectorLines(primitive, elementCount(primitive), (triangle) => {
    const [a, b, c] = [0, 1, 2].map((k) => tripleAt(positions, vertexAtCorner(primitive, 3 * triangle + k)))
    const u = subtract(b, a)
    const v = subtract(c, a)
    return [addScaled(addScaled(a, u, 1 / 3), v, 1 / 3), normalize(cross(u, v))]
  })
}
