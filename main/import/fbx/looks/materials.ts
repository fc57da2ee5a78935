import { clamp } from '@core/math/scalar'
import { scale, ZERO } from '@core/math/vec3'
import {
  createMaterial,
  createTextureUse,
  type Material,
  type TextureSlot,
  type TextureUse,
} from '@core/scene/material'
import type { ImportContext } from '../context'
import { ImageCollector } from '../images/collector'
import { latin1, nameReadings } from '../text/encoding'
import type { FbxDocument, FbxObject } from './document'
import { child, childText, type FbxRecord } from './record'

/** The property that each map is connected to: FBX's own, or that of a Maya or 3ds Max physical material. */
const SLOTS: [RegExp, TextureSlot][] = [
  [/^DiffuseColor$|^$|\|(baseColor|TEX_color_map|base_color_map)$/i, 'baseColor'],
  [/^NormalMap$|\|(normalCamera|TEX_normal_map|norm_map|bump_map)$/i, 'normal'],
  [/^EmissiveColor$|\|(emissionColor|TEX_emissive_map|emit_color_map)$/i, 'emissive'],
  [/^Transparen|\|(opacity|cutout_map|opacity_map)$/i, 'opacity'],
  [/\|(specularRoughness|TEX_roughness_map|roughness_map)$/i, 'roughness'],
  [/\|(metalness|TEX_metallic_map|metalness_map)$/i, 'metallic'],
  [/\|(TEX_ao_map|ao_map)$/i, 'occlusion'],
]
/** Blender writes its own inputs under these older names. */
const BLENDER_SLOTS: Record<string, TextureSlot> = { ShininessExponent: 'roughness', ReflectionFactor: 'metallic' }

const pathsOf = (record: FbxRecord): string[] =>
  ['RelativeFilename', 'FileName', 'Filename'].flatMap((name) => {
    const value = child(record, name)?.values[0]
    return value instanceof Uint8Array && value.length > 0 ? nameReadings(value) : []
  })

export class FbxMaterials {
  readonly materials: Material[] = []
  readonly images: ImageCollector
  private readonly indexOf = new Map<unknown, number | null>()
  /** By file name: a picture that several textures use is embedded only once. */
  private readonly embedded = new Map<string, Uint8Array[]>()
  private readonly isBlender: boolean

  constructor(
    document: FbxDocument,
    private readonly context: ImportContext,
  ) {
    this.images = new ImageCollector(context)
    this.isBlender = document.creator.includes('Blender')
    for (const { kind, record } of document.objects) {
      const content =
        kind === 'Video' ? child(record, 'Content')?.values.filter((value) => value instanceof Uint8Array) : undefined
      if (content?.some(({ length }) => length > 0))
        for (const path of pathsOf(record)) this.embedded.set(path, content)
    }
  }

  /** In version 6, textures are connected to the model. */
  indexFor(material: FbxObject | undefined, modelTexture: FbxObject | undefined, hasColors: boolean): number {
    const key = material ?? modelTexture ?? hasColors
    if (!this.indexOf.has(key))
      this.indexOf.set(key, this.materials.push(this.convert(material, modelTexture, hasColors)) - 1)
    return this.indexOf.get(key) ?? 0
  }

  private image(texture: FbxObject): number | null {
    const paths = [texture, ...texture.inputsOf('Video')].flatMap(({ record }) => pathsOf(record))
    const content = paths.map((path) => this.embedded.get(path)).find(Boolean)
    if (!content) return paths.length > 0 ? this.images.addFile(paths) : null
    if (!this.indexOf.has(content)) {
      const isBase64 = /^[\w+/=]+$/.test(latin1(content[0].subarray(0, 64)))
      const read = (): Uint8Array =>
        isBase64
          ? new Uint8Array(Buffer.concat(content.map((piece) => Buffer.from(latin1(piece), 'base64'))))
          : content[0]
      this.indexOf.set(content, this.images.addBytes(paths[0].split(/[\\/]/).at(-1) ?? '', read))
    }
    return this.indexOf.get(content) ?? null
  }

  private use(source: FbxObject | undefined): TextureUse | undefined {
    const texture = source?.kind === 'LayeredTexture' ? source.inputsOf('Texture')[0] : source
    const image = texture ? this.image(texture) : null
    if (!texture || image === null) return undefined
    const [[scaleU, scaleV], [moveU, moveV]] = [texture.vector('Scaling', [1, 1]), texture.vector('Translation', ZERO)]
    const [wrapU, wrapV] = ['WrapModeU', 'WrapModeV'].map((name) =>
      texture.number(name, 0) === 1 ? 'clamp' : 'repeat',
    )
    return createTextureUse(image, {
      wrap: [wrapU, wrapV],
      uvTransform: [
        [scaleU, 0, moveU],
        [0, scaleV, 1 - scaleV - moveV],
      ],
    })
  }

  private texturesOf(material: FbxObject | undefined, modelTexture: FbxObject | undefined): Material['textures'] {
    const textures: Material['textures'] = {}
    for (const { object, property } of material?.inputs ?? []) {
      if (!object.kind.endsWith('Texture')) continue
      const slot =
        (this.isBlender ? BLENDER_SLOTS[property] : undefined) ?? SLOTS.find(([pattern]) => pattern.test(property))?.[1]
      if (slot) textures[slot] ??= this.use(object)
      else if (property !== 'AmbientColor') this.context.warn(`FBX "${property}" maps are not shown.`)
    }
    textures.baseColor ??= this.use(modelTexture)
    return textures
  }

  private convert(source: FbxObject | undefined, modelTexture: FbxObject | undefined, hasColors: boolean): Material {
    const { opacity, ...textures } = this.texturesOf(source, modelTexture)
    if (!source)
      return createMaterial({ textures, ...((hasColors || textures.baseColor) && { baseColor: [1, 1, 1, 1] }) })
    const physical = (pattern: RegExp): string => [...source.properties.keys()].find((name) => pattern.test(name)) ?? ''
    const diffuse =
      source.vector(physical(/\|base_?color$/i), null) ??
      source.vector('DiffuseColor', null) ??
      source.vector('Diffuse', [0.8, 0.8, 0.8] as const)
    const [red, green, blue] = textures.baseColor ? [1, 1, 1] : diffuse
    const seeThrough =
      source.number('TransparencyFactor', 0) * (this.isBlender ? 1 : source.vector('TransparentColor', ZERO)[0])
    // No one means a surface to be invisible; exporters disagree about which way these run.
    const alpha = opacity ? 1 : clamp(source.number('Opacity', 1 - seeThrough), 0, 1) || 1
    // Where one image is both maps, its alpha channel is a cut-out.
    const hasOwnMap = opacity && opacity.image !== textures.baseColor?.image
    const isMatt = childText(source.record, 'ShadingModel').toLowerCase() === 'lambert'
    const shininess = source.number('ShininessExponent', null) ?? source.number('Shininess', 20)
    const roughness = source.number(
      physical(/\|(specular)?roughness$/i),
      isMatt ? 0.8 : 1 - Math.sqrt(clamp(shininess / 100, 0, this.isBlender ? 1 : 0.64)),
    )
    return createMaterial({
      name: source.name,
      baseColor: [red, green, blue, alpha],
      metallic: textures.metallic
        ? 1
        : clamp(source.number(this.isBlender ? 'ReflectionFactor' : physical(/\|metal(ness|lic)$/i), 0), 0, 1),
      roughness: textures.roughness ? 1 : clamp(roughness, 0, 1),
      emissive: textures.emissive
        ? [1, 1, 1]
        : scale(source.vector('EmissiveColor', ZERO), source.number('EmissiveFactor', 1)),
      alphaMode: alpha < 1 || hasOwnMap ? 'blend' : opacity ? 'mask' : 'opaque',
      textures: { ...textures, opacity: hasOwnMap ? opacity : undefined },
    })
  }
}
