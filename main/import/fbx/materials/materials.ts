// Collects the materials of the scene, and converts FBX's classic Phong and Lambert materials to metallic-roughness.
import { clamp } from '@core/math/scalar'
import { scale, ZERO, type Vec3 } from '@core/math/vec3'
import { createMaterial, type Material } from '@core/scene/material'
import type { ImportContext } from '../../context'
import { withOpacityMap } from '../../images/classify-maps'
import type { Connection, FbxDocument, FbxObject } from '../document'
import { childText } from '../record'
import { ONE } from '../transform'
import { MaterialInputs } from './inputs'
import { convertPhysicalMaterial, isPhysical, listUnsupportedFeatures } from './physical'
import { FbxTextures } from './textures'

const DEFAULT_DIFFUSE: Vec3 = [0.8, 0.8, 0.8]
const LAMBERT_ROUGHNESS = 0.8
/** Blender writes a roughness of 0 as this shininess exponent, and a roughness of 1 as 0. */
const MIRROR_SHININESS = 100
/** Other programs' exponents are capped at this share of it, which gives a roughness of at least 0.2. */
const MAX_SHININESS_SHARE = 0.64
/** The keys of the maps that may hold opacity, in order of preference. */
const OPACITY_MAP_KEYS = [
  'opacity',
  'alpha',
  'cutout',
  'geometryopacity',
  'transparentcolor',
  'transparencyfactor',
  'transparent',
]

/** Everything that decides the material of a submesh. */
export interface MaterialRequest {
  /** The Material object, or undefined if the model has none. */
  source: FbxObject | undefined
  /** The textures that are connected to the model instead of the material, as in version 6. */
  modelTextures: Connection[]
  /** The names of the geometry's UV sets, in order. */
  uvSetNames: string[]
  hasVertexColors: boolean
}

function readClassicOpacity(source: FbxObject, isBlender: boolean): number {
  const transparentColor = isBlender ? 1 : source.vector('TransparentColor', ZERO)[0]
  const transparency = source.number('TransparencyFactor', 0) * transparentColor
  const opacity = clamp(source.number('Opacity', 1 - transparency), 0, 1)
  // Other exporters disagree about which way these values run, and few mean a surface to be invisible.
  return opacity === 0 && !isBlender ? 1 : opacity
}

function readClassicRoughness(source: FbxObject, isBlender: boolean): number {
  if (childText(source.record, 'ShadingModel').toLowerCase() === 'lambert') return LAMBERT_ROUGHNESS
  const shininess = source.number('ShininessExponent', null) ?? source.number('Shininess', 20)
  return 1 - Math.sqrt(clamp(shininess / MIRROR_SHININESS, 0, isBlender ? 1 : MAX_SHININESS_SHARE))
}

/**
 * Converts a Phong or Lambert material. A map takes the place of its value. Blender writes its roughness as the
 * shininess and its metalness as the reflection factor.
 */
function convertClassicMaterial(
  inputs: MaterialInputs,
  source: FbxObject,
  commonMaps: Material['textures'],
  isBlender: boolean,
): Partial<Material> {
  const textures = {
    ...commonMaps,
    emissive: inputs.takeMap('emissivecolor', 'emissive', 'emissivefactor'),
    ...(isBlender && { roughness: inputs.takeMap('shininessexponent'), metallic: inputs.takeMap('reflectionfactor') }),
  }
  const diffuse = source.vector('DiffuseColor', null) ?? source.vector('Diffuse', DEFAULT_DIFFUSE)
  const metallic = isBlender ? clamp(source.number('ReflectionFactor', 0), 0, 1) : 0
  const emissive = scale(source.vector('EmissiveColor', ZERO), source.number('EmissiveFactor', 1))
  return {
    baseColor: [...(textures.baseColor ? ONE : diffuse), textures.opacity ? 1 : readClassicOpacity(source, isBlender)],
    metallic: textures.metallic ? 1 : metallic,
    roughness: textures.roughness ? 1 : readClassicRoughness(source, isBlender),
    emissive: textures.emissive ? ONE : emissive,
    normalScale: isBlender ? source.number('BumpFactor', 1) || 1 : 1,
    textures,
  }
}

/** Takes the maps that every kind of material may have: base colour, opacity and normal. */
function takeCommonMaps(inputs: MaterialInputs): Material['textures'] {
  // The empty key finds a texture that is connected to the material as a whole.
  const baseColor = inputs.takeMap('basecolor', 'color', 'diffusecolor', 'diffuse', '')
  const normal = inputs.takeMap('normal', 'norm', 'geometrynormal')
  const bump = normal ? undefined : inputs.takeMap('normalcamera', 'bump')
  // An opacity map that is switched on but not connected means the alpha of the base colour's map.
  const opacity = inputs.takeMap(...OPACITY_MAP_KEYS) ?? (inputs.isMapEnabled('opacity') ? baseColor : undefined)
  // A bump map may hold heights or normals, which is decided later from its pixels.
  return { baseColor, opacity, normal: normal ?? (bump && { ...bump, needsClassifying: true }) }
}

export class FbxMaterials {
  /** The scene's materials. */
  readonly list: Material[] = []
  readonly textures: FbxTextures
  /** The index in `list` for each request that has been made. */
  private readonly indexByRequest = new Map<string, number>()
  /** The same indices by the UV sets that the textures turned out to use, and not by the names of all the sets. */
  private readonly indexByResult = new Map<string, number>()
  /** Numbers the objects, so that they can be part of a string key. */
  private readonly objectIds: Map<FbxObject | undefined, number>

  constructor(
    private readonly document: FbxDocument,
    private readonly context: ImportContext,
  ) {
    this.textures = new FbxTextures(document, context)
    this.objectIds = new Map(document.objects.map((object, id) => [object, id]))
  }

  /** Returns the index of the scene material for a request, adding the material if it is new. */
  indexFor(request: MaterialRequest): number {
    const { source, modelTextures, uvSetNames, hasVertexColors } = request
    const textureIds = modelTextures.map(({ object, property }) => [this.objectIds.get(object), property])
    // Vertex colours matter only where there is no Material object.
    const objectsKey = JSON.stringify([this.objectIds.get(source) ?? hasVertexColors, textureIds])
    const requestKey = objectsKey + JSON.stringify(uvSetNames)
    const cachedIndex = this.indexByRequest.get(requestKey)
    if (cachedIndex !== undefined) return cachedIndex

    // Meshes may name or order their UV sets differently, but mostly that gives the same material, which they share.
    const material = this.textures.imageCollector.buildMaterial(() => this.convert(request))
    const usedUvSets = Object.values(material.textures).map((texture) => texture?.uvSet)
    const resultKey = objectsKey + usedUvSets.join()
    const index = this.indexByResult.get(resultKey) ?? this.list.push(material) - 1
    this.indexByResult.set(resultKey, index)
    this.indexByRequest.set(requestKey, index)
    return index
  }

  private convert({ source, modelTextures, uvSetNames, hasVertexColors }: MaterialRequest): Material {
    const { warn } = this.context
    const inputs = new MaterialInputs(source, modelTextures, (texture) => this.textures.convert(texture, uvSetNames))
    const commonMaps = takeCommonMaps(inputs)
    let fields: Partial<Material> = { textures: commonMaps }
    if (isPhysical(inputs)) {
      fields = convertPhysicalMaterial(inputs, commonMaps)
    } else if (source) {
      fields = convertClassicMaterial(inputs, source, commonMaps, this.document.exporter === 'blender')
    } else if (hasVertexColors || commonMaps.baseColor) {
      // The default material's grey would darken the colours.
      fields.baseColor = [1, 1, 1, 1]
    }
    for (const property of inputs.unreadMaps) warn(`FBX "${property}" maps are not shown.`)
    for (const feature of listUnsupportedFeatures(inputs)) warn(`The ${feature} of "${source?.name}" is not shown.`)
    const material = createMaterial({ name: source?.name ?? '', ...fields })
    return fields.alphaMode ? material : withOpacityMap(material)
  }
}
