// Compares places across verdicts. It merges the verdicts of several targets into one list, in which a place counts
// once however many of them show it, and tells whether a place is still there after a cure. Places have no identity
// from one search to the next, so they are matched by their parts and by where they are.
import { boxesIntersect, padBox } from '../math/box'
import { pairKey, type Dismissal, type Place, type Verdict } from './place'
import type { Target } from './targets'

/** A place as one target shows it. */
export interface Sighting {
  target: Target
  place: Place
}

/** One place, with all the targets that show it. */
export interface SummaryEntry {
  /** The place as it is in the target where it is worst. */
  place: Place
  /** The sightings, worst first. */
  sightings: Sighting[]
}

export interface FlickerSummary {
  /** The entries, worst first. */
  entries: SummaryEntry[]
  /** The overlaps that some target has dismissed, and that are a place in none. */
  dismissed: Dismissal[]
  /** False if any of the verdicts is not complete. */
  complete: boolean
}

interface TargetVerdict {
  target: Target
  verdict: Verdict
}

const isCoplanar = ({ kind }: Place): boolean => kind === 'coplanar'
const nodePairKey = (place: Place): string => pairKey(place.layers[0].node, place.layers[1].node, isCoplanar(place))
const partPairKey = (place: Place): string => pairKey(place.layers[0].part, place.layers[1].part, isCoplanar(place))
const isWithinOnePart = ({ layers: [front, back] }: Place): boolean => front.part === back.part
const countLayersShowingBacks = ({ layers }: Place): number => layers.filter(({ showsBacks }) => showsBacks).length

/** Whether both of the parts that `other` is named after have faces at some spot of `place`. */
function includesPartsOf(place: Place, other: Place): boolean {
  const includes = (part: number): boolean =>
    place.layers.some((layer) => layer.faces.some((faces) => faces.part === part))
  return other.layers.every(({ part }) => includes(part))
}

/** Whether two places, from two targets or two searches, are the same fault. */
export function isSameFault(a: Place, b: Place): boolean {
  // A fault that repeats on many parts may be named after different ones each time.
  const isRepeatOfA = (): boolean => isCoplanar(a) === isCoplanar(b) && a.spotBoxes.length > 1 && includesPartsOf(a, b)
  const hasSameParts = partPairKey(a) === partPairKey(b) || isRepeatOfA()
  return hasSameParts && a.spotBoxes.some((box) => boxesIntersect(box, b.spotBounds))
}

/** Merges the verdicts of several targets on one model. */
export function summarise(verdicts: readonly TargetVerdict[]): FlickerSummary {
  const sightings = verdicts
    .flatMap(({ target, verdict }) => verdict.places.map((place) => ({ target, place })))
    .sort((a, b) => b.place.score - a.place.score)
  const entries: SummaryEntry[] = []
  for (const sighting of sightings) {
    const lacksTarget = (entry: SummaryEntry): boolean =>
      entry.sightings.every(({ target }) => target !== sighting.target)
    const match = entries.find((entry) => lacksTarget(entry) && isSameFault(entry.place, sighting.place))
    if (match) match.sightings.push(sighting)
    else entries.push({ place: sighting.place, sightings: [sighting] })
  }

  const listedPairs = new Set(sightings.map(({ place }) => nodePairKey(place)))
  const dismissed: Dismissal[] = []
  for (const dismissal of verdicts.flatMap(({ verdict }) => verdict.dismissed)) {
    const key = pairKey(...dismissal.nodes, dismissal.isCoplanar)
    if (listedPairs.has(key)) continue
    listedPairs.add(key)
    dismissed.push(dismissal)
  }
  return { entries, dismissed, complete: verdicts.every(({ verdict }) => verdict.complete) }
}

/** What a cure has done for a place. */
export interface CureOutcome {
  /** The names of the targets in which the place still flickers. */
  stillIn: string[]
  /** The most wrong pixels that the place still has in any of those. */
  pixels: number
  /** The number of places that the whole model has with the cure. */
  placeCount: number
}

/**
 * Looks for a place in the verdicts on the model with a cure. All that matters of the cure is the `gap` that it opens,
 * if any, since the place may have moved that far.
 */
export function assessCure(place: Place, cure: { gap?: number }, verdicts: readonly TargetVerdict[]): CureOutcome {
  const newGap = cure.gap ?? 0
  const isNear = (point: Place['point']): boolean =>
    place.spotBoxes.some((box) => boxesIntersect(padBox(box, newGap + place.gap), { min: point, max: point }))
  // A new gap turns a coplanar place into one of another kind, if it does not cure it.
  const isSamePlace = (other: Place): boolean =>
    (newGap > 0 || isCoplanar(other) === isCoplanar(place)) &&
    countLayersShowingBacks(other) === countLayersShowingBacks(place) &&
    includesPartsOf(place, other) &&
    isWithinOnePart(other) === isWithinOnePart(place) &&
    isNear(other.point)
  const remaining = verdicts.flatMap(({ verdict }) => verdict.places.filter(isSamePlace))
  return {
    stillIn: verdicts.filter(({ verdict }) => verdict.places.some(isSamePlace)).map(({ target }) => target.name),
    pixels: Math.max(0, ...remaining.map(({ pixels }) => pixels)),
    placeCount: summarise(verdicts).entries.length,
  }
}
