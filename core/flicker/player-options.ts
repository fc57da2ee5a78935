// What is known of a model's scale and of how its players see it, beyond what its file says.
import { UserError } from '../basics/errors'
import type { UpAxis } from '../camera/view'
import { upAxisAlong } from '../camera/view-options'
import type { Vec3 } from '../math/vec3'
import type { Scene } from '../scene/scene'
import { MODEL_UNITS } from '../text/numbers'
import { AUTOMATIC_SEEN_FROM, resolveCircumstances, type Circumstances, type SeenFrom } from './targets'

/** As the command line gives it. Distances are in the model's units. */
export interface PlayerOptions {
  distance?: number
  nearest?: number
  unit?: keyof typeof MODEL_UNITS
  up?: Vec3
}

/** As the user last left the model in the window. */
export interface StoredPlayerOptions {
  metresPerUnit?: number | null
  upAxis?: UpAxis
  seenFrom?: SeenFrom
}

export function circumstancesForScene(
  scene: Scene,
  players: PlayerOptions,
  remembered: StoredPlayerOptions = {},
): Circumstances {
  const unit = (players.unit && MODEL_UNITS[players.unit]) ?? remembered.metresPerUnit ?? scene.metresPerUnit ?? 1
  const upAxis = players.up ? upAxisAlong(players.up) : (remembered.upAxis ?? scene.upAxis)
  if (!upAxis) throw new UserError('--up must be 0,1,0 or 0,0,1.')
  const { nearest, farthest } = remembered.seenFrom ?? AUTOMATIC_SEEN_FROM
  const seenFrom = {
    nearest: players.nearest === undefined ? nearest : players.nearest * unit,
    farthest: players.distance === undefined ? farthest : players.distance * unit,
  }
  return resolveCircumstances(seenFrom, scene.bounds, unit, upAxis)
}
