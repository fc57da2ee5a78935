// The depth step as a function of distance, without the rounding to one code that `sampleDepth` does. The step is the
// distance between two neighbouring values of the depth buffer, in the model's units.
import { clamp } from '../math/scalar'
import { distanceAt, windowDepthAt, windowSpacing } from './precision'
import { INTEGER_BITS, type DepthMapping } from './setup'

/** A range of distances over which the stored values are evenly spaced in window depth. */
export interface DepthSegment {
  from: number
  to: number
  /** The gap between neighbouring stored values, in window depth. */
  spacing: number
}

/** Returns the rate at which distance changes with window depth, at a distance. */
const distancePerWindowDepth = ({ projection, near, far }: DepthMapping, distance: number): number =>
  projection === 'ortho' ? far - near : distance ** 2 * (1 / near - 1 / far)

/** Returns the step at a distance that lies in the given segment. */
export const stepInSegment = (
  mapping: DepthMapping,
  { spacing }: Pick<DepthSegment, 'spacing'>,
  distance: number,
): number => spacing * distancePerWindowDepth(mapping, distance)

/** Returns the step at a distance in front of the eye. */
export function stepAt(mapping: DepthMapping, distance: number): number {
  const windowDepth = clamp(windowDepthAt(mapping, distance), 0, 1)
  return windowSpacing(mapping, windowDepth) * distancePerWindowDepth(mapping, distance)
}

/** How many powers of two get a segment in a float buffer. Smaller window depths belong to distances no scene has. */
const FLOAT_OCTAVES = 64

/**
 * Splits the distances from the near plane to `limit` into segments, nearest first. An integer buffer has one, and a
 * float buffer has one for each power of two of window depth.
 */
export function depthSegmentsUpTo(mapping: DepthMapping, limit: number): DepthSegment[] {
  const count = INTEGER_BITS[mapping.format] ? 1 : FLOAT_OCTAVES
  const segments = Array.from({ length: count }, (_, octave) => {
    const high = 2 ** -octave
    const low = octave === count - 1 ? 0 : high / 2
    const ends = [distanceAt(mapping, low), distanceAt(mapping, high)]
    const spacing = windowSpacing(mapping, 0.75 * high)
    return { from: Math.min(...ends), to: Math.min(Math.max(...ends), limit), spacing }
  })
  if (!mapping.reversed) segments.reverse()
  return segments.filter(({ from, to }) => from < to)
}

/** Returns the longest step from the near plane to `limit`, or 0 if `limit` is not beyond the near plane. */
export const longestStep = (mapping: DepthMapping, limit: number): number =>
  Math.max(0, ...depthSegmentsUpTo(mapping, limit).map((segment) => stepInSegment(mapping, segment, segment.to)))

/**
 * Returns the distance at which the step first exceeds `gap`: 0 if it does so from the near plane on, and Infinity if
 * it never does.
 */
export function safeDistance(mapping: DepthMapping, gap: number): number {
  const segments = depthSegmentsUpTo(mapping, Infinity)
  const firstUnsafe = segments.find((segment) => stepInSegment(mapping, segment, segment.to) > gap)
  if (!firstUnsafe) return Infinity
  if (stepInSegment(mapping, firstUnsafe, firstUnsafe.from) >= gap) {
    return firstUnsafe === segments[0] ? 0 : Math.max(firstUnsafe.from, 0)
  }
  // Only in perspective does the step grow within a segment, and there it goes with the square of the distance.
  return Math.sqrt(gap / stepInSegment(mapping, firstUnsafe, 1))
}

/**
 * Finds, by bisection, the smallest near plane that keeps every step up to `limit` within `gap`. Returns null if no
 * near plane short of `limit` does.
 */
export function minNearForGap(mapping: DepthMapping, gap: number, limit: number): number | null {
  const isSafe = (near: number): boolean => longestStep({ ...mapping, near }, limit) <= gap * (1 - 1e-9)
  const end = Math.min(limit, mapping.far)
  let low = mapping.near
  let high = mapping.near + 0.999 * (end - mapping.near)
  if (!(low < high) || !isSafe(high)) return null
  for (let i = 0; i < 60; i++) {
    const middle = low > 0 ? Math.sqrt(low * high) : (low + high) / 2
    if (isSafe(middle)) high = middle
    else low = middle
  }
  return high
}
