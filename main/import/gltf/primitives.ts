// Reads the vertex attributes, indices and morph targets of a glTF mesh primitive.
import { UserError } from '@core/basics/errors'
import { MAX_UV_SETS, type Indices, type Influences } from '@core/scene/scene'
import type { Geometry } from '../geometry/primitive'
import { toFloats, type AccessorData, type AccessorReader, type ComponentArray } from './accessors'
import type { BufferViewReader } from './buffer-views'
import { itemAt } from './container'
import type { DracoDecoder, DracoRequest } from './draco'
import type { Gltf, GltfPrimitive } from './schema'
import { expandTopology, TRIANGLES } from './topology'

/** An opened glTF file: its JSON, and the functions that read its binary data. */
export interface GltfData {
  gltf: Gltf
  readBufferView: BufferViewReader
  readAccessor: AccessorReader
  /** The decoder is null if no primitive is compressed with Draco. */
  decodeDraco: DracoDecoder | null
}

/** A primitive's data, whether it comes from accessors or from Draco. */
interface PrimitiveData {
  attribute(semantic: string): AccessorData | undefined
  indices: ComponentArray | null
  mode: number
}

function readPrimitiveData(
  primitive: GltfPrimitive,
  { gltf, readBufferView, readAccessor, decodeDraco }: GltfData,
): PrimitiveData {
  const readUncompressed = (semantic: string): AccessorData | undefined =>
    semantic in primitive.attributes ? readAccessor(primitive.attributes[semantic]) : undefined
  const draco = primitive.extensions?.KHR_draco_mesh_compression
  if (!draco || !decodeDraco) {
    const indices = primitive.indices === undefined ? null : readAccessor(primitive.indices).values
    return { attribute: readUncompressed, indices, mode: primitive.mode }
  }
  const request: DracoRequest = new Map()
  for (const [semantic, id] of Object.entries(draco.attributes)) {
    if (!(semantic in primitive.attributes)) continue
    request.set(semantic, { id, accessor: itemAt(gltf.accessors, primitive.attributes[semantic], 'accessor') })
  }
  const { attributes, indices } = decodeDraco(readBufferView(draco.bufferView), request)
  return { attribute: (semantic) => attributes.get(semantic) ?? readUncompressed(semantic), indices, mode: TRIANGLES }
}

const asIndices = (values: ComponentArray): Indices =>
  values instanceof Uint16Array || values instanceof Uint32Array ? values : new Uint32Array(values)

/** Turns RGB colours into opaque RGBA. Colours that have an alpha already are returned as they are. */
function withAlpha(colors: Float32Array, vertexCount: number): Float32Array {
  if (colors.length === vertexCount * 4) return colors
  return new Float32Array(vertexCount * 4).map((_, i) => (i % 4 === 3 ? 1 : colors[(i >> 2) * 3 + (i % 4)]))
}

/** Returns the stored number of triangles in each authored face, if those numbers account for every triangle. */
function readFaceRuns({ extras, mode }: GltfPrimitive, cornerCount: number): Uint32Array | undefined {
  const runs = mode === TRIANGLES ? extras?.clipspaceFaceRuns : undefined
  return runs && 3 * runs.reduce((sum, run) => sum + run, 0) === cornerCount ? Uint32Array.from(runs) : undefined
}

/** Reads a primitive's geometry. Returns null if it has no positions, as the specification says to skip it then. */
export function readGeometry(primitive: GltfPrimitive, data: GltfData): Omit<Geometry, 'material'> | null {
  const primitiveData = readPrimitiveData(primitive, data)
  const position = primitiveData.attribute('POSITION')
  if (!position) return null
  const vertexCount = position.values.length / position.size

  function readAttribute(semantic: string, ...sizes: number[]): Float32Array | null {
    const attribute = primitiveData.attribute(semantic)
    if (!attribute) return null
    const count = attribute.values.length / attribute.size
    if (count !== vertexCount) throw new UserError(`A mesh has ${vertexCount} positions, but ${count} of ${semantic}.`)
    return toFloats(attribute, semantic, ...sizes)
  }
  function readMorphOffsets(accessor: number | undefined): Float32Array | null {
    const values = accessor === undefined ? null : toFloats(data.readAccessor(accessor), 'morph target', 3)
    if (values && values.length !== vertexCount * 3) {
      throw new UserError('A morph target does not have as many vertices as its mesh.')
    }
    return values
  }

  const influences: Influences[] = []
  for (let set = 0; ; set++) {
    const joints = readAttribute(`JOINTS_${set}`, 4)
    const weights = readAttribute(`WEIGHTS_${set}`, 4)
    if (!joints || !weights) break
    influences.push({ joints: new Uint16Array(joints), weights })
  }
  const normals = readAttribute('NORMAL', 3)
  const colors = readAttribute('COLOR_0', 3, 4)
  const readUvSet = (set: number): Float32Array | null => readAttribute(`TEXCOORD_${set}`, 2)
  return {
    positions: toFloats(position, 'POSITION', 3),
    normals,
    // The specification says to ignore tangents where there are no normals.
    tangents: normals && primitiveData.attribute('TANGENT')?.size === 4 ? readAttribute('TANGENT', 4) : null,
    influences: influences.length > 0 ? influences : undefined,
    targets: primitive.targets.map((target) => ({
      positions: readMorphOffsets(target.POSITION),
      normals: readMorphOffsets(target.NORMAL),
    })),
    ...expandTopology(primitiveData.mode, primitiveData.indices && asIndices(primitiveData.indices), vertexCount),
    faceRuns: readFaceRuns(primitive, primitiveData.indices?.length ?? vertexCount),
    uvs: Array.from({ length: MAX_UV_SETS }, (_, set) => readUvSet(set)).filter((uvs) => uvs !== null),
    colors: colors && withAlpha(colors, vertexCount),
  }
}
