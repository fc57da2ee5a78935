// Puts spots before a witness, and notes what became of each pair of nodes.
import { groupBy, sumOf } from '../basics/collections'
import type { Surface } from '../spatial/surfaces'
import { buildPlace } from './build-place'
import type { Patch } from './patches'
import { pairKey, type DismissalReason, type Place, type PlaceKind } from './place'
import type { Spot } from './spots'
import type { Viewing } from './viewing'
import type { Viewpoint, ViewpointSearch } from './viewpoint-search'
import type { Visibility } from './visibility'
import { countWrongPixels, type WrongPixelCount } from './wrong-pixels'

/** Bold wrong pixels in a frame: fewer are no place. A spot that cannot give the least of them is not looked at. */
const MIN_PIXELS = 12
export const MIN_SPOT_SCORE = 2
/** At least this many must lie about the middle of the witness's picture. */
const MIN_CENTRAL = 8
/** Two parts get this many entries. The last takes all their remaining spots. */
const MAX_ENTRIES = 3
/** Of a fault with more spots than this that are seen, the rest are taken on trust. */
const MAX_SCOUTED = 24
const MAX_WITNESSES = 4
/** A fault that shows from both sides is listed from the front, unless it is this much worse from behind. */
const BEHIND = 4

interface Scouted {
  spots: Spot[]
  /** The best first. */
  lookouts: Viewpoint[]
}

const keyOf = (front: Surface, back: Surface, kind: PlaceKind): string =>
  pairKey(front.part.node, back.part.node, kind === 'coplanar')

const bold = ({ pixels, boldness, central }: WrongPixelCount): number =>
  central >= MIN_CENTRAL ? pixels * boldness : 0

/** The worst first, and each pair of triangles from one side only. */
function fromOneSide(faults: readonly Scouted[]): Scouted[] {
  const rank = ({ lookouts: [{ pixels, patch }] }: Scouted): number => pixels / (patch.front.side < 0 ? BEHIND : 1)
  const twinKey = ({ contact: { own, other } }: Patch): string =>
    `${own.surface.index} ${own.triangle} ${other.surface.index} ${other.triangle}`
  const taken = new Set<string>()
  return faults
    .toSorted((a, b) => rank(b) - rank(a))
    .flatMap((fault) => {
      const spots = fault.spots.filter(({ patches }) => !taken.has(twinKey(patches[0])))
      for (const patch of spots.flatMap(({ patches }) => patches)) taken.add(twinKey(patch))
      const lookouts = fault.lookouts.filter(({ spot }) => spots.includes(spot))
      return lookouts.length > 0 ? { spots, lookouts } : []
    })
}

export class PixelTest {
  readonly seen = new Set<string>()
  /** By the most promising spot that was given up. */
  readonly reasons = new Map<string, { reason: DismissalReason; promise: number }>()

  constructor(
    private readonly sight: Visibility,
    private readonly viewing: Viewing,
    private readonly scout: ViewpointSearch,
    patches: readonly Patch[],
  ) {
    for (const { front, back, kind } of patches)
      this.reasons.set(keyOf(front.surface, back.surface, kind), { reason: 'small', promise: 0 })
  }

  /** The faults are those of one pair of parts. */
  placesAmong(faults: readonly Spot[][]): Place[] {
    const waiting = fromOneSide(
      faults.map((spots) => this.scouted(spots)).filter(({ lookouts }) => lookouts.length > 0),
    )
    const places: Place[] = []
    const unproven: Scouted[] = []
    while (waiting.length > 1 && places.length < MAX_ENTRIES - 1 && unproven.length < MAX_ENTRIES) {
      const [fault] = waiting.splice(0, 1)
      const place = this.confirmed(fault)
      if (place) places.push(place)
      else unproven.push(fault)
    }
    // Spots that are too slight alone may be plain to see together.
    for (const rest of groupBy([...waiting, ...unproven], ({ spots }) => spots[0].kind === 'coplanar')) {
      const spots = rest.flatMap((fault) => fault.spots)
      const lookouts = rest.length > 1 ? rest.map((fault) => fault.lookouts[0]) : rest[0].lookouts
      const place = (rest.length > 1 || waiting.includes(rest[0])) && this.confirmed({ spots, lookouts })
      if (place) places.push(place)
    }
    return places
  }

  private scouted(repeats: readonly Spot[]): Scouted {
    const spots: Spot[] = []
    const lookouts: Viewpoint[] = []
    for (const spot of repeats) {
      const wanted = spots.length > 0 || spot.score < 4 * MIN_PIXELS ? 1 : MAX_WITNESSES
      const views = spots.length < MAX_SCOUTED ? this.scout.lookouts(spot, wanted, MIN_SPOT_SCORE / 2) : []
      if (typeof views === 'string') {
        this.giveUp(spot, views)
      } else {
        spots.push(spot)
        lookouts.push(...views)
      }
    }
    return { spots, lookouts: lookouts.sort((a, b) => b.pixels - a.pixels) }
  }

  private confirmed({ spots, lookouts }: Scouted): Place | null {
    if (sumOf(spots, ({ score: promise }) => promise) < MIN_PIXELS / 2) return null
    const counted = (lookout: Viewpoint): [Viewpoint, WrongPixelCount] => [
      lookout,
      countWrongPixels(this.sight, this.viewing, lookout, spots),
    ]
    let [lookout, count] = counted(lookouts[0])
    for (const next of lookouts.slice(1, MAX_WITNESSES)) {
      if (bold(count) >= Math.max(MIN_PIXELS, next.pixels / 2)) break
      const tried = counted(next)
      if ((bold(tried[1]) - bold(count) || tried[1].contested - count.contested) > 0) [lookout, count] = tried
    }
    if (bold(count) < MIN_PIXELS) {
      const isTie = count.contested >= 4 * MIN_PIXELS && count.pixels < count.contested / 200
      this.giveUp(lookout.spot, isTie ? 'tie' : 'small')
      return null
    }
    for (const { front, back, kind } of spots) this.seen.add(keyOf(front, back, kind))
    return buildPlace(spots, lookout, count, this.viewing, this.sight)
  }

  private giveUp({ front, back, kind, score: promise }: Spot, reason: DismissalReason): void {
    const key = keyOf(front, back, kind)
    if (promise > (this.reasons.get(key)?.promise ?? 0)) this.reasons.set(key, { reason, promise })
  }
}
