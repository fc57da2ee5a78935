// A quick formula for the pixels that a patch gets wrong from some distance and angle. It casts no rays, and serves to
// rank spots and to choose the few viewpoints from which pixels are worth counting.
//
// The estimate is the patch's area on the screen, times the share of it where the back surface wins. That happens by a
// tie, where both depths round to one stored value, or by noise, where snapping shifts one surface past the other.
import { stepAt } from '../depth/steps'
import type { Patch } from './patches'
import { FOCAL_PIXELS, SCREEN, snapErrorAt, type Viewing } from './viewing'

/** A distance to look from, with the length of the depth buffer's step there. */
export interface DistanceStep {
  distance: number
  depthStep: number
}

/** Estimates are capped at this. More of the screen is no worse to look at, and loses the surroundings. */
export const MAX_ESTIMATED_PIXELS = (SCREEN.width * SCREEN.height) / 8
/** Wrong pixels in a narrower band than this are a thin line, which looks like any other edge. */
const THIN_LINE_PIXELS = 3
/** The share of a pixel that each wrong pixel of a thin line counts for. */
export const THIN_LINE_WEIGHT = 0.15
/** Snapping usually shifts a surface by this share of the most that it can. */
const TYPICAL_SNAP_SHARE = 0.4
/** The number of distance steps is capped at one more than this. */
const MAX_INTERVALS = 40

export function distanceStepAt({ mapping }: Viewing, distance: number): DistanceStep {
  return { distance, depthStep: stepAt(mapping, distance) }
}

/**
 * Lists the distances to try, from the farthest to the nearest, two to each halving. They keep a little clear of the
 * near and far planes. The list is empty if no player can see the model from between those.
 */
export function listDistanceSteps(viewing: Viewing): DistanceStep[] {
  const nearest = Math.max(viewing.nearest, 1.2 * viewing.mapping.near)
  const farthest = Math.min(0.995 * viewing.farthest, 0.95 * viewing.mapping.far)
  const intervals = Math.min(MAX_INTERVALS, Math.ceil(2 * Math.log2(farthest / nearest)))
  if (!(intervals > 0)) return nearest <= viewing.farthest ? [distanceStepAt(viewing, nearest)] : []
  return Array.from({ length: intervals + 1 }, (_, i) =>
    distanceStepAt(viewing, farthest * (nearest / farthest) ** (i / intervals)),
  )
}

/**
 * The chance that an error of up to `maxError` closes a gap, which is 1 − gap / maxError where that is positive. It is
 * averaged over gaps that are spread evenly from `minGap` to `maxGap`.
 */
function chanceOfClosing(minGap: number, maxGap: number, maxError: number): number {
  if (minGap >= maxError) return 0
  const shareInRange = maxGap > maxError ? (maxError - minGap) / (maxGap - minGap) : 1
  const meanGapInRange = (minGap + Math.min(maxGap, maxError)) / 2
  return (1 - meanGapInRange / maxError) * shareInRange
}

/** Estimates a patch's wrong pixels in a frame. `cosine` is that of the angle between the view and its normal. */
export function estimateWrongPixels(patch: Patch, { distance, depthStep }: DistanceStep, cosine: number): number {
  const { minGap, maxGap, kind, slope, transformError, backWinsTies } = patch
  const pixelsPerUnit = FOCAL_PIXELS / distance
  // Gaps are measured along the normal, so the depth step and the noise are too.
  const stepAlongNormal = depthStep * cosine
  const sine = Math.sqrt(1 - cosine * cosine)
  const noise = TYPICAL_SNAP_SHARE * snapErrorAt(distance) * sine + stepAlongNormal / 50

  // Noise goes the wrong way half of the time, and shows only where it changes the stored value.
  const chanceOfNewValue = Math.min(1, noise / stepAlongNormal)
  const shareByNoise = (chanceOfClosing(minGap, maxGap + transformError, noise) * chanceOfNewValue) / 2
  // Coplanar surfaces tie in every frame, with the same winner, so their ties do not flicker.
  const shareByTies = kind !== 'coplanar' && backWinsTies ? chanceOfClosing(minGap, maxGap, stepAlongNormal) : 0
  const bandPixels = kind === 'crossing' ? (2 * Math.max(stepAlongNormal, noise) * pixelsPerUnit) / slope : Infinity
  const wrongShare = Math.max(shareByNoise, shareByTies) * (bandPixels < THIN_LINE_PIXELS ? THIN_LINE_WEIGHT : 1)
  return Math.min(patch.area * cosine * pixelsPerUnit * pixelsPerUnit, MAX_ESTIMATED_PIXELS) * wrongShare
}
