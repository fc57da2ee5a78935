// Converts COLLADA's Phong-style effects into metallic-roughness materials.
import { getOrCreate } from '@core/basics/collections'
import { clamp } from '@core/math/scalar'
import { tripleAt, ZERO, type Vec3 } from '@core/math/vec3'
import { channelRemap, createMaterial, invertTextureUse, type Material, type TextureUse } from '@core/scene/material'
import type { ImportContext } from '../context'
import { withOpacityMap } from '../images/classify-maps'
import type { XmlElement } from '../text/xml'
import { findExtra, nameOf, readNumbers, type DaeDocument } from './document'
import type { DaePrimitive } from './geometry'
import { DaeTextures } from './textures'

const SHADING_MODELS = ['phong', 'blinn', 'lambert', 'constant']
const LUMINANCE_WEIGHTS = [0.212671, 0.71516, 0.072169]
const MAX_ROUGHNESS = 0.7
/** The offset of a PNG's colour type. The types from 3 up have a palette or an alpha channel. */
const PNG_COLOR_TYPE_OFFSET = 25

/** Maps the `texcoord` name that a <texture> uses to the index of one of the primitive's UV sets. */
type UvSetBindings = Map<string | undefined, number>

const isDoubleSided = (element: XmlElement | undefined): boolean =>
  /^\s*(1|true)/i.test(findExtra(element, 'double_sided')?.text ?? '')

/** Reads an <effect>'s <profile_COMMON>, which is the only profile that needs no shader program. */
class Effect {
  readonly profile: XmlElement | undefined
  readonly technique: XmlElement | undefined
  /** The element that is named after the shading model, such as <phong>. Its children are the shading inputs. */
  readonly shading: XmlElement | undefined

  constructor(readonly element: XmlElement) {
    this.profile = element.child('profile_COMMON')
    this.technique = this.profile?.child('technique')
    this.shading = this.technique?.childrenNamed(...SHADING_MODELS)[0]
  }

  /**
   * Returns an input's colour or number, given directly or through a <newparam>. The list is empty if it has neither.
   */
  readValues(inputName: string): number[] {
    const input = this.shading?.child(inputName)
    const ref = input?.child('param')?.attributes.ref
    const holder = ref
      ? [...this.element.walk()].find(({ name, attributes }) => name === 'newparam' && attributes.sid === ref)
      : input
    return [...readNumbers(holder?.childrenNamed('color', 'float', 'float3', 'float4')[0]).subarray(0, 4)]
  }

  /** A_ONE, A_ZERO, RGB_ONE or RGB_ZERO. This says which channels of <transparent> count, and which value is opaque. */
  get transparencyMode(): string {
    return this.shading?.child('transparent')?.attributes.opaque ?? 'A_ONE'
  }

  /** The factor by which an opacity map is multiplied. It is 1 if there is no such map. */
  get opacityMapFactor(): number {
    const isScaled = this.shading?.child('transparent', 'texture') && this.transparencyMode.endsWith('ONE')
    return isScaled ? clamp(this.readValues('transparency')[0] || 1, 0, 1) : 1
  }

  /** The opacity as the specification defines it. It is undefined if the effect states none, or has an opacity map. */
  get opacity(): number | undefined {
    const color = this.readValues('transparent')
    const [factor] = this.readValues('transparency')
    if (this.shading?.child('transparent', 'texture') || (color.length === 0 && factor === undefined)) return undefined
    const luminance = LUMINANCE_WEIGHTS.reduce((sum, weight, k) => sum + weight * (color[k] ?? 1), 0)
    const channelValue = this.transparencyMode.startsWith('RGB') ? luminance : (color[3] ?? 1)
    const amount = clamp((factor ?? 1) * channelValue, 0, 1)
    return this.transparencyMode.endsWith('ZERO') ? 1 - amount : amount
  }

  /** A roughness that is estimated from the shininess, if the effect has any specular colour. */
  get roughness(): number {
    const [shininess = 0] = this.readValues('shininess')
    const isGlossy = this.readValues('specular').slice(0, 3).some(Boolean) || this.shading?.child('specular', 'texture')
    return isGlossy ? Math.min(MAX_ROUGHNESS, 1 - Math.sqrt(clamp(shininess / 100, 0, 0.64))) : MAX_ROUGHNESS
  }
}

/** Collects the Scene's materials, converting each of the file's when a primitive first uses it. */
export class DaeMaterials {
  readonly list: Material[] = []
  readonly textures: DaeTextures
  private readonly indexByKey = new Map<string, number>()
  /**
   * Some exporters' transparency runs the other way. Their files are known by invisible materials and no opaque one.
   */
  private readonly isOpacityInverted: boolean
  /** Blender's own exporter writes opacity correctly. Add-ons also name Blender as their tool, and may not. */
  private readonly isOpacityTrusted: boolean

  constructor(
    private readonly document: DaeDocument,
    context: ImportContext,
  ) {
    this.textures = new DaeTextures(document, context)
    const opacities = document.library('effects', 'effect').map((element) => new Effect(element).opacity)
    this.isOpacityTrusted = /^\s*Blender \d/.test(document.authoringTool)
    this.isOpacityInverted = !this.isOpacityTrusted && opacities.includes(0) && !opacities.includes(1)
  }

  /** Returns the index in `list` of a primitive's material. `binding` is the <instance_material> for its symbol. */
  indexFor(binding: XmlElement | undefined, primitive: DaePrimitive, geometryElement: XmlElement): number {
    const { document } = this
    const element = binding
      ? document.follow(binding, ['material'], 'target')
      : document.find(primitive.materialSymbol, ['material'])
    const uvSets: UvSetBindings = new Map()
    for (const { attributes } of binding?.childrenNamed('bind_vertex_input') ?? []) {
      uvSets.set(attributes.semantic, Math.max(0, primitive.uvSets.indexOf(attributes.input_set ?? '')))
    }
    const hasVertexColors = Boolean(primitive.geometry.colors)
    const isGeometryDoubleSided = isDoubleSided(geometryElement)
    const laterUvSets = [...uvSets].filter(([, uvSet]) => uvSet > 0)
    const key = JSON.stringify([element ? element.attributes.id : hasVertexColors, laterUvSets, isGeometryDoubleSided])
    return getOrCreate(this.indexByKey, key, () => {
      const material = this.textures.images.buildMaterial(() => {
        const converted = element && this.convert(element, uvSets)
        return converted ?? createMaterial(hasVertexColors ? { baseColor: [1, 1, 1, 1] } : {})
      })
      return this.list.push(isGeometryDoubleSided ? { ...material, sides: 'double' } : material) - 1
    })
  }

  /** Converts a <material>. Returns undefined if its effect is missing or has no common profile. */
  private convert(material: XmlElement, uvSets: UvSetBindings): Material | undefined {
    const instance = material.child('instance_effect')
    const effectElement = instance && this.document.follow(instance, ['effect'])
    if (!effectElement) return undefined
    const effect = new Effect(effectElement)
    const { shading, technique, profile } = effect
    const name = nameOf(material)
    if (!shading) {
      this.document.warn(`The material "${name}" is a shader program, and is not shown.`)
      return undefined
    }
    const readMap = (input: XmlElement | undefined): TextureUse | undefined => {
      const texture = input?.child('texture')
      return texture && this.textures.readTexture(texture, effectElement, uvSets.get(texture.attributes.texcoord) ?? 0)
    }
    // The constant model has no diffuse input, and shows its emission as it is.
    const unlit = shading.name === 'constant'
    const colorInput = unlit ? 'emission' : 'diffuse'
    const baseColor = readMap(shading.child(colorInput))
    const emissive = unlit ? undefined : readMap(shading.child('emission'))
    const bump = readMap(findExtra(technique, 'bump') ?? findExtra(shading, 'bump'))
    const opacity = this.convertOpacityMap(readMap(shading.child('transparent')), effect.transparencyMode, baseColor)
    this.reportUnusedMaps(shading, technique, colorInput)

    const colorFactor = this.readBaseColor(effect, colorInput, Boolean(baseColor))
    const { roughness } = effect
    let emissiveFactor: Vec3 = ZERO
    if (emissive) emissiveFactor = [1, 1, 1]
    else if (!unlit) emissiveFactor = tripleAt([...effect.readValues('emission'), 0, 0, 0], 0)
    return withOpacityMap(
      createMaterial({
        name,
        baseColor: colorFactor,
        emissive: emissiveFactor,
        roughness,
        sides: [effectElement, profile, technique].some(isDoubleSided) ? 'double' : 'unspecified',
        unlit,
        textures: { baseColor, emissive, opacity, normal: bump && { ...bump, needsClassifying: true } },
      }),
    )
  }

  /** Warns of each <texture> that was not read, unless it only repeats the colour map. */
  private reportUnusedMaps(shading: XmlElement, technique: XmlElement | undefined, colorInput: string): void {
    const colorMap = shading.child(colorInput, 'texture')?.attributes.texture
    const extras = technique?.children.filter(({ name }) => name === 'extra') ?? []
    for (const input of [...shading.children, ...extras]) {
      for (const { name, isRead, attributes, parent } of input.walk()) {
        if (name === 'texture' && !isRead && attributes.texture !== colorMap) {
          this.document.warn(`DAE "${parent?.name}" maps are not shown.`)
        }
      }
    }
  }

  /** Returns the base colour factor. It is white under a map, and its alpha is the effect's opacity. */
  private readBaseColor(effect: Effect, colorInput: string, hasMap: boolean): Material['baseColor'] {
    const statedOpacity = effect.opacity
    let color = hasMap ? [1, 1, 1] : effect.readValues(colorInput)
    if (color.length < 3) color = colorInput === 'emission' ? [0, 0, 0] : [1, 1, 1]
    const [red, green, blue, colorAlpha = 1] = color
    let alpha = statedOpacity ?? colorAlpha * effect.opacityMapFactor
    if (statedOpacity !== undefined && this.isOpacityInverted) alpha = 1 - statedOpacity
    // Few authors mean a surface to be invisible, so an opacity of zero is believed only from a trusted exporter.
    return [red, green, blue, this.isOpacityTrusted ? alpha : alpha || 1]
  }

  /** Turns the map of <transparent> into an opacity map, according to the effect's transparency mode. */
  private convertOpacityMap(
    map: TextureUse | undefined,
    mode: string,
    baseColor: TextureUse | undefined,
  ): TextureUse | undefined {
    if (!map) {
      // SketchUp and Blender take a colour map's alpha as its opacity, and do not say so.
      const usesColorAlpha = /SketchUp|Blender/i.test(this.document.authoringTool) && this.mayHaveAlpha(baseColor)
      return usesColorAlpha ? baseColor : undefined
    }
    // The mode is ignored for the colour map itself, since exporters write RGB_ZERO even when its alpha is a cut-out.
    if (map.image === baseColor?.image || mode === 'A_ONE') return map
    const oneChannel = { ...map, remap: channelRemap(mode.startsWith('A') ? 3 : 0) }
    return mode.endsWith('ZERO') ? invertTextureUse(oneChannel) : oneChannel
  }

  private mayHaveAlpha(use: TextureUse | undefined): boolean {
    const image = use && this.textures.images.images[use.image]
    if (image?.mimeType === 'image/png') return image.bytes[PNG_COLOR_TYPE_OFFSET] >= 3
    return /tga|tiff|dds|webp/.test(image?.mimeType ?? '')
  }
}
