// The last steps that all readers share: converting attributes, making Primitives, and giving meshes nodes.
import { UserError } from '@core/basics/errors'
import { boxOfVertices, centre, diagonal, isEmpty, type Box } from '@core/math/box'
import { IDENTITY } from '@core/math/mat4'
import { length, subtract, ZERO, type Vec3 } from '@core/math/vec3'
import type { Indices, Mesh, Primitive, PrimitiveMode, SceneContent } from '@core/scene/scene'
import { formatCount } from '@core/text/numbers'
import type { ImportContext } from '../context'

/** A Primitive as a reader first has it: with unchecked indices, and positions that may be float64. */
export interface Geometry extends Partial<
  Pick<
    Primitive,
    | 'faceRuns'
    | 'normals'
    | 'hasFlatFaces'
    | 'tangents'
    | 'uvs'
    | 'colors'
    | 'variants'
    | 'influences'
    | 'idleJoint'
    | 'dualShares'
    | 'targets'
  >
> {
  mode: PrimitiveMode
  positions: Float32Array | Float64Array
  indices?: Indices | null
  material: number
}

/** Geometry whose centre lies more than this many of its diagonals from the origin is stored about that centre. */
const RECENTRE_DISTANCE_IN_SIZES = 8

function throwIndexError(index: number, vertexCount: number): never {
  throw new UserError(`An index refers to vertex ${index}, but there are only ${formatCount(vertexCount)} vertices.`)
}

function toSmallestIndexType(indices: Indices, vertexCount: number): Indices {
  // WebGL takes the 16-bit index 65535 as a primitive restart, so no vertex may have it.
  const Type = vertexCount <= 0xffff ? Uint16Array : Uint32Array
  return indices instanceof Type ? indices : new Type(indices)
}

/** Throws if an index is out of range. Returns the indices in the smallest type that can address the vertices. */
export function checkAndNarrowIndices(indices: Indices, vertexCount: number): Indices {
  for (let i = 0; i < indices.length; i++) if (indices[i] >= vertexCount) throwIndexError(indices[i], vertexCount)
  return toSmallestIndexType(indices, vertexCount)
}

/**
 * Checks the indices, and returns those that the bounds must be measured over. It returns null, meaning all vertices,
 * if a long list uses every vertex. That saves measuring a vertex once for each of its faces.
 */
function findDrawnVertices(indices: Indices, vertexCount: number): Indices | null {
  if (indices.length < 2 * vertexCount) return checkAndNarrowIndices(indices, vertexCount)
  const isDrawn = new Uint8Array(vertexCount)
  for (let i = 0; i < indices.length; i++) {
    const index = indices[i]
    if (index >= vertexCount) throwIndexError(index, vertexCount)
    isDrawn[index] = 1
  }
  return isDrawn.includes(0) ? indices : null
}

function toRelativeFloat32(positions: Geometry['positions'], origin: Vec3): Float32Array {
  if (origin === ZERO) return positions instanceof Float32Array ? positions : new Float32Array(positions)
  const relative = new Float32Array(positions.length)
  for (let i = 0; i < positions.length; i++) relative[i] = positions[i] - origin[i % 3]
  return relative
}

/** A sum is finite only if all its terms are, and summing is quicker than testing each. */
function areFinite(values: Float32Array): boolean {
  let sum = 0
  for (let i = 0; i < values.length; i++) sum += values[i]
  return Number.isFinite(sum)
}

/** Picks an origin that keeps far-off geometry precise in float32. Skinned geometry must stay about zero. */
function chooseOrigin(box: Box, isSkinned: boolean): Vec3 {
  if (isSkinned || isEmpty(box)) return ZERO
  return length(centre(box)) > RECENTRE_DISTANCE_IN_SIZES * diagonal(box) ? centre(box) : ZERO
}

/** Makes a Primitive: checks the indices, measures the bounds, and narrows positions to float32 about an origin. */
export function createPrimitive(geometry: Geometry, { warn }: Pick<ImportContext, 'warn'>): Primitive {
  const {
    mode,
    material,
    faceRuns,
    normals = null,
    hasFlatFaces,
    tangents = null,
    uvs = [],
    colors = null,
    variants,
    influences,
    idleJoint,
    dualShares,
    targets,
  } = geometry
  const vertexCount = geometry.positions.length / 3
  const drawnVertices = geometry.indices ? findDrawnVertices(geometry.indices, vertexCount) : null
  const box = boxOfVertices(geometry.positions, drawnVertices, IDENTITY)
  const indices = geometry.indices ? toSmallestIndexType(geometry.indices, vertexCount) : null
  const origin = chooseOrigin(box, Boolean(influences))
  const positions = toRelativeFloat32(geometry.positions, origin)
  let bounds = { min: subtract(box.min, origin), max: subtract(box.max, origin) }
  if (!areFinite(positions)) {
    warn('Some vertices have coordinates that are not finite numbers. They are not drawn.')
    bounds = boxOfVertices(positions, indices, IDENTITY)
  }
  return {
    mode,
    origin,
    positions,
    bounds,
    normals,
    hasFlatFaces,
    tangents,
    uvs,
    colors,
    material,
    variants,
    influences,
    idleJoint,
    dualShares,
    targets,
    faceRuns,
    // Arrays are sent to the window in this order. The indices go last, so that triangles can be drawn as they arrive.
    indices,
  }
}

/** Creates one root node for each mesh, for formats that have no hierarchy. */
export const createFlatNodes = (meshes: readonly Mesh[]): SceneContent['nodes'] =>
  meshes.map(({ name }, mesh) => ({ name, parent: null, parentFromNode: IDENTITY, mesh }))

/** Converts UVs whose v runs up the image, as in most formats, to the Scene's, whose v runs down. */
export const flipV = (uvs: Float32Array): Float32Array => uvs.map((value, i) => (i % 2 ? 1 - value : value))

/** Converts colour channels from the range 0 to 1 into bytes, rounding and clamping them. */
export const toColorBytes = (channels: Iterable<number>): Uint8Array =>
  new Uint8Array(Uint8ClampedArray.from(channels, (value) => 255 * value).buffer)
