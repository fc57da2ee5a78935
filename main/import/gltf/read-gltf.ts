// Reads glTF 2.0 straight into a Scene. Building a library's document graph first would cost seconds on many small
// parts.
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

const SUPPORTED_EXTENSIONS = new Set([
  'EXT_mesh_gpu_instancing',
  'EXT_meshopt_compression',
  'EXT_texture_avif',
  'EXT_texture_webp',
  'KHR_animation_pointer',
  'KHR_draco_mesh_compression',
  'KHR_lights_punctual',
  'KHR_materials_variants',
  'KHR_mesh_quantization',
  'KHR_meshopt_compression',
  'KHR_node_visibility',
  'KHR_texture_basisu',
  'KHR_texture_transform',
  'KHR_xmp_json_ld',
  ...MATERIAL_EXTENSIONS,
])

// These stand in for the material index of a primitive that has no material, without and with vertex colours.
const DEFAULT_MATERIAL = -1
const VERTEX_COLOR_MATERIAL = -2

/** Throws if the geometry needs an unsupported extension, and warns of any other that is unsupported. */
function checkExtensions({ extensionsUsed, extensionsRequired }: Gltf, context: ImportContext): void {
  const allNames = [...new Set([...extensionsUsed, ...extensionsRequired])]
  const unsupported = allNames.filter((name) => !SUPPORTED_EXTENSIONS.has(name))
  // An extension for materials, textures or lights only changes the shading, so the geometry is still right without it.
  const essential = unsupported.find(
    (name) => extensionsRequired.includes(name) && !/_(materials|texture|lights)_/.test(name),
  )
  if (essential) throw new UserError(`It requires the glTF extension ${essential}, which Clipspace does not support.`)
  if (unsupported.length > 0) {
    context.warn(`It may look different elsewhere. These glTF extensions are not shown: ${unsupported.join(', ')}.`)
  }
}

/** Parses the file, and loads the decoders that it needs. */
async function openGltf(bytes: Uint8Array, context: ImportContext, isConverted: boolean): Promise<GltfData> {
  const { gltf, binary } = readContainer(bytes)
  if (!isConverted) checkExtensions(gltf, context)
  const readBufferView = await createBufferViewReader(gltf, binary, context)
  const usesDraco = gltf.meshes.some(({ primitives }) =>
    primitives.some(({ extensions }) => extensions?.KHR_draco_mesh_compression),
  )
  const decodeDraco = usesDraco ? await (await import('./draco')).createDracoDecoder() : null
  return { gltf, readBufferView, readAccessor: createAccessorReader(gltf, readBufferView), decodeDraco }
}

/** `nodeByGltfNode` maps a node's index in the file to its index in the Scene. */
function readSkin({ gltf, readAccessor }: GltfData, index: number, nodeByGltfNode: Map<number, number>): Skin {
  const { joints, inverseBindMatrices } = itemAt(gltf.skins, index, 'skin')
  const matrices =
    inverseBindMatrices === undefined ? null : toFloats(readAccessor(inverseBindMatrices), 'bind matrix', 16)
  if (matrices && matrices.length < joints.length * 16) {
    throw new UserError(`Skin ${index} has fewer bind matrices than joints.`)
  }
  return {
    joints: joints.map((joint) => nodeByGltfNode.get(joint) ?? null),
    ignoresNode: true,
    jointFromBind: joints.map((_, i) => (matrices ? [...matrices.subarray(i * 16, i * 16 + 16)] : IDENTITY)),
  }
}

/** Throws if a vertex gives weight to a joint that the skin does not have. */
function checkJoints({ primitives }: Mesh, skin: Skin): void {
  const jointCount = skin.joints.length
  for (const { joints, weights } of primitives.flatMap(({ influences = [] }) => influences)) {
    const badJoint = joints.find((joint, i) => joint >= jointCount && weights[i] > 0)
    if (badJoint !== undefined) {
      throw new UserError(`A vertex refers to joint ${badJoint}, but its skin has ${jointCount}.`)
    }
  }
}

/** `addMaterial` turns a material's index in the file into its index in the Scene. */
function readMesh(data: GltfData, index: number, addMaterial: (index: number) => number, context: ImportContext): Mesh {
  const mesh = data.gltf.meshes[index]
  const primitives = mesh.primitives.flatMap((primitive) => {
    const geometry = readGeometry(primitive, data)
    if (!geometry) return []
    const material = addMaterial(primitive.material ?? (geometry.colors ? VERTEX_COLOR_MATERIAL : DEFAULT_MATERIAL))
    const variantEntries = primitive.extensions?.KHR_materials_variants?.mappings.flatMap((mapping) =>
      mapping.variants.map((variant) => [variant, addMaterial(mapping.material)]),
    )
    const variants = variantEntries && Object.fromEntries(variantEntries)
    return [createPrimitive({ ...geometry, material, variants }, context)]
  })
  return {
    name: mesh.name,
    primitives: primitives.filter((primitive) => elementCount(primitive) > 0),
    targetNames: mesh.extras?.targetNames,
  }
}

/**
 * Reads one scene of a .gltf or .glb file, and only the meshes, materials and skins that it uses. `isConverted` marks a
 * GLB that another program has just made from a different format. Its extensions are no concern of the user's, and go
 * unchecked.
 */
export async function readGltf(
  bytes: Uint8Array,
  context: ImportContext,
  { isConverted = false } = {},
): Promise<SceneContent> {
  const data = await openGltf(bytes, context, isConverted)
  const { gltf } = data
  const scenes = {
    names: gltf.scenes.map(({ name }, i) => name || `Scene ${i + 1}`),
    shown: context.scene ?? gltf.scene ?? 0,
  }
  const { nodes, gltfNodeIndices } = readHierarchy(gltf, scenes.shown)
  const targets: AnimationTargets = { nodes, gltfNodeIndices, pointerTargets: new Map() }
  const images = new ImageCollector(context)
  const readTexture = createTextureReader(data, images, context)
  const convert = (source: GltfMaterial): Material => images.buildMaterial(() => convertMaterial(source, readTexture))
  const nodeByGltfNode = new Map(gltf.skins.length > 0 ? gltfNodeIndices.map((gltfNode, node) => [gltfNode, node]) : [])

  // Each of these functions takes an index in the file, reads the item once, and returns its index in the Scene.
  const materials: Material[] = []
  const addMaterial = memoizeByIndex((index) => {
    if (index < 0) {
      const hasColors = index === VERTEX_COLOR_MATERIAL
      return materials.push(createMaterial({ sides: 'single', ...(hasColors && { baseColor: [1, 1, 1, 1] }) })) - 1
    }
    const source = itemAt(gltf.materials, index, 'material')
    const indices = [materials.length]
    targets.pointerTargets.set(`/materials/${index}`, { list: 'materials', indices, source, convert })
    return materials.push(convert(source)) - 1
  })
  const meshes: Mesh[] = []
  const addMesh = memoizeByIndex((index) => meshes.push(readMesh(data, index, addMaterial, context)) - 1)
  const skins: Skin[] = []
  const addSkin = memoizeByIndex((index) => skins.push(readSkin(data, index, nodeByGltfNode)) - 1)

  gltfNodeIndices.forEach((gltfNodeIndex, node) => {
    const gltfNode = gltf.nodes[gltfNodeIndex]
    if (gltfNode.mesh === undefined) return
    const weights = gltfNode.weights ?? gltf.meshes[gltfNode.mesh].weights
    const mesh = addMesh(gltfNode.mesh)
    const skin = gltfNode.skin === undefined ? undefined : addSkin(gltfNode.skin)
    if (skin !== undefined) checkJoints(meshes[mesh], skins[skin])
    const meshFields = { mesh, skin, weights: weights.length > 0 ? weights : undefined }
    // Each GPU instance becomes a child node that draws the mesh, and the node itself then draws nothing.
    const instances = readInstanceTransforms(gltfNode, data, nodes.length)
    if (!instances) Object.assign(nodes[node], meshFields)
    instances?.forEach((parentFromNode, i) =>
      nodes.push({ name: `${nodes[node].name} [${i}]`, parent: node, parentFromNode, ...meshFields }),
    )
    context.progress((node + 1) / gltfNodeIndices.length)
  })
  // The lights are read before the clips, which may animate them.
  const lights = readLights(gltf, targets, context)
  const clips = readClips(data, targets, context)
  const cameras = readCameras(gltf, nodes, gltfNodeIndices, context)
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
