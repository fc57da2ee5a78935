// A quick estimate of the pixels that a patch gets wrong, by which the few views worth counting are chosen.
import { stepAt } from '../depth/steps'
import type { Patch } from './patches'
import { FOCAL_PIXELS, SCREEN, snapErrorAt, type Viewing } from './viewing'

/** A distance to look from, with the depth step there. */
export interface DistanceStep {
  distance: number
  step: number
}

/** More of the screen than this is no worse to look at, and loses the surroundings. */
export const MAX_PIXELS = (SCREEN.width * SCREEN.height) / 8
/** Narrower than this, wrong pixels are a line, which looks like any other edge. */
export const PATCH_PIXELS = 3
/** What the pixels of such a line count for. */
export const LINE_WEIGHT = 0.15
/** Of the most that snapping can move a surface, this much is usual. */
const USUAL_SNAP = 0.4

export const distanceStepAt = ({ mapping }: Viewing, distance: number): DistanceStep => ({
  distance,
  step: stepAt(mapping, distance),
})

/** From the farthest view to the nearest, two to each halving. */
export function listDistanceSteps(viewing: Viewing): DistanceStep[] {
  const nearest = Math.max(viewing.nearest, 1.2 * viewing.mapping.near)
  const farthest = Math.min(0.995 * viewing.farthest, 0.95 * viewing.mapping.far)
  const count = Math.min(40, Math.ceil(2 * Math.log2(farthest / nearest)))
  if (!(count > 0)) return nearest <= viewing.farthest ? [distanceStepAt(viewing, nearest)] : []
  return Array.from({ length: count + 1 }, (_, i) =>
    distanceStepAt(viewing, farthest * (nearest / farthest) ** (i / count)),
  )
}

/** The mean of 1 − gap / limit, where that is positive, over gaps spread evenly between two. */
function shareWithin(least: number, widest: number, limit: number): number {
  if (least >= limit) return 0
  const end = Math.min(widest, limit)
  return (1 - (least + end) / 2 / limit) * (widest > limit ? (limit - least) / (widest - least) : 1)
}

/** From a direction whose angle to the surface's normal has the cosine `facing`. */
export function estimateWrongPixels(patch: Patch, { distance, step }: DistanceStep, facing: number): number {
  const { minGap: leastGap, maxGap: widestGap, kind, slope, drift, losesTies } = patch
  const scale = FOCAL_PIXELS / distance
  const across = step * facing
  const noise = USUAL_SNAP * snapErrorAt(distance) * Math.sqrt(1 - facing * facing) + across / 50
  const byNoise = (shareWithin(leastGap, widestGap + drift, noise) * Math.min(1, noise / across)) / 2
  const byTies = kind !== 'coplanar' && losesTies ? shareWithin(leastGap, widestGap, across) : 0
  const width = kind === 'crossing' ? (2 * Math.max(across, noise) * scale) / slope : Infinity
  const share = Math.max(byNoise, byTies) * (width < PATCH_PIXELS ? LINE_WEIGHT : 1)
  return Math.min(patch.area * facing * scale * scale, MAX_PIXELS) * share
}
