// The step as a function of distance, without the rounding to one code that `sampleDepth` does.
import { clamp } from '../math/scalar'
import { distanceAt, windowDepthAt, windowSpacing } from './precision'
import { INTEGER_BITS, type DepthMapping } from './setup'

/** A stretch of distances over which the stored values lie evenly in window depth. */
export interface DepthSegment {
  from: number
  to: number
  spacing: number
}

/** Distance for each unit of window depth. */
const distancePerWindowDepth = ({ projection, near, far }: DepthMapping, distance: number): number =>
  projection === 'ortho' ? far - near : distance ** 2 * (1 / near - 1 / far)

export const stepInSegment = (
  mapping: DepthMapping,
  { spacing }: Pick<DepthSegment, 'spacing'>,
  distance: number,
): number => spacing * distancePerWindowDepth(mapping, distance)

export const stepAt = (mapping: DepthMapping, distance: number): number =>
  stepInSegment(mapping, { spacing: windowSpacing(mapping, clamp(windowDepthAt(mapping, distance), 0, 1)) }, distance)

/** Window depths below these belong to distances that no scene has. */
const FLOAT_OCTAVES = 64

/** From near to `limit`, nearest first: one for an integer buffer, and one for each power of two of a float one. */
export function depthSegmentsUpTo(mapping: DepthMapping, limit: number): DepthSegment[] {
  const edges = INTEGER_BITS[mapping.format] ? [1, 0] : [...Array.from({ length: FLOAT_OCTAVES }, (_, k) => 2 ** -k), 0]
  const stretches = edges.slice(1).map((low, i) => {
    const ends = [distanceAt(mapping, low), distanceAt(mapping, edges[i])]
    const spacing = windowSpacing(mapping, 0.75 * edges[i])
    return { from: Math.min(...ends), to: Math.min(Math.max(...ends), limit), spacing }
  })
  return (mapping.reversed ? stretches : stretches.reverse()).filter(({ from, to }) => from < to)
}

/** The longest step from near to `limit`; 0 if `limit` is not beyond near. */
export const longestStep = (mapping: DepthMapping, limit: number): number =>
  Math.max(0, ...depthSegmentsUpTo(mapping, limit).map((stretch) => stepInSegment(mapping, stretch, stretch.to)))

/** Where the step first exceeds a gap: 0 if it does so from the near plane on, and infinite if it never does. */
export function safeDistance(mapping: DepthMapping, gap: number): number {
  const stretches = depthSegmentsUpTo(mapping, Infinity)
  const first = stretches.find((stretch) => stepInSegment(mapping, stretch, stretch.to) > gap)
  if (!first) return Infinity
  if (stepInSegment(mapping, first, first.from) >= gap) return first === stretches[0] ? 0 : Math.max(first.from, 0)
  return Math.sqrt(gap / stepInSegment(mapping, first, 1))
}

/** The least near plane that keeps every step up to `limit` within a gap. Null if none short of `limit` does. */
export function minNearForGap(mapping: DepthMapping, gap: number, limit: number): number | null {
  const cures = (near: number): boolean => longestStep({ ...mapping, near }, limit) <= gap * (1 - 1e-9)
  const end = Math.min(limit, mapping.far)
  let low = mapping.near
  let high = mapping.near + 0.999 * (end - mapping.near)
  if (!(low < high) || !cures(high)) return null
  for (let i = 0; i < 60; i++) {
    const middle = low > 0 ? Math.sqrt(low * high) : (low + high) / 2
    if (cures(middle)) high = middle
    else low = middle
  }
  return high
}
