// Camera views that show a place. Each stands on the witness's line of sight, so nothing is in the way.
import { lookAt } from '../camera/navigate'
import { heightAt, tanHalfFov, type View } from '../camera/view'
import { centre, diagonal } from '../math/box'
import { clamp, toDegrees } from '../math/scalar'
import { addScaled, distance, dot, normalize, subtract } from '../math/vec3'
import type { Place } from './place'
import { FOCAL_PIXELS, SCREEN } from './viewing'

/** The height of each kind of picture, in multiples of the length of the spot that is shown. */
const CLOSE_UP_HEIGHT = 3
const WITNESS_VIEW_HEIGHT = 1.5
/** A witness's picture is at least as high as this many pixels of the player's screen. */
const MIN_WITNESS_VIEW_PIXELS = 40
const MIN_FOV_DEGREES = 0.1

/** How much of a place's spot to show: all of a compact one, and some widths of a long one. */
function lengthToShow({ spotBounds, cureLimits }: Place): number {
  const size = diagonal(spotBounds)
  return Math.min(size, Math.max(10 * cureLimits.width, size / 8))
}

/** A view from `eyeDistance` along the witness's line of sight. A flat spot that fits the picture is centred in it. */
function viewAlongWitnessLine(place: Place, view: View, eyeDistance: number, fovYDegrees: number): View {
  const { point, normal, spotBounds, witness } = place
  const lens = { ...view.lens, projection: 'perspective' as const, fovYDegrees }
  const eye = addScaled(point, normalize(subtract(witness.eye, point)), eyeDistance)
  const size = diagonal(spotBounds)
  const isFlat = Math.abs(dot(subtract(centre(spotBounds), point), normal)) < size / 50
  const target = isFlat && size <= heightAt(lens, eyeDistance) ? centre(spotBounds) : point
  return lookAt({ ...view, lens }, target, normalize(subtract(eye, target)), distance(eye, target))
}

/** Returns `view` moved near enough to a place to tell where it is, with a perspective lens of `fovYDegrees`. */
export function closeUpView(place: Place, view: View, fovYDegrees: number): View {
  const height = CLOSE_UP_HEIGHT * lengthToShow(place)
  const idealDistance = height / 2 / tanHalfFov({ ...view.lens, fovYDegrees })
  const minDistance = view.lens.near === 'auto' ? 0 : 2 * view.lens.near
  const eyeDistance = Math.min(Math.max(idealDistance, minDistance), place.clearance)
  return viewAlongWitnessLine(place, view, eyeDistance, fovYDegrees)
}

/** Returns `view` moved to a place's witness, with a lens long enough to show what a player has a few pixels of. */
export function witnessView(place: Place, view: View): View {
  const eyeDistance = distance(place.witness.eye, place.witness.target)
  const minHeight = (MIN_WITNESS_VIEW_PIXELS * eyeDistance) / FOCAL_PIXELS
  const height = Math.max(WITNESS_VIEW_HEIGHT * lengthToShow(place), minHeight)
  const fovYDegrees = clamp(2 * toDegrees(Math.atan(height / 2 / eyeDistance)), MIN_FOV_DEGREES, SCREEN.fovYDegrees)
  return viewAlongWitnessLine(place, view, eyeDistance, fovYDegrees)
}
