// Cameras that show a place. Each stands on its witness's line of sight, so nothing is in the way.
import { lookAt } from '../camera/navigate'
import { heightAt, tanHalfFov, type View } from '../camera/view'
import { centre, diagonal } from '../math/box'
import { clamp, toDegrees } from '../math/scalar'
import { addScaled, distance, dot, normalize, subtract } from '../math/vec3'
import type { Place } from './place'
import { FOCAL_PIXELS, SCREEN } from './viewing'

const rangeOf = ({ witness }: Place): number => distance(witness.eye, witness.target)

/** How much of a spot to show: all of a compact one, and some widths of a long one. */
const spanOf = ({ spotBounds, cureLimits: room }: Place): number =>
  Math.min(diagonal(spotBounds), Math.max(10 * room.width, diagonal(spotBounds) / 8))

/** A flat spot that is shown whole is put in the middle. */
function from(place: Place, view: View, range: number, fovYDegrees: number): View {
  const { point, normal, spotBounds, witness } = place
  const lens = { ...view.lens, projection: 'perspective' as const, fovYDegrees }
  const eye = addScaled(point, normalize(subtract(witness.eye, point)), range)
  const size = diagonal(spotBounds)
  const isFlat = Math.abs(dot(subtract(centre(spotBounds), point), normal)) < size / 50
  const target = isFlat && size <= heightAt(lens, range) ? centre(spotBounds) : point
  return lookAt({ ...view, lens }, target, normalize(subtract(eye, target)), distance(eye, target))
}

/** Near enough to tell where it is. */
export function closeUpView(place: Place, view: View, fovYDegrees: number): View {
  const height = 3 * spanOf(place)
  const wanted = height / 2 / tanHalfFov({ ...view.lens, fovYDegrees })
  const least = view.lens.near === 'auto' ? 0 : 2 * view.lens.near
  return from(place, view, Math.min(Math.max(wanted, least), place.clearance), fovYDegrees)
}

/** From the witness itself, through a lens that is long enough to show what a player has a few pixels of. */
export function witnessView(place: Place, view: View): View {
  const height = Math.max(1.5 * spanOf(place), (40 * rangeOf(place)) / FOCAL_PIXELS)
  const fovYDegrees = clamp(2 * toDegrees(Math.atan(height / 2 / rangeOf(place))), 0.1, SCREEN.fovYDegrees)
  return from(place, view, rangeOf(place), fovYDegrees)
}
