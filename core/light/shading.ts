// The shading modes that a model can be drawn in, and the colour scales of those that show a quantity.
import type { Camera } from '../camera/camera'
import { depthSpan } from '../camera/planes'
import { diagonal, type Box } from '../math/box'
import { clamp } from '../math/scalar'

export const MATERIAL_SHADINGS = ['base-color', 'metallic', 'roughness', 'occlusion', 'emissive', 'alpha'] as const
export const MESH_SHADINGS = [
  'normals',
  'vertex-color',
  'uv-checker',
  'face-orientation',
  'matcap',
  'wireframe',
] as const
export const UV_SHADINGS = ['uv-overlap', 'uv-stretch', 'texel-density'] as const
export const DEPTH_SHADINGS = ['depth-raw', 'depth-linear', 'depth-step'] as const
export const SHADINGS = ['lit', ...MATERIAL_SHADINGS, ...MESH_SHADINGS, ...UV_SHADINGS, ...DEPTH_SHADINGS] as const
export type Shading = (typeof SHADINGS)[number]
export type DepthShading = (typeof DEPTH_SHADINGS)[number]
export type UvShading = (typeof UV_SHADINGS)[number]

export const isUvShading = (shading: Shading): shading is UvShading =>
  UV_SHADINGS.some((uvShading) => uvShading === shading)
/** Tells whether a mode is computed from the vertices and indices on the CPU, so that all of them must have arrived. */
export const needsWholeModel = (shading: Shading): boolean => shading === 'wireframe' || isUvShading(shading)
export const isDepthShading = (shading: Shading): shading is DepthShading => shading.startsWith('depth-')

/** How a shading mode turns a value in `from`..`to` into a colour. The shader and the legend share it. */
export interface ColorScale {
  from: number
  to: number
  isLogarithmic: boolean
  /** Evenly spaced colour stops, in sRGB as 0xRRGGBB. */
  colors: readonly number[]
}

/**
 * Stops of Viridis, by Nathaniel Smith and Stéfan van der Walt: it rises in lightness, so it reads with any colour
 * vision.
 */
const VIRIDIS = [0x440154, 0x46327e, 0x365c8d, 0x277f8e, 0x1fa187, 0x4ac16d, 0xa0da39, 0xfde725]
/** The colour stops for skin weights from 0 to 1, as modelling programs paint them. */
export const WEIGHT_COLORS = [0x2a3a8c, 0x22b5d6, 0x3fc460, 0xf2d335, 0xe5402f]
/** How many powers of ten the scale of the depth step heat map spans. */
const STEP_DECADES = 6

/** Returns the scale of a depth mode, for a model with the given box in world space. */
export function depthColorScale(shading: DepthShading, { view, mapping }: Camera, bounds: Box): ColorScale {
  if (shading === 'depth-raw') return { from: 0, to: 1, isLogarithmic: false, colors: [0x000000, 0xffffff] }
  if (shading === 'depth-linear') {
    const span = depthSpan(view, bounds)
    const [from, to] = [span.near, span.far].map((distance) => clamp(distance, mapping.near, mapping.far))
    return {
      from,
      to: Math.max(to, from + 1e-3 * (diagonal(bounds) || 1)),
      isLogarithmic: false,
      colors: [0xffffff, 0x000000],
    }
  }
  // The heat map depends on the model's size alone, so that a colour keeps its meaning while the set-up changes.
  const topExponent = Math.round(Math.log10(diagonal(bounds) || 1)) - 2
  return { from: 10 ** (topExponent - STEP_DECADES), to: 10 ** topExponent, isLogarithmic: true, colors: VIRIDIS }
}

/**
 * Returns the scale of a UV mode. `meanDensity` is the model's, in texels per unit, and gets the middle of the scale.
 */
export function uvColorScale(shading: UvShading, meanDensity: number): ColorScale {
  if (shading === 'uv-overlap') return { from: 1, to: 2, isLogarithmic: true, colors: [0x9aa3b0, 0xff3d8b] }
  if (shading === 'uv-stretch') return { from: 1, to: 4, isLogarithmic: true, colors: WEIGHT_COLORS }
  return { from: meanDensity / 8, to: meanDensity * 8, isLogarithmic: true, colors: VIRIDIS }
}
