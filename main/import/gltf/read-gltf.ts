// glTF is read straight into a Scene. Building a library's document graph first costs seconds on many small parts.
import { UserError } from '@core/basics/errors'
import { IDENTITY } from '@core/math/mat4'
import { createMaterial, type Material } from '@core/scene/material'
import { elementCount, type Mesh, type SceneContent, type Skin } from '@core/scene/scene'
import type { ImportContext } from '../context'
import { createPrimitive } from '../geometry/primitive'
import { ImageCollector } from '../images/collector'
import { createAccessorReader, toFloats } from './accessors'
import { createBufferViewReader } from './buffer-views'
import { readCameras } from './cameras'
import { readClips, type AnimationTargets } from './clips'
import { itemAt, memoizeByIndex, readContainer } from './container'
import { readHierarchy, readInstanceTransforms } from './hierarchy'
import { readLights } from './lights'
import { MATERIAL_EXTENSIONS, type GltfMaterial } from './material-schema'
import { convertMaterial, createTextureReader } from './materials'
import { readGeometry, type GltfData } from './primitives'
import type { Gltf } from './schema'

const HANDLED_EXTENSIONS = new Set([
  ...['KHR_draco_mesh_compression', 'EXT_meshopt_compression', 'KHR_meshopt_compression', 'KHR_mesh_quantization'],
  ...[
    'EXT_mesh_gpu_instancing',
    'KHR_texture_transform',
    'EXT_texture_webp',
    'EXT_texture_avif',
    'KHR_texture_basisu',
    'KHR_xmp_json_ld',
  ],
  ...['KHR_lights_punctual', 'KHR_materials_variants', 'KHR_node_visibility', 'KHR_animation_pointer'],
  ...MATERIAL_EXTENSIONS,
])

function checkExtensions(gltf: Gltf, context: ImportContext): void {
  const unknown = [...new Set([...gltf.extensionsUsed, ...gltf.extensionsRequired])].filter(
    (name) => !HANDLED_EXTENSIONS.has(name),
  )
  // Without an extension for looks alone, the geometry is still right.
  const vital = unknown.find(
    (name) => gltf.extensionsRequired.includes(name) && !/_(materials|texture|lights)_/.test(name),
  )
  if (vital) throw new UserError(`It requires the glTF extension ${vital}, which Clipspace does not support.`)
  if (unknown.length > 0)
    context.warn(`It may look different elsewhere. These glTF extensions are not shown: ${unknown.join(', ')}.`)
}

async function openData(bytes: Uint8Array, context: ImportContext, isConverted: boolean): Promise<GltfData> {
  const { gltf, binary } = readContainer(bytes)
  if (!isConverted) checkExtensions(gltf, context)
  const readView = await createBufferViewReader(gltf, binary, context)
  const usesDraco = gltf.meshes.some((mesh) =>
    mesh.primitives.some((each) => each.extensions?.KHR_draco_mesh_compression),
  )
  const decodeDraco = usesDraco ? await (await import('./draco')).createDracoDecoder() : null
  return { gltf, readBufferView: readView, readAccessor: createAccessorReader(gltf, readView), decodeDraco }
}

function readSkin({ gltf, readAccessor }: GltfData, index: number, nodeOf: Map<number, number>): Skin {
  const { joints, inverseBindMatrices } = itemAt(gltf.skins, index, 'skin')
  const stored =
    inverseBindMatrices === undefined ? null : toFloats(readAccessor(inverseBindMatrices), 'bind matrix', 16)
  if (stored && stored.length < joints.length * 16)
    throw new UserError(`Skin ${index} has fewer bind matrices than joints.`)
  return {
    joints: joints.map((joint) => nodeOf.get(joint) ?? null),
    ignoresNode: true,
    jointFromBind: joints.map((_, i) => (stored ? [...stored.subarray(i * 16, i * 16 + 16)] : IDENTITY)),
  }
}

function checkJoints({ primitives }: Mesh, { joints: { length } }: Skin): void {
  for (const { joints, weights } of primitives.flatMap(({ influences = [] }) => influences)) {
    const stray = joints.find((joint, i) => joint >= length && weights[i] > 0)
    if (stray !== undefined) throw new UserError(`A vertex refers to joint ${stray}, but its skin has ${length}.`)
  }
}

/** In a GLB that a library made of another format, the extensions are the library's and no concern of the user's. */
export async function readGltf(
  bytes: Uint8Array,
  context: ImportContext,
  { isConverted = false } = {},
): Promise<SceneContent> {
  const data = await openData(bytes, context, isConverted)
  const { gltf } = data
  const scenes = {
    names: gltf.scenes.map(({ name }, i) => name || `Scene ${i + 1}`),
    shown: context.scene ?? gltf.scene ?? 0,
  }
  const { nodes, sources } = readHierarchy(gltf, scenes.shown)
  const cast: AnimationTargets = { nodes, gltfNodeIndices: sources, pointerTargets: new Map() }
  const images = new ImageCollector(context)
  const readTexture = createTextureReader(data, images, context)
  const meshes: Mesh[] = []
  const materials: Material[] = []

  const PLAIN = -1
  const COLORED = -2
  const materialAt = memoizeByIndex((index) => {
    if (index >= 0) {
      const source = itemAt(gltf.materials, index, 'material')
      const convert = (each: GltfMaterial): Material => images.buildMaterial(() => convertMaterial(each, readTexture))
      cast.pointerTargets.set(`/materials/${index}`, {
        list: 'materials',
        indices: [materials.length],
        source,
        convert,
      })
      return materials.push(convert(source)) - 1
    }
    return (
      materials.push(createMaterial({ sides: 'single', ...(index === COLORED && { baseColor: [1, 1, 1, 1] }) })) - 1
    )
  })

  const meshAt = memoizeByIndex((index) => {
    const { name, primitives, extras } = gltf.meshes[index]
    const read = primitives.flatMap((primitive) => {
      const geometry = readGeometry(primitive, data)
      if (!geometry) return []
      const material = materialAt(primitive.material ?? (geometry.colors ? COLORED : PLAIN))
      const chosen = primitive.extensions?.KHR_materials_variants?.mappings.flatMap((mapping) =>
        mapping.variants.map((variant) => [variant, materialAt(mapping.material)]),
      )
      return [createPrimitive({ ...geometry, material, variants: chosen && Object.fromEntries(chosen) }, context)]
    })
    return (
      meshes.push({
        name,
        primitives: read.filter((primitive) => elementCount(primitive) > 0),
        targetNames: extras?.targetNames,
      }) - 1
    )
  })
  const skins: Skin[] = []
  const nodeOf = new Map(gltf.skins.length > 0 ? sources.map((source, index) => [source, index]) : [])
  const skinAt = memoizeByIndex((index) => skins.push(readSkin(data, index, nodeOf)) - 1)

  sources.forEach((source, index) => {
    const node = gltf.nodes[source]
    if (node.mesh === undefined) return
    const weights = node.weights ?? gltf.meshes[node.mesh].weights
    const drawn = {
      mesh: meshAt(node.mesh),
      skin: node.skin === undefined ? undefined : skinAt(node.skin),
      weights: weights.length > 0 ? weights : undefined,
    }
    if (drawn.skin !== undefined) checkJoints(meshes[drawn.mesh], skins[drawn.skin])
    const instances = readInstanceTransforms(node, data, nodes.length)
    if (!instances) Object.assign(nodes[index], drawn)
    instances?.forEach((parentFromNode, i) =>
      nodes.push({ name: `${nodes[index].name} [${i}]`, parent: index, parentFromNode, ...drawn }),
    )
    context.progress((index + 1) / sources.length)
  })
  const lights = readLights(gltf, cast, context)
  const clips = readClips(data, cast, context)
  const cameras = readCameras(gltf, nodes, sources, context)
  return {
    nodes,
    meshes,
    materials,
    cameras,
    lights,
    variants: gltf.extensions.KHR_materials_variants?.variants.map(({ name }, i) => name || `Variant ${i + 1}`) ?? [],
    skins,
    clips,
    scenes,
    images: images.images,
    upAxis: 'y',
    metresPerUnit: 1,
  }
}
