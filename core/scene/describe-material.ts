// Puts a material into words, for the side panel.
import { clamp, srgbFromLinear } from '../math/scalar'
import { formatNumber } from '../text/numbers'
import type { Material, TextureSlot } from './material'

/** For each texture slot, its label and the channels that it reads. */
export const SLOT_NAMES: Record<TextureSlot, readonly [string, string]> = {
  baseColor: ['Base colour', 'RGB colour, A opacity'],
  opacity: ['Opacity', 'R times A'],
  metallicRoughness: ['Metallic-roughness', 'G roughness, B metallic'],
  roughness: ['Roughness', 'G'],
  metallic: ['Metallic', 'B'],
  glossiness: ['Glossiness', 'A'],
  normal: ['Normal', 'RGB, green up'],
  emissive: ['Emissive', 'RGB colour'],
  transmission: ['Transmission', 'R'],
  occlusion: ['Occlusion', 'R'],
  specularColor: ['Specular colour', 'RGB colour'],
  sheenColor: ['Sheen colour', 'RGB colour'],
  clearcoat: ['Clear coat', 'R'],
  iridescence: ['Iridescence', 'R'],
  anisotropy: ['Anisotropy', 'RG direction, B strength'],
  specular: ['Specular', 'A'],
  iridescenceThickness: ['Film thickness', 'G'],
  clearcoatNormal: ['Clear coat normal', 'RGB, green up'],
  clearcoatRoughness: ['Clear coat roughness', 'G'],
  sheenRoughness: ['Sheen roughness', 'A'],
  thickness: ['Thickness', 'G'],
}

/** Formats a linear colour as sRGB in the form #RRGGBB. */
function hexOf(color: readonly number[]): string {
  const bytes = [0, 1, 2].map((k) => Math.round(255 * srgbFromLinear(clamp(color[k], 0, 1))))
  const digits = bytes.map((byte) => byte.toString(16).padStart(2, '0'))
  return `#${digits.join('').toUpperCase()}`
}

/** Formats a material as labelled rows, leaving out what it does not use. */
export function describeMaterial(material: Material): Record<string, string> {
  const { baseColor, alphaMode, alphaCutoff, emissive, sheenColor, sides, unlit } = material
  const mapSuffix = (...slots: TextureSlot[]): string => (slots.some((slot) => material.textures[slot]) ? ' × map' : '')
  const rows: Record<string, string> = { Colour: hexOf(baseColor) + mapSuffix('baseColor') }
  if (!unlit) {
    rows.Metallic = formatNumber(material.metallic, 3) + mapSuffix('metallic', 'metallicRoughness')
    rows.Roughness = formatNumber(material.roughness, 3) + mapSuffix('roughness', 'metallicRoughness')
    const optionalFactors = {
      'Clear coat': material.clearcoat,
      Transmission: material.transmission,
      Iridescence: material.iridescence,
      Anisotropy: material.anisotropy,
    }
    for (const [label, factor] of Object.entries(optionalFactors)) {
      if (factor > 0) rows[label] = formatNumber(factor, 3)
    }
  }
  if (emissive.some(Boolean)) rows.Emissive = hexOf(emissive) + mapSuffix('emissive')
  if (sheenColor.some(Boolean)) rows.Sheen = hexOf(sheenColor)
  const alphaLabels = {
    opaque: 'Opaque',
    mask: `Cut out at ${formatNumber(alphaCutoff, 3)}`,
    blend: `Blended, ${formatNumber(baseColor[3], 3)}`,
  }
  const traits = [alphaLabels[alphaMode], sides === 'double' && 'two-sided', unlit && 'unlit']
  rows.Surface = traits.filter(Boolean).join(', ')
  return rows
}
