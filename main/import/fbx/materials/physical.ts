// Converts the physically based materials of 3ds Max (Physical, PBR, glTF, OpenPBR) and of Maya (Standard Surface,
// Stingray, OpenPBR). Each list of keys holds the names that those shaders have for one input.
import { clamp } from '@core/math/scalar'
import { scale, ZERO, type Vec3 } from '@core/math/vec3'
import { invertTextureUse, type Material, type TextureSlot } from '@core/scene/material'
import { ONE } from '../transform'
import type { MaterialInputs } from './inputs'

/** The alpha modes of 3ds Max's glTF material, which counts them from 1. */
const GLTF_ALPHA_MODES: (Material['alphaMode'] | undefined)[] = [undefined, 'opaque', 'mask', 'blend']
/** The value of "useglossiness" by which 3ds Max's PBR material says that its roughness input holds glossiness. */
const USE_GLOSSINESS = 1
/** The luminance at which an emissive colour is shown as it is. */
const WHITE_NITS = 1000
/** The features that are not drawn, each with the keys of the inputs that turn it on. */
const UNSUPPORTED_FEATURES: Record<string, string[]> = {
  'subsurface scattering': ['subsurface', 'subsurfaceweight', 'scattering'],
  anisotropy: ['specularanisotropy', 'specularroughnessanisotropy'],
  'thin film': ['thinfilmweight', 'thinfilm', 'thinfilmthickness'],
}

/** Whether a material has the inputs of a physically based shader, beside FBX's classic ones. */
export const isPhysical = (inputs: MaterialInputs): boolean =>
  inputs.color('basecolor') !== undefined || inputs.number('roughness', 'specularroughness', 'metalness') !== undefined

/** Names the features that a material turns on, but that are not drawn. */
export const listUnsupportedFeatures = (inputs: MaterialInputs): string[] =>
  Object.keys(UNSUPPORTED_FEATURES).filter((feature) => inputs.number(...UNSUPPORTED_FEATURES[feature]))

/**
 * Reads inputs that may be textured. A map goes into `textures` and takes the place of the value, whose factor is then
 * 1.
 */
class TexturedInputs {
  constructor(
    private readonly inputs: MaterialInputs,
    readonly textures: Material['textures'],
  ) {}

  /** Returns a factor from 0 to 1. `isInverted` says that the input holds one minus it, as glossiness does. */
  readFactor(slot: TextureSlot, keys: string[], fallback: number, isInverted = false): number {
    const map = this.inputs.takeMap(...keys)
    if (map) {
      this.textures[slot] = isInverted ? invertTextureUse(map) : map
      return 1
    }
    const value = this.inputs.number(...keys)
    if (value === undefined) return fallback
    return clamp(isInverted ? 1 - value : value, 0, 1)
  }

  /** Returns a colour. A map that is in the slot already stays. */
  readColor(slot: TextureSlot, keys: string[], fallback: Vec3): Vec3 {
    this.textures[slot] ??= this.inputs.takeMap(...keys)
    return this.textures[slot] ? ONE : (this.inputs.color(...keys) ?? fallback)
  }
}

/** A scene material has one colour for both reflected and transmitted light, so the two are mixed by `transmission`. */
function readBaseColor(inputs: MaterialInputs, textured: TexturedInputs, transmission: number): Material['baseColor'] {
  const { textures } = textured
  const reflected = scale(textured.readColor('baseColor', ['basecolor'], ONE), inputs.number('baseweight', 'base') ?? 1)
  const transmitted = inputs.color('transmissioncolor', 'transcolor') ?? reflected
  const transmittedShare = textures.baseColor ? 0 : transmission
  const [red, green, blue] = reflected.map((value, k) => value + transmittedShare * (transmitted[k] - value))
  // An opacity of zero is read as opaque, since few materials are meant to be invisible.
  const opacity = clamp(inputs.number('opacity', 'geometryopacity') ?? 1, 0, 1) || 1
  return [red, green, blue, textures.opacity ? 1 : opacity]
}

function readEmissive(inputs: MaterialInputs, textured: TexturedInputs): Vec3 {
  const colorKeys = ['emissioncolor', 'emitcolor', 'emissive', 'emission', 'emissivecolor']
  const weight = inputs.number('emissionweight', 'emission', 'emissiveintensity') ?? 1
  const luminanceShare = Math.min(1, (inputs.number('emissionluminance') ?? WHITE_NITS) / WHITE_NITS)
  return scale(textured.readColor('emissive', colorKeys, ZERO), weight * luminanceShare)
}

function readSpecular(inputs: MaterialInputs, textured: TexturedInputs): Partial<Material> {
  // Where "specular" is a colour, it is not the weight.
  const weight = inputs.color('specular') ? 1 : (inputs.number('specularweight', 'specular', 'reflectivity') ?? 1)
  return {
    specular: clamp(weight, 0, 1),
    specularColor: textured.readColor('specularColor', ['specularcolor', 'reflcolor'], ONE),
  }
}

const readVolume = (inputs: MaterialInputs): Partial<Material> => ({
  thickness: inputs.number('volumethickness') ?? 0,
  attenuationColor: inputs.color('volumecolor') ?? ONE,
  attenuationDistance: inputs.number('volumedistance') || Infinity,
})

function readClearcoat(inputs: MaterialInputs, textured: TexturedInputs): Partial<Material> {
  const roughnessKeys = ['coatroughness', 'clearcoatroughness', 'coatrough']
  const isGlossiness = Boolean(inputs.number('coatroughnessinv'))
  return {
    clearcoat: textured.readFactor('clearcoat', ['coatweight', 'coat', 'coating', 'clearcoat'], 0),
    clearcoatRoughness: textured.readFactor('clearcoatRoughness', roughnessKeys, 0, isGlossiness),
  }
}

function readSheen(inputs: MaterialInputs, textured: TexturedInputs): Partial<Material> {
  const weight = inputs.number('enablesheen') ?? inputs.number('fuzzweight', 'sheen') ?? 0
  return {
    sheenColor: scale(textured.readColor('sheenColor', ['fuzzcolor', 'sheencolor'], ONE), weight),
    sheenRoughness: clamp(inputs.number('fuzzroughness', 'sheenroughness') ?? 0, 0, 1),
  }
}

/** Reads the alpha mode and the sidedness, which only 3ds Max's glTF material states. */
function readGltfAlphaMode(inputs: MaterialInputs): Partial<Material> {
  const mode = inputs.number('alphamode')
  if (!mode) return {}
  return {
    alphaMode: GLTF_ALPHA_MODES[mode] ?? 'opaque',
    alphaCutoff: inputs.number('alphacutoff') ?? 0.5,
    sides: inputs.number('doublesided') ? 'double' : 'single',
  }
}

/** Converts a physically based material. `commonMaps` holds its base colour, opacity and normal maps, already taken. */
export function convertPhysicalMaterial(inputs: MaterialInputs, commonMaps: Material['textures']): Partial<Material> {
  const textured = new TexturedInputs(inputs, { ...commonMaps })
  // The glTF material has a switch for each extension. The fields are read even if it is off, so that their maps count
  // as used: ignoring those loses nothing.
  const ifEnabled = (extension: string, fields: Partial<Material>): Partial<Material> =>
    inputs.number(`enable${extension}`) === 0 ? {} : fields

  const isGlossiness = Boolean(inputs.number('roughnessinv')) || inputs.number('useglossiness') === USE_GLOSSINESS
  const transmission = textured.readFactor('transmission', ['transmissionweight', 'transmission', 'transparency'], 0)
  return {
    baseColor: readBaseColor(inputs, textured, transmission),
    metallic: textured.readFactor('metallic', ['basemetalness', 'metalness', 'metallic'], 0),
    roughness: textured.readFactor('roughness', ['specularroughness', 'roughness', 'glossiness'], 0.5, isGlossiness),
    emissive: readEmissive(inputs, textured),
    normalScale: inputs.number('normal') ?? 1,
    occlusionStrength: inputs.number('ambientocclusion') ?? 1,
    ...ifEnabled('indexofrefraction', { ior: inputs.number('specularior', 'transior', 'indexofrefraction') ?? 1.5 }),
    ...ifEnabled('specular', readSpecular(inputs, textured)),
    ...ifEnabled('transmission', { transmission }),
    ...ifEnabled('volume', readVolume(inputs)),
    ...ifEnabled('clearcoat', readClearcoat(inputs, textured)),
    ...readSheen(inputs, textured),
    unlit: Boolean(inputs.number('unlit')),
    ...readGltfAlphaMode(inputs),
    // This field comes last, since reading the others fills `textured.textures`.
    textures: {
      ...textured.textures,
      thickness: inputs.takeMap('volumethickness'),
      occlusion: inputs.takeMap('ao', 'ambientocclusion'),
      clearcoatNormal: inputs.takeMap('clearcoatnormal', 'geometrycoatnormal', 'coatnormal'),
    },
  }
}
