import type { Vec4 } from '../math/mat4'
import type { Vec3 } from '../math/vec3'

/**
 * Each slot means what it does in glTF. `opacity`, `roughness` and `metallic` are grey maps that multiply the factor of
 * their name, and the alpha of `glossiness` multiplies one minus the roughness. Those that matter most come first.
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

/** How a texel is changed before its slot reads it. Its alpha becomes 1. */
export interface Remap {
  /** Where red, green and blue are taken from: 0 to 3. */
  channels: Vec3
  scale: Vec3
  bias: Vec3
  /** Along u and along v: whether texels beyond the image are zero. */
  isBlackOutside: readonly [boolean, boolean]
}

export interface TextureUse {
  image: number
  uvSet: number
  /** The two rows of the affine map from a vertex's UV to the image. */
  uvTransform: readonly [Vec3, Vec3]
  wrap: readonly [Wrap, Wrap]
  /** Magnified texels stay square. */
  nearest: boolean
  /** How the image is read where it is drawn smaller. */
  minify: { nearest: boolean; mipmaps: 'none' | 'nearest' | 'linear' }
  remap?: Remap
  /** Where the file says so. Otherwise the slots that hold colours are sRGB. */
  isSrgb?: boolean
  /** The format does not say whether it is a cut-out or a veil, or normals or heights. The importer looks, and settles it. */
  isUnsettled?: boolean
}

const SRGB_SLOTS: readonly TextureSlot[] = ['baseColor', 'emissive', 'sheenColor', 'specularColor']

export const isSrgbIn = ({ isSrgb }: TextureUse, slot: TextureSlot): boolean => isSrgb ?? SRGB_SLOTS.includes(slot)

/** glTF's metallic-roughness model, in linear light. */
export interface Material {
  name: string
  /** The files that it names, and that were not found. */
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
  /** Zero stands for an infinite one, so that `specularColor` alone is the reflectance. */
  ior: number
  specular: number
  specularColor: Vec3
  transmission: number
  /** In the mesh's own units. Zero is a thin wall, which does not refract. */
  thickness: number
  /** What is left of white light after `attenuationDistance` inside. */
  attenuationColor: Vec3
  attenuationDistance: number
  iridescence: number
  iridescenceIor: number
  /** In nanometres, where its map is 0 and where it is 1. */
  iridescenceThickness: readonly [number, number]
  anisotropy: number
  anisotropyRadians: number
  alphaMode: 'opaque' | 'mask' | 'blend'
  alphaCutoff: number
  /** `unspecified` is for formats that do not say: back faces are drawn, but give way to front faces. */
  sides: 'single' | 'double' | 'unspecified'
  unlit: boolean
  /** Its vertices' sRGB colours are interpolated as they are, and not as light. */
  blendsInSrgb?: boolean
  textures: Partial<Record<TextureSlot, TextureUse>>
}

/** A neutral clay, for whatever a file leaves unsaid. */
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

/** For a format whose v runs upward, in the mesh and in the image. Ours runs downward in both. */
export const uvTransformFromUpward = ([a, b, right]: Vec3, [c, d, up]: Vec3): TextureUse['uvTransform'] => [
  [a, -b + 0, b + right],
  [-c + 0, d, 1 - d - up],
]

/** Shows one channel as grey. */
export const channelRemap = (channel: number): Remap => ({
  channels: [channel, channel, channel],
  scale: [1, 1, 1],
  bias: [0, 0, 0],
  isBlackOutside: [false, false],
})

/** One minus a grey map, as roughness is of glossiness. */
export const invertTextureUse = (use: TextureUse): TextureUse => ({
  ...use,
  remap: { ...(use.remap ?? channelRemap(0)), scale: [-1, -1, -1], bias: [1, 1, 1] },
})

export const isSeeThrough = (material: Material): boolean => material.alphaMode === 'blend' || material.transmission > 0

/** The UV set that a tangent frame must follow, or null if the material needs none. */
export function tangentUvSet({ textures, anisotropy }: Material): number | null {
  return (
    (textures.normal ?? textures.clearcoatNormal)?.uvSet ?? (anisotropy > 0 ? (textures.anisotropy?.uvSet ?? 0) : null)
  )
}
