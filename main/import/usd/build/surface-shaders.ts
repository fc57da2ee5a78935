// Converts a Material prim to a scene material, by way of the inputs of its surface shader.
import type { Vec3 } from '@core/math/vec3'
import {
  createMaterial,
  createTextureUse,
  type Material,
  type TextureSlot,
  type TextureUse,
  type Wrap,
} from '@core/scene/material'
import { MAX_UV_SETS } from '@core/scene/scene'
import type { ImageCollector } from '../../images/collector'
import type { Prim } from '../compose/stage'
import { followConnection, shaderId } from './shader-connections'
import { resolveInput, scaleInput, type ImageInput, type ShaderInput } from './shader-network'
import { findShadingModel, type InputRole, type ShadingModel } from './shading-models'

/** A converted material, and the primvars that it reads from a surface. */
export interface UsdMaterial {
  material: Material
  /** The name of the primvar for each UV set of the material, or '' for the surface's default UVs. */
  uvPrimvars: string[]
  colorPrimvar?: string
  opacityPrimvar?: string
}

/** The outputs by which a material may name its surface shader, in order of preference. */
const SURFACE_OUTPUTS = ['outputs:surface', 'outputs:glslfx:surface', 'outputs:mtlx:surface']
/** Any other wrap mode repeats. The two that are black outside the image are clamped, and blackened by the remap. */
const WRAP_MODES = new Map<string, Wrap>([
  ['clamp', 'clamp'],
  ['mirror', 'mirror'],
  ['black', 'clamp'],
  ['constant', 'clamp'],
])
/** The slots that read three channels. The others read a single value. */
const VECTOR_SLOTS: readonly TextureSlot[] = ['baseColor', 'emissive', 'specularColor', 'normal']

const isBlackOutside = (wrapMode: string): boolean => wrapMode === 'black' || wrapMode === 'constant'

/**
 * Describes how to change an image's texels for a slot. Slots differ in the channel they read, so a scalar fills RGB.
 */
function createRemap(image: ImageInput, slot: TextureSlot): TextureUse['remap'] {
  const isVector = VECTOR_SLOTS.includes(slot)
  const forRgb = (valueOfChannel: (channel: number) => number): Vec3 => [
    valueOfChannel(0),
    valueOfChannel(isVector ? 1 : 0),
    valueOfChannel(isVector ? 2 : 0),
  ]
  // USD's scale and bias unpack a normal map to −1…1, but the normal slot expects it packed in 0…1.
  const mustRepack = slot === 'normal' && image.hasScaleOrBias
  const factor = mustRepack ? 0.5 : 1
  const offset = mustRepack ? 0.5 : 0
  return {
    channels: forRgb((k) => image.channels[k]),
    scale: forRgb((k) => factor * image.scale[k]),
    bias: forRgb((k) => factor * image.bias[k] + offset),
    isBlackOutside: [isBlackOutside(image.wrap[0]), isBlackOutside(image.wrap[1])],
  }
}

/** Loads an image for a slot, and adds its UVs to `uvPrimvars`. Returns undefined if the image cannot be used. */
function createImageUse(
  image: ImageInput,
  slot: TextureSlot,
  uvPrimvars: string[],
  images: ImageCollector,
): TextureUse | undefined {
  const imageIndex = images.addFile([image.asset], undefined, image.layer.find)
  if (imageIndex === null) return undefined
  if (!uvPrimvars.includes(image.uvPrimvar) && uvPrimvars.length < MAX_UV_SETS) uvPrimvars.push(image.uvPrimvar)
  const [uRow, vRow] = image.uvRows
  const colorSpace = image.colorSpace.toLowerCase()
  return createTextureUse(imageIndex, {
    uvSet: Math.max(0, uvPrimvars.indexOf(image.uvPrimvar)),
    // USD's v runs upward and the scene's runs downward, so v is flipped both before and after USD's transform.
    uvTransform: [
      [uRow[0], -uRow[1], uRow[1] + uRow[2]],
      [-vRow[0], vRow[1], 1 - vRow[1] - vRow[2]],
    ],
    wrap: [WRAP_MODES.get(image.wrap[0]) ?? 'repeat', WRAP_MODES.get(image.wrap[1]) ?? 'repeat'],
    remap: createRemap(image, slot),
    ...(/^(srgb|raw|lin)/.test(colorSpace) && { isSrgb: colorSpace.startsWith('srgb') }),
  })
}

/** Returns the first component of an input's constant value, for a property that cannot be textured. */
const scalarOf = ({ value = [0] }: ShaderInput): number => value[0]

/** Reads the inputs of a surface shader, and remembers which have been read. */
class SurfaceInputs {
  private readonly readNames = new Set<string>()

  constructor(
    private readonly shader: Prim,
    private readonly model: ShadingModel,
  ) {}

  byName(name: string, defaultValue: number): ShaderInput {
    this.readNames.add(name)
    const input = resolveInput(this.shader, name)
    return { ...input, value: input.value?.length ? input.value : [defaultValue] }
  }

  /** Reads the input that has a role. A shading model without that role gives the constant `neutralValue`. */
  byRole(role: InputRole, neutralValue: number): ShaderInput {
    const entry = this.model[role]
    return entry ? this.byName(...entry) : { value: [neutralValue] }
  }

  /** Lists the inputs that are authored but have not been read. */
  listUnread(): string[] {
    const inputProperties = this.shader.propertyNames().filter((name) => name.startsWith('inputs:'))
    return inputProperties.map((name) => name.slice('inputs:'.length)).filter((name) => !this.readNames.has(name))
  }
}

/** Returns the first surface shader of a material that can be shown. Warns and returns null if there is none. */
function findSurfaceShader(material: Prim): { shader: Prim; model: ShadingModel } | null {
  const shaders = SURFACE_OUTPUTS.flatMap((output) => followConnection(material, output).shader ?? [])
  for (const shader of shaders) {
    const model = findShadingModel(shaderId(shader))
    if (model) return { shader, model }
  }
  const kind = shaders.some((shader) => shaderId(shader).startsWith('ND_')) ? 'MaterialX surface' : 'surface'
  material.stage.warn(`The material "${material.name}" has no ${kind} of a kind that can be shown.`)
  return null
}

/** Converts a Material prim, and warns of what is lost. Returns null if it has no surface shader that can be shown. */
export function convertMaterial(prim: Prim, images: ImageCollector): UsdMaterial | null {
  const surface = findSurfaceShader(prim)
  if (!surface) return null
  const { warn } = prim.stage
  const inputs = new SurfaceInputs(surface.shader, surface.model)
  const material = createMaterial({ name: prim.name })
  const uvPrimvars: string[] = []

  /** Puts an input's image, if it has one, in a slot. Returns the slot's factor: 1 with an image, or else the value. */
  function assignSlot(slot: TextureSlot, { image, value = [0], primvar }: ShaderInput): Vec3 {
    const texture = image && createImageUse(image, slot, uvPrimvars, images)
    if (texture) material.textures[slot] = texture
    if (primvar && slot !== 'baseColor' && slot !== 'opacity') {
      warn(`The ${slot} of "${prim.name}" comes from a primvar, which is not shown.`)
    }
    return texture ? [1, 1, 1] : [value[0], value[1] ?? value[0], value[2] ?? value[0]]
  }
  const readWeightedColor = (colorRole: InputRole, weightRole: InputRole): ShaderInput =>
    scaleInput(inputs.byRole(colorRole, 0), [scalarOf(inputs.byRole(weightRole, 1))])

  const color = readWeightedColor('color', 'colorWeight')
  const opacity = inputs.byRole('opacity', 1)
  material.baseColor = [...assignSlot('baseColor', color), assignSlot('opacity', opacity)[0]]
  material.roughness = assignSlot('roughness', inputs.byRole('roughness', 0))[0]
  material.emissive = assignSlot('emissive', readWeightedColor('emissive', 'emissiveWeight'))
  material.clearcoat = assignSlot('clearcoat', inputs.byRole('coat', 0))[0]
  material.clearcoatRoughness = assignSlot('clearcoatRoughness', inputs.byRole('coatRoughness', 0))[0]
  material.transmission = assignSlot('transmission', inputs.byRole('transmission', 0))[0]
  material.ior = Math.max(1, scalarOf(inputs.byRole('ior', 1.5)))
  assignSlot('normal', inputs.byRole('normal', 0))
  assignSlot('occlusion', inputs.byRole('occlusion', 1))
  if (scalarOf(inputs.byName('useSpecularWorkflow', 0))) {
    // An index of refraction of zero tells the renderer that the specular colour alone is the reflectance.
    material.ior = 0
    material.specularColor = assignSlot('specularColor', inputs.byName('specularColor', 0))
  } else {
    material.metallic = assignSlot('metallic', inputs.byRole('metallic', 0))[0]
  }

  const opacityThreshold = scalarOf(inputs.byName('opacityThreshold', 0))
  if (opacityThreshold > 0) {
    material.alphaMode = 'mask'
    material.alphaCutoff = opacityThreshold
  } else if (material.textures.opacity || material.baseColor[3] < 1) {
    material.alphaMode = 'blend'
  }

  const displacement = inputs.byName('displacement', 0)
  if (displacement.image || scalarOf(displacement) !== 0) warn(`The displacement of "${prim.name}" is not shown.`)
  const unreadInputs = inputs.listUnread()
  if (shaderId(surface.shader).startsWith('ND_') && unreadInputs.length > 0) {
    warn(`Of the MaterialX surface of "${prim.name}", these are not shown: ${unreadInputs.join(', ')}.`)
  }
  return { material, uvPrimvars, colorPrimvar: color.primvar, opacityPrimvar: opacity.primvar }
}
