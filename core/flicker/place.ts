// What the flicker finder reports. Positions are in world space, and lengths and areas in the model's units.
import type { Box } from '../math/box'
import type { Vec3 } from '../math/vec3'
import type { OverlapMarks } from '../overlaps/overlap'

/** `coplanar`: no gap but rounding. `precision`: a real gap. `crossing`: the surfaces meet at a shallow angle. */
export type PlaceKind = 'coplanar' | 'precision' | 'crossing'

/** Some triangles of a part, all seen from one side. */
export interface PartFaces {
  part: number
  /** 1 if their fronts are seen, and −1 if their backs are. */
  side: number
  triangles: Uint32Array
}

/** One of the two surfaces that fight at a place. */
export interface PlaceLayer {
  /** The part at the spot that the witness looks at. */
  part: number
  /** That part's node, its name, and the name of its material. */
  node: number
  name: string
  material: string
  /** The triangles that fight, at all the spots of the place. They may belong to other parts too. */
  faces: PartFaces[]
  /** Whether the other layer lies over or under nearly all the area of `faces`. */
  isCovered: boolean
  isOpaque: boolean
  /** Whether the layer is seen from behind, as it can be when its material is not single-sided. */
  showsBacks: boolean
}

/** The measures of a place's surroundings that limit which cures would work. */
export interface CureLimits {
  /** The width of the place's narrowest spot, in its narrowest direction. */
  width: number
  /** The distance from the front layer to the next surface over it, or infinity if there is none. */
  clearanceAbove: number
  /** The height, over the back layer, of the highest surface between the two layers, or 0 if there is none. */
  topLayerBetween: number
  /** The greatest distance from which the place can be seen. It is infinite in the open. */
  maxViewDistance: number
}

/**
 * An area of the model where a player would see the wrong surface, in one target. It is made of one or more spots:
 * separate stretches that have the same fault.
 */
export interface Place {
  /** The layer in front, and then the one that shows through it. */
  layers: [PlaceLayer, PlaceLayer]
  kind: PlaceKind
  /** The point that the witness looks at, and the surface's unit normal there, on the side that is seen. */
  point: Vec3
  normal: Vec3
  /** The bounds of the spot that the witness looks at. */
  spotBounds: Box
  /** The bounds of each spot, slightly padded. */
  spotBoxes: Box[]
  /** The area of all the spots. */
  area: number
  cureLimits: CureLimits
  /** The gap at the spot that the witness looks at. It is zero unless the kind is `precision`. */
  gap: number
  /** The smallest gap of any spot of this kind. */
  minGap: number
  /** The tangent of the angle at which the surfaces cross. It is zero unless the kind is `crossing`. */
  slope: number
  /** The distance up to which the place does not flicker. */
  safeDistance: number
  /** A player's view in which the flicker shows. */
  witness: { eye: Vec3; target: Vec3 }
  /** How far a camera can go from `point` towards the witness, and beyond, with nothing in the way. */
  clearance: number
  /** How many pixels go visibly wrong in a frame from the witness. */
  pixels: number
  /** The mean colour difference of those pixels, as CIE76 ΔE. */
  contrast: number
  /** The figure that places are ranked by, which grows with `pixels` and `contrast`. */
  score: number
  marks: OverlapMarks
}

/** The reasons why no player sees an overlap, as they are shown. */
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

/** An overlap that is close enough to fight, but that no player sees. */
export interface Dismissal {
  parts: [number, number]
  nodes: [number, number]
  names: [string, string]
  isCoplanar: boolean
  /** A point on the overlap. */
  point: Vec3
  reason: DismissalReason
}

/** The result of judging a model in one target. */
export interface Verdict {
  /** The places, worst first. */
  places: Place[]
  dismissed: Dismissal[]
  /** False if a limit cut the work short. */
  complete: boolean
}

/**
 * A key for two nodes, or two parts, in either order. Coplanar faces get another key than those with a gap, just as
 * they make another overlap.
 */
export const pairKey = (a: number, b: number, isCoplanar: boolean): string =>
  `${Math.min(a, b)} ${Math.max(a, b)} ${isCoplanar}`
