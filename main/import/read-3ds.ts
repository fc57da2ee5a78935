// Reads Autodesk 3DS files. Assimp converts a file to GLB, which then goes through the glTF reader.
import createAssimp, { type Assimp } from 'assimpjs'
import { UserError } from '@core/basics/errors'
import { fromRows, multiply } from '@core/math/mat4'
import type { Material } from '@core/scene/material'
import type { SceneContent } from '@core/scene/scene'
import { formatCount } from '@core/text/numbers'
import { dataViewOf } from './bytes'
import type { ImportContext } from './context'
import { readGltf } from './gltf/read-gltf'

const Z_UP_FROM_Y_UP = fromRows([
  [1, 0, 0, 0],
  [0, 0, -1, 0],
  [0, 1, 0, 0],
  [0, 0, 0, 1],
])

/** Every chunk begins with a 2-byte id, and a 4-byte length that includes this header. */
const CHUNK_HEADER_BYTES = 6
const MAIN_CHUNK = 0x4d4d
const EDITOR_CHUNK = 0x3d3d
const OBJECT_CHUNK = 0x4000
const MATERIAL_CHUNK = 0xafff
/** The chunks that would change the picture, and that assimp does not pass on. */
const UNSUPPORTED_CHUNKS: Record<number, string | undefined> = {
  0x4600: 'lights',
  0xa204: 'specular maps',
  0xa210: 'opacity maps',
  0xa220: 'reflection maps',
  0xa230: 'bump maps',
  0xa33a: 'second colour maps',
  0xa33c: 'shininess maps',
}
const MAX_ROUGHNESS = 0.7

/** Warns of each unsupported chunk. These occur only inside the editor, object and material chunks. */
function reportUnsupportedChunks(bytes: Uint8Array, warn: ImportContext['warn']): void {
  const view = dataViewOf(bytes)
  let offset = CHUNK_HEADER_BYTES
  while (offset + CHUNK_HEADER_BYTES <= bytes.length) {
    const id = view.getUint16(offset, true)
    if (UNSUPPORTED_CHUNKS[id]) warn(`3DS ${UNSUPPORTED_CHUNKS[id]} are not shown.`)
    if (id === OBJECT_CHUNK) {
      // An object's sub-chunks begin after its name, which ends with a zero byte.
      const nameEnd = bytes.indexOf(0, offset + CHUNK_HEADER_BYTES)
      if (nameEnd < 0) return
      offset = nameEnd + 1
    } else if (id === EDITOR_CHUNK || id === MATERIAL_CHUNK) {
      offset += CHUNK_HEADER_BYTES
    } else {
      offset += Math.max(CHUNK_HEADER_BYTES, view.getUint32(offset + 2, true))
    }
  }
}

let assimpModule: Promise<Assimp> | undefined

/**
 * Converts a 3DS file to GLB, or returns null. Assimp is given no other files, as the glTF reader finds the textures.
 */
async function convertToGlb(bytes: Uint8Array): Promise<Uint8Array | null> {
  assimpModule ??= createAssimp({ print() {}, printErr() {} })
  const assimp = await assimpModule
  const fileExists = (): boolean => false
  const readFile = (): Uint8Array => new Uint8Array()
  try {
    const result = assimp.ConvertFile('model.3ds', 'glb2', bytes, fileExists, readFile)
    return result.IsSuccess() ? result.GetFile(0).GetContent().slice() : null
  } catch {
    // The WebAssembly module cannot be trusted after a crash, so the next file gets a new one.
    assimpModule = undefined
    return null
  }
}

/** Corrects a converted material for the habits of 3DS exporters. */
function repairMaterial(material: Material): Material {
  const [red, green, blue, alpha] = material.baseColor
  const repaired: Material = {
    ...material,
    sides: 'unspecified',
    roughness: Math.min(material.roughness, MAX_ROUGHNESS),
  }
  // Exporters disagree about which way transparency runs, and no one means a surface to be invisible.
  if (alpha === 0) {
    repaired.baseColor = [red, green, blue, 1]
    repaired.alphaMode = 'opaque'
  }
  // The colour multiplies the texture, so black would hide it.
  if (material.textures.baseColor && red + green + blue === 0) repaired.baseColor = [1, 1, 1, alpha || 1]
  return repaired
}

/** Reads a 3DS file in its own Z-up coordinates. */
export async function read3ds(bytes: Uint8Array, context: ImportContext): Promise<SceneContent> {
  if (bytes.length < 16 || dataViewOf(bytes).getUint16(0, true) !== MAIN_CHUNK) {
    throw new UserError('It does not begin as a 3DS file does.')
  }
  const declaredBytes = dataViewOf(bytes).getUint32(2, true)
  if (declaredBytes > bytes.length) {
    throw new UserError(
      `It is cut short: it should have ${formatCount(declaredBytes)} bytes, and has ${formatCount(bytes.length)}.`,
    )
  }
  reportUnsupportedChunks(bytes, context.warn)
  const glb = await convertToGlb(bytes)
  if (!glb) {
    throw new UserError(
      'It is damaged, has no geometry, or uses a part of 3DS that cannot be read. Export it as glTF or FBX.',
    )
  }
  const content = await readGltf(glb, context, { isConverted: true })
  // Assimp rotates the root to Y up. Readouts are in the file's own axes, so that rotation is undone.
  const nodes = content.nodes.map((node) =>
    node.parent === null
      ? { ...node, name: context.name, trs: undefined, parentFromNode: multiply(Z_UP_FROM_Y_UP, node.parentFromNode) }
      : node,
  )
  return { ...content, nodes, materials: content.materials.map(repairMaterial), upAxis: 'z', metresPerUnit: null }
}
