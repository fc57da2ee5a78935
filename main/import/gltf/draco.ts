// Decodes KHR_draco_mesh_compression with Google's WebAssembly decoder.
import { createDecoderModule, type DecoderModule } from 'draco3dgltf'
import { UserError } from '@core/basics/errors'
import { ARRAY_TYPES, type AccessorData, type ComponentArray } from './accessors'
import type { GltfAccessor } from './schema'

/** Maps each wanted semantic to the attribute's id in the Draco data, and to the accessor that describes it. */
export type DracoRequest = Map<string, { id: number; accessor: GltfAccessor }>

/** Decodes one primitive into a triangle list, and its attributes by their semantics. */
export type DracoDecoder = (
  bytes: Uint8Array,
  request: DracoRequest,
) => { attributes: Map<string, AccessorData>; indices: ComponentArray }

const UNSIGNED_INT = 5125

/** Draco's name for each value of an accessor's `componentType`. */
const DRACO_TYPES = {
  5120: 'DT_INT8',
  5121: 'DT_UINT8',
  5122: 'DT_INT16',
  5123: 'DT_UINT16',
  5125: 'DT_UINT32',
  5126: 'DT_FLOAT32',
} as const

let decoderModule: Promise<DecoderModule> | undefined

/** Loads the WebAssembly module, once for each process, and returns a synchronous decoder. */
export async function createDracoDecoder(): Promise<DracoDecoder> {
  decoderModule ??= createDecoderModule()
  const draco = await decoderModule
  const damagedError = (): UserError => new UserError('Its Draco-compressed geometry is damaged.')

  /** Lets `fill` write into the module's memory, and copies the result out. */
  function copyOut(
    type: GltfAccessor['componentType'],
    count: number,
    fill: (byteLength: number, pointer: number) => void,
  ): ComponentArray {
    const Type = ARRAY_TYPES[type]
    const byteLength = count * Type.BYTES_PER_ELEMENT
    const pointer = draco._malloc(byteLength)
    try {
      fill(byteLength, pointer)
      return new Type(draco.HEAPU8.slice(pointer, pointer + byteLength).buffer)
    } finally {
      draco._free(pointer)
    }
  }

  return (bytes, request) => {
    const decoder = new draco.Decoder()
    const buffer = new draco.DecoderBuffer()
    const mesh = new draco.Mesh()
    try {
      buffer.Init(new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length), bytes.length)
      if (!decoder.DecodeBufferToMesh(buffer, mesh).ok()) throw damagedError()
      const attributes = new Map<string, AccessorData>()
      for (const [semantic, { id, accessor }] of request) {
        const attribute = decoder.GetAttributeByUniqueId(mesh, id)
        // An unknown id gives a wrapper of a null pointer.
        if (!(attribute as unknown as { ptr: number }).ptr) throw damagedError()
        const size = attribute.num_components()
        const type = draco[DRACO_TYPES[accessor.componentType]]
        const values = copyOut(accessor.componentType, mesh.num_points() * size, (byteLength, pointer) =>
          decoder.GetAttributeDataArrayForAllPoints(mesh, attribute, type, byteLength, pointer),
        )
        attributes.set(semantic, { values, size, normalized: accessor.normalized })
      }
      const indices = copyOut(UNSIGNED_INT, mesh.num_faces() * 3, (byteLength, pointer) =>
        decoder.GetTrianglesUInt32Array(mesh, byteLength, pointer),
      )
      return { attributes, indices }
    } finally {
      for (const object of [mesh, buffer, decoder]) draco.destroy(object)
    }
  }
}
