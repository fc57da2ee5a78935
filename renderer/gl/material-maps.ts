// Assigns a material's maps to texture units, and writes the macros by which the shaders read them. Each slot gets a
// macro such as `baseColorTexel`, which samples its map, or is white if it has none.
import { tangentUvSet, TEXTURE_SLOTS, type Material, type Remap, type TextureSlot } from '@core/scene/material'
import type { ShaderInputs } from './programs'
import type { SceneTextures, TextureBinding } from './textures'
import type { Uniforms } from './uniforms'

/**
 * How many texture units are left for a material's maps. WebGL2 promises 16. The environment, the albedo table and the
 * baked shadows take four, and the picture behind glass takes two.
 */
const maxMapUnits = ({ transmission }: Material): number => (transmission > 0 ? 10 : 12)

/** The GLSL for each UV set, in the varyings of surface.glsl. */
const UV_SET_EXPRESSIONS = ['v_uvs.xy', 'v_uvs.zw', 'v_moreUvs.xy', 'v_moreUvs.zw']

export interface MaterialMaps extends ShaderInputs {
  /** The slots whose maps the shaders read. */
  bound: TextureSlot[]
  /** The slots that there was no texture unit left for. */
  dropped: TextureSlot[]
}

/**
 * The GLSL that applies a remap to a texel. Its scale and bias are the uniform `u_remaps[index]`, so that materials
 * which differ only in those share a program.
 */
function remapExpression(texel: string, uv: string, { channels, isBlackOutside }: Remap, index: number): string {
  const swizzle = channels.map((channel) => 'rgba'[channel] ?? 'r').join('')
  const borders = isBlackOutside.map((isBlack, axis) => (isBlack ? ` * step(abs(${uv}[${axis}] - 0.5), 0.5)` : ''))
  return `vec4(${texel}.${swizzle}${borders.join('')} * u_remaps[${index}][0] + u_remaps[${index}][1], 1.0)`
}

/** The unit in `units` that has a binding. A new binding is added if there is room, and otherwise the result is −1. */
function assignUnit(units: TextureBinding[], binding: TextureBinding, maxUnits: number): number {
  const shared = units.findIndex(({ texture, sampler }) => texture === binding.texture && sampler === binding.sampler)
  if (shared >= 0 || units.length >= maxUnits) return shared
  units.push(binding)
  return units.length - 1
}

/** The inputs for a material's maps on a primitive. Slots that read one image in the same way share a unit. */
export function bindMaterialMaps(material: Material, uvSetCount: number, textures: SceneTextures): MaterialMaps {
  const units: TextureBinding[] = []
  const uvTransforms: number[] = []
  const remaps: Remap[] = []
  const bound: TextureSlot[] = []
  const dropped: TextureSlot[] = []
  const defines: string[] = []
  let normalMapUv: string | undefined

  for (const slot of TEXTURE_SLOTS) {
    const use = material.textures[slot]
    const binding = use && use.uvSet < uvSetCount ? textures.getBinding(use, slot) : null
    const unit = binding ? assignUnit(units, binding, maxMapUnits(material)) : -1
    if (!use || unit < 0) {
      if (binding) dropped.push(slot)
      defines.push(`${slot}Texel vec4(1.0)`)
      continue
    }

    const uv = `(u_uvTransforms[${bound.length}] * vec3(${UV_SET_EXPRESSIONS[use.uvSet]}, 1.0))`
    const [u, v] = use.uvTransform
    uvTransforms.push(u[0], v[0], u[1], v[1], u[2], v[2])
    bound.push(slot)
    if (slot === 'normal') normalMapUv = uv

    let texel = `texture(u_maps[${unit}], ${uv})`
    if (use.remap) {
      texel = remapExpression(texel, uv, use.remap, remaps.length)
      remaps.push(use.remap)
    }
    defines.push(`HAS_MAP_${slot}`, `${slot}Texel ${texel}`)
  }

  // material.glsl derives a tangent frame from these UVs, if the primitive has no tangents.
  const frameUvSet = tangentUvSet(material) ?? Infinity
  if (frameUvSet < uvSetCount) defines.push(`frameUv ${normalMapUv ?? UV_SET_EXPRESSIONS[frameUvSet]}`)

  const uniforms: Uniforms = {}
  if (bound.length > 0) {
    defines.push(`MAP_COUNT ${units.length}`, `SLOT_COUNT ${bound.length}`)
    uniforms.u_maps = units
    uniforms.u_uvTransforms = uvTransforms
  }
  if (remaps.length > 0) {
    defines.push(`REMAP_COUNT ${remaps.length}`)
    uniforms.u_remaps = remaps.flatMap(({ scale, bias }) => [...scale, ...bias])
  }
  return { bound, dropped, defines, uniforms }
}
