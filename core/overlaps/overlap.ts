import type { Box } from '../math/box'
import type { Vec3 } from '../math/vec3'

/** `coplanar`: the gap is within the rounding of the coordinates. `precision`: there is a real gap. */
export type OverlapKind = 'coplanar' | 'precision'

/** Area that flickers once a depth step is longer than its gap. */
export interface GapLayer {
  gap: number
  area: number
}

/** Triangles that cover an overlap. Each corner is x, y, z from `origin`, and the gap there. */
export interface OverlapMarks {
  origin: Vec3
  corners: Float32Array
}

/** Where two parts lie close over each other. It is a fact of the model, whatever the camera and the depth set-up. */
export interface Overlap {
  /** Indices of the scene's parts, the smaller first. They may be the same. */
  parts: [number, number]
  names: [string, string]
  kind: OverlapKind
  /** Both have the same untextured material, so the flicker may hardly show. */
  looksAlike: boolean
  /** The least gap of any layer. */
  gap: number
  layers: GapLayer[]
  /** Its largest piece that is open to view, with the direction to see it from. In world space, as is `bounds`. */
  spot: { point: Vec3; normal: Vec3; size: number }
  bounds: Box
  marks: OverlapMarks
}

export interface OverlapSearchResult {
  overlaps: Overlap[]
  /** Gaps up to this were searched. It is less than was asked for where a crowded model would have taken too long. */
  searchedGap: number
  /** The search stopped at a limit, so there may be more. */
  isTruncated: boolean
}

/** The share of the model's diagonal that is searched. Wider gaps are the model's shape, not faults in it. */
export const DEFAULT_MAX_GAP_SHARE = 0.02
