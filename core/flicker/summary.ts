// The verdicts of several targets as one list, in which a place counts once however many of them show it.
import { boxesMeet } from '../math/box'
import { pairKey, type Dismissal, type Place, type Verdict } from './place'
import type { Target } from './targets'

export interface Listed {
  /** As it is in the target where it is worst. */
  place: Place
  /** That target first. */
  sightings: { target: Target; place: Place }[]
}

export interface Summary {
  /** Worst first. */
  listed: Listed[]
  dismissed: Dismissal[]
  complete: boolean
}

const nodesOf = ({ layers: [a, b], kind }: Place): string => pairKey(a.node, b.node, kind === 'coplanar')
const partsOf = ({ layers: [a, b], kind }: Place): string => pairKey(a.part, b.part, kind === 'coplanar')

/** Every pair of a part on one side and a part on the other would be too many, so repeats are matched by their first. */
const involves = ({ layers }: Place, part: number): boolean =>
  layers.some(({ faces }) => faces.some((each) => each.part === part))

/** Whether two places, from two targets or two searches, are the same fault. */
export const isSameFault = (a: Place, b: Place): boolean =>
  (partsOf(a) === partsOf(b) ||
    ((a.kind === 'coplanar') === (b.kind === 'coplanar') &&
      a.spots > 1 &&
      b.layers.every(({ part }) => involves(a, part)))) &&
  boxesMeet(a.bounds, b.spotBounds)

export function summarise(judged: readonly { target: Target; verdict: Verdict }[]): Summary {
  const sightings = judged
    .flatMap(({ target, verdict }) => verdict.places.map((place) => ({ target, place })))
    .sort((a, b) => b.place.weight - a.place.weight)
  const listed: Listed[] = []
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
    listed,
    dismissed: judged.flatMap(({ verdict }) => verdict.dismissed).filter(isNew),
    complete: judged.every(({ verdict }) => verdict.complete),
  }
}
