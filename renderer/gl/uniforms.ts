// Works out the uniforms that several passes share. All is computed in float64, and narrowed only when it is uploaded.
import type { Camera } from '@core/camera/camera'
import { heightAt, targetDistance } from '@core/camera/view'
import { GL_RANGE_SPACING } from '@core/depth/precision'
import { INTEGER_BITS } from '@core/depth/setup'
import { depthColorScale, type DepthShading } from '@core/light/shading'
import type { Box } from '@core/math/box'
import { basisDeterminant, multiply, normalMatrix, scaling, translation, type Mat4 } from '@core/math/mat4'

/** Values by the names of their uniforms. A name that a program lacks is ignored. */
export type Uniforms = Record<string, unknown>

/** The channels of 0xRRGGBB, each from 0 to 1. */
export const rgbFromHex = (hex: number): number[] => [16, 8, 0].map((shift) => ((hex >> shift) & 255) / 255)

/** The RGBA of 0xRRGGBB at an opacity, premultiplied by that. */
export const premultipliedFromHex = (hex: number, opacity: number): number[] =>
  [...rgbFromHex(hex), 1].map((channel) => channel * opacity)

/**
 * The power of two that brings the picture's height at the pivot near 1. The shaders work in view space times this,
 * which is called scaled view space, so that they hold for a model of any size.
 */
export const viewScaleOf = ({ view }: Camera): number =>
  2 ** -Math.round(Math.log2(heightAt(view.lens, targetDistance(view.pose))))

const uniformScaling = (factor: number): Mat4 => scaling([factor, factor, factor])

export const scaledViewFromWorld = (camera: Camera): Mat4 =>
  multiply(uniformScaling(viewScaleOf(camera)), camera.viewFromWorld)

export const clipFromScaledView = (camera: Camera): Mat4 =>
  multiply(camera.clipFromView, uniformScaling(1 / viewScaleOf(camera)))

/** The camera's uniforms in project.glsl, depth.glsl and precision.glsl. */
export function cameraUniforms(camera: Camera): Uniforms {
  const { view, clipFromView, mapping } = camera
  const { near, far, format, range, reversed } = mapping
  const isOrtho = view.lens.projection === 'ortho'
  return {
    u_clipFromView: clipFromView,
    u_viewScale: viewScaleOf(camera),
    u_isOrtho: isOrtho,
    u_depthCoefficients: [-clipFromView[10], clipFromView[14]],
    u_near: near,
    u_depthSpan: isOrtho ? far - near : 1 / near - 1 / far,
    u_isReversed: reversed,
    u_maxCode: 2 ** (INTEGER_BITS[format] ?? 0) - 1,
    u_minSpacing: range === 'gl' ? GL_RANGE_SPACING : 0,
  }
}

/**
 * The distance along the view axis at which a part begins, and from which its depth is counted. `bounds` hold its
 * positions. The front is never behind the eye, nor before the near plane of an ortho camera.
 */
export function frontDistance({ mapping }: Camera, viewFromPositions: Mat4, bounds?: Box): number {
  let front = 0
  if (bounds) {
    front = -viewFromPositions[14]
    for (let axis = 0; axis < 3; axis++) {
      const zPerUnit = viewFromPositions[4 * axis + 2]
      front -= Math.max(zPerUnit * bounds.min[axis], zPerUnit * bounds.max[axis])
    }
  }
  return Math.max(front, mapping.projection === 'ortho' ? mapping.near : 0)
}

/** One part's uniforms in project.glsl. */
export function transformUniforms(camera: Camera, viewFromPositions: Mat4, bounds?: Box): Uniforms {
  const { clipFromView } = camera
  const front = frontDistance(camera, viewFromPositions, bounds)
  return {
    u_viewFromPositions: viewFromPositions,
    u_normalMatrix: normalMatrix(viewFromPositions),
    u_partScale: Math.cbrt(basisDeterminant(viewFromPositions)) || 1,
    u_behindFront: [
      -viewFromPositions[2],
      -viewFromPositions[6],
      -viewFromPositions[10],
      -viewFromPositions[14] - front,
    ],
    u_clipAtFront: [clipFromView[14] - clipFromView[10] * front, clipFromView[15] - clipFromView[11] * front],
  }
}

/** How far an overlay is moved towards the eye: as a share of its distance, or in ortho of the picture's height. */
const BIAS_SHARE = 1e-3
/** How many depth codes it is moved on top of that. */
const BIAS_CODES = 4

/**
 * Keeps what is drawn on the model's surface in front of that surface, under any depth set-up. The matrix moves it a
 * little towards the eye along its lines of sight, and `u_depthBias` is then added to its NDC depth.
 */
export function computeOverlayBias({ mapping, view, viewFromWorld }: Camera): {
  biasedViewFromWorld: Mat4
  u_depthBias: number
} {
  const { projection, reversed, format, range } = mapping
  const towardsEye =
    projection === 'ortho' ? translation([0, 0, BIAS_SHARE * view.lens.height]) : uniformScaling(1 - BIAS_SHARE)
  // Reversed floats over 0..1 are precise at every distance, so the matrix is enough. Other floats hold about 24 bits.
  const isPreciseEverywhere = format === 'd32f' && reversed && range === 'd3d'
  const ndcPerCode = (reversed ? 2 : -2) / 2 ** (INTEGER_BITS[format] ?? 24)
  return {
    biasedViewFromWorld: multiply(towardsEye, viewFromWorld),
    u_depthBias: isPreciseEverywhere ? 0 : BIAS_CODES * ndcPerCode,
  }
}

/** The uniforms of ramp.glsl, for up to eight colours as 0xRRGGBB. */
export const rampUniforms = (colors: readonly number[]): Uniforms => ({
  u_colors: colors.flatMap(rgbFromHex),
  u_colorCount: colors.length,
})

/** The values of `u_quantity` in depth-view.frag. */
const DEPTH_QUANTITIES: Record<DepthShading, number> = { 'depth-raw': 0, 'depth-linear': 1, 'depth-step': 2 }

/** The uniforms of depth-view.frag. */
export function depthViewUniforms(shading: DepthShading, camera: Camera, bounds: Box): Uniforms {
  const { from, to, isLogarithmic, colors } = depthColorScale(shading, camera, bounds)
  return {
    u_quantity: DEPTH_QUANTITIES[shading],
    u_rampRange: isLogarithmic ? [Math.log2(from), Math.log2(to)] : [from, to],
    ...rampUniforms(colors),
  }
}
