import { UserError } from '@core/basics/errors'
import { boxOfVertices, centre, diagonal, isEmpty } from '@core/math/box'
import { IDENTITY } from '@core/math/mat4'
import { length, subtract, ZERO, type Vec3 } from '@core/math/vec3'
import type { Indices, Mesh, Primitive, PrimitiveMode, SceneContent } from '@core/scene/scene'
import { formatCount } from '@core/text/numbers'
import type { ImportContext } from '../context'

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

/** Geometry that lies more than this many of its own sizes from the origin is re-centred. */
const RECENTRE_DISTANCE_IN_SIZES = 8

function throwIndexError(index: number, vertexCount: number): never {
  throw new UserError(`An index refers to vertex ${index}, but there are only ${formatCount(vertexCount)} vertices.`)
}

function toSmallestIndexType(indices: Indices, vertexCount: number): Indices {
  // WebGL takes the 16-bit index 65535 as "start again".
  const Type = vertexCount <= 0xffff ? Uint16Array : Uint32Array
  return indices instanceof Type ? indices : new Type(indices)
}

export function checkAndNarrowIndices(indices: Indices, vertexCount: number): Indices {
  for (let i = 0; i < indices.length; i++) if (indices[i] >= vertexCount) throwIndexError(indices[i], vertexCount)
  return toSmallestIndexType(indices, vertexCount)
}

/** Checks the indices too. Null where they name every vertex, which saves measuring each once for each of its faces. */
function drawnVertices(indices: Indices, vertexCount: number): Indices | null {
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
  const moved = new Float32Array(positions.length)
  for (let i = 0; i < positions.length; i++) moved[i] = positions[i] - origin[i % 3]
  return moved
}

function areFinite(values: Float32Array): boolean {
  let sum = 0
  for (let i = 0; i < values.length; i++) sum += values[i]
  return Number.isFinite(sum)
}

/** The last step of every reader: checks the indices, and narrows positions to float32 about a fitting origin. */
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
  const box = boxOfVertices(
    geometry.positions,
    geometry.indices ? drawnVertices(geometry.indices, vertexCount) : null,
    IDENTITY,
  )
  const indices = geometry.indices ? toSmallestIndexType(geometry.indices, vertexCount) : null
  const origin =
    !influences && !isEmpty(box) && length(centre(box)) > RECENTRE_DISTANCE_IN_SIZES * diagonal(box)
      ? centre(box)
      : ZERO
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
    // Arrays cross to the window in this order, and triangles can be drawn as these come.
    indices,
  }
}

/** For formats without a hierarchy: one node for each mesh. */
export const createFlatNodes = (meshes: readonly Mesh[]): SceneContent['nodes'] =>
  meshes.map(({ name }, mesh) => ({ name, parent: null, parentFromNode: IDENTITY, mesh }))
