// The geometry of the precision chart, which plots the depth step against distance on logarithmic axes.
import type { DepthMapping } from './setup'
import { depthSegmentsUpTo, stepInSegment } from './steps'

/** A logarithmic axis, given by the exponents of ten at its two ends. */
export type Decades = readonly [number, number]
export type ChartPoint = readonly [distance: number, step: number]

const MAX_TICKS = 6

/** The distance axis extends at least this many decades past each plane. */
const MARGIN_DECADES = 0.3
/** The step axis does not extend to steps that are smaller than this share of their distance. */
const MIN_RELATIVE_STEP = 1e-8

/**
 * Chooses the distance axis. It runs from a little before near to a little past far, so that both can be dragged
 * outward. `modelEnd` is the distance of the model's far end.
 */
export function distanceDecades({ near, far }: DepthMapping, modelEnd: number): Decades {
  const end = Number.isFinite(far) ? Math.max(far, modelEnd) : 100 * Math.max(modelEnd, 10 * near)
  // An ortho plane may be at or behind the eye, which a logarithmic axis cannot show.
  const last = end > 0 ? Math.log10(end) : 0
  const first = near > 0 ? Math.log10(near) : last - 2
  return [Math.floor(first - MARGIN_DECADES), Math.ceil(last + MARGIN_DECADES)]
}

/**
 * Returns the step curve over a distance axis as a polyline. Within a depth segment the step is a power of the
 * distance, which is a straight line on these axes, so each segment needs only its two ends.
 */
export function stepCurve(mapping: DepthMapping, [first, last]: Decades): ChartPoint[] {
  const axisStart = 10 ** first
  const segments = depthSegmentsUpTo(mapping, 10 ** last).filter(({ to }) => to > axisStart)
  return segments.flatMap((segment) => {
    const ends = [Math.max(segment.from, axisStart), segment.to]
    return ends.map((distance): ChartPoint => [distance, stepInSegment(mapping, segment, distance)])
  })
}

/** Chooses a step axis that contains the curves, except for the last dive of a float buffer towards a plane. */
export function stepDecades(curves: readonly (readonly ChartPoint[])[]): Decades {
  const points = curves.flat()
  if (points.length === 0) return [-9, 0]
  const minStep = Math.min(...points.map(([distance, step]) => Math.max(step, distance * MIN_RELATIVE_STEP)))
  const maxStep = Math.max(...points.map(([, step]) => step))
  const first = Math.floor(Math.log10(minStep))
  return [first, Math.max(first + 2, Math.ceil(Math.log10(maxStep)))]
}

/** Returns up to `maxTicks` evenly spaced powers of ten to label an axis with. */
export function ticksOf([first, last]: Decades, maxTicks = MAX_TICKS): number[] {
  const stride = Math.ceil((last - first + 1) / maxTicks)
  const exponents = Array.from({ length: last - first + 1 }, (_, i) => first + i)
  return exponents.filter((exponent) => exponent % stride === 0).map((exponent) => Number(`1e${exponent}`))
}

/** Returns where a value lies on an axis, from 0 at its first end to 1 at its last. */
export const axisFractionOf = ([first, last]: Decades, value: number): number =>
  (Math.log10(Math.max(value, Number.MIN_VALUE)) - first) / (last - first)

/** Returns the value at a fraction of an axis. This is the inverse of `axisFractionOf`. */
export const axisValueAt = ([first, last]: Decades, fraction: number): number =>
  10 ** (first + fraction * (last - first))
