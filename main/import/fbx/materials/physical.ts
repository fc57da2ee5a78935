// The physical materials of 3ds Max (Physical, PBR, glTF, OpenPBR) and Maya (Standard Surface, Stingray, OpenPBR).
import { clamp } from '@core/math/scalar'
import { scale, ZERO, type Vec3 } from '@core/math/vec3'
import { invertTextureUse, type Material, type TextureSlot, type TextureUse } from '@core/scene/material'
import { ONE } from '../transform'
import type { MaterialInputs } from './inputs'

const GLTF_ALPHA_MODES: (Material['alphaMode'] | undefined)[] = [undefined, 'opaque', 'mask', 'blend']
const USE_GLOSSINESS = 1
/** The luminance at which an emissive colour is shown as it is. */
const WHITE_NITS = 1000
const UNSUPPORTED_FEATURES: Record<string, string[]> = {
  'subsurface scattering': ['subsurface', 'subsurfaceweight', 'scattering'],
  anisotropy: ['specularanisotropy', 'specularroughnessanisotropy'],
  'thin film': ['thinfilmweight', 'thinfilm', 'thinfilmthickness'],
}

export const isPhysical = (inputs: MaterialInputs): boolean =>
  inputs.color('basecolor') !== undefined || inputs.number('roughness', 'specularroughness', 'metalness') !== undefined

export const listUnsupportedFeatures = (inputs: MaterialInputs): string[] =>
  Object.keys(UNSUPPORTED_FEATURES).filter((feature) => inputs.number(...UNSUPPORTED_FEATURES[feature]))

/** What a physical material says beyond its base colour's, normal and opacity maps. A map takes the place of its value. */
export function convertPhysicalMaterial(inputs: MaterialInputs, maps: Material['textures']): Partial<Material> {
  const textures = { ...maps }
  function share(slot: TextureSlot, keys: string[], otherwise: number, isInverted = false): number {
    const use: TextureUse | undefined = inputs.takeMap(...keys)
    if (use) textures[slot] = isInverted ? invertTextureUse(use) : use
    const value = inputs.number(...keys)
    return use ? 1 : value === undefined ? otherwise : clamp(isInverted ? 1 - value : value, 0, 1)
  }
  function tint(slot: TextureSlot, keys: string[], otherwise: Vec3): Vec3 {
    textures[slot] ??= inputs.takeMap(...keys)
    return textures[slot] ? ONE : (inputs.color(...keys) ?? otherwise)
  }
  /** The glTF material has a switch for each extension. Its maps are taken either way, since one that is off is no loss. */
  const ifEnabled = (name: string, layer: Partial<Material>): Partial<Material> =>
    inputs.number(`enable${name}`) === 0 ? {} : layer

  const isGloss = Boolean(inputs.number('roughnessinv')) || inputs.number('useglossiness') === USE_GLOSSINESS
  const transmission = share('transmission', ['transmissionweight', 'transmission', 'transparency'], 0)
  const surface = scale(tint('baseColor', ['basecolor'], ONE), inputs.number('baseweight', 'base') ?? 1)
  const glass = inputs.color('transmissioncolor', 'transcolor') ?? surface
  // Ours has one colour for what is reflected and what passes through.
  const [red, green, blue] = surface.map(
    (value, k) => value + (textures.baseColor ? 0 : transmission) * (glass[k] - value),
  )
  const glow =
    (inputs.number('emissionweight', 'emission', 'emissiveintensity') ?? 1) *
    Math.min(1, (inputs.number('emissionluminance') ?? WHITE_NITS) / WHITE_NITS)
  const hasSheen = inputs.number('enablesheen') ?? inputs.number('fuzzweight', 'sheen') ?? 0
  return {
    baseColor: [
      red,
      green,
      blue,
      textures.opacity ? 1 : clamp(inputs.number('opacity', 'geometryopacity') ?? 1, 0, 1) || 1,
    ],
    metallic: share('metallic', ['basemetalness', 'metalness', 'metallic'], 0),
    roughness: share('roughness', ['specularroughness', 'roughness', 'glossiness'], 0.5, isGloss),
    emissive: scale(
      tint('emissive', ['emissioncolor', 'emitcolor', 'emissive', 'emission', 'emissivecolor'], ZERO),
      glow,
    ),
    normalScale: inputs.number('normal') ?? 1,
    occlusionStrength: inputs.number('ambientocclusion') ?? 1,
    ...ifEnabled('indexofrefraction', { ior: inputs.number('specularior', 'transior', 'indexofrefraction') ?? 1.5 }),
    ...ifEnabled('specular', {
      specular: inputs.color('specular')
        ? 1
        : clamp(inputs.number('specularweight', 'specular', 'reflectivity') ?? 1, 0, 1),
      specularColor: tint('specularColor', ['specularcolor', 'reflcolor'], ONE),
    }),
    ...ifEnabled('transmission', { transmission }),
    ...ifEnabled('volume', {
      thickness: inputs.number('volumethickness') ?? 0,
      attenuationColor: inputs.color('volumecolor') ?? ONE,
      attenuationDistance: inputs.number('volumedistance') || Infinity,
    }),
    ...ifEnabled('clearcoat', {
      clearcoat: share('clearcoat', ['coatweight', 'coat', 'coating', 'clearcoat'], 0),
      clearcoatRoughness: share(
        'clearcoatRoughness',
        ['coatroughness', 'clearcoatroughness', 'coatrough'],
        0,
        Boolean(inputs.number('coatroughnessinv')),
      ),
    }),
    sheenColor: scale(tint('sheenColor', ['fuzzcolor', 'sheencolor'], ONE), hasSheen),
    sheenRoughness: clamp(inputs.number('fuzzroughness', 'sheenroughness') ?? 0, 0, 1),
    unlit: Boolean(inputs.number('unlit')),
    ...(inputs.number('alphamode') && {
      alphaMode: GLTF_ALPHA_MODES[inputs.number('alphamode') ?? 0] ?? 'opaque',
      alphaCutoff: inputs.number('alphacutoff') ?? 0.5,
      sides: inputs.number('doublesided') ? 'double' : 'single',
    }),
    textures: {
      ...textures,
      thickness: inputs.takeMap('volumethickness'),
      occlusion: inputs.takeMap('ao', 'ambientocclusion'),
      clearcoatNormal: inputs.takeMap('clearcoatnormal', 'geometrycoatnormal', 'coatnormal'),
    },
  }
}
