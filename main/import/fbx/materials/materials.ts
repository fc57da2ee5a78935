import { clamp } from '@core/math/scalar'
import { scale, ZERO } from '@core/math/vec3'
import { createMaterial, type Material } from '@core/scene/material'
import type { ImportContext } from '../../context'
import { withOpacityMap } from '../../images/classify-maps'
import type { Connection, FbxDocument, FbxObject } from '../document'
import { childText } from '../record'
import { ONE } from '../transform'
import { MaterialInputs } from './inputs'
import { convertPhysicalMaterial, isPhysical, listUnsupportedFeatures } from './physical'
import { FbxTextures } from './textures'

/** All that decides how a piece of a mesh looks. */
export interface MaterialRequest {
  source: FbxObject | undefined
  /** Those that are connected to its model, and not to its material. */
  maps: Connection[]
  uvSets: string[]
  hasColors: boolean
}

/** Phong or Lambert. Blender writes its own roughness and metalness under their names. */
function convertClassicMaterial(
  inputs: MaterialInputs,
  source: FbxObject,
  maps: Material['textures'],
  isBlender: boolean,
): Partial<Material> {
  const textures = {
    ...maps,
    emissive: inputs.takeMap('emissivecolor', 'emissive', 'emissivefactor'),
    ...(isBlender && { roughness: inputs.takeMap('shininessexponent'), metallic: inputs.takeMap('reflectionfactor') }),
  }
  const diffuse = source.vector('DiffuseColor', null) ?? source.vector('Diffuse', [0.8, 0.8, 0.8] as const)
  const seeThrough =
    source.number('TransparencyFactor', 0) * (isBlender ? 1 : source.vector('TransparentColor', ZERO)[0])
  const stated = clamp(source.number('Opacity', 1 - seeThrough), 0, 1)
  // Other exporters disagree about which way these run, and few mean a surface to be invisible.
  const alpha = maps.opacity ? 1 : isBlender ? stated : stated || 1
  const isMatt = childText(source.record, 'ShadingModel').toLowerCase() === 'lambert'
  const shininess = source.number('ShininessExponent', null) ?? source.number('Shininess', 20)
  return {
    baseColor: [...(maps.baseColor ? ONE : diffuse), alpha],
    metallic: textures.metallic ? 1 : isBlender ? clamp(source.number('ReflectionFactor', 0), 0, 1) : 0,
    roughness: textures.roughness ? 1 : isMatt ? 0.8 : 1 - Math.sqrt(clamp(shininess / 100, 0, isBlender ? 1 : 0.64)),
    emissive: textures.emissive ? ONE : scale(source.vector('EmissiveColor', ZERO), source.number('EmissiveFactor', 1)),
    normalScale: isBlender ? source.number('BumpFactor', 1) || 1 : 1,
    textures,
  }
}

export class FbxMaterials {
  readonly list: Material[] = []
  readonly textures: FbxTextures
  private readonly indexByKey = new Map<string, number>()
  private readonly objectIds: Map<FbxObject | undefined, number>

  constructor(
    private readonly document: FbxDocument,
    private readonly context: ImportContext,
  ) {
    this.textures = new FbxTextures(document, context)
    this.objectIds = new Map(document.objects.map((object, number) => [object, number]))
  }

  indexFor(look: MaterialRequest): number {
    const { source, maps, uvSets, hasColors } = look
    const links = maps.map(({ object, property }) => [this.objectIds.get(object), property])
    const key = JSON.stringify([this.objectIds.get(source) ?? hasColors, links])
    // Meshes may have their UV sets in different orders, but mostly that changes nothing.
    const exact = key + JSON.stringify(uvSets)
    if (!this.indexByKey.has(exact)) {
      const material = this.textures.images.buildMaterial(() => this.convert(look))
      const alike =
        key +
        Object.values(material.textures)
          .map((use) => use?.uvSet)
          .join()
      this.indexByKey.set(alike, this.indexByKey.get(alike) ?? this.list.push(material) - 1)
      this.indexByKey.set(exact, this.indexByKey.get(alike) ?? 0)
    }
    return this.indexByKey.get(exact) ?? 0
  }

  private convert({ source, maps: links, uvSets, hasColors }: MaterialRequest): Material {
    const { warn } = this.context
    const inputs = new MaterialInputs(source, links, (texture) => this.textures.convert(texture, uvSets))
    const baseColor = inputs.takeMap('basecolor', 'color', 'diffusecolor', 'diffuse', '')
    const normal = inputs.takeMap('normal', 'norm', 'geometrynormal')
    const bump = normal ? undefined : inputs.takeMap('normalcamera', 'bump')
    const opacity =
      inputs.takeMap(
        'opacity',
        'alpha',
        'cutout',
        'geometryopacity',
        'transparentcolor',
        'transparencyfactor',
        'transparent',
      ) ?? (inputs.isMapEnabled('opacity') ? baseColor : undefined)
    const maps = { baseColor, opacity, normal: normal ?? (bump && { ...bump, isUnsettled: true }) }
    const layers: Partial<Material> = !source
      ? { textures: maps, ...((hasColors || baseColor) && { baseColor: [1, 1, 1, 1] as const }) }
      : isPhysical(inputs)
        ? convertPhysicalMaterial(inputs, maps)
        : convertClassicMaterial(inputs, source, maps, this.document.exporter === 'blender')
    for (const property of inputs.unreadMaps) warn(`FBX "${property}" maps are not shown.`)
    for (const feature of listUnsupportedFeatures(inputs)) warn(`The ${feature} of "${source?.name}" is not shown.`)
    const material = createMaterial({ name: source?.name ?? '', ...layers })
    return layers.alphaMode ? material : withOpacityMap(material)
  }
}
