// Where a player's eye can be. A player looks level or down from anywhere in the open, but looks up only on foot, from
// eye height over a floor. Positions are in local space, and distances in the model's units.
import { addScaled, dot, type Vec3 } from '../math/vec3'
import type { Viewing } from './viewing'
import type { Visibility } from './visibility'

/** The heights of a walking player's eye over a floor. */
const EYE_HEIGHT_METRES = { min: 1.05, typical: 1.6, max: 2.15 }
/** The cosine of the steepest slope that is still a floor, about 44°. */
const MIN_FLOOR_COSINE = 0.72

export class PlayerPositions {
  constructor(
    private readonly visibility: Visibility,
    private readonly viewing: Viewing,
    private readonly metresPerUnit: number,
  ) {}

  /** Whether a player can look from `eye` at a point. `towardsEye` is the unit direction from that point to the eye. */
  canLookFrom(eye: Vec3, towardsEye: Vec3): boolean {
    const { visibility, metresPerUnit } = this
    const { up, farthest } = this.viewing
    const looksUp = dot(towardsEye, up) < 0
    const beyondModel = 2 * (visibility.set.size + farthest)
    // Under a face that points up, an eye is in a solid or below the ground, unless it has come in from outside.
    if (visibility.isUnderGround(eye, up, beyondModel)) {
      return !looksUp && visibility.clearance(eye, towardsEye, beyondModel) === beyondModel
    }
    if (!looksUp) return true
    const floor = visibility.findFloor(eye, up, EYE_HEIGHT_METRES.max / metresPerUnit)
    return floor !== null && floor.cosine >= MIN_FLOOR_COSINE && floor.distance >= EYE_HEIGHT_METRES.min / metresPerUnit
  }

  /**
   * Returns how far along a downward line from `point` an eye is at its typical height over the floor that the line
   * reaches or passes over. The line is open for `clearance`. Null if there is no floor, or the eye is out of range.
   */
  findDistanceOnFoot(
    point: Vec3,
    direction: Vec3,
    clearance: number,
    { nearest, farthest }: Pick<Viewing, 'nearest' | 'farthest'>,
  ): number | null {
    const { visibility, metresPerUnit } = this
    const { up } = this.viewing
    // The line may run on past the floor's edge, so nearer points of it are tried too.
    for (let along = Math.min(0.9 * clearance, farthest); along > nearest / 2; along /= 3) {
      const floor = visibility.findFloor(addScaled(point, direction, along), up, 2 * visibility.set.size)
      if (!floor) continue
      const heightAboveEye = floor.distance - EYE_HEIGHT_METRES.typical / metresPerUnit
      const distance = along + heightAboveEye / -dot(direction, up)
      return distance >= nearest && distance <= farthest ? distance : null
    }
    return null
  }
}
