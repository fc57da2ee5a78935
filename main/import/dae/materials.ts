import { clamp } from '@core/math/scalar'
import { tripleAt, ZERO } from '@core/math/vec3'
import { channelRemap, createMaterial, invertTextureUse, type Material, type TextureUse } from '@core/scene/material'
import type { ImportContext } from '../context'
import { withOpacityMap } from '../images/classify-maps'
import type { XmlElement } from '../text/xml'
import { findExtra, nameOf, readNumbers, type DaeDocument } from './document'
import type { DaePrimitive } from './geometry'
import { DaeTextures } from './textures'

const SHADING_MODELS = ['phong', 'blinn', 'lambert', 'constant']
const LUMINANCE_WEIGHTS = [0.212671, 0.71516, 0.072169]

const isDoubleSided = (element: XmlElement | undefined): boolean =>
  /^\s*(1|true)/i.test(findExtra(element, 'double_sided')?.text ?? '')

/** An effect's common profile: the only one that needs no shader of its own. */
class Effect {
  readonly profile: XmlElement | undefined
  readonly technique: XmlElement | undefined
  readonly model: XmlElement | undefined

  constructor(readonly element: XmlElement) {
    this.profile = element.child('profile_COMMON')
    this.technique = this.profile?.child('technique')
    this.model = this.technique?.childrenNamed(...SHADING_MODELS)[0]
  }

  /** A colour or a number, given outright or by a parameter. Empty if it is not. */
  numbers(name: string): number[] {
    const input = this.model?.child(name)
    const ref = input?.child('param')?.attributes.ref
    const holder = ref
      ? [...this.element.walk()].find((each) => each.name === 'newparam' && each.attributes.sid === ref)
      : input
    return [...readNumbers(holder?.childrenNamed('color', 'float', 'float3', 'float4')[0]).subarray(0, 4)]
  }

  get transparencyMode(): string {
    return this.model?.child('transparent')?.attributes.opaque ?? 'A_ONE'
  }

  /** What an opacity map is multiplied by. */
  get mapFactor(): number {
    const hasMap = this.model?.child('transparent', 'texture') && this.transparencyMode.endsWith('ONE')
    return hasMap ? clamp(this.numbers('transparency')[0] || 1, 0, 1) : 1
  }

  /** By the specification. Undefined if it says nothing, or has a map for it. */
  get opacity(): number | undefined {
    const color = this.numbers('transparent')
    const [factor] = this.numbers('transparency')
    if (this.model?.child('transparent', 'texture') || (color.length === 0 && factor === undefined)) return undefined
    const luminance = LUMINANCE_WEIGHTS.reduce((sum, share, k) => sum + share * (color[k] ?? 1), 0)
    const amount = clamp((factor ?? 1) * (this.transparencyMode.startsWith('RGB') ? luminance : (color[3] ?? 1)), 0, 1)
    return this.transparencyMode.endsWith('ZERO') ? 1 - amount : amount
  }
}

export class DaeMaterials {
  readonly list: Material[] = []
  readonly textures: DaeTextures
  private readonly known = new Map<string, number>()
  /** Some exporters' transparency runs the other way. Their files have invisible materials, and no solid one. */
  private readonly isInverted: boolean
  /** Blender's own exporter means what it says. Add-ons for Blender name it too, and may not. */
  private readonly isTrusted: boolean

  constructor(
    private readonly document: DaeDocument,
    context: ImportContext,
  ) {
    this.textures = new DaeTextures(document, context)
    const opacities = document.library('effects', 'effect').map((element) => new Effect(element).opacity)
    this.isTrusted = /^\s*Blender \d/.test(document.authoringTool)
    this.isInverted = !this.isTrusted && opacities.includes(0) && !opacities.includes(1)
  }

  /** `binding` is the <instance_material> for the piece's symbol. */
  indexFor(
    binding: XmlElement | undefined,
    { materialSymbol: symbol, uvSets, geometry }: DaePrimitive,
    owner: XmlElement,
  ): number {
    const { document } = this
    const source = binding ? document.follow(binding, ['material'], 'target') : document.find(symbol, ['material'])
    const sets = new Map(
      binding
        ?.childrenNamed('bind_vertex_input')
        .map(({ attributes }) => [attributes.semantic, Math.max(0, uvSets.indexOf(attributes.input_set ?? ''))]),
    )
    const isDouble = isDoubleSided(owner)
    const key = JSON.stringify([
      source ? source.attributes.id : Boolean(geometry.colors),
      [...sets].filter(([, set]) => set),
      isDouble,
    ])
    if (!this.known.has(key)) {
      const material = this.textures.images.buildMaterial(
        () =>
          (source && this.convert(source, sets)) ?? createMaterial(geometry.colors ? { baseColor: [1, 1, 1, 1] } : {}),
      )
      this.known.set(key, this.list.push(isDouble ? { ...material, sides: 'double' } : material) - 1)
    }
    return this.known.get(key) ?? 0
  }

  private convert(source: XmlElement, sets: Map<string | undefined, number>): Material | undefined {
    const { document } = this
    const instance = source.child('instance_effect')
    const element = instance && document.follow(instance, ['effect'])
    const effect = element && new Effect(element)
    const name = nameOf(source)
    if (!effect?.model)
      return void (effect && document.warn(`The material "${name}" is a shader program, and is not shown.`))
    const { model, technique, profile } = effect
    const use = (input: XmlElement | undefined): TextureUse | undefined => {
      const texture = input?.child('texture')
      return texture && this.textures.readTexture(texture, effect.element, sets.get(texture.attributes.texcoord) ?? 0)
    }
    const unlit = model.name === 'constant'
    const baseName = unlit ? 'emission' : 'diffuse'
    const baseColor = use(model.child(baseName))
    const emissive = unlit ? undefined : use(model.child('emission'))
    const bump = use(findExtra(technique, 'bump') ?? findExtra(model, 'bump'))
    const opacity = this.opacityMap(use(model.child('transparent')), effect.transparencyMode, baseColor)
    for (const input of [...model.children, ...(technique?.children.filter((each) => each.name === 'extra') ?? [])])
      for (const { name: kind, isRead, attributes, parent } of input.walk())
        if (
          kind === 'texture' &&
          !isRead &&
          attributes.texture !== model.child(baseName, 'texture')?.attributes.texture
        )
          document.warn(`DAE "${parent?.name}" maps are not shown.`)

    const stated = effect.opacity
    const hasOwnColor = !baseColor && effect.numbers(baseName).length >= 3
    const [red, green, blue, ownAlpha = 1] = hasOwnColor
      ? effect.numbers(baseName)
      : unlit && !baseColor
        ? ZERO
        : [1, 1, 1]
    const alpha = stated === undefined ? ownAlpha * effect.mapFactor : this.isInverted ? 1 - stated : stated
    const [shininess = 0] = effect.numbers('shininess')
    const isGlossy = effect.numbers('specular').slice(0, 3).some(Boolean) || model.child('specular', 'texture')
    return withOpacityMap(
      createMaterial({
        name,
        // Few mean a surface to be invisible.
        baseColor: [red, green, blue, this.isTrusted ? alpha : alpha || 1],
        emissive: emissive ? [1, 1, 1] : unlit ? ZERO : tripleAt([...effect.numbers('emission'), 0, 0, 0], 0),
        roughness: Math.min(0.7, isGlossy ? 1 - Math.sqrt(clamp(shininess / 100, 0, 0.64)) : 1),
        sides: [effect.element, profile, technique].some(isDoubleSided) ? 'double' : 'unspecified',
        unlit,
        textures: { baseColor, emissive, opacity, normal: bump && { ...bump, isUnsettled: true } },
      }),
    )
  }

  private opacityMap(
    map: TextureUse | undefined,
    mode: string,
    baseColor: TextureUse | undefined,
  ): TextureUse | undefined {
    // SketchUp and Blender take a colour map's alpha as its opacity, and do not say so.
    if (!map)
      return /SketchUp|Blender/i.test(this.document.authoringTool) && this.mayHaveAlpha(baseColor)
        ? baseColor
        : undefined
    // Exporters write RGB_ZERO for a colour map with a cut-out too.
    if (map.image === baseColor?.image || mode === 'A_ONE') return map
    const read = { ...map, remap: channelRemap(mode.startsWith('A') ? 3 : 0) }
    return mode.endsWith('ZERO') ? invertTextureUse(read) : read
  }

  private mayHaveAlpha(use: TextureUse | undefined): boolean {
    const image = use && this.textures.images.images[use.image]
    // A PNG's 26th byte is its colour type.
    return image?.mimeType === 'image/png' ? image.bytes[25] >= 3 : /tga|tiff|dds|webp/.test(image?.mimeType ?? '')
  }
}
