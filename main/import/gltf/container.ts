import { z } from 'zod'
import { messageOf, UserError } from '@core/basics/errors'
import { formatCount } from '@core/text/numbers'
import { dataViewOf } from '../bytes'
import { decodeText, latin1, toAsciiCompatible } from '../text/encoding'
import { gltfSchema, type Gltf } from './schema'

const JSON_CHUNK = 0x4e4f534a
const BINARY_CHUNK = 0x004e4942

function readGlbChunks(bytes: Uint8Array): Map<number, Uint8Array> {
  const cutShort = (needed: number): UserError =>
    new UserError(`It is cut short: it should have ${formatCount(needed)} bytes, and has ${formatCount(bytes.length)}.`)
  if (bytes.length < 20) throw cutShort(20)
  const view = dataViewOf(bytes)
  checkVersion(String(view.getUint32(4, true)))
  const declared = view.getUint32(8, true)
  if (declared > bytes.length) throw cutShort(declared)
  const chunks = new Map<number, Uint8Array>()
  for (let at = 12; at + 8 <= declared;) {
    const end = at + 8 + view.getUint32(at, true)
    const type = view.getUint32(at + 4, true)
    if (end > bytes.length) throw cutShort(end)
    if (!chunks.has(type)) chunks.set(type, bytes.subarray(at + 8, end))
    at = end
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

/** The checked JSON of a .gltf or .glb file, and the binary chunk if there is one. */
export function readContainer(bytes: Uint8Array): { gltf: Gltf; binary: Uint8Array | undefined } {
  const chunks = latin1(bytes.subarray(0, 4)) === 'glTF' ? readGlbChunks(bytes) : new Map([[JSON_CHUNK, bytes]])
  const jsonBytes = chunks.get(JSON_CHUNK)
  if (!jsonBytes) throw new UserError('It has no JSON chunk.')
  const json = parseJson(jsonBytes)
  const asset = z.object({ asset: z.object({ version: z.union([z.string(), z.number()]) }) }).safeParse(json)
  if (!asset.success) throw new UserError('It has no "asset.version", so it is not glTF.')
  checkVersion(String(asset.data.asset.version))

  const checked = gltfSchema.safeParse(json)
  if (checked.success) return { gltf: checked.data, binary: chunks.get(BINARY_CHUNK) }
  const [{ path, message }] = checked.error.issues
  throw new UserError(`It is not valid glTF at ${z.core.toDotPath(path)}. ${message}.`)
}

/** Follows one of glTF's indices. */
export function itemAt<Item>(items: readonly Item[], index: number, kind: string): Item {
  if (index < items.length) return items[index]
  throw new UserError(`It refers to ${kind} ${index}, but has only ${items.length}, numbered from 0.`)
}

/** Remembers a function's result for each index. */
export function memoizeByIndex<Result>(compute: (index: number) => Result): (index: number) => Result {
  const results = new Map<number, Result>()
  return (index) => {
    if (!results.has(index)) results.set(index, compute(index))
    return results.get(index) as Result
  }
}
