// The verdicts of several targets as one list, in which a place counts once however many of them show it.
import { boxesIntersect, padBox } from '../math/box'
import type { Cure } from './cures'
import { pairKey, type Dismissal, type Place, type Verdict } from './place'
import type { Target } from './targets'

export interface Sighting {
  target: Target
  place: Place
}

export interface SummaryEntry {
  /** As it is in the target where it is worst. */
  place: Place
  /** That target first. */
  sightings: Sighting[]
}

export interface FlickerSummary {
  /** Worst first. */
  entries: SummaryEntry[]
  dismissed: Dismissal[]
  complete: boolean
}

const nodesOf = ({ layers: [a, b], kind }: Place): string => pairKey(a.node, b.node, kind === 'coplanar')
const partsOf = ({ layers: [a, b], kind }: Place): string => pairKey(a.part, b.part, kind === 'coplanar')

const involves = ({ layers }: Place, part: number): boolean =>
  layers.some(({ faces }) => faces.some((each) => each.part === part))

const backsIn = ({ layers }: Place): number => layers.filter(({ showsBacks }) => showsBacks).length

/** Whether two places, from two targets or two searches, are the same fault. */
export const isSameFault = (a: Place, b: Place): boolean =>
  (partsOf(a) === partsOf(b) ||
    ((a.kind === 'coplanar') === (b.kind === 'coplanar') &&
      a.spotBoxes.length > 1 &&
      b.layers.every(({ part }) => involves(a, part)))) &&
  a.spotBoxes.some((box) => boxesIntersect(box, b.spotBounds))

type Judged = readonly { target: Target; verdict: Verdict }[]

export function summarise(judged: Judged): FlickerSummary {
  const sightings = judged
    .flatMap(({ target, verdict }) => verdict.places.map((place) => ({ target, place })))
    .sort((a, b) => b.place.score - a.place.score)
  const listed: SummaryEntry[] = []
  for (const sighting of sightings) {
    const same = listed.find(
      (each) =>
        each.sightings.every(({ target }) => target !== sighting.target) && isSameFault(each.place, sighting.place),
    )
    if (same) same.sightings.push(sighting)
    else listed.push({ place: sighting.place, sightings: [sighting] })
  }
  const taken = new Set(sightings.map(({ place }) => nodesOf(place)))
  const isNew = ({ nodes, isCoplanar }: Dismissal): boolean =>
    taken.size < taken.add(pairKey(...nodes, isCoplanar)).size
  return {
    entries: listed,
    dismissed: judged.flatMap(({ verdict }) => verdict.dismissed).filter(isNew),
    complete: judged.every(({ verdict }) => verdict.complete),
  }
}

export interface CureOutcome {
  /** The targets in which the place is still to be seen, and its most wrong pixels there. */
  stillIn: string[]
  pixels: number
  /** Of the places that the whole model has now. */
  placeCount: number
}

/** What a cure has done for a place, given the verdicts with that cure. */
export function assessCure(place: Place, { gap = 0 }: Cure, judged: Judged): CureOutcome {
  const remains = (other: Place): boolean =>
    (gap > 0 || (other.kind === 'coplanar') === (place.kind === 'coplanar')) &&
    backsIn(other) === backsIn(place) &&
    other.layers.every(({ part }) => involves(place, part)) &&
    (other.layers[0].part === other.layers[1].part) === (place.layers[0].part === place.layers[1].part) &&
    place.spotBoxes.some((box) => boxesIntersect(padBox(box, gap + place.gap), { min: other.point, max: other.point }))
  return {
    stillIn: judged.filter(({ verdict }) => verdict.places.some(remains)).map(({ target }) => target.name),
    pixels: Math.max(0, ...judged.flatMap(({ verdict }) => verdict.places.filter(remains).map(({ pixels }) => pixels))),
    placeCount: summarise(judged).entries.length,
  }
}
