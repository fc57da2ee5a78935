// Converts glTF's materials and textures, with their extensions, into the Scene's.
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

// glTF's samplers use OpenGL's constants.
const NEAREST = 9728
const LINEAR = 9729
const NEAREST_MIPMAP_NEAREST = 9984
const LINEAR_MIPMAP_NEAREST = 9985
const NEAREST_MIPMAP_LINEAR = 9986
const CLAMP_TO_EDGE = 33071
const MIRRORED_REPEAT = 33648

/** LINEAR_MIPMAP_LINEAR is the default, so it needs no entry. */
const MIN_FILTERS: Record<number, TextureUse['minify'] | undefined> = {
  [NEAREST]: { nearest: true, mipmaps: 'none' },
  [LINEAR]: { nearest: false, mipmaps: 'none' },
  [NEAREST_MIPMAP_NEAREST]: { nearest: true, mipmaps: 'nearest' },
  [LINEAR_MIPMAP_NEAREST]: { nearest: false, mipmaps: 'nearest' },
  [NEAREST_MIPMAP_LINEAR]: { nearest: true, mipmaps: 'linear' },
}
const ALPHA_MODES = { OPAQUE: 'opaque', MASK: 'mask', BLEND: 'blend' } as const

type TextureReader = (info: GltfTextureInfo) => TextureUse | undefined

function convertWrapMode(mode: number | undefined): Wrap {
  if (mode === CLAMP_TO_EDGE) return 'clamp'
  return mode === MIRRORED_REPEAT ? 'mirror' : 'repeat'
}

/**
 * Returns a function that converts a `textureInfo`, and adds its image to `images`. The function returns undefined if
 * there is no texture, or if it cannot be shown.
 */
export function createTextureReader(
  { gltf, readBufferView }: GltfData,
  images: ImageCollector,
  context: ImportContext,
): TextureReader {
  const addEmbeddedImage = memoizeByIndex((index) => {
    const { name, uri, bufferView } = itemAt(gltf.images, index, 'image')
    return images.addBytes(name || `image ${index}`, () => {
      if (uri !== undefined) return decodeDataUri(uri)
      if (bufferView !== undefined) return readBufferView(bufferView)
      throw new UserError('It has no data.')
    })
  })
  function addImage(index: number): number | null {
    const { uri } = itemAt(gltf.images, index, 'image')
    return uri === undefined || isDataUri(uri) ? addEmbeddedImage(index) : images.addFile(uriCandidates(uri))
  }

  return (info) => {
    if (!info) return undefined
    const texture = itemAt(gltf.textures, info.index, 'texture')
    const { EXT_texture_webp: webp, EXT_texture_avif: avif } = texture.extensions
    // The last choice is any other extension's image, such as that of KHR_texture_basisu.
    const source = webp?.source ?? avif?.source ?? texture.source ?? Object.values(texture.extensions)[0]?.source
    const image = source === undefined ? null : addImage(source)
    if (image === null) return undefined
    const sampler = texture.sampler === undefined ? {} : itemAt(gltf.samplers, texture.sampler, 'sampler')
    const transform = info.extensions?.KHR_texture_transform ?? {}
    const { offset = [0, 0], rotation = 0, scale: uvScale = [1, 1], texCoord = info.texCoord } = transform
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
        [cos * uvScale[0], sin * uvScale[1], offset[0]],
        [-sin * uvScale[0], cos * uvScale[1], offset[1]],
      ],
      wrap: [convertWrapMode(sampler.wrapS), convertWrapMode(sampler.wrapT)],
      nearest: sampler.magFilter === NEAREST,
      ...(minify && { minify }),
    })
  }
}

/**
 * Converts a material's colour, roughness and reflectance. The older specular-glossiness model is treated as a
 * dielectric whose reflectance is its specular colour alone, which is what an `ior` of 0 gives.
 */
function convertBaseLayer(
  { pbrMetallicRoughness: pbr, extensions }: GltfMaterial,
  readTexture: TextureReader,
): Partial<Material> {
  const { KHR_materials_pbrSpecularGlossiness: specularGlossiness, KHR_materials_specular: specular } = extensions
  if (specularGlossiness) {
    const specularGlossinessMap = readTexture(specularGlossiness.specularGlossinessTexture)
    return {
      baseColor: specularGlossiness.diffuseFactor,
      roughness: 1 - specularGlossiness.glossinessFactor,
      ior: 0,
      specularColor: specularGlossiness.specularFactor,
      textures: {
        baseColor: readTexture(specularGlossiness.diffuseTexture),
        specularColor: specularGlossinessMap,
        glossiness: specularGlossinessMap,
      },
    }
  }
  return {
    baseColor: pbr.baseColorFactor,
    metallic: pbr.metallicFactor,
    roughness: pbr.roughnessFactor,
    ...extensions.KHR_materials_ior,
    ...(specular && { specular: specular.specularFactor, specularColor: specular.specularColorFactor }),
    textures: {
      baseColor: readTexture(pbr.baseColorTexture),
      metallicRoughness: readTexture(pbr.metallicRoughnessTexture),
      specular: readTexture(specular?.specularTexture),
      specularColor: readTexture(specular?.specularColorTexture),
    },
  }
}

/** Converts a material, with all its supported extensions. */
export function convertMaterial(source: GltfMaterial, readTexture: TextureReader): Material {
  const { extensions } = source
  const clearcoat = extensions.KHR_materials_clearcoat
  const sheen = extensions.KHR_materials_sheen
  const transmission = extensions.KHR_materials_transmission
  const volume = extensions.KHR_materials_volume
  const iridescence = extensions.KHR_materials_iridescence
  const anisotropy = extensions.KHR_materials_anisotropy
  const base = convertBaseLayer(source, readTexture)
  return createMaterial({
    ...base,
    name: source.name,
    emissive: scale(source.emissiveFactor, extensions.KHR_materials_emissive_strength?.emissiveStrength ?? 1),
    normalScale: source.normalTexture?.scale ?? 1,
    occlusionStrength: source.occlusionTexture?.strength ?? 1,
    ...(clearcoat && {
      clearcoat: clearcoat.clearcoatFactor,
      clearcoatRoughness: clearcoat.clearcoatRoughnessFactor,
      clearcoatNormalScale: clearcoat.clearcoatNormalTexture?.scale ?? 1,
    }),
    ...(sheen && { sheenColor: sheen.sheenColorFactor, sheenRoughness: sheen.sheenRoughnessFactor }),
    transmission: transmission?.transmissionFactor ?? 0,
    ...(volume && {
      thickness: volume.thicknessFactor,
      attenuationColor: volume.attenuationColor,
      attenuationDistance: volume.attenuationDistance || Infinity,
    }),
    ...(iridescence && {
      iridescence: iridescence.iridescenceFactor,
      iridescenceIor: iridescence.iridescenceIor,
      iridescenceThickness: [iridescence.iridescenceThicknessMinimum, iridescence.iridescenceThicknessMaximum],
    }),
    ...(anisotropy && { anisotropy: anisotropy.anisotropyStrength, anisotropyRadians: anisotropy.anisotropyRotation }),
    alphaMode: ALPHA_MODES[source.alphaMode],
    alphaCutoff: source.alphaCutoff,
    sides: source.doubleSided ? 'double' : 'single',
    unlit: Boolean(extensions.KHR_materials_unlit),
    textures: {
      ...base.textures,
      normal: readTexture(source.normalTexture),
      occlusion: readTexture(source.occlusionTexture),
      emissive: readTexture(source.emissiveTexture),
      clearcoat: readTexture(clearcoat?.clearcoatTexture),
      clearcoatRoughness: readTexture(clearcoat?.clearcoatRoughnessTexture),
      clearcoatNormal: readTexture(clearcoat?.clearcoatNormalTexture),
      sheenColor: readTexture(sheen?.sheenColorTexture),
      sheenRoughness: readTexture(sheen?.sheenRoughnessTexture),
      transmission: readTexture(transmission?.transmissionTexture),
      thickness: readTexture(volume?.thicknessTexture),
      iridescence: readTexture(iridescence?.iridescenceTexture),
      iridescenceThickness: readTexture(iridescence?.iridescenceThicknessTexture),
      anisotropy: readTexture(anisotropy?.anisotropyTexture),
    },
  })
}
