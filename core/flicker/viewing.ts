// The player's screen, and what a depth buffer can tell apart on it.
import type { DepthMapping } from '../depth/setup'
import { longestStep, safeDistance } from '../depth/steps'
import { toRadians } from '../math/scalar'
import type { Vec3 } from '../math/vec3'

export const SCREEN = { width: 1920, height: 1080, fovYDegrees: 60 } as const
/** The pixels that one unit covers from one unit away. */
export const FOCAL_PIXELS = SCREEN.height / 2 / Math.tan(toRadians(SCREEN.fovYDegrees) / 2)
/** A rasteriser snaps corners to this many places across a pixel. */
export const SUBPIXELS = 256

/** How one target sees a model. Lengths are in the model's units. */
export interface Viewing {
  mapping: DepthMapping
  nearest: number
  /** No farther than the far plane. */
  farthest: number
  up: Vec3
}

/** How far snapping can move a slanted surface at a distance, however fine the depth buffer is. */
export const snapErrorAt = (distance: number): number => distance / FOCAL_PIXELS / SUBPIXELS

/** The least gap that holds all the way out to the farthest view. */
export const minSafeGap = ({ mapping, farthest }: Viewing): number =>
  Math.max(longestStep(mapping, farthest), snapErrorAt(farthest))

/** Up to where a gap holds. */
export const maxSafeDistance = (mapping: DepthMapping, gap: number): number =>
  Math.min(safeDistance(mapping, gap), gap / snapErrorAt(1))
