import createAssimp, { type Assimp } from 'assimpjs'
import { UserError } from '@core/basics/errors'
import { fromRows, multiply } from '@core/math/mat4'
import type { SceneContent } from '@core/scene/scene'
import { formatCount } from '@core/text/numbers'
import { dataViewOf } from './bytes'
import type { ImportContext } from './context'
import { readGltf } from './gltf/read-gltf'

const MAIN_CHUNK = 0x4d4d
const Z_UP_FROM_Y_UP = fromRows([
  [1, 0, 0, 0],
  [0, 0, -1, 0],
  [0, 1, 0, 0],
  [0, 0, 0, 1],
])

/** The editor, an object and a material hold the chunks that matter. An object's begin after its name. */
const EDITOR_CHUNK = 0x3d3d
const OBJECT_CHUNK = 0x4000
const MATERIAL_CHUNK = 0xafff
/** The chunks that change the picture and do not come through assimp. */
const UNSUPPORTED_CHUNKS: Record<number, string | undefined> = {
  0x4600: 'lights',
  0xa204: 'specular maps',
  0xa210: 'opacity maps',
  0xa220: 'reflection maps',
  0xa230: 'bump maps',
  0xa33a: 'second colour maps',
  0xa33c: 'shininess maps',
}

function reportUnsupportedChunks(bytes: Uint8Array, warn: ImportContext['warn']): void {
  const view = dataViewOf(bytes)
  for (let at = 6; at + 6 <= bytes.length;) {
    const kind = view.getUint16(at, true)
    if (UNSUPPORTED_CHUNKS[kind]) warn(`3DS ${UNSUPPORTED_CHUNKS[kind]} are not shown.`)
    if (kind === OBJECT_CHUNK) at = bytes.indexOf(0, at + 6) + 1 || Infinity
    else at += kind === EDITOR_CHUNK || kind === MATERIAL_CHUNK ? 6 : Math.max(6, view.getUint32(at + 2, true))
  }
}

let assimpModule: Promise<Assimp> | undefined

/** Assimp's GLB of a file, or null if it fails. It is given no other files: our own reader finds the textures. */
async function convertToGlb(bytes: Uint8Array): Promise<Uint8Array | null> {
  const assimp = await (assimpModule ??= createAssimp({ print() {}, printErr() {} }))
  try {
    const result = assimp.ConvertFile(
      'model.3ds',
      'glb2',
      bytes,
      () => false,
      () => new Uint8Array(),
    )
    return result.IsSuccess() ? result.GetFile(0).GetContent().slice() : null
  } catch {
    // The module cannot be trusted after a fault.
    assimpModule = undefined
    return null
  }
}

async function readConverted(glb: Uint8Array | null, context: ImportContext): Promise<SceneContent> {
  if (!glb)
    throw new UserError(
      'It is damaged, has no geometry, or uses a part of 3DS that cannot be read. Export it as glTF or FBX.',
    )
  const content = await readGltf(glb, context, { isConverted: true })
  const materials = content.materials.map((material) => {
    const [red, green, blue, alpha] = material.baseColor
    // Exporters disagree about which way transparency runs, and no one means a surface to be invisible.
    const solid = alpha === 0 && ({ baseColor: [red, green, blue, 1], alphaMode: 'opaque' } as const)
    const color =
      material.textures.baseColor && red + green + blue === 0 && ({ baseColor: [1, 1, 1, alpha || 1] } as const)
    return {
      ...material,
      ...solid,
      ...color,
      sides: 'unspecified',
      roughness: Math.min(material.roughness, 0.7),
    } as const
  })
  return { ...content, materials }
}

export async function read3ds(bytes: Uint8Array, context: ImportContext): Promise<SceneContent> {
  if (bytes.length < 16 || dataViewOf(bytes).getUint16(0, true) !== MAIN_CHUNK)
    throw new UserError('It does not begin as a 3DS file does.')
  const declared = dataViewOf(bytes).getUint32(2, true)
  if (declared > bytes.length)
    throw new UserError(
      `It is cut short: it should have ${formatCount(declared)} bytes, and has ${formatCount(bytes.length)}.`,
    )
  reportUnsupportedChunks(bytes, context.warn)
  const content = await readConverted(await convertToGlb(bytes), context)
  // Assimp turns the root to Y up. Readouts are in the file's own axes, so that is undone.
  const nodes = content.nodes.map((node) =>
    node.parent === null
      ? { ...node, name: context.name, trs: undefined, parentFromNode: multiply(Z_UP_FROM_Y_UP, node.parentFromNode) }
      : node,
  )
  return { ...content, nodes, upAxis: 'z', metresPerUnit: null }
}
