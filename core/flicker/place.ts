import type { Box } from '../math/box'
import type { Vec3 } from '../math/vec3'
import type { OverlapMarks } from '../overlaps/overlap'

/** `coplanar`: no gap but rounding. `precision`: a real gap. `crossing`: the surfaces meet at a shallow angle. */
export type PlaceKind = 'coplanar' | 'precision' | 'crossing'

/** Some triangles of a part, and the side of them that is seen: 1 for their fronts, −1 for their backs. */
export interface PartFaces {
  part: number
  side: number
  triangles: Uint32Array
}

/** One of the two surfaces at a place. */
export interface PlaceLayer {
  part: number
  node: number
  name: string
  material: string
  /** At every spot of the place. */
  faces: PartFaces[]
  /** The other layer lies over or under all of those. */
  isCovered: boolean
  isOpaque: boolean
  /** It is seen from behind, as its material is two-sided. */
  showsBacks: boolean
}

/** What limits the cures of a place. */
export interface CureLimits {
  /** Across the narrowest way of its narrowest spot. */
  width: number
  /** How far out the next layer over the front one is, or infinity. */
  clearanceAbove: number
  /** How far over the back layer the highest one between the two is, or 0. */
  topLayerBetween: number
  /** No view of it is longer than this. It is infinite in the open. */
  maxViewDistance: number
}

/** A patch of the model where a player would see the wrong surface, in one target. All is in world space. */
export interface Place {
  /** The one in front, and then the one that shows through it. */
  layers: [PlaceLayer, PlaceLayer]
  kind: PlaceKind
  /** What the witness looks at, and the way that the surface faces there. */
  point: Vec3
  normal: Vec3
  /** Of the spot that the witness looks at, and of each separate spot that has this same fault. */
  spotBounds: Box
  spotBoxes: Box[]
  area: number
  cureLimits: CureLimits
  /** Zero unless its kind is `precision`. */
  gap: number
  /** Of all its spots. */
  minGap: number
  /** How steeply a crossing's surfaces lean against each other. */
  slope: number
  safeDistance: number
  witness: { eye: Vec3; target: Vec3 }
  /** How far from the point the line to the witness is open. */
  clearance: number
  /** How many go visibly wrong in a frame from the witness, and their mean colour difference as CIE76 ΔE. */
  pixels: number
  contrast: number
  /** Pixels and contrast as one figure, to rank by. */
  score: number
  marks: OverlapMarks
}

/** Why no player sees an overlap. */
export const DISMISSAL_REASONS = {
  alike: 'Both surfaces have the same colour there',
  clear: 'One surface is cut out there, or both have the same colour',
  near: 'Never seen from far enough to flicker',
  hidden: 'Buried, or behind another surface',
  small: 'A few pixels at most',
  below: 'Seen only from below the ground',
  tie: 'A tie whose winner never changes',
} as const
export type DismissalReason = keyof typeof DISMISSAL_REASONS

export interface Dismissal {
  parts: [number, number]
  nodes: [number, number]
  names: [string, string]
  isCoplanar: boolean
  point: Vec3
  reason: DismissalReason
}

/** What one target makes of a model. */
export interface Verdict {
  /** Worst first. */
  places: Place[]
  dismissed: Dismissal[]
  /** False if a limit cut the work short. */
  complete: boolean
}

/** The same for a pair of nodes in either order. Coplanar faces are told from those with a gap, as overlaps tell them. */
export const pairKey = (a: number, b: number, isCoplanar: boolean): string =>
  `${Math.min(a, b)} ${Math.max(a, b)} ${isCoplanar}`
