import { plainMaterial } from '@core/scene/load-preview'
import { createMaterial, tangentUvSet, type Material } from '@core/scene/material'
import type { Primitive } from '@core/scene/scene'
import { bindMaterialMaps } from './material-maps'
import { definesOf, type ShaderInputs } from './programs'
import type { SceneTextures } from './textures'

/** A material as the shaders need it for one kind of primitive. */
export interface GpuMaterial extends ShaderInputs {
  source: Material
  /** It shows the picture behind it, refracted. */
  isGlass: boolean
  warning: string | null
  /** For as long as its maps are on their way. */
  untextured: ShaderInputs
  /** For shadow maps. */
  shadowCaster: ShaderInputs
}

/** Primitives with the same key share a Look. */
export const gpuMaterialKey = ({ mode, normals, tangents, uvs, colors }: Primitive, material: number): string =>
  `${material} ${mode} ${!normals} ${!tangents} ${uvs.length} ${colors?.BYTES_PER_ELEMENT}`

const UNIFORM_FACTORS = [
  ...[
    'baseColor',
    'alphaCutoff',
    'metallic',
    'roughness',
    'normalScale',
    'occlusionStrength',
    'ior',
    'specular',
    'specularColor',
  ],
  ...[
    'clearcoat',
    'clearcoatRoughness',
    'clearcoatNormalScale',
    'sheenColor',
    'sheenRoughness',
    'transmission',
    'thickness',
  ],
  ...['iridescence', 'iridescenceIor', 'iridescenceThickness'],
] as readonly (keyof Material)[]

function materialInputs(
  primitive: Primitive,
  material: Material,
  textures: SceneTextures,
): Omit<GpuMaterial, 'untextured' | 'shadowCaster'> {
  const { mode, normals, tangents, uvs, colors } = primitive
  const maps = bindMaterialMaps(material, uvs.length, textures)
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
    // The bytes in a channel: one is sRGB, four is linear.
    [`COLOR_BYTES ${colors?.BYTES_PER_ELEMENT}`]: colors !== null,
    BLENDS_IN_SRGB: Boolean(material.blendsInSrgb),
    HAS_SHEEN: material.sheenColor.some((channel) => channel > 0),
    HAS_CLEARCOAT: material.clearcoat > 0,
    HAS_IRIDESCENCE: material.iridescence > 0,
    HAS_ANISOTROPY: material.anisotropy > 0,
  })
  const uniforms = {
    ...Object.fromEntries(UNIFORM_FACTORS.map((name) => [`u_${name}`, material[name]])),
    // An emissive factor without its map would make the whole surface glow.
    u_emissive: material.textures.emissive && !maps.bound.includes('emissive') ? [0, 0, 0] : material.emissive,
    u_absorption: material.attenuationColor.map(
      (left) => -Math.log(Math.max(left, 1e-9)) / material.attenuationDistance,
    ),
    u_anisotropy: [Math.cos(material.anisotropyRadians), Math.sin(material.anisotropyRadians), material.anisotropy],
    ...maps.uniforms,
  }
  return {
    source: material,
    isGlass,
    defines: [...defines, `UV_SETS ${uvs.length}`, ...maps.defines],
    uniforms,
    warning:
      maps.dropped.length > 0
        ? `Material "${material.name}" has more maps than can be drawn at once. Left out: ${maps.dropped.join(', ')}.`
        : null,
  }
}

/** All that decides its colour and its holes. */
function casterMaterial({
  baseColor,
  alphaMode,
  alphaCutoff,
  blendsInSrgb,
  transmission,
  textures: maps,
}: Material): Material {
  const textures = { baseColor: maps.baseColor, opacity: maps.opacity, transmission: maps.transmission }
  return createMaterial({ baseColor, alphaMode, alphaCutoff, blendsInSrgb, transmission, textures })
}

export function createGpuMaterial(primitive: Primitive, material: Material, textures: SceneTextures): GpuMaterial {
  let plain: ShaderInputs | undefined
  let caster: ShaderInputs | undefined
  return {
    ...materialInputs(primitive, material, textures),
    get untextured() {
      return (plain ??= materialInputs({ ...primitive, tangents: null, uvs: [] }, plainMaterial(material), textures))
    },
    get shadowCaster() {
      return (caster ??= materialInputs(
        { ...primitive, normals: null, tangents: null },
        casterMaterial(material),
        textures,
      ))
    },
  }
}
