// Reads glTF accessors into typed arrays, resolving strides and sparse storage.
import { UserError } from '@core/basics/errors'
import { checkLimit, MAX_ELEMENTS, MAX_IMPLIED_ELEMENTS } from '../limits'
import type { BufferViewReader } from './buffer-views'
import { itemAt, memoizeByIndex } from './container'
import type { Gltf, GltfAccessor } from './schema'

/** The typed array for each value of an accessor's `componentType`. */
export const ARRAY_TYPES = {
  5120: Int8Array,
  5121: Uint8Array,
  5122: Int16Array,
  5123: Uint16Array,
  5125: Uint32Array,
  5126: Float32Array,
}
export type ComponentArray = Int8Array | Uint8Array | Int16Array | Uint16Array | Uint32Array | Float32Array

const COMPONENT_COUNTS = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT2: 4, MAT3: 9, MAT4: 16 }

/** An accessor's elements, tightly packed. The values may be shared, so they must not be changed. */
export interface AccessorData {
  values: ComponentArray
  /** The number of components in each element. */
  size: number
  normalized: boolean
}

export type AccessorReader = (accessor: number) => AccessorData

interface AccessorLayout extends Pick<GltfAccessor, 'componentType' | 'byteOffset' | 'count'> {
  bufferView: number
  size: number
}

/** Returns a function that reads an accessor by its index, and caches the result. */
export function createAccessorReader(gltf: Gltf, readBufferView: BufferViewReader): AccessorReader {
  /** Data that is already packed and aligned is used in place. Otherwise it is copied. */
  function readPacked(
    { bufferView, byteOffset, componentType, count, size }: AccessorLayout,
    accessorIndex: number,
  ): ComponentArray {
    const Type = ARRAY_TYPES[componentType]
    const elementBytes = size * Type.BYTES_PER_ELEMENT
    const bytes = readBufferView(bufferView)
    const stride = gltf.bufferViews[bufferView].byteStride || elementBytes
    if (count === 0) return new Type(0)
    if (stride < elementBytes || byteOffset + stride * (count - 1) + elementBytes > bytes.length) {
      throw new UserError(
        `Accessor ${accessorIndex} declares ${count} elements, which do not fit in buffer view ${bufferView}.`,
      )
    }
    const start = bytes.byteOffset + byteOffset
    if (stride === elementBytes && start % Type.BYTES_PER_ELEMENT === 0) {
      return new Type(bytes.buffer as ArrayBuffer, start, count * size)
    }
    const packed = new Uint8Array(count * elementBytes)
    let filled = 0
    for (let i = 0; i < count; i++) {
      const elementStart = byteOffset + i * stride
      for (let k = 0; k < elementBytes; k++) packed[filled++] = bytes[elementStart + k]
    }
    return new Type(packed.buffer)
  }

  return memoizeByIndex((index) => {
    const accessor = itemAt(gltf.accessors, index, 'accessor')
    const { bufferView, componentType, count, normalized, sparse } = accessor
    const size = COMPONENT_COUNTS[accessor.type]
    checkLimit(count, MAX_ELEMENTS, 'elements in an accessor')
    if (bufferView === undefined) checkLimit(count, MAX_IMPLIED_ELEMENTS, 'elements in an accessor without data')
    let values =
      bufferView === undefined
        ? new ARRAY_TYPES[componentType](count * size)
        : readPacked({ ...accessor, bufferView, size }, index)
    if (sparse) {
      values = values.slice()
      const replacements = readPacked({ ...sparse.values, componentType, count: sparse.count, size }, index)
      const replacedElements = readPacked({ ...sparse.indices, count: sparse.count, size: 1 }, index)
      replacedElements.forEach((element, i) => {
        if (!(element >= 0 && element < count)) {
          throw new UserError(`Sparse accessor ${index} replaces element ${element}, but has only ${count}.`)
        }
        values.set(replacements.subarray(i * size, (i + 1) * size), element * size)
      })
    }
    return { values, size, normalized }
  })
}

const floatsCache = new WeakMap<AccessorData, Float32Array>()

/**
 * Returns an accessor's values as floats, with normalised integers scaled to the range 0 to 1, or −1 to 1. Throws if
 * the number of components is not one of `sizes`. `name` says what the data is, for the message.
 */
export function toFloats(data: AccessorData, name: string, ...sizes: number[]): Float32Array {
  const { values, size, normalized } = data
  if (!sizes.includes(size)) throw new UserError(`Its ${name} data has ${size} components, not ${sizes.join(' or ')}.`)
  if (values instanceof Float32Array) return values
  let floats = floatsCache.get(data)
  if (!floats) {
    const isSigned = values instanceof Int8Array || values instanceof Int16Array
    const maxInteger = 2 ** (8 * values.BYTES_PER_ELEMENT - (isSigned ? 1 : 0)) - 1
    floats = new Float32Array(values)
    if (normalized) for (let i = 0; i < floats.length; i++) floats[i] = Math.max(floats[i] / maxInteger, -1)
    floatsCache.set(data, floats)
  }
  return floats
}
