// Stage 5 of the finder: looks for the views of a spot that a player could have, and from which it would look worst.
//
// A few points of the spot are tried. From each, directions over the hemisphere are ranked by the estimate of wrong
// pixels, and are then traced, best first, to learn how far an eye can go. player-positions.ts says whether a player
// can be there. Everything is in local space.
import { clamp, toRadians } from '../math/scalar'
import { addScaled, distance, dot, normalize, scale, type Vec3 } from '../math/vec3'
import { perpendicularAxes } from '../spatial/ray-caster'
import type { Patch, PatchClipper } from './patches'
import { distanceStepAt, estimateWrongPixels, MAX_ESTIMATED_PIXELS, type DistanceStep } from './pixel-estimate'
import type { DismissalReason } from './place'
import { PlayerPositions } from './player-positions'
import { samplePatches, type PatchSample, type Spot } from './spots'
import { FOCAL_PIXELS, type Viewing } from './viewing'
import type { Visibility } from './visibility'

/** A player's view, from `eye`, of a point on one patch of a spot. */
export interface Viewpoint {
  spot: Spot
  patch: Patch
  point: Vec3
  eye: Vec3
  /** How far a camera can go from the point, along the line to the eye, with nothing in the way. */
  clearance: number
  estimatedPixels: number
}

/** What the search has learnt of a spot, which gives the reason if it finds no viewpoint. */
interface Evidence {
  /** A player can see the spot from a distance at which it is estimated to flicker. */
  isSeenFlickering: boolean
  /** A player can see it along a line that is too short for that. */
  isSeenFromNear: boolean
  /** A downward line from it is open all the way out, whether or not there is a floor to stand on. */
  isOpenFromBelow: boolean
}

/** The directions to try lie on rings round the normal. */
const RINGS = [
  { tiltDegrees: 2, count: 1 },
  { tiltDegrees: 22, count: 4 },
  { tiltDegrees: 45, count: 6 },
  { tiltDegrees: 66, count: 7 },
  { tiltDegrees: 80, count: 7 },
]
/** Each set of directions is turned from the last by about the golden angle, so that no two sets are alike. */
const TURN_PER_SET_RADIANS = 2.4
/** The sine of the slight downward look that is used for a level one. */
const LEVEL_SINE = 0.02
/** A view whose angle to the normal has a smaller cosine, beyond 83°, only grazes the surface. */
const MIN_VIEW_COSINE = 0.12
/** A nearer distance must be this many times worse. From farther off, flicker depends less on how a driver rounds. */
const MIN_GAIN_FOR_NEARER = 1.35
/** Another direction is traced only if its estimate is this many times the best so far. */
const MIN_GAIN_FOR_DIRECTION = 1.2
const MAX_POINTS_PER_SPOT = 8
const MAX_ESTIMATED_PATCHES = 40
/** Only the patches within this radius of the middle of the screen count towards a view. */
const CENTRAL_RADIUS_PIXELS = 300
/** Cosines are rounded to this many levels, so that directions can share their estimates. */
const COSINE_LEVELS = 16

/**
 * Lists unit directions from a surface towards an eye. Each that points below the horizon is also listed raised to
 * level, since a view from there needs no floor. A different `setIndex` gives different directions.
 */
export function listViewDirections(normal: Vec3, up: Vec3, setIndex: number): Vec3[] {
  const [tangent, bitangent] = perpendicularAxes(normal)
  const directions: Vec3[] = []
  for (const [ring, { tiltDegrees, count }] of RINGS.entries()) {
    const tilt = toRadians(tiltDegrees)
    for (let i = 0; i < count; i++) {
      const azimuth = TURN_PER_SET_RADIANS * setIndex + ring + (2 * Math.PI * i) / count
      const sideways = addScaled(scale(tangent, Math.cos(azimuth)), bitangent, Math.sin(azimuth))
      const direction = addScaled(scale(normal, Math.cos(tilt)), sideways, Math.sin(tilt))
      const rise = dot(direction, up)
      if (rise < 0) directions.push(normalize(addScaled(direction, up, LEVEL_SINE - rise)))
      directions.push(direction)
    }
  }
  return directions.filter((direction) => dot(direction, normal) >= MIN_VIEW_COSINE)
}

/** Estimates the wrong pixels of a whole spot, in views that are centred on one point of one of its patches. */
class ViewEstimator {
  /** The distance from the point to each sampled patch. */
  private readonly offsets: number[]
  private readonly estimatesByCosine = new Map<number, number[]>()

  constructor(
    private readonly samples: readonly PatchSample[],
    private readonly distanceSteps: readonly DistanceStep[],
    private readonly patch: Patch,
    point: Vec3,
  ) {
    this.offsets = samples.map((sample) => (sample.patch === patch ? 0 : distance(sample.patch.centre, point)))
  }

  /** The estimate from one distance. `cosine` is that of the angle between the view and the normal. */
  at(step: DistanceStep, cosine: number): number {
    const { samples, offsets } = this
    let pixels = 0
    for (let i = 0; i < samples.length; i++) {
      const isCentral = offsets[i] * FOCAL_PIXELS <= CENTRAL_RADIUS_PIXELS * step.distance
      if (isCentral) pixels += samples[i].weight * estimateWrongPixels(samples[i].patch, step, cosine)
    }
    return Math.min(pixels, MAX_ESTIMATED_PIXELS)
  }

  /** The estimate from each of the distance steps, in a unit direction. */
  along(direction: Vec3): number[] {
    const cosine = Math.max(1, Math.round(COSINE_LEVELS * dot(direction, this.patch.normal))) / COSINE_LEVELS
    const estimates = this.estimatesByCosine.get(cosine) ?? this.distanceSteps.map((step) => this.at(step, cosine))
    this.estimatesByCosine.set(cosine, estimates)
    return estimates
  }
}

/** Of some distances, farthest first, returns the one within `clearance` that looks worst. Null if none has flicker. */
function pickWorstDistance(
  steps: readonly DistanceStep[],
  estimates: readonly number[],
  clearance: number,
): { distance: number; pixels: number } | null {
  let worst: { distance: number; pixels: number } | null = null
  for (const [i, { distance }] of steps.entries()) {
    const pixelsToBeat: number = MIN_GAIN_FOR_NEARER * (worst?.pixels ?? 0)
    if (distance < clearance && estimates[i] > pixelsToBeat) worst = { distance, pixels: estimates[i] }
  }
  return worst
}

export class ViewpointSearch {
  private readonly players: PlayerPositions

  constructor(
    private readonly visibility: Visibility,
    private readonly patchClipper: PatchClipper,
    private readonly viewing: Viewing,
    /** The distances to try, farthest first. There must be at least one. */
    private readonly distanceSteps: readonly DistanceStep[],
    metresPerUnit: number,
  ) {
    this.players = new PlayerPositions(visibility, viewing, metresPerUnit)
  }

  /** Returns up to `maxCount` viewpoints with an estimate of `minPixels` or more, best first, or why there is none. */
  find(spot: Spot, maxCount: number, minPixels: number): Viewpoint[] | DismissalReason {
    const samples = samplePatches(spot, MAX_ESTIMATED_PATCHES)
    // The higher a spot's score, the more points of it are tried before it is given up.
    const attempts = clamp(Math.round(Math.log2(spot.score / 8)), 1, MAX_POINTS_PER_SPOT)
    const patchesToTry = samplePatches(spot, attempts)
    const evidence = { isSeenFlickering: false, isSeenFromNear: false, isOpenFromBelow: false }
    const viewpoints: Viewpoint[] = []
    for (let attempt = 0; attempt < attempts && viewpoints.length < maxCount; attempt++) {
      const { patch } = patchesToTry[attempt % patchesToTry.length]
      const point = this.pointInPatch(patch, Math.floor(attempt / patchesToTry.length))
      const viewpoint = this.findBestView({ spot, patch, point }, samples, attempt, evidence)
      if (viewpoint && viewpoint.estimatedPixels >= minPixels) viewpoints.push(viewpoint)
    }
    if (viewpoints.length > 0) return viewpoints.sort((a, b) => b.estimatedPixels - a.estimatedPixels)
    if (evidence.isSeenFlickering) return 'small'
    if (evidence.isOpenFromBelow) return 'below'
    return evidence.isSeenFromNear ? 'near' : 'hidden'
  }

  /** In round 0 this is a patch's centre, and after that a point towards each of its corners in turn. */
  private pointInPatch(patch: Patch, round: number): Vec3 {
    // A crossing flickers along its line of intersection, so it is narrowed to where its gap is small.
    const narrowed = patch.kind === 'crossing' ? this.patchClipper.clip(patch.pair, patch.maxGap / 4) : null
    const { centre, corners } = narrowed ?? patch
    return round === 0 ? centre : addScaled(scale(centre, 0.3), corners[round % corners.length], 0.7)
  }

  /** Returns the player's view of one point that has the highest estimate, and adds what it learns to `evidence`. */
  private findBestView(
    subject: Pick<Viewpoint, 'spot' | 'patch' | 'point'>,
    samples: readonly PatchSample[],
    attempt: number,
    evidence: Evidence,
  ): Viewpoint | null {
    const { visibility, viewing, distanceSteps, players } = this
    const { patch, point } = subject
    const farthest = distanceSteps[0].distance
    const nearest = distanceSteps[distanceSteps.length - 1].distance
    const estimator = new ViewEstimator(samples, distanceSteps, patch, point)
    const candidates = listViewDirections(patch.normal, viewing.up, attempt)
      .map((direction) => ({ direction, maxEstimate: Math.max(...estimator.along(direction)) }))
      .sort((a, b) => b.maxEstimate - a.maxEstimate)

    const rayStart = visibility.offsetFromSurface(point, patch.normal)
    let best: Viewpoint | null = null
    let hasTriedNearView = false
    for (const { direction, maxEstimate } of candidates) {
      if (maxEstimate <= MIN_GAIN_FOR_DIRECTION * (best?.estimatedPixels ?? 0)) break
      const looksUp = dot(direction, viewing.up) < 0
      const clearance = visibility.clearance(rayStart, direction, 1.02 * farthest, looksUp)
      if (clearance < nearest) continue

      let steps = distanceSteps
      let estimates = estimator.along(direction)
      if (looksUp) {
        evidence.isOpenFromBelow ||= clearance > farthest
        const onFoot = players.findDistanceOnFoot(rayStart, direction, clearance, { nearest, farthest })
        steps = onFoot === null ? [] : [distanceStepAt(viewing, onFoot)]
        estimates = steps.map((step) => estimator.at(step, dot(direction, patch.normal)))
      }
      const worst = pickWorstDistance(steps, estimates, clearance)
      if (!worst) {
        // This only chooses the reason for a dismissal, so one look from each point is enough.
        if (!looksUp && !hasTriedNearView) {
          hasTriedNearView = true
          evidence.isSeenFromNear ||= players.canLookFrom(addScaled(point, direction, clearance / 2), direction)
        }
        continue
      }

      const eye = addScaled(point, direction, worst.distance)
      if (!players.canLookFrom(eye, direction)) continue
      evidence.isSeenFlickering = true
      if (worst.pixels > (best?.estimatedPixels ?? 0)) {
        best = { ...subject, eye, clearance: Math.max(0.9 * clearance, worst.distance), estimatedPixels: worst.pixels }
      }
    }
    return best
  }
}
