// Reads glTF buffers, from the GLB, a data URI or a file, and their buffer views, which may be meshopt-compressed.
import { messageOf, UserError } from '@core/basics/errors'
import { extensionOf } from '@core/scene/formats'
import { formatCount } from '@core/text/numbers'
import { isFound, type ImportContext } from '../context'
import { checkLimit, MAX_FILE_BYTES } from '../limits'
import { uriCandidates } from '../references'
import { itemAt, memoizeByIndex } from './container'
import type { Gltf } from './schema'

export type BufferViewReader = (bufferView: number) => Uint8Array

export const isDataUri = (uri: string): boolean => /^data:/i.test(uri)

/** Returns the bytes of a base64 data URI. */
export function decodeDataUri(uri: string): Uint8Array {
  const comma = uri.indexOf(',')
  if (!/;base64$/i.test(uri.slice(0, comma))) throw new UserError('A data URI in it is not base64.')
  const buffer = Buffer.from(uri.slice(comma + 1), 'base64')
  return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.byteLength)
}

/**
 * Finds a buffer's file, but refuses one from outside the model's folders unless it is a .bin. Any private file could
 * pass for a buffer, and its bytes would then show as numbers in the window and in the validator's messages.
 */
export function findBuffer(find: ImportContext['find'], names: readonly string[]): ReturnType<ImportContext['find']> {
  const file = find(names)
  return isFound(file) && file.outsidePath && extensionOf(file.outsidePath) !== 'bin'
    ? { problem: "is outside the model's folder, and from there only a .bin file is read" }
    : file
}

/**
 * Returns a function that reads a buffer view by its index, and caches the result. Buffers are read when they are first
 * needed, since a meshopt file's fallback buffer may not exist at all. `binary` is a GLB's binary chunk.
 */
export async function createBufferViewReader(
  gltf: Gltf,
  binary: Uint8Array | undefined,
  context: ImportContext,
): Promise<BufferViewReader> {
  const compressions = gltf.bufferViews.map(
    ({ extensions }) => extensions?.KHR_meshopt_compression ?? extensions?.EXT_meshopt_compression,
  )
  const decoder = compressions.some(Boolean) ? (await import('meshoptimizer/decoder')).MeshoptDecoder : null
  await decoder?.ready

  // The validator also reads the buffers that no mesh uses, so every buffer from outside is reported.
  for (const { uri } of gltf.buffers) {
    if (uri === undefined || isDataUri(uri)) continue
    const file = findBuffer(context.find, uriCandidates(uri))
    if (isFound(file) && file.outsidePath) context.reportOutsideFile(file.outsidePath)
  }

  const readBuffer = memoizeByIndex((index) => {
    const { uri } = itemAt(gltf.buffers, index, 'buffer')
    if (uri === undefined) {
      if (binary) return binary
      throw new UserError(`Buffer ${index} has no URI, and the file has no binary chunk.`)
    }
    if (isDataUri(uri)) return decodeDataUri(uri)
    const names = uriCandidates(uri)
    const file = findBuffer(context.find, names)
    if (!isFound(file)) throw new UserError(`Its geometry file "${names[0]}" ${file.problem}.`)
    try {
      return file.read()
    } catch (error) {
      throw new UserError(`Its geometry file "${names[0]}" could not be read. ${messageOf(error)}`)
    }
  })

  return memoizeByIndex((index) => {
    const view = itemAt(gltf.bufferViews, index, 'buffer view')
    const compression = compressions[index]
    const { buffer, byteOffset, byteLength } = compression ?? view
    const bufferBytes = readBuffer(buffer)
    if (byteOffset + byteLength > bufferBytes.length) {
      const { uri } = gltf.buffers[buffer]
      const name = uri === undefined || isDataUri(uri) ? `Buffer ${buffer}` : `"${uri}"`
      const sizes = `needs ${formatCount(byteOffset + byteLength)} bytes, and it has ${formatCount(bufferBytes.length)}`
      throw new UserError(`${name} is cut short: buffer view ${index} ${sizes}.`)
    }
    const bytes = bufferBytes.subarray(byteOffset, byteOffset + byteLength)
    if (!compression || !decoder) return bytes

    const { count, byteStride, mode, filter } = compression
    checkLimit(count * byteStride, MAX_FILE_BYTES, 'bytes in a buffer view')
    const decoded = new Uint8Array(count * byteStride)
    try {
      decoder.decodeGltfBuffer(decoded, count, byteStride, bytes, mode, filter)
    } catch {
      throw new UserError(`The meshopt data in buffer view ${index} is damaged.`)
    }
    return decoded
  })
}
