// The player's screen, and which gaps a GPU can tell apart on it. Two things limit that: the depth buffer's step, and
// the rasteriser's snapping of corners to a subpixel grid, which shifts a slanted surface in depth.
import type { DepthMapping } from '../depth/setup'
import { longestStep, safeDistance } from '../depth/steps'
import { toRadians } from '../math/scalar'
import type { Vec3 } from '../math/vec3'

export const SCREEN = { width: 1920, height: 1080, fovYDegrees: 60 } as const
/** The screen's focal length: the pixels that one unit covers from one unit away. */
export const FOCAL_PIXELS = SCREEN.height / 2 / Math.tan(toRadians(SCREEN.fovYDegrees) / 2)
/** A rasteriser snaps corners to this many positions across a pixel. */
export const SUBPIXELS = 256

/** How the players of one target see a model. Lengths are in the model's units. */
export interface Viewing {
  mapping: DepthMapping
  /** How near players get. */
  nearest: number
  /** How far players get, up to the far plane. */
  farthest: number
  /** The unit vector that points up. */
  up: Vec3
}

/** How far snapping can shift a slanted surface at a distance, however fine the depth buffer is. */
export const snapErrorAt = (distance: number): number => distance / FOCAL_PIXELS / SUBPIXELS

/** The smallest gap that does not flicker from any distance up to the farthest. */
export const minSafeGap = ({ mapping, farthest }: Viewing): number =>
  Math.max(longestStep(mapping, farthest), snapErrorAt(farthest))

/** The distance up to which a gap does not flicker, whether by the depth step or by snapping. */
export const maxSafeDistance = (mapping: DepthMapping, gap: number): number =>
  Math.min(safeDistance(mapping, gap), gap / snapErrorAt(1))
