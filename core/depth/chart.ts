// The geometry of the precision chart: step against distance, on logarithmic axes.
import type { DepthMapping } from './setup'
import { depthSegmentsUpTo, stepInSegment } from './steps'

/** The exponents of ten at an axis's two ends. */
export type Decades = readonly [number, number]
export type ChartPoint = readonly [distance: number, step: number]

const MAX_TICKS = 6

/** From a little before near to a little past far, so that both can be dragged outward. */
export function distanceDecades({ near, far }: DepthMapping, modelEnd: number): Decades {
  const end = Number.isFinite(far) ? Math.max(far, modelEnd) : 100 * Math.max(modelEnd, 10 * near)
  // An ortho near plane may be at or behind the eye, which a logarithmic axis cannot show.
  const last = end > 0 ? Math.log10(end) : 0
  return [Math.floor((near > 0 ? Math.log10(near) : last - 2) - 0.3), Math.ceil(last + 0.3)]
}

/** Within a stretch the step is a power of the distance, so its two ends give a straight line. */
export function stepCurve(mapping: DepthMapping, [first, last]: Decades): ChartPoint[] {
  return depthSegmentsUpTo(mapping, 10 ** last)
    .filter(({ to }) => to > 10 ** first)
    .flatMap((stretch) =>
      [Math.max(stretch.from, 10 ** first), stretch.to].map((at): ChartPoint => [
        at,
        stepInSegment(mapping, stretch, at),
      ]),
    )
}

/** Holds the curves, but for the last dive of a float buffer towards one of its planes. */
export function stepDecades(curves: readonly (readonly ChartPoint[])[]): Decades {
  const points = curves.flat()
  if (points.length === 0) return [-9, 0]
  const least = Math.min(...points.map(([distance, step]) => Math.max(step, distance * 1e-8)))
  const first = Math.floor(Math.log10(least))
  return [first, Math.max(first + 2, Math.ceil(Math.log10(Math.max(...points.map(([, step]) => step)))))]
}

export function ticksOf([first, last]: Decades, most = MAX_TICKS): number[] {
  const stride = Math.ceil((last - first + 1) / most)
  const exponents = Array.from({ length: last - first + 1 }, (_, i) => first + i)
  return exponents.filter((exponent) => exponent % stride === 0).map((exponent) => Number(`1e${exponent}`))
}

/** 0 at the axis's first end and 1 at its last. */
export const axisFractionOf = ([first, last]: Decades, value: number): number =>
  (Math.log10(Math.max(value, Number.MIN_VALUE)) - first) / (last - first)

export const axisValueAt = ([first, last]: Decades, place: number): number => 10 ** (first + place * (last - first))
