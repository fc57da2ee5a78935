// Opens a .gltf or .glb file and validates its JSON. The helpers for following glTF's indices are here too.
import { z } from 'zod'
import { getOrCreate } from '@core/basics/collections'
import { messageOf, UserError } from '@core/basics/errors'
import { formatCount } from '@core/text/numbers'
import { dataViewOf } from '../bytes'
import { decodeText, latin1, toAsciiCompatible } from '../text/encoding'
import { gltfSchema, type Gltf } from './schema'

/** A GLB begins with its magic, its version and its length. Each chunk begins with its length and its type. */
const GLB_HEADER_BYTES = 12
const CHUNK_HEADER_BYTES = 8
const JSON_CHUNK = 0x4e4f534a
const BINARY_CHUNK = 0x004e4942

/** Returns the first chunk of each type in a GLB file. */
function readGlbChunks(bytes: Uint8Array): Map<number, Uint8Array> {
  function checkLength(neededBytes: number): void {
    if (neededBytes <= bytes.length) return
    throw new UserError(
      `It is cut short: it should have ${formatCount(neededBytes)} bytes, and has ${formatCount(bytes.length)}.`,
    )
  }
  checkLength(GLB_HEADER_BYTES + CHUNK_HEADER_BYTES)
  const view = dataViewOf(bytes)
  checkVersion(String(view.getUint32(4, true)))
  const declaredBytes = view.getUint32(8, true)
  checkLength(declaredBytes)
  const chunks = new Map<number, Uint8Array>()
  let offset = GLB_HEADER_BYTES
  while (offset + CHUNK_HEADER_BYTES <= declaredBytes) {
    const start = offset + CHUNK_HEADER_BYTES
    const end = start + view.getUint32(offset, true)
    const type = view.getUint32(offset + 4, true)
    checkLength(end)
    if (!chunks.has(type)) chunks.set(type, bytes.subarray(start, end))
    offset = end
  }
  return chunks
}

function checkVersion(version: string): void {
  if (parseInt(version) !== 2) throw new UserError(`It is glTF version ${version.slice(0, 20)}. Export it as glTF 2.0.`)
}

function parseJson(bytes: Uint8Array): unknown {
  try {
    const text = toAsciiCompatible(bytes)
    // Some exporters pad the JSON with zero bytes.
    return JSON.parse(decodeText(text.subarray(0, text.findLastIndex((byte) => byte !== 0) + 1)))
  } catch (error) {
    throw new UserError(`It is neither binary glTF nor valid JSON: ${messageOf(error)}`)
  }
}

/** Returns the validated JSON of a .gltf or .glb file, and the binary chunk if there is one. */
export function readContainer(bytes: Uint8Array): { gltf: Gltf; binary: Uint8Array | undefined } {
  const chunks = latin1(bytes.subarray(0, 4)) === 'glTF' ? readGlbChunks(bytes) : new Map([[JSON_CHUNK, bytes]])
  const jsonBytes = chunks.get(JSON_CHUNK)
  if (!jsonBytes) throw new UserError('It has no JSON chunk.')
  const json = parseJson(jsonBytes)
  const asset = z.object({ asset: z.object({ version: z.union([z.string(), z.number()]) }) }).safeParse(json)
  if (!asset.success) throw new UserError('It has no "asset.version", so it is not glTF.')
  checkVersion(String(asset.data.asset.version))

  const parsed = gltfSchema.safeParse(json)
  if (parsed.success) return { gltf: parsed.data, binary: chunks.get(BINARY_CHUNK) }
  const [{ path, message }] = parsed.error.issues
  throw new UserError(`It is not valid glTF at ${z.core.toDotPath(path)}. ${message}.`)
}

/** Follows one of glTF's indices, and throws if it is out of range. `kind` names the item, for the message. */
export function itemAt<Item>(items: readonly Item[], index: number, kind: string): Item {
  if (index < items.length) return items[index]
  throw new UserError(`It refers to ${kind} ${index}, but has only ${items.length}, numbered from 0.`)
}

/** Wraps a function so that it runs only once for each index. */
export function memoizeByIndex<Result>(compute: (index: number) => Result): (index: number) => Result {
  const results = new Map<number, Result>()
  return (index) => getOrCreate(results, index, () => compute(index))
}
