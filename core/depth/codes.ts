// Counts how a depth buffer's codes, which are its distinct values, are shared out over distance.
import { clamp } from '../math/scalar'
import { formatCount, formatLength, formatNumber } from '../text/numbers'
import { distanceAt, GL_RANGE_SPACING, windowDepthAt } from './precision'
import { INTEGER_BITS, type DepthMapping, type DepthSetup } from './setup'

/**
 * Counts the float32 values from 0 up to `value`. Positive floats are ordered as their bits are, so that count is the
 * bit pattern.
 */
const floatsBelow = (value: number): number => new Uint32Array(new Float32Array([value]).buffer)[0]
/** Below this window depth, the GL range's own rounding is coarser than a float32. */
const GL_RANGE_KNEE = GL_RANGE_SPACING * 2 ** 23

/** Counts the codes below a window depth. */
function codesBelow({ format, range }: DepthSetup, windowDepth: number): number {
  const bits = INTEGER_BITS[format]
  if (bits) return windowDepth * (2 ** bits - 1)
  if (range === 'd3d') return floatsBelow(windowDepth)
  const codesAboveKnee = Math.max(0, floatsBelow(windowDepth) - floatsBelow(GL_RANGE_KNEE))
  return Math.min(windowDepth, GL_RANGE_KNEE) / GL_RANGE_SPACING + codesAboveKnee
}

/** Counts the codes between the near plane and a window depth. */
const codesFromNear = (setup: DepthSetup, windowDepth: number): number =>
  Math.abs(codesBelow(setup, windowDepth) - codesBelow(setup, setup.reversed ? 1 : 0))

export interface CodeBudget {
  /** The shares of all codes that lie in front of the model, within its depth, and behind it. */
  shares: [number, number, number]
  sentence: string
}

/** Formats a share in 0..1 as a percentage, with an extra digit close to 100%. */
export const formatShare = (share: number): string => `${formatNumber(share * 100, share < 0.95 ? 2 : 3)}%`

/** Says where most of the codes lie. */
function describeSpread(mapping: DepthMapping, metresPerUnit: number | null): string {
  const { projection, format, range, reversed } = mapping
  if (format === 'd32f' && reversed && range === 'd3d') return 'The values crowd towards the far plane'
  if (format !== 'd32f' && projection === 'ortho') return 'The values are spread evenly'
  // Bisect for the window depth that has 90% of the codes between it and the near plane.
  let nearer = reversed ? 1 : 0
  let farther = reversed ? 0 : 1
  const goal = 0.9 * codesFromNear(mapping, farther)
  for (let i = 0; i < 40; i++) {
    const middle = (nearer + farther) / 2
    if (codesFromNear(mapping, middle) < goal) nearer = middle
    else farther = middle
  }
  return `90% of the values go to the first ${formatLength(distanceAt(mapping, farther), metresPerUnit, 2)}`
}

/** Works out how many of the buffer's codes a model gets. `span` holds the distances at which it begins and ends. */
export function codeBudget(
  mapping: DepthMapping,
  span: { near: number; far: number },
  metresPerUnit: number | null,
): CodeBudget {
  function codesUpTo(distance: number): number {
    const windowDepth = windowDepthAt(mapping, clamp(distance, mapping.near, mapping.far))
    return codesFromNear(mapping, clamp(windowDepth, 0, 1))
  }
  const toFront = codesUpTo(span.near)
  const toBack = codesUpTo(span.far)
  const total = codesUpTo(mapping.far)
  const modelCodes = toBack - toFront
  const modelShare = modelCodes / total
  const modelText = `your model gets ${formatShare(modelShare)} (${formatCount(Math.round(modelCodes))})`
  return {
    shares: [toFront / total, modelShare, 1 - toBack / total],
    sentence: `${describeSpread(mapping, metresPerUnit)}; ${modelText}.`,
  }
}
