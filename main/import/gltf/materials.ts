import { UserError } from '@core/basics/errors'
import { scale } from '@core/math/vec3'
import { createMaterial, createTextureUse, type Material, type TextureUse, type Wrap } from '@core/scene/material'
import { MAX_UV_SETS } from '@core/scene/scene'
import type { ImportContext } from '../context'
import type { ImageCollector } from '../images/collector'
import { uriCandidates } from '../references'
import { decodeDataUri, isDataUri } from './buffer-views'
import { itemAt, memoizeByIndex } from './container'
import type { GltfMaterial, GltfTextureInfo } from './material-schema'
import type { GltfData } from './primitives'

const NEAREST = 9728
const MIN_FILTERS: Record<number, TextureUse['minify'] | undefined> = {
  9728: { nearest: true, mipmaps: 'none' },
  9729: { nearest: false, mipmaps: 'none' },
  9984: { nearest: true, mipmaps: 'nearest' },
  9985: { nearest: false, mipmaps: 'nearest' },
  9986: { nearest: true, mipmaps: 'linear' },
}
const convertWrapMode = (mode: number | undefined): Wrap =>
  mode === 33071 ? 'clamp' : mode === 33648 ? 'mirror' : 'repeat'
const ALPHA_MODES = { OPAQUE: 'opaque', MASK: 'mask', BLEND: 'blend' } as const

type TextureReader = (info: GltfTextureInfo) => TextureUse | undefined

export function createTextureReader(
  { gltf, readBufferView: readView }: GltfData,
  images: ImageCollector,
  context: ImportContext,
): TextureReader {
  const embeddedAt = memoizeByIndex((index) => {
    const { name, uri, bufferView } = itemAt(gltf.images, index, 'image')
    return images.addBytes(name || `image ${index}`, () => {
      if (uri !== undefined) return decodeDataUri(uri)
      if (bufferView !== undefined) return readView(bufferView)
      throw new UserError('It has no data.')
    })
  })
  function imageAt(index: number): number | null {
    const { uri } = itemAt(gltf.images, index, 'image')
    return uri === undefined || isDataUri(uri) ? embeddedAt(index) : images.addFile(uriCandidates(uri))
  }

  return (info) => {
    if (!info) return undefined
    const texture = itemAt(gltf.textures, info.index, 'texture')
    const { EXT_texture_webp: webp, EXT_texture_avif: avif } = texture.extensions
    const source = webp?.source ?? avif?.source ?? texture.source ?? Object.values(texture.extensions)[0]?.source
    const image = source === undefined ? null : imageAt(source)
    if (image === null) return undefined
    const sampler = texture.sampler === undefined ? {} : itemAt(gltf.samplers, texture.sampler, 'sampler')
    const transform = info.extensions?.KHR_texture_transform ?? {}
    const { offset = [0, 0], rotation = 0, scale: size = [1, 1], texCoord = info.texCoord } = transform
    if (texCoord >= MAX_UV_SETS) {
      context.warn(`Textures on UV set ${texCoord} are not shown: only the first ${MAX_UV_SETS} sets are read.`)
      return undefined
    }
    const minify = MIN_FILTERS[sampler.minFilter ?? 0]
    const cos = Math.cos(rotation)
    const sin = Math.sin(rotation)
    return createTextureUse(image, {
      uvSet: texCoord,
      uvTransform: [
        [cos * size[0], sin * size[1], offset[0]],
        [-sin * size[0], cos * size[1], offset[1]],
      ],
      wrap: [convertWrapMode(sampler.wrapS), convertWrapMode(sampler.wrapT)],
      nearest: sampler.magFilter === NEAREST,
      ...(minify && { minify }),
    })
  }
}

/** The older specular-glossiness model is a dielectric whose reflectance is given outright. */
function convertBaseLayer(
  { pbrMetallicRoughness: pbr, extensions }: GltfMaterial,
  texture: TextureReader,
): Partial<Material> {
  const { KHR_materials_pbrSpecularGlossiness: older, KHR_materials_specular: specular } = extensions
  if (older) {
    const packed = texture(older.specularGlossinessTexture)
    return {
      baseColor: older.diffuseFactor,
      roughness: 1 - older.glossinessFactor,
      ior: 0,
      specularColor: older.specularFactor,
      textures: { baseColor: texture(older.diffuseTexture), specularColor: packed, glossiness: packed },
    }
  }
  return {
    baseColor: pbr.baseColorFactor,
    metallic: pbr.metallicFactor,
    roughness: pbr.roughnessFactor,
    ...extensions.KHR_materials_ior,
    ...(specular && { specular: specular.specularFactor, specularColor: specular.specularColorFactor }),
    textures: {
      baseColor: texture(pbr.baseColorTexture),
      metallicRoughness: texture(pbr.metallicRoughnessTexture),
      specular: texture(specular?.specularTexture),
      specularColor: texture(specular?.specularColorTexture),
    },
  }
}

export function convertMaterial(source: GltfMaterial, texture: TextureReader): Material {
  const { extensions } = source
  const { KHR_materials_clearcoat: coat, KHR_materials_sheen: sheen, KHR_materials_transmission: glass } = extensions
  const { KHR_materials_volume: volume, KHR_materials_iridescence: film, KHR_materials_anisotropy: grain } = extensions
  const base = convertBaseLayer(source, texture)
  return createMaterial({
    ...base,
    name: source.name,
    emissive: scale(source.emissiveFactor, extensions.KHR_materials_emissive_strength?.emissiveStrength ?? 1),
    normalScale: source.normalTexture?.scale ?? 1,
    occlusionStrength: source.occlusionTexture?.strength ?? 1,
    ...(coat && {
      clearcoat: coat.clearcoatFactor,
      clearcoatRoughness: coat.clearcoatRoughnessFactor,
      clearcoatNormalScale: coat.clearcoatNormalTexture?.scale ?? 1,
    }),
    ...(sheen && { sheenColor: sheen.sheenColorFactor, sheenRoughness: sheen.sheenRoughnessFactor }),
    transmission: glass?.transmissionFactor ?? 0,
    ...(volume && {
      thickness: volume.thicknessFactor,
      attenuationColor: volume.attenuationColor,
      attenuationDistance: volume.attenuationDistance || Infinity,
    }),
    ...(film && {
      iridescence: film.iridescenceFactor,
      iridescenceIor: film.iridescenceIor,
      iridescenceThickness: [film.iridescenceThicknessMinimum, film.iridescenceThicknessMaximum],
    }),
    ...(grain && { anisotropy: grain.anisotropyStrength, anisotropyRadians: grain.anisotropyRotation }),
    alphaMode: ALPHA_MODES[source.alphaMode],
    alphaCutoff: source.alphaCutoff,
    sides: source.doubleSided ? 'double' : 'single',
    unlit: Boolean(extensions.KHR_materials_unlit),
    textures: {
      ...base.textures,
      normal: texture(source.normalTexture),
      occlusion: texture(source.occlusionTexture),
      emissive: texture(source.emissiveTexture),
      clearcoat: texture(coat?.clearcoatTexture),
      clearcoatRoughness: texture(coat?.clearcoatRoughnessTexture),
      clearcoatNormal: texture(coat?.clearcoatNormalTexture),
      sheenColor: texture(sheen?.sheenColorTexture),
      sheenRoughness: texture(sheen?.sheenRoughnessTexture),
      transmission: texture(glass?.transmissionTexture),
      thickness: texture(volume?.thicknessTexture),
      iridescence: texture(film?.iridescenceTexture),
      iridescenceThickness: texture(film?.iridescenceThicknessTexture),
      anisotropy: texture(grain?.anisotropyTexture),
    },
  })
}
