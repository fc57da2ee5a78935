import { createDecoderModule, type DecoderModule } from 'draco3dgltf'
import { UserError } from '@core/basics/errors'
import { ARRAY_TYPES, type AccessorData, type ComponentArray } from './accessors'
import type { GltfAccessor } from './schema'

/** By semantic: the attribute's id in the Draco data, and the accessor that describes it. */
export type DracoRequest = Map<string, { id: number; accessor: GltfAccessor }>

export type DracoDecoder = (
  bytes: Uint8Array,
  request: DracoRequest,
) => { attributes: Map<string, AccessorData>; indices: ComponentArray }

const DRACO_TYPES = {
  5120: 'DT_INT8',
  5121: 'DT_UINT8',
  5122: 'DT_INT16',
  5123: 'DT_UINT16',
  5125: 'DT_UINT32',
  5126: 'DT_FLOAT32',
} as const

let decoderModule: Promise<DecoderModule> | undefined

export async function createDracoDecoder(): Promise<DracoDecoder> {
  const draco = await (decoderModule ??= createDecoderModule())
  const damaged = (): UserError => new UserError('Its Draco-compressed geometry is damaged.')

  /** Lets `fill` write into the module's memory, and copies the result out. */
  function copyOut(
    type: GltfAccessor['componentType'],
    count: number,
    fill: (size: number, at: number) => void,
  ): ComponentArray {
    const Type = ARRAY_TYPES[type]
    const size = count * Type.BYTES_PER_ELEMENT
    const at = draco._malloc(size)
    try {
      fill(size, at)
      return new Type(draco.HEAPU8.slice(at, at + size).buffer)
    } finally {
      draco._free(at)
    }
  }

  return (bytes, request) => {
    const decoder = new draco.Decoder()
    const buffer = new draco.DecoderBuffer()
    const mesh = new draco.Mesh()
    try {
      buffer.Init(new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length), bytes.length)
      if (!decoder.DecodeBufferToMesh(buffer, mesh).ok()) throw damaged()
      const attributes = new Map<string, AccessorData>()
      for (const [semantic, { id, accessor }] of request) {
        const attribute = decoder.GetAttributeByUniqueId(mesh, id)
        if (!(attribute as unknown as { ptr: number }).ptr) throw damaged()
        const size = attribute.num_components()
        const type = draco[DRACO_TYPES[accessor.componentType]]
        const values = copyOut(accessor.componentType, mesh.num_points() * size, (byteLength, at) =>
          decoder.GetAttributeDataArrayForAllPoints(mesh, attribute, type, byteLength, at),
        )
        attributes.set(semantic, { values, size, normalized: accessor.normalized })
      }
      const indices = copyOut(5125, mesh.num_faces() * 3, (size, at) => decoder.GetTrianglesUInt32Array(mesh, size, at))
      return { attributes, indices }
    } finally {
      for (const object of [mesh, buffer, decoder]) draco.destroy(object)
    }
  }
}
