// What the overlap search finds. Lengths and areas are in the model's units. See search.ts for the method.
import type { Box } from '../math/box'
import type { Vec3 } from '../math/vec3'

/** `coplanar`: the gap is within the rounding of the coordinates. `precision`: there is a real gap. */
export type OverlapKind = 'coplanar' | 'precision'

/** The area of an overlap that has about one gap. That area flickers once a depth step is longer than the gap. */
export interface GapLayer {
  gap: number
  area: number
}

/** The triangles that cover an overlap, with which it is marked on the model. */
export interface OverlapMarks {
  /** The point in world space from which the corners are measured. */
  origin: Vec3
  /** Three corners for each triangle, and four numbers for each corner: x, y, z, and the gap there. */
  corners: Float32Array
}

export const FLOATS_PER_MARK_CORNER = 4
export const FLOATS_PER_MARK = 3 * FLOATS_PER_MARK_CORNER

/** Where two parts lie close over each other. It is a fact of the model, whatever the camera and the depth set-up. */
export interface Overlap {
  /** Indices of the scene's parts, the smaller part first. They are equal where a part overlaps itself. */
  parts: [number, number]
  names: [string, string]
  kind: OverlapKind
  /** Whether both surfaces have the same untextured material, so that the flicker may hardly show. */
  looksAlike: boolean
  /** The smallest gap of any layer. */
  gap: number
  /** The overlap's area by gap, closest first. */
  layers: GapLayer[]
  /**
   * A point to show the overlap by, in world space: the middle of its largest exposed triangle among those with the
   * closest gap. `normal` points to the side from which it is seen, and `size` is the square root of its area.
   */
  spot: { point: Vec3; normal: Vec3; size: number }
  /** The overlap's bounds in world space. */
  bounds: Box
  marks: OverlapMarks
}

export interface OverlapSearchResult {
  overlaps: Overlap[]
  /** The widest gap that was searched. In a crowded model, it may be less than was asked for, to save time. */
  searchedGap: number
  /** Whether the search stopped at a limit, so that there may be more overlaps. */
  isTruncated: boolean
}

/** Gaps are searched up to this share of the model's diagonal. Wider ones are the model's shape, not faults in it. */
export const DEFAULT_MAX_GAP_SHARE = 0.02
