// Looks for the views of a spot that a player could have, and from which it would look worst.
import { clamp, toRadians } from '../math/scalar'
import { addScaled, distance, dot, normalize, scale, type Vec3 } from '../math/vec3'
import { perpendicularAxes } from '../spatial/ray-caster'
import type { Patch, PatchClipper } from './patches'
import { distanceStepAt, estimateWrongPixels, MAX_PIXELS, type DistanceStep } from './pixel-estimate'
import type { DismissalReason } from './place'
import type { Spot } from './spots'
import { FOCAL_PIXELS, type Viewing } from './viewing'
import type { Visibility } from './visibility'

/** In local space. */
export interface Viewpoint {
  spot: Spot
  patch: Patch
  point: Vec3
  eye: Vec3
  /** How far from the point a camera can go along the same line. */
  clearance: number
  /** The wrong pixels that are forecast. */
  pixels: number
}

/** In metres: a walking player's eye is within these heights over a floor, and is best at the middle one. */
const EYE_HEIGHTS = [1.05, 1.6, 2.15]
/** How much a floor faces up, at least. */
const WALKABLE = 0.72
/** Angles from the normal, each with the number of directions round it. */
const RINGS = [
  [2, 1],
  [22, 4],
  [45, 6],
  [66, 7],
  [80, 7],
]
/** The sine of the slight downward look that stands in for a level one. */
const LEVEL = 0.02
const MIN_FACING = 0.12
/** A nearer view must be this much worse. From farther off, flicker depends less on how a driver rounds. */
const NEARER_IF = 1.35
const MAX_ANCHORS = 8
const MAX_FORECAST = 40
/** In pixels: what lies this near the middle of the screen counts towards a view. */
const MIDDLE = 300

interface Share {
  patch: Patch
  /** How many patches it stands for. */
  weight: number
}

/** Patches drawn evenly by their promise. */
export function samplePatches({ patches, patchScores: promises, score: promise }: Spot, count: number): Share[] {
  if (patches.length <= count) return patches.map((patch) => ({ patch, weight: 1 }))
  const spacing = promise / count
  let owed = spacing / 2
  return patches.flatMap((patch, i) => {
    const times = Math.floor((owed += promises[i]) / spacing)
    owed -= times * spacing
    return times > 0 ? { patch, weight: (times * spacing) / promises[i] } : []
  })
}

/** Those that would look up from under the point come a second time, raised to level. */
export function listViewDirections(normal: Vec3, up: Vec3, turn: number): Vec3[] {
  const [across, along] = perpendicularAxes(normal)
  return RINGS.flatMap(([degrees, count], ring) =>
    Array.from({ length: count }, (_, i): Vec3[] => {
      const angle = turn + ring + (2 * Math.PI * i) / count
      const aside = addScaled(scale(across, Math.cos(angle)), along, Math.sin(angle))
      const direction = addScaled(scale(normal, Math.cos(toRadians(degrees))), aside, Math.sin(toRadians(degrees)))
      const rise = dot(direction, up)
      return rise >= 0 ? [direction] : [normalize(addScaled(direction, up, LEVEL - rise)), direction]
    }).flat(),
  ).filter((direction) => dot(direction, normal) >= MIN_FACING)
}

export class ViewpointSearch {
  constructor(
    private readonly sight: Visibility,
    private readonly cutter: PatchClipper,
    private readonly viewing: Viewing,
    private readonly ladder: readonly DistanceStep[],
    private readonly metresPerUnit: number,
  ) {}

  /** Up to `wanted`, the best first. Without any, the reason. */
  lookouts(spot: Spot, wanted: number, leastPixels: number): Viewpoint[] | DismissalReason {
    const shares = samplePatches(spot, MAX_FORECAST)
    // The more that it promises, the more points of it are tried before it is given up.
    const tries = clamp(Math.round(Math.log2(spot.score / 8)), 1, MAX_ANCHORS)
    const anchors = samplePatches(spot, tries)
    const found: Viewpoint[] = []
    const seen = { isOpen: false, isOnlyBelow: true, isOpenNearby: false }
    for (let i = 0; i < tries && found.length < wanted; i++) {
      const { patch } = anchors[i % anchors.length]
      const lookout = this.bestView(spot, patch, this.pointIn(patch, Math.floor(i / anchors.length)), shares, i, seen)
      if (lookout && lookout.pixels >= leastPixels) found.push(lookout)
    }
    if (found.length > 0) return found.sort((a, b) => b.pixels - a.pixels)
    if (!seen.isOpen) return seen.isOpenNearby ? 'near' : 'hidden'
    return seen.isOnlyBelow ? 'below' : 'small'
  }

  /** Its middle, where its gap is narrow; after that, towards each of its corners in turn. */
  private pointIn(patch: Patch, round: number): Vec3 {
    const narrow = patch.kind === 'crossing' ? this.cutter.cut(patch.contact, patch.maxGap / 4) : null
    const { middle, corners } = narrow ?? patch
    return round === 0 ? middle : addScaled(scale(middle, 0.3), corners[round % corners.length], 0.7)
  }

  private bestView(
    spot: Spot,
    patch: Patch,
    point: Vec3,
    shares: readonly Share[],
    turn: number,
    seen: { isOpen: boolean; isOnlyBelow: boolean; isOpenNearby: boolean },
  ): Viewpoint | null {
    const { sight, viewing, ladder } = this
    const offsets = shares.map((each) => (each.patch === patch ? 0 : distance(each.patch.middle, point)))
    const expected = (rung: DistanceStep, facing: number): number => {
      let sum = 0
      for (let i = 0; i < shares.length; i++)
        if (offsets[i] * FOCAL_PIXELS <= MIDDLE * rung.distance)
          sum += shares[i].weight * estimateWrongPixels(shares[i].patch, rung, facing)
      return Math.min(sum, MAX_PIXELS)
    }
    const hopes = new Map<number, number[]>()
    const hopesAt = (direction: Vec3): number[] => {
      const facing = Math.max(1, Math.round(16 * dot(direction, patch.normal))) / 16
      if (!hopes.has(facing))
        hopes.set(
          facing,
          ladder.map((rung) => expected(rung, facing)),
        )
      return hopes.get(facing) ?? []
    }
    const ranked = listViewDirections(patch.normal, viewing.up, 2.4 * turn)
      .map((direction) => ({ direction, hope: Math.max(...hopesAt(direction)) }))
      .sort((a, b) => b.hope - a.hope)

    const lifted = addScaled(point, patch.normal, 2 * sight.touching)
    let best: Viewpoint | null = null
    let nearLooks = 0
    for (const { direction, hope } of ranked) {
      if (hope <= 1.2 * (best?.pixels ?? 0)) break
      const isUpward = dot(direction, viewing.up) < 0
      const room = sight.clearance(lifted, direction, 1.02 * ladder[0].distance, isUpward)
      if (room < ladder[ladder.length - 1].distance) continue
      const rungs = isUpward ? this.onFoot(lifted, direction, room) : ladder
      const pixels = isUpward ? rungs.map((rung) => expected(rung, dot(direction, patch.normal))) : hopesAt(direction)
      const pick = rungs.reduce(
        (top, { distance }, i) => (distance < room && pixels[i] > NEARER_IF * (pixels[top] ?? 0) ? i : top),
        -1,
      )
      if (isUpward) seen.isOpen ||= room > ladder[0].distance
      if (pick < 0) {
        // This only words a dismissal, so one look from each point is enough.
        if (!isUpward && ++nearLooks === 1)
          seen.isOpenNearby ||= this.isPlayers(addScaled(point, direction, room / 2), direction, false)
        continue
      }
      const eye = addScaled(point, direction, rungs[pick].distance)
      if (!this.isPlayers(eye, direction, isUpward)) continue
      Object.assign(seen, { isOpen: true, isOnlyBelow: false })
      if (pixels[pick] > (best?.pixels ?? 0))
        best = { spot, patch, point, eye, clearance: Math.max(0.9 * room, rungs[pick].distance), pixels: pixels[pick] }
    }
    return best
  }

  /** Where a downward line from the point is at eye height over the floor that it reaches, or passes over. */
  private onFoot(point: Vec3, direction: Vec3, room: number): DistanceStep[] {
    const { sight, viewing, ladder, metresPerUnit } = this
    const { up } = viewing
    const nearest = ladder[ladder.length - 1].distance
    const farthest = ladder[0].distance
    // The line may run on past the floor's edge, so nearer points of it are tried too.
    for (let end = Math.min(0.9 * room, farthest); end > nearest / 2; end /= 3) {
      const under = sight.floorUnder(addScaled(point, direction, end), up, 2 * sight.set.size)
      if (!under) continue
      const along = end + (under.distance - EYE_HEIGHTS[1] / metresPerUnit) / -dot(direction, up)
      return along >= nearest && along <= farthest ? [distanceStepAt(viewing, along)] : []
    }
    return []
  }

  /** A player looks level or down from anywhere in the open, and up only from a floor. */
  private isPlayers(eye: Vec3, fromPoint: Vec3, isUpward: boolean): boolean {
    const { sight, metresPerUnit } = this
    const { up } = this.viewing
    const everywhere = 2 * (sight.set.size + this.viewing.farthest)
    // Under a face that looks up, an eye is in a solid or below the ground, unless it has come in from outside.
    if (sight.isUnderGround(eye, up, everywhere))
      return !isUpward && sight.clearance(eye, fromPoint, everywhere) === everywhere
    if (!isUpward) return true
    const floor = sight.floorUnder(eye, up, EYE_HEIGHTS[2] / metresPerUnit)
    return floor !== null && floor.rise >= WALKABLE && floor.distance >= EYE_HEIGHTS[0] / metresPerUnit
  }
}
