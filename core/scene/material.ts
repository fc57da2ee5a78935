// Materials and their use of textures. Every format's materials are converted to these, which follow glTF.
import type { Vec4 } from '../math/mat4'
import type { Vec3 } from '../math/vec3'

/**
 * The slots that a texture can fill, the most important first. Each means what it does in glTF. `opacity`, `roughness`
 * and `metallic` are grey maps that multiply the factor of their name, and the alpha of `glossiness` multiplies one
 * minus the roughness.
 */
export const TEXTURE_SLOTS = [
  'baseColor',
  'opacity',
  'metallicRoughness',
  'roughness',
  'metallic',
  'glossiness',
  'normal',
  'emissive',
  'transmission',
  'occlusion',
  'specularColor',
  'sheenColor',
  'clearcoat',
  'iridescence',
  'anisotropy',
  'specular',
  'iridescenceThickness',
  'clearcoatNormal',
  'clearcoatRoughness',
  'sheenRoughness',
  'thickness',
] as const
export type TextureSlot = (typeof TEXTURE_SLOTS)[number]

export type Wrap = 'repeat' | 'clamp' | 'mirror'

/** How a texel is swizzled, scaled and biased before its slot reads it. Its alpha becomes 1. */
export interface Remap {
  /** The source channels of red, green and blue, each from 0 (red) to 3 (alpha). */
  channels: Vec3
  scale: Vec3
  bias: Vec3
  /** Whether texels beyond the image are zero, along u and along v. */
  isBlackOutside: readonly [boolean, boolean]
}

/** An image in one of a material's slots, and how it is sampled. */
export interface TextureUse {
  /** The index into the scene's images. */
  image: number
  uvSet: number
  /** The two rows of the affine map from a vertex's UV to the image. */
  uvTransform: readonly [Vec3, Vec3]
  wrap: readonly [Wrap, Wrap]
  /** Whether magnified texels stay square instead of being interpolated. */
  nearest: boolean
  /** How the image is filtered where it is drawn smaller than it is. */
  minify: { nearest: boolean; mipmaps: 'none' | 'nearest' | 'linear' }
  remap?: Remap
  /** Whether the image is sRGB, if the file says. Otherwise only the slots that hold colours are sRGB. */
  isSrgb?: boolean
  /**
   * Marks a map whose format does not say whether it is a cut-out or blended, or holds normals or heights. The importer
   * decides that from the pixels, and clears this.
   */
  needsClassifying?: boolean
}

const SRGB_SLOTS: readonly TextureSlot[] = ['baseColor', 'emissive', 'sheenColor', 'specularColor']

/** Tells whether a texture is decoded as sRGB in a slot. */
export const isSrgbIn = ({ isSrgb }: TextureUse, slot: TextureSlot): boolean => isSrgb ?? SRGB_SLOTS.includes(slot)

/** A material in glTF's metallic-roughness model, with its extensions. Colours are in linear light. */
export interface Material {
  name: string
  /** The texture files that the material names and that were not found. */
  missingTextures?: string[]
  baseColor: Vec4
  metallic: number
  roughness: number
  emissive: Vec3
  normalScale: number
  occlusionStrength: number
  clearcoat: number
  clearcoatRoughness: number
  sheenColor: Vec3
  sheenRoughness: number
  clearcoatNormalScale: number
  /** The index of refraction. Zero stands for an infinite one, so that `specularColor` alone is the reflectance. */
  ior: number
  specular: number
  specularColor: Vec3
  transmission: number
  /** The thickness of the volume, in the mesh's own units. Zero is a thin wall, which does not refract. */
  thickness: number
  /** What is left of white light after it has travelled `attenuationDistance` inside the volume. */
  attenuationColor: Vec3
  attenuationDistance: number
  iridescence: number
  iridescenceIor: number
  /** The film's thickness in nanometres, where its map is 0 and where its map is 1. */
  iridescenceThickness: readonly [number, number]
  anisotropy: number
  anisotropyRadians: number
  alphaMode: 'opaque' | 'mask' | 'blend'
  alphaCutoff: number
  /**
   * Which faces are drawn. With `unspecified`, for formats that do not say, back faces are drawn but lose to front
   * faces.
   */
  sides: 'single' | 'double' | 'unspecified'
  unlit: boolean
  /** Whether the vertices' sRGB colours are interpolated as they are, instead of in linear light. */
  blendsInSrgb?: boolean
  textures: Partial<Record<TextureSlot, TextureUse>>
}

/** Creates a material. Whatever `overrides` leaves out is that of a neutral clay. */
export const createMaterial = (overrides: Partial<Material> = {}): Material => ({
  name: '',
  baseColor: [0.52, 0.5, 0.47, 1],
  metallic: 0,
  roughness: 0.55,
  emissive: [0, 0, 0],
  normalScale: 1,
  occlusionStrength: 1,
  clearcoat: 0,
  clearcoatRoughness: 0,
  sheenColor: [0, 0, 0],
  sheenRoughness: 0,
  clearcoatNormalScale: 1,
  ior: 1.5,
  specular: 1,
  specularColor: [1, 1, 1],
  transmission: 0,
  thickness: 0,
  attenuationColor: [1, 1, 1],
  attenuationDistance: Infinity,
  iridescence: 0,
  iridescenceIor: 1.3,
  iridescenceThickness: [100, 400],
  anisotropy: 0,
  anisotropyRadians: 0,
  alphaMode: 'opaque',
  alphaCutoff: 0.5,
  sides: 'unspecified',
  unlit: false,
  textures: {},
  ...overrides,
})

/** Creates a use of an image, by default repeating and filtered, on the first UV set. */
export const createTextureUse = (image: number, overrides: Partial<TextureUse> = {}): TextureUse => ({
  image,
  uvSet: 0,
  uvTransform: [
    [1, 0, 0],
    [0, 1, 0],
  ],
  wrap: ['repeat', 'repeat'],
  nearest: false,
  minify: { nearest: false, mipmaps: 'linear' },
  ...overrides,
})

/**
 * Converts a UV transform from a format whose v runs upward, in the mesh and in the image. In a Scene, v runs downward
 * in both. Adding zero turns −0 into 0.
 */
export const uvTransformFromUpward = ([a, b, right]: Vec3, [c, d, up]: Vec3): TextureUse['uvTransform'] => [
  [a, -b + 0, b + right],
  [-c + 0, d, 1 - d - up],
]

/** Creates the remap that shows one channel as grey. */
export const channelRemap = (channel: number): Remap => ({
  channels: [channel, channel, channel],
  scale: [1, 1, 1],
  bias: [0, 0, 0],
  isBlackOutside: [false, false],
})

/** Makes a grey map read as one minus its value, which turns glossiness into roughness. */
export const invertTextureUse = (use: TextureUse): TextureUse => ({
  ...use,
  remap: { ...(use.remap ?? channelRemap(0)), scale: [-1, -1, -1], bias: [1, 1, 1] },
})

/** Tells whether what lies behind a material shows through it, by blending or by transmission. */
export const isSeeThrough = (material: Material): boolean => material.alphaMode === 'blend' || material.transmission > 0

/** Returns the UV set that a tangent frame must follow, or null if the material needs no tangents. */
export function tangentUvSet({ textures, anisotropy }: Material): number | null {
  const normalMap = textures.normal ?? textures.clearcoatNormal
  if (normalMap) return normalMap.uvSet
  return anisotropy > 0 ? (textures.anisotropy?.uvSet ?? 0) : null
}
