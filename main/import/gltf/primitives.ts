import { UserError } from '@core/basics/errors'
import { MAX_UV_SETS, type Indices, type Influences } from '@core/scene/scene'
import type { Geometry } from '../geometry/primitive'
import { toFloats, type AccessorData, type AccessorReader, type ComponentArray } from './accessors'
import type { BufferViewReader } from './buffer-views'
import { itemAt } from './container'
import type { DracoDecoder } from './draco'
import type { Gltf, GltfPrimitive } from './schema'
import { expandTopology } from './topology'

export interface GltfData {
  gltf: Gltf
  readBufferView: BufferViewReader
  readAccessor: AccessorReader
  decodeDraco: DracoDecoder | null
}

const TRIANGLES = 4

interface PrimitiveData {
  attribute(semantic: string): AccessorData | undefined
  indices: ComponentArray | null
  mode: number
}

function readPrimitiveData(
  primitive: GltfPrimitive,
  { gltf, readBufferView: readView, readAccessor, decodeDraco }: GltfData,
): PrimitiveData {
  const plain = (semantic: string): AccessorData | undefined =>
    semantic in primitive.attributes ? readAccessor(primitive.attributes[semantic]) : undefined
  const draco = primitive.extensions?.KHR_draco_mesh_compression
  if (!draco || !decodeDraco) {
    const indices = primitive.indices === undefined ? null : readAccessor(primitive.indices).values
    return { attribute: plain, indices, mode: primitive.mode }
  }
  const request = Object.entries(draco.attributes)
    .filter(([semantic]) => semantic in primitive.attributes)
    .map(
      ([semantic, id]) =>
        [semantic, { id, accessor: itemAt(gltf.accessors, primitive.attributes[semantic], 'accessor') }] as const,
    )
  const { attributes, indices } = decodeDraco(readView(draco.bufferView), new Map(request))
  return { attribute: (semantic) => attributes.get(semantic) ?? plain(semantic), indices, mode: TRIANGLES }
}

const asIndices = (values: ComponentArray): Indices =>
  values instanceof Uint16Array || values instanceof Uint32Array ? values : new Uint32Array(values)

function withAlpha(colors: Float32Array, vertexCount: number): Float32Array {
  if (colors.length === vertexCount * 4) return colors
  return new Float32Array(vertexCount * 4).map((_, i) => (i % 4 === 3 ? 1 : colors[(i >> 2) * 3 + (i % 4)]))
}

/** None unless they account for every triangle. */
function readFaceRuns({ extras, mode }: GltfPrimitive, corners: number): Uint32Array | undefined {
  const runs = mode === TRIANGLES ? extras?.clipspaceFaceRuns : undefined
  return runs && 3 * runs.reduce((sum, run) => sum + run, 0) === corners ? Uint32Array.from(runs) : undefined
}

/** Null for a primitive without positions, which the specification says to skip. */
export function readGeometry(primitive: GltfPrimitive, data: GltfData): Omit<Geometry, 'material'> | null {
  const streams = readPrimitiveData(primitive, data)
  const position = streams.attribute('POSITION')
  if (!position) return null
  const vertexCount = position.values.length / position.size

  function floats(semantic: string, ...sizes: number[]): Float32Array | null {
    const attribute = streams.attribute(semantic)
    if (!attribute) return null
    const count = attribute.values.length / attribute.size
    if (count !== vertexCount) throw new UserError(`A mesh has ${vertexCount} positions, but ${count} of ${semantic}.`)
    return toFloats(attribute, semantic, ...sizes)
  }
  function offsets(accessor: number | undefined): Float32Array | null {
    const values = accessor === undefined ? null : toFloats(data.readAccessor(accessor), 'morph target', 3)
    if (values && values.length !== vertexCount * 3)
      throw new UserError('A morph target does not have as many vertices as its mesh.')
    return values
  }

  const influences: Influences[] = []
  for (let set = 0; ; set++) {
    const joints = floats(`JOINTS_${set}`, 4)
    const weights = floats(`WEIGHTS_${set}`, 4)
    if (!joints || !weights) break
    influences.push({ joints: new Uint16Array(joints), weights })
  }
  const normals = floats('NORMAL', 3)
  const colors = floats('COLOR_0', 3, 4)
  return {
    positions: toFloats(position, 'POSITION', 3),
    normals,
    tangents: normals && streams.attribute('TANGENT')?.size === 4 ? floats('TANGENT', 4) : null,
    influences: influences.length > 0 ? influences : undefined,
    targets: primitive.targets.map((target) => ({
      positions: offsets(target.POSITION),
      normals: offsets(target.NORMAL),
    })),
    ...expandTopology(streams.mode, streams.indices && asIndices(streams.indices), vertexCount),
    faceRuns: readFaceRuns(primitive, streams.indices?.length ?? vertexCount),
    uvs: Array.from({ length: MAX_UV_SETS }, (_, set) => floats(`TEXCOORD_${set}`, 2)).filter((set) => set !== null),
    colors: colors && withAlpha(colors, vertexCount),
  }
}
