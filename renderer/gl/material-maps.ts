// Binds a material's maps, and writes the macros by which surface.glsl reads them.
import { tangentUvSet, TEXTURE_SLOTS, type Material, type Remap, type TextureSlot } from '@core/scene/material'
import type { ShaderInputs } from './programs'
import type { SceneTextures, TextureBinding } from './textures'

/** WebGL2 promises 16 units. The environment, the albedo table and the shade take four, and the picture behind glass two. */
const maxMapUnits = ({ transmission }: Material): number => (transmission > 0 ? 10 : 12)
const UV_SET_EXPRESSIONS = ['v_uvs.xy', 'v_uvs.zw', 'v_moreUvs.xy', 'v_moreUvs.zw']

export interface MaterialMaps extends ShaderInputs {
  bound: TextureSlot[]
  /** Those that there was no unit left for. */
  dropped: TextureSlot[]
}

/** Its scale and bias are added to `remaps`. They are uniforms, so that materials which differ only in them share a program. */
function remapExpression(
  texel: string,
  uv: string,
  { channels, scale, bias, isBlackOutside }: Remap,
  remaps: number[],
): string {
  const index = remaps.push(...scale, ...bias) / 6 - 1
  const inside = isBlackOutside.flatMap((is, k) => (is ? ` * step(abs(${uv}[${k}] - 0.5), 0.5)` : [])).join('')
  const picked = `${texel}.${channels.map((channel) => 'rgba'[channel] ?? 'r').join('')}${inside}`
  return `vec4(${picked} * u_remaps[${index}][0] + u_remaps[${index}][1], 1.0)`
}

/** Slots that read the same image in the same way share a unit. */
export function bindMaterialMaps(material: Material, uvSetCount: number, textures: SceneTextures): MaterialMaps {
  const bindings: TextureBinding[] = []
  const transforms: number[] = []
  const remaps: number[] = []
  const bound: TextureSlot[] = []
  const dropped: TextureSlot[] = []
  const defines: string[] = []
  const uvOf: Partial<Record<TextureSlot, string>> = {}
  for (const slot of TEXTURE_SLOTS) {
    const use = material.textures[slot]
    const binding = use && use.uvSet < uvSetCount && textures.getBinding(use, slot)
    let unit = binding
      ? bindings.findIndex((each) => each.texture === binding.texture && each.sampler === binding.sampler)
      : -1
    if (binding && unit < 0 && bindings.length < maxMapUnits(material)) unit = bindings.push(binding) - 1
    if (!use || unit < 0) {
      if (binding) dropped.push(slot)
      defines.push(`${slot}Texel vec4(1.0)`)
      continue
    }
    const [u, v] = use.uvTransform
    transforms.push(u[0], v[0], u[1], v[1], u[2], v[2])
    uvOf[slot] = `(u_uvTransforms[${bound.push(slot) - 1}] * vec3(${UV_SET_EXPRESSIONS[use.uvSet]}, 1.0))`
    const texel = `texture(u_maps[${unit}], ${uvOf[slot]})`
    defines.push(
      `HAS_MAP_${slot}`,
      `${slot}Texel ${use.remap ? remapExpression(texel, uvOf[slot], use.remap, remaps) : texel}`,
    )
  }
  const frameSet = tangentUvSet(material) ?? Infinity
  if (frameSet < uvSetCount) defines.push(`frameUv ${uvOf.normal ?? UV_SET_EXPRESSIONS[frameSet]}`)
  if (bound.length > 0) defines.push(`MAP_COUNT ${bindings.length}`, `SLOT_COUNT ${bound.length}`)
  if (remaps.length > 0) defines.push(`REMAP_COUNT ${remaps.length / 6}`)
  const uniforms = { u_maps: bindings, u_uvTransforms: transforms, ...(remaps.length > 0 && { u_remaps: remaps }) }
  return { bound, dropped, defines, uniforms: bound.length > 0 ? uniforms : {} }
}
