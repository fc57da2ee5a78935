// Predicts the value that a depth buffer stores for a distance, and which distances share that value. Window depth is
// the value in 0..1 that the GPU computes before the buffer rounds it.
import { clamp, float32Spacing } from '../math/scalar'
import { INTEGER_BITS, type DepthMapping, type DepthSetup } from './setup'

/** What the depth buffer stores for one distance, which is measured along the view direction. */
export interface DepthSample {
  /** The depth in normalised device coordinates. */
  ndc: number
  /** The window depth, in 0..1. */
  window: number
  /** The integer code, or the float for D32F. */
  stored: number
  /** The distances that share the stored value, nearest first. */
  interval: [number, number]
  /** The interval's length. */
  step: number
}

/**
 * Converts a distance in front of the eye to window depth. Reversed depth has a formula of its own, because `1 −
 * standard` would lose the small values that it exists for.
 */
export function windowDepthAt({ projection, near, far, reversed }: DepthMapping, distance: number): number {
  if (projection === 'ortho') return (reversed ? far - distance : distance - near) / (far - near)
  return (reversed ? near / distance - near / far : 1 - near / distance) / (1 - near / far)
}

/** Converts window depth to a distance in front of the eye. This is the inverse of `windowDepthAt`. */
export function distanceAt({ projection, near, far, reversed }: DepthMapping, windowDepth: number): number {
  const [nearWeight, farWeight] = reversed ? [windowDepth, 1 - windowDepth] : [1 - windowDepth, windowDepth]
  if (nearWeight === 0) return far
  if (farWeight === 0) return near
  return projection === 'ortho' ? near * nearWeight + far * farWeight : 1 / (nearWeight / near + farWeight / far)
}

/**
 * In the GL range, window depth is `0.5 z + 0.5` of a float32 z. Near z = −1 those are 2⁻²⁴ apart,
 * so window values lie at least half of that apart, however fine a float buffer is near zero.
 */
export const GL_RANGE_SPACING = 2 ** -25

/** Returns the gap, in window depth, from the value stored for `windowDepth` to the next larger one. */
export function windowSpacing({ format, range }: DepthSetup, windowDepth: number): number {
  const bits = INTEGER_BITS[format]
  if (bits !== null) return 1 / (2 ** bits - 1)
  return Math.max(float32Spacing(windowDepth), range === 'gl' ? GL_RANGE_SPACING : 0)
}

/** Rounds a window depth as the buffer does. The window depths from `low` to `high` all round to `stored`. */
export function quantise(setup: DepthSetup, windowDepth: number): { stored: number; low: number; high: number } {
  const bits = INTEGER_BITS[setup.format]
  if (bits !== null) {
    const maxCode = 2 ** bits - 1
    const stored = Math.round(windowDepth * maxCode)
    return { stored, low: (stored - 0.5) / maxCode, high: (stored + 0.5) / maxCode }
  }
  const spacing = windowSpacing(setup, windowDepth)
  const stored = Math.round(windowDepth / spacing) * spacing
  // Below a power of two, floats lie twice as close as above it.
  const spacingBelow = windowSpacing(setup, stored * (1 - 2 ** -30))
  return { stored, low: stored - spacingBelow / 2, high: stored + windowSpacing(setup, stored) / 2 }
}

/** Tells whether a distance lies between the near and the far plane, both included. */
export const isBetweenPlanes = ({ near, far }: DepthMapping, distance: number): boolean =>
  distance >= near && distance <= far

/** Predicts what the buffer stores for a distance, which must lie between the planes. */
export function sampleDepth(mapping: DepthMapping, distance: number): DepthSample {
  const window = clamp(windowDepthAt(mapping, distance), 0, 1)
  const { stored, low, high } = quantise(mapping, window)
  const ends = [distanceAt(mapping, Math.max(low, 0)), distanceAt(mapping, Math.min(high, 1))]
  const [from, to] = mapping.reversed ? ends.reverse() : ends
  return {
    ndc: mapping.range === 'gl' ? 2 * window - 1 : window,
    window,
    stored,
    interval: [from, to],
    step: to - from,
  }
}
