// Describes places and verdicts in an artist's words. The window, the report and the command line all use these.
import { sideFacing } from '../camera/navigate'
import { UP_VECTORS } from '../camera/view'
import type { Box } from '../math/box'
import { dot, subtract } from '../math/vec3'
import { countOf, formatArea, formatCount, formatLength, formatNumber } from '../text/numbers'
import type { Dismissal, Place, Verdict } from './place'
import type { CureOutcome, Sighting } from './summary'
import type { Circumstances } from './targets'

/** Joins items as in "a, b and c". */
export const formatList = (items: readonly string[]): string =>
  items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : items.join('')

/** Formats a gap that is given in the model's units. Artists think of even the smallest gaps in millimetres. */
export const formatGap = (gap: number, metresPerUnit: number): string =>
  gap * metresPerUnit < 1e-3 ? `${formatNumber(1e3 * gap * metresPerUnit, 2)} mm` : formatLength(gap, metresPerUnit, 2)

const hasTwoNamedMaterials = ({ layers: [front, back] }: Place): boolean =>
  Boolean(front.material && back.material) && front.material !== back.material

/** Names the front and back layers for a sentence. Within one object, they are named by their materials if possible. */
export function layerNames(place: Place): [string, string] {
  const [front, back] = place.layers
  if (front.name !== back.name) return [front.name || 'the unnamed object', back.name || 'the unnamed object']
  if (hasTwoNamedMaterials(place)) return [`“${front.material}”`, `“${back.material}”`]
  return ['the upper layer', 'the lower layer']
}

/** A place's title, such as "Poster on Wall". */
export function titleOf(place: Place): string {
  const [front, back] = place.layers
  const preposition = place.kind === 'crossing' ? 'through' : 'on'
  const name = front.name || 'Unnamed'
  if (front.node !== back.node) return `${name} ${preposition} ${back.name || 'Unnamed'}`
  if (hasTwoNamedMaterials(place)) return `${name}: ${front.material} ${preposition} ${back.material}`
  return `${name} ${preposition} itself`
}

/** The title of an overlap that was dismissed, in the same form as a place's. */
export function titleOfOverlap({ names, nodes }: Dismissal): string {
  const [first, second] = names.map((name) => name || 'Unnamed')
  return `${first} on ${nodes[0] === nodes[1] ? 'itself' : second}`
}

const FACING_BY_SIDE = {
  front: 'Facing the front',
  back: 'Facing the back',
  left: 'Facing left',
  right: 'Facing right',
  top: 'Facing up',
  bottom: 'Facing down',
  home: 'Facing the front',
}

/** Says which way a place faces, how high it is over the base of the model's bounds, and how large it is. */
export function describeLocation(place: Place, modelBounds: Box, { metresPerUnit, upAxis }: Circumstances): string {
  const { point, normal, area, spotBoxes } = place
  const height = dot(subtract(point, modelBounds.min), UP_VECTORS[upAxis])
  const isAtBase = height * metresPerUnit < 1e-3
  const level = isAtBase ? 'at the base' : `${formatLength(height, metresPerUnit, 2)} above the base`
  const inSpots = spotBoxes.length > 1 ? ` in ${formatCount(spotBoxes.length)} spots` : ''
  return `${FACING_BY_SIDE[sideFacing(normal, upAxis)]}, ${level}; ${formatArea(area, metresPerUnit)}${inSpots}`
}

/** Formats a place's point as "x, y, z", in the model's units. */
export const formatPosition = ({ point }: Pick<Place, 'point'>): string =>
  point.map((value) => formatNumber(Math.abs(value) < 1e-9 ? 0 : value, 5)).join(', ')

/** Says from where flicker starts, as the end of a sentence: "beyond 41 m", or "at any distance". */
export function describeOnset(safeDistance: number, { nearest, metresPerUnit }: Circumstances): string {
  return safeDistance * metresPerUnit > nearest
    ? `beyond ${formatLength(safeDistance, metresPerUnit, 2)}`
    : 'at any distance'
}

/** Says how a place's two surfaces lie, such as "1 mm apart". */
export function describeCause({ kind, gap, slope }: Place, { metresPerUnit }: Circumstances): string {
  if (kind === 'coplanar') return 'In the same plane'
  if (kind === 'crossing') return `They cross at ${formatNumber((Math.atan(slope) * 180) / Math.PI, 2)}°`
  return `${formatGap(gap, metresPerUnit)} apart`
}

/** Gives a place's cause and onset, such as "1 mm apart: flickers beyond 41 m". */
export const describePlace = (place: Place, circumstances: Circumstances): string =>
  `${describeCause(place, circumstances)}: flickers ${describeOnset(place.safeDistance, circumstances)}`

/** Gives a place's onset in each target, such as "beyond 18 m in three.js; beyond 2 m in Mobile, 16-bit". */
export function describeSightings(sightings: readonly Sighting[], circumstances: Circumstances): string {
  const onsets = sightings.map(({ place }) => describeOnset(place.safeDistance, circumstances))
  const targetNamesWith = (onset: string): string[] =>
    sightings
      .filter((_, i) => onsets[i] === onset)
      .map(({ target }) => target.name)
      .sort()
  return [...new Set(onsets)].map((onset) => `${onset} in ${formatList(targetNamesWith(onset))}`).join('; ')
}

/** Says in whole sentences whether a cure that was tried has worked. */
export function describeOutcome({ stillIn, pixels, placeCount }: CureOutcome): string {
  if (stillIn.length > 0) {
    return `Judged again: up to ${countOf(pixels, 'pixel')} still go wrong here in ${formatList(stillIn)}.`
  }
  const others =
    placeCount > 0 ? countOf(placeCount, 'other place flickers', 'other places flicker') : 'Nothing else flickers'
  return `Judged again: it is clean in every ticked engine. ${others}.`
}

/** Says how many places flicker. A search that is not `complete` cannot promise that there are none. */
export function describePlaceCount(count: number, complete = true): string {
  if (count > 0) return countOf(count, 'place flickers', 'places flicker')
  return complete ? 'No flicker' : 'No flicker found so far'
}

/** Says how near and how far players get, such as "seen from 1 m to 100 m". */
export const describeRange = ({ nearest, farthest }: Circumstances): string =>
  `seen from ${formatLength(nearest, 1)} to ${formatLength(farthest, 1)}`

/** Sums up one target's verdict, such as "3 places flicker, the first beyond 41 m". */
export function describeVerdict({ places, complete }: Verdict, circumstances: Circumstances): string {
  const count = describePlaceCount(places.length, complete)
  if (places.length === 0) return count
  const onset = describeOnset(Math.min(...places.map(({ safeDistance }) => safeDistance)), circumstances)
  return `${count}${places.length > 1 ? ', the first' : ''} ${onset}`
}

export const describeDismissed = (count: number): string => `${countOf(count, 'overlap')} that no player sees`

/** Is shown with a verdict that is not complete. */
export const INCOMPLETE_NOTICE = 'The model has too many overlaps to judge them all, so there may be more places.'
