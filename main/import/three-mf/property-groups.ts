// The groups of properties that a 3MF triangle can point into, and how their layers blend.
import { linearFromSrgb, srgbFromLinear } from '@core/math/scalar'

/** sRGB and alpha, from 0 to 1. */
export type SrgbColor = readonly number[]

export type PropertyGroup =
  /** A material is one colour across a triangle, and lies under any other layers. */
  | { kind: 'materials' | 'colors'; values: SrgbColor[] }
  | { kind: 'uvs'; texture: number; values: number[][] }
  /** Each value has a place in each of the groups. */
  | { kind: 'layers'; groups: number[]; methods: string[]; values: number[][] }

export interface Texture2d {
  path: string
  tileStyles: (string | undefined)[]
  isNearest: boolean
}

export const parseColor = (hex = '#bebbb6'): SrgbColor =>
  [1, 3, 5, 7].map((at) => (parseInt(hex.trim().slice(at, at + 2) || 'ff', 16) || 0) / 255)

/** Materials mixed in proportion. Shares that come to nothing count as equal. */
export function mixComposite(colors: readonly SrgbColor[], shares: readonly number[]): SrgbColor {
  const total = colors.reduce((sum, _, i) => sum + (shares[i] || 0), 0)
  const shareOf = (i: number): number => (total > 0 ? (shares[i] || 0) / total : 1 / colors.length)
  return [0, 1, 2, 3].map((k) => colors.reduce((sum, color, i) => sum + shareOf(i) * color[k], 0))
}

/** In linear light. `methods` has one for each layer after the first. */
export function blendLayers(
  layers: readonly SrgbColor[],
  methods: readonly string[],
  isOnMaterial: boolean,
): SrgbColor {
  const first = isOnMaterial && layers.length > 1 ? 1 : 0
  const blended = [0, 1, 2].map((k) => linearFromSrgb(layers[first][k]))
  let alpha = first === 1 ? layers[1][3] : 1
  for (let i = first + 1; i < layers.length; i++) {
    const own = layers[i][3]
    const multiplies = methods[i - 1] === 'multiply'
    for (let k = 0; k < 3; k++) {
      const value = linearFromSrgb(layers[i][k])
      blended[k] = multiplies ? value * blended[k] : own * value + (1 - own) * blended[k]
    }
    alpha = multiplies ? own * alpha : own + (1 - own) * alpha
  }
  return [...blended.map((value, k) => srgbFromLinear(alpha * value + (1 - alpha) * linearFromSrgb(layers[0][k]))), 1]
}

const DEFAULT_COLOR = parseColor()
const DEFAULT_UV = [0, 0]

/** Materials make no gradients: the first corner's counts for all. */
export function readCornerValues(group: PropertyGroup | undefined, places: readonly number[]): (readonly number[])[] {
  if (group?.kind === 'uvs') return places.map((place) => group.values[place] ?? DEFAULT_UV)
  return places.map(
    (place) =>
      (group?.kind === 'layers' ? undefined : group?.values[group.kind === 'materials' ? places[0] : place]) ??
      DEFAULT_COLOR,
  )
}
