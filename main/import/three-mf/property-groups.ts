// The property groups of 3MF's materials extension, from which a triangle's corners take their colours or UVs.
import { linearFromSrgb, srgbFromLinear } from '@core/math/scalar'

/** Red, green and blue in sRGB, and then alpha, each from 0 to 1. */
export type SrgbColor = readonly number[]

export type PropertyGroup =
  /** <basematerials>, <compositematerials> or <colorgroup>. A material has one colour across a whole triangle. */
  | { kind: 'materials' | 'colors'; values: SrgbColor[] }
  /** A <texture2dgroup>, with the id of its <texture2d>. */
  | { kind: 'uvs'; texture: number; values: number[][] }
  /** A <multiproperties>, with a group's id for each layer. Each value holds an index into each of those groups. */
  | { kind: 'layers'; groups: number[]; methods: string[]; values: number[][] }

/** A <texture2d>. */
export interface Texture2d {
  /** The image's path in the package. */
  path: string
  /** The wrap mode along u and along v: "wrap", "mirror", "clamp" or "none". */
  tileStyles: (string | undefined)[]
  isNearest: boolean
}

/** Parses "#RRGGBB" or "#RRGGBBAA". Without a text, it returns a neutral grey. */
export function parseColor(hex = '#bebbb6'): SrgbColor {
  return [1, 3, 5, 7].map((start) => {
    const digits = hex.trim().slice(start, start + 2) || 'ff'
    return (parseInt(digits, 16) || 0) / 255
  })
}

/** Mixes the colours of a <composite> in proportion to their weights. Weights that add up to zero count as equal. */
export function mixComposite(colors: readonly SrgbColor[], weights: readonly number[]): SrgbColor {
  const total = colors.reduce((sum, _, i) => sum + (weights[i] || 0), 0)
  const fractionOf = (i: number): number => (total > 0 ? (weights[i] || 0) / total : 1 / colors.length)
  return [0, 1, 2, 3].map((k) => colors.reduce((sum, color, i) => sum + fractionOf(i) * color[k], 0))
}

/**
 * Blends the layers of a <multiproperties> into one opaque colour, in linear light. `methods` has "mix" or "multiply"
 * for each layer after the first. If the first layer is a material, the others are blended together and then laid over
 * it.
 */
export function blendLayers(
  layers: readonly SrgbColor[],
  methods: readonly string[],
  isOnMaterial: boolean,
): SrgbColor {
  const firstBlended = isOnMaterial && layers.length > 1 ? 1 : 0
  const blended = [0, 1, 2].map((k) => linearFromSrgb(layers[firstBlended][k]))
  let alpha = firstBlended === 1 ? layers[1][3] : 1
  for (let i = firstBlended + 1; i < layers.length; i++) {
    const layerAlpha = layers[i][3]
    const multiplies = methods[i - 1] === 'multiply'
    for (let k = 0; k < 3; k++) {
      const value = linearFromSrgb(layers[i][k])
      blended[k] = multiplies ? value * blended[k] : layerAlpha * value + (1 - layerAlpha) * blended[k]
    }
    alpha = multiplies ? layerAlpha * alpha : layerAlpha + (1 - layerAlpha) * alpha
  }
  return [...blended.map((value, k) => srgbFromLinear(alpha * value + (1 - alpha) * linearFromSrgb(layers[0][k]))), 1]
}

const DEFAULT_COLOR = parseColor()
const DEFAULT_UV = [0, 0]

/** Looks up the colour or UV of each corner, from the corners' indices into a group. A bad index gives a default. */
export function readCornerValues(group: PropertyGroup | undefined, indices: readonly number[]): (readonly number[])[] {
  if (!group || group.kind === 'layers') return indices.map(() => DEFAULT_COLOR)
  if (group.kind === 'uvs') return indices.map((index) => group.values[index] ?? DEFAULT_UV)
  // Materials make no gradients, so the first corner's counts for all three.
  return indices.map((index) => group.values[group.kind === 'materials' ? indices[0] : index] ?? DEFAULT_COLOR)
}
