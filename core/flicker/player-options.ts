// Works out a model's circumstances from what is known of its scale and of how its players see it. The command line's
// options come first, then what is stored for the model, and then what its file says.
import { UserError } from '../basics/errors'
import type { UpAxis } from '../camera/view'
import { upAxisAlong } from '../camera/view-options'
import type { Vec3 } from '../math/vec3'
import type { Scene } from '../scene/scene'
import { MODEL_UNITS } from '../text/numbers'
import { AUTOMATIC_SEEN_FROM, resolveCircumstances, type Circumstances, type SeenFrom } from './targets'

/** The options as the command line gives them. */
export interface PlayerOptions {
  /** How far players get, in the model's units. */
  distance?: number
  /** How near players get, in the model's units. */
  nearest?: number
  unit?: keyof typeof MODEL_UNITS
  up?: Vec3
}

/** The options as the user last left them for this model in the window. */
export interface StoredPlayerOptions {
  metresPerUnit?: number | null
  upAxis?: UpAxis
  seenFrom?: SeenFrom
}

/** Returns the circumstances to judge a scene in. Throws a `UserError` if `options.up` is neither +Y nor +Z. */
export function circumstancesForScene(
  scene: Scene,
  options: PlayerOptions,
  stored: StoredPlayerOptions = {},
): Circumstances {
  const metresPerUnit = (options.unit && MODEL_UNITS[options.unit]) ?? stored.metresPerUnit ?? scene.metresPerUnit ?? 1
  const upAxis = options.up ? upAxisAlong(options.up) : (stored.upAxis ?? scene.upAxis)
  if (!upAxis) throw new UserError('--up must be 0,1,0 or 0,0,1.')
  const { nearest, farthest } = stored.seenFrom ?? AUTOMATIC_SEEN_FROM
  const seenFrom = {
    nearest: options.nearest === undefined ? nearest : options.nearest * metresPerUnit,
    farthest: options.distance === undefined ? farthest : options.distance * metresPerUnit,
  }
  return resolveCircumstances(seenFrom, scene.bounds, metresPerUnit, upAxis)
}
