// Places and verdicts in an artist's words. The window, the report and the command line all use these.
import { sideFacing } from '../camera/navigate'
import { UP_VECTORS } from '../camera/view'
import type { Box } from '../math/box'
import { dot, subtract } from '../math/vec3'
import { countOf, formatArea, formatCount, formatLength, formatNumber } from '../text/numbers'
import type { Dismissal, Place, Verdict } from './place'
import type { CureOutcome, Sighting } from './summary'
import type { Circumstances } from './targets'

export const formatList = (items: readonly string[]): string =>
  items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : items.join('')

/** Artists think of small gaps in millimetres. */
export const formatGap = (gap: number, metresPerUnit: number): string =>
  gap * metresPerUnit < 1e-3 ? `${formatNumber(1e3 * gap * metresPerUnit, 2)} mm` : formatLength(gap, metresPerUnit, 2)

/** Within one object, the layers are told by their materials, if those have names that differ. */
export function layerNames({ layers }: Place): [string, string] {
  const [front, back] = layers
  if (front.name !== back.name) return [front.name || 'the unnamed object', back.name || 'the unnamed object']
  if (front.material && back.material && front.material !== back.material)
    return [`“${front.material}”`, `“${back.material}”`]
  return ['the upper layer', 'the lower layer']
}

export function titleOf({ layers: [front, back], kind }: Place): string {
  const link = kind === 'crossing' ? 'through' : 'on'
  const name = front.name || 'Unnamed'
  if (front.node !== back.node) return `${name} ${link} ${back.name || 'Unnamed'}`
  return front.material && back.material && front.material !== back.material
    ? `${name}: ${front.material} ${link} ${back.material}`
    : `${name} ${link} itself`
}

export const titleOfOverlap = ({ names, nodes }: Dismissal): string =>
  `${names[0] || 'Unnamed'} on ${nodes[0] === nodes[1] ? 'itself' : names[1] || 'Unnamed'}`

const FACING = {
  front: 'Facing the front',
  back: 'Facing the back',
  left: 'Facing left',
  right: 'Facing right',
  top: 'Facing up',
  bottom: 'Facing down',
  home: 'Facing the front',
}

export function describeLocation(place: Place, model: Box, { metresPerUnit, upAxis }: Circumstances): string {
  const { point, normal, area } = place
  const spots = place.spotBoxes.length
  const height = dot(subtract(point, model.min), UP_VECTORS[upAxis])
  const level =
    height * metresPerUnit < 1e-3 ? 'at the base' : `${formatLength(height, metresPerUnit, 2)} above the base`
  const size = `${formatArea(area, metresPerUnit)}${spots > 1 ? ` in ${formatCount(spots)} spots` : ''}`
  return `${FACING[sideFacing(normal, upAxis)]}, ${level}; ${size}`
}

export const formatPosition = ({ point }: Pick<Place, 'point'>): string =>
  point.map((value) => formatNumber(Math.abs(value) < 1e-9 ? 0 : value, 5)).join(', ')

/** When it starts, as the end of a sentence. */
export function describeOnset(safeDistance: number, { nearest, metresPerUnit }: Circumstances): string {
  return safeDistance * metresPerUnit > nearest
    ? `beyond ${formatLength(safeDistance, metresPerUnit, 2)}`
    : 'at any distance'
}

export function describeCause({ kind, gap, slope }: Place, { metresPerUnit }: Circumstances): string {
  if (kind === 'coplanar') return 'In the same plane'
  if (kind === 'crossing') return `They cross at ${formatNumber((Math.atan(slope) * 180) / Math.PI, 2)}°`
  return `${formatGap(gap, metresPerUnit)} apart`
}

export const describePlace = (place: Place, circumstances: Circumstances): string =>
  `${describeCause(place, circumstances)}: flickers ${describeOnset(place.safeDistance, circumstances)}`

/** As the end of a sentence, such as "beyond 18 m in three.js; beyond 2 m in Mobile, 16-bit". */
export function describeSightings(sightings: readonly Sighting[], circumstances: Circumstances): string {
  const onsets = sightings.map(({ place }) => describeOnset(place.safeDistance, circumstances))
  const namesWith = (onset: string): string[] =>
    sightings
      .filter((_, i) => onsets[i] === onset)
      .map(({ target }) => target.name)
      .sort()
  return [...new Set(onsets)].map((onset) => `${onset} in ${formatList(namesWith(onset))}`).join('; ')
}

export function describeOutcome({ stillIn, pixels, placeCount: count }: CureOutcome): string {
  if (stillIn.length > 0)
    return `Judged again: up to ${countOf(pixels, 'pixel')} still go wrong here in ${formatList(stillIn)}.`
  return `Judged again: it is clean in every ticked engine. ${count > 0 ? `${countOf(count, 'other place flickers', 'other places flicker')}.` : 'Nothing else flickers.'}`
}

export const describePlaceCount = (count: number, complete = true): string =>
  count > 0 ? countOf(count, 'place flickers', 'places flicker') : complete ? 'No flicker' : 'No flicker found so far'

export const describeRange = ({ nearest, farthest }: Circumstances): string =>
  `seen from ${formatLength(nearest, 1)} to ${formatLength(farthest, 1)}`

/** One target's, such as "3 places flicker, the first beyond 41 m". */
export function describeVerdict({ places, complete }: Verdict, circumstances: Circumstances): string {
  const count = describePlaceCount(places.length, complete)
  if (places.length === 0) return count
  const onset = describeOnset(Math.min(...places.map(({ safeDistance }) => safeDistance)), circumstances)
  return `${count}${places.length > 1 ? ', the first' : ''} ${onset}`
}

export const describeDismissed = (count: number): string => `${countOf(count, 'overlap')} that no player sees`

export const INCOMPLETE_NOTICE = 'The model has too many overlaps to judge them all, so there may be more places.'
