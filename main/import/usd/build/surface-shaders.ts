// A USD material as one of ours.
import { tripleAt } from '@core/math/vec3'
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
import {
  followConnection,
  resolveInput,
  scaleInput,
  shaderId,
  type ImageInput,
  type ShaderInput,
} from './shader-network'

/** A material, and what it needs of a surface. */
export interface UsdMaterial {
  material: Material
  /** The primvar for each of its UV sets. '' is the usual one. */
  uvs: string[]
  /** The primvars that its colour and opacity come from. */
  colorFrom?: string
  opacityFrom?: string
}

type InputRole =
  | 'color'
  | 'weight'
  | 'metallic'
  | 'roughness'
  | 'normal'
  | 'emissive'
  | 'glow'
  | 'opacity'
  | 'occlusion'
  | 'coat'
  | 'coatRoughness'
  | 'ior'
  | 'transmission'

/** For each kind of surface, the input that plays each role, and its default. */
const SURFACES: [RegExp, Partial<Record<InputRole, [string, number]>>][] = [
  [
    /^UsdPreviewSurface/,
    {
      color: ['diffuseColor', 0.18],
      metallic: ['metallic', 0],
      roughness: ['roughness', 0.5],
      normal: ['normal', 0],
      emissive: ['emissiveColor', 0],
      opacity: ['opacity', 1],
      occlusion: ['occlusion', 1],
      coat: ['clearcoat', 0],
      coatRoughness: ['clearcoatRoughness', 0.01],
      ior: ['ior', 1.5],
    },
  ],
  [
    /^ND_standard_surface/,
    {
      color: ['base_color', 0.8],
      weight: ['base', 1],
      metallic: ['metalness', 0],
      roughness: ['specular_roughness', 0.2],
      normal: ['normal', 0],
      emissive: ['emission_color', 1],
      glow: ['emission', 0],
      opacity: ['opacity', 1],
      coat: ['coat', 0],
      coatRoughness: ['coat_roughness', 0.1],
      ior: ['specular_IOR', 1.5],
      transmission: ['transmission', 0],
    },
  ],
  [
    /^ND_open_pbr_surface/,
    {
      color: ['base_color', 0.8],
      weight: ['base_weight', 1],
      metallic: ['base_metalness', 0],
      roughness: ['specular_roughness', 0.3],
      normal: ['geometry_normal', 0],
      opacity: ['geometry_opacity', 1],
      coat: ['coat_weight', 0],
      coatRoughness: ['coat_roughness', 0],
      ior: ['specular_ior', 1.5],
      transmission: ['transmission_weight', 0],
    },
  ],
  [
    /^ND_gltf_pbr/,
    {
      color: ['base_color', 1],
      metallic: ['metallic', 1],
      roughness: ['roughness', 1],
      normal: ['normal', 0],
      emissive: ['emissive', 0],
      occlusion: ['occlusion', 1],
      coat: ['clearcoat', 0],
      coatRoughness: ['clearcoat_roughness', 0],
      ior: ['ior', 1.5],
      transmission: ['transmission', 0],
    },
  ],
]
const SURFACE_OUTPUTS = ['outputs:surface', 'outputs:glslfx:surface', 'outputs:mtlx:surface']
const WRAP_MODES = new Map<string, Wrap>([
  ['clamp', 'clamp'],
  ['mirror', 'mirror'],
  ['black', 'clamp'],
  ['constant', 'clamp'],
])
const COLOR_SLOTS: readonly TextureSlot[] = ['baseColor', 'emissive', 'specularColor']

/** Each slot of ours reads its own channels, so a single value goes to all, and alpha is 1. */
function createRemap({ channels, scale, bias, wrap, isBare }: ImageInput, slot: TextureSlot): TextureUse['remap'] {
  const from = COLOR_SLOTS.includes(slot) || slot === 'normal' ? [0, 1, 2] : [0, 0, 0]
  // USD's scale and bias lead to a vector, and ours expects that vector packed as a colour.
  const [factor, offset] = slot === 'normal' && !isBare ? [0.5, 0.5] : [1, 0]
  return {
    channels: tripleAt(
      from.map((k) => channels[k]),
      0,
    ),
    scale: tripleAt(
      from.map((k) => factor * scale[k]),
      0,
    ),
    bias: tripleAt(
      from.map((k) => factor * bias[k] + offset),
      0,
    ),
    isBlackOutside: [/^(black|constant)$/.test(wrap[0]), /^(black|constant)$/.test(wrap[1])],
  }
}

function createImageUse(
  image: ImageInput,
  slot: TextureSlot,
  uvs: string[],
  images: ImageCollector,
): TextureUse | undefined {
  const index = images.addFile([image.asset], undefined, image.layer.find)
  if (index === null) return undefined
  if (!uvs.includes(image.uvs) && uvs.length < MAX_UV_SETS) uvs.push(image.uvs)
  const [u, v] = image.rows
  const space = image.colorSpace.toLowerCase()
  return createTextureUse(index, {
    uvSet: Math.max(0, uvs.indexOf(image.uvs)),
    // Our v runs downward, both before the transform and after it.
    uvTransform: [
      [u[0], -u[1], u[1] + u[2]],
      [-v[0], v[1], 1 - v[1] - v[2]],
    ],
    wrap: [WRAP_MODES.get(image.wrap[0]) ?? 'repeat', WRAP_MODES.get(image.wrap[1]) ?? 'repeat'],
    remap: createRemap(image, slot),
    ...(/^(srgb|raw|lin)/.test(space) && { isSrgb: space.startsWith('srgb') }),
  })
}

/** Null, with a warning, where it has no surface that can be shown. */
export function convertMaterial(prim: Prim, images: ImageCollector): UsdMaterial | null {
  const { warn } = prim.stage
  const rolesOf = (shader: Prim): (typeof SURFACES)[number][1] | undefined =>
    SURFACES.find(([id]) => id.test(shaderId(shader)))?.[1]
  const shaders = SURFACE_OUTPUTS.flatMap((output) => followConnection(prim, output).shader ?? [])
  const shader = shaders.find(rolesOf)
  const roles = shader && rolesOf(shader)
  if (!shader || !roles) {
    const kind = shaders.some((each) => shaderId(each).startsWith('ND_')) ? 'MaterialX surface' : 'surface'
    warn(`The material "${prim.name}" has no ${kind} of a kind that can be shown.`)
    return null
  }

  const look: UsdMaterial = { material: createMaterial({ name: prim.name }), uvs: [] }
  const { material } = look
  const used = new Set<string>()
  const input = (name: string, usual: number): ShaderInput => {
    used.add(`inputs:${name}`)
    const given = resolveInput(shader, name)
    return { ...given, value: given.value?.length ? given.value : [usual] }
  }
  const role = (key: InputRole, absent: number): ShaderInput =>
    roles[key] ? input(...roles[key]) : { value: [absent] }
  /** The factor, which is 1 where a map takes its place. */
  function mapped({ image, value = [0], primvar }: ShaderInput, slot: TextureSlot): [number, number, number] {
    const use = image && createImageUse(image, slot, look.uvs, images)
    if (use) material.textures[slot] = use
    if (primvar && slot !== 'baseColor' && slot !== 'opacity')
      warn(`The ${slot} of "${prim.name}" comes from a primvar, which is not shown.`)
    return use ? [1, 1, 1] : [value[0], value[1] ?? value[0], value[2] ?? value[0]]
  }
  const constant = ({ value = [0] }: ShaderInput): number => value[0]

  const color = scaleInput(role('color', 0), [constant(role('weight', 1))])
  const opacity = role('opacity', 1)
  Object.assign(look, { colorFrom: color.primvar, opacityFrom: opacity.primvar })
  material.baseColor = [...mapped(color, 'baseColor'), mapped(opacity, 'opacity')[0]]
  material.roughness = mapped(role('roughness', 0), 'roughness')[0]
  material.emissive = mapped(scaleInput(role('emissive', 0), [constant(role('glow', 1))]), 'emissive')
  material.clearcoat = mapped(role('coat', 0), 'clearcoat')[0]
  material.clearcoatRoughness = mapped(role('coatRoughness', 0), 'clearcoatRoughness')[0]
  material.transmission = mapped(role('transmission', 0), 'transmission')[0]
  material.ior = Math.max(1, constant(role('ior', 1.5)))
  mapped(role('normal', 0), 'normal')
  mapped(role('occlusion', 1), 'occlusion')
  if (constant(input('useSpecularWorkflow', 0))) {
    Object.assign(material, { ior: 0, specularColor: mapped(input('specularColor', 0), 'specularColor') })
  } else material.metallic = mapped(role('metallic', 0), 'metallic')[0]

  const threshold = constant(input('opacityThreshold', 0))
  if (threshold > 0) Object.assign(material, { alphaMode: 'mask', alphaCutoff: threshold })
  else if (material.textures.opacity || material.baseColor[3] < 1) material.alphaMode = 'blend'

  const displacement = input('displacement', 0)
  if (displacement.image || constant(displacement) !== 0) warn(`The displacement of "${prim.name}" is not shown.`)
  const others = shader.propertyNames().filter((name) => name.startsWith('inputs:') && !used.has(name))
  if (shaderId(shader).startsWith('ND_') && others.length > 0)
    warn(
      `Of the MaterialX surface of "${prim.name}", these are not shown: ${others.map((name) => name.slice(7)).join(', ')}.`,
    )
  return look
}
