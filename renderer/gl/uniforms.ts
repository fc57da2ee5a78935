import type { Camera } from '@core/camera/camera'
import { heightAt, targetDistance } from '@core/camera/view'
import { GL_RANGE_SPACING } from '@core/depth/precision'
import { INTEGER_BITS } from '@core/depth/setup'
import { depthColorScale, type DepthShading } from '@core/light/shading'
import type { Box } from '@core/math/box'
import { basisDeterminant, multiply, normalMatrix, scaling, translation, type Mat4 } from '@core/math/mat4'

export type Uniforms = Record<string, unknown>

export const rgbFromHex = (hex: number): number[] => [16, 8, 0].map((shift) => ((hex >> shift) & 255) / 255)

export const premultipliedFromHex = (hex: number, opacity: number): number[] =>
  [...rgbFromHex(hex), 1].map((channel) => channel * opacity)

/** A power of two that brings view space near unit size. */
export const viewScaleOf = ({ view }: Camera): number =>
  2 ** -Math.round(Math.log2(heightAt(view.lens, targetDistance(view.pose))))

const uniformScaling = (factor: number): Mat4 => scaling([factor, factor, factor])

export const scaledViewFromWorld = (camera: Camera): Mat4 =>
  multiply(uniformScaling(viewScaleOf(camera)), camera.viewFromWorld)
export const clipFromScaledView = (camera: Camera): Mat4 =>
  multiply(camera.clipFromView, uniformScaling(1 / viewScaleOf(camera)))

/** For project.glsl, depth.glsl and precision.glsl. */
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

/** The distance at which a part begins, and that its depth is counted from. `bounds` hold its positions. */
export function frontDistance({ mapping }: Camera, m: Mat4, bounds?: Box): number {
  let front = bounds ? -m[14] : 0
  for (let k = 0; bounds && k < 3; k++) front -= Math.max(m[k * 4 + 2] * bounds.min[k], m[k * 4 + 2] * bounds.max[k])
  return Math.max(front, mapping.projection === 'ortho' ? mapping.near : 0)
}

/** For project.glsl. */
export function transformUniforms(camera: Camera, viewFromPositions: Mat4, bounds?: Box): Uniforms {
  const m = viewFromPositions
  const p = camera.clipFromView
  const front = frontDistance(camera, m, bounds)
  return {
    u_viewFromPositions: m,
    u_normalMatrix: normalMatrix(m),
    u_partScale: Math.cbrt(basisDeterminant(m)) || 1,
    u_behindFront: [-m[2], -m[6], -m[10], -m[14] - front],
    u_clipAtFront: [p[14] - p[10] * front, p[15] - p[11] * front],
  }
}

const LIFT = 1e-3
const LIFT_CODES = 4

/**
 * For what is drawn on the model's surface: it is moved a little towards the eye along its lines of sight, and then by
 * `u_depthBias` in NDC depth, so that it stays in front under any depth set-up.
 */
export function computeOverlayBias({ mapping, view, viewFromWorld }: Camera): {
  liftedFromWorld: Mat4
  u_depthBias: number
} {
  const { projection, reversed, format, range } = mapping
  const lift =
    projection === 'ortho' ? translation([0, 0, LIFT * view.lens.height]) : scaling([1 - LIFT, 1 - LIFT, 1 - LIFT])
  const isFine = format === 'd32f' && reversed && range === 'd3d'
  return {
    liftedFromWorld: multiply(lift, viewFromWorld),
    u_depthBias: isFine ? 0 : ((reversed ? 2 : -2) * LIFT_CODES) / 2 ** (INTEGER_BITS[format] ?? 24),
  }
}

/** For ramp.glsl. */
export const rampUniforms = (colors: readonly number[]): Uniforms => ({
  u_colors: colors.flatMap(rgbFromHex),
  u_colorCount: colors.length,
})

const QUANTITIES: Record<DepthShading, number> = { 'depth-raw': 0, 'depth-linear': 1, 'depth-step': 2 }

/** For depth-view.frag. */
export function depthViewUniforms(shading: DepthShading, camera: Camera, bounds: Box): Uniforms {
  const { from, to, isLogarithmic, colors } = depthColorScale(shading, camera, bounds)
  return {
    u_quantity: QUANTITIES[shading],
    u_rampRange: isLogarithmic ? [Math.log2(from), Math.log2(to)] : [from, to],
    ...rampUniforms(colors),
  }
}
