import { plainMaterial } from '@core/scene/load-preview'
import { createMaterial, tangentUvSet, type Material } from '@core/scene/material'
import type { Primitive } from '@core/scene/scene'
import { bindMaterialMaps } from './material-maps'
import { definesOf, type ShaderInputs } from './programs'
import type { SceneTextures } from './textures'

/** A material's macros and uniforms, for primitives that have one kind of vertex data. */
export interface GpuMaterial extends ShaderInputs {
  source: Material
  /** Whether it refracts the picture behind it. */
  isGlass: boolean
  /** Tells the user of maps that there was no texture unit left for. */
  warning: string | null
  /** The inputs to draw with while its maps are still being uploaded. */
  untextured: ShaderInputs
  /** The inputs to draw shadow maps with. */
  shadowCaster: ShaderInputs
}

/** Primitives with the same key can share a GpuMaterial. */
export const gpuMaterialKey = ({ mode, normals, tangents, uvs, colors }: Primitive, materialIndex: number): string =>
  `${materialIndex} ${mode} ${!normals} ${!tangents} ${uvs.length} ${colors?.BYTES_PER_ELEMENT}`

/** The fields of a Material that go to the shaders unchanged, each as the uniform of its name: `ior` is `u_ior`. */
const UNIFORM_FACTORS: readonly (keyof Material)[] = [
  'baseColor',
  'alphaCutoff',
  'metallic',
  'roughness',
  'normalScale',
  'occlusionStrength',
  'ior',
  'specular',
  'specularColor',
  'clearcoat',
  'clearcoatRoughness',
  'clearcoatNormalScale',
  'sheenColor',
  'sheenRoughness',
  'transmission',
  'thickness',
  'iridescence',
  'iridescenceIor',
  'iridescenceThickness',
]

/** The Beer-Lambert coefficient of each channel: what is left after a distance d is exp(−coefficient · d). */
const absorptionOf = ({ attenuationColor, attenuationDistance }: Material): number[] =>
  attenuationColor.map((remainder) => -Math.log(Math.max(remainder, 1e-9)) / attenuationDistance)

function materialInputs(
  primitive: Primitive,
  material: Material,
  textures: SceneTextures,
): Omit<GpuMaterial, 'untextured' | 'shadowCaster'> {
  const { mode, normals, tangents, uvs, colors } = primitive
  const maps = bindMaterialMaps(material, uvs.length, textures)
  // Lines and points can be lit only by normals of their own.
  const isUnlit = material.unlit || (mode !== 'triangles' && !normals)
  const isGlass = material.transmission > 0 && !isUnlit
  const defines = definesOf({
    IS_SURFACE: mode === 'triangles',
    IS_UNLIT: isUnlit,
    IS_GLASS: isGlass,
    LACKS_TEXTURE: Boolean(material.missingTextures?.length),
    IS_MASKED: material.alphaMode === 'mask',
    IS_BLENDED: material.alphaMode === 'blend',
    HAS_NORMALS: normals !== null,
    HAS_TANGENTS: tangents !== null && tangentUvSet(material) !== null,
    // Vertex colours of one byte a channel are sRGB, and those of four are linear.
    [`COLOR_BYTES ${colors?.BYTES_PER_ELEMENT}`]: colors !== null,
    BLENDS_IN_SRGB: Boolean(material.blendsInSrgb),
    HAS_SHEEN: material.sheenColor.some((channel) => channel > 0),
    HAS_CLEARCOAT: material.clearcoat > 0,
    HAS_IRIDESCENCE: material.iridescence > 0,
    HAS_ANISOTROPY: material.anisotropy > 0,
  })
  // An emissive factor without its map would make the whole surface glow.
  const lacksEmissiveMap = material.textures.emissive && !maps.bound.includes('emissive')
  const uniforms = {
    ...Object.fromEntries(UNIFORM_FACTORS.map((name) => [`u_${name}`, material[name]])),
    u_emissive: lacksEmissiveMap ? [0, 0, 0] : material.emissive,
    u_absorption: absorptionOf(material),
    u_anisotropy: [Math.cos(material.anisotropyRadians), Math.sin(material.anisotropyRadians), material.anisotropy],
    ...maps.uniforms,
  }
  const warning =
    maps.dropped.length > 0
      ? `Material "${material.name}" has more maps than can be drawn at once. Left out: ${maps.dropped.join(', ')}.`
      : null
  const allDefines = [...defines, `UV_SETS ${uvs.length}`, ...maps.defines]
  return { source: material, isGlass, defines: allDefines, uniforms, warning }
}

/** A material cut down to what a shadow map needs: its colour and its opacity. */
function casterMaterial(material: Material): Material {
  const { baseColor, alphaMode, alphaCutoff, blendsInSrgb, transmission, textures: maps } = material
  const textures = { baseColor: maps.baseColor, opacity: maps.opacity, transmission: maps.transmission }
  return createMaterial({ baseColor, alphaMode, alphaCutoff, blendsInSrgb, transmission, textures })
}

/** Prepares a material for primitives like this one. Its two simpler forms are made when they are first read. */
export function createGpuMaterial(primitive: Primitive, material: Material, textures: SceneTextures): GpuMaterial {
  let untextured: ShaderInputs | undefined
  let shadowCaster: ShaderInputs | undefined
  return {
    ...materialInputs(primitive, material, textures),
    get untextured() {
      untextured ??= materialInputs({ ...primitive, tangents: null, uvs: [] }, plainMaterial(material), textures)
      return untextured
    },
    get shadowCaster() {
      shadowCaster ??= materialInputs(
        { ...primitive, normals: null, tangents: null },
        casterMaterial(material),
        textures,
      )
      return shadowCaster
    },
  }
}
