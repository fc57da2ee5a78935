// The tiles of a contact sheet: their names, their words and their order. The window and the report share them.
import { describeFaults } from '../checks/faults'
import { describePlaceCount } from '../flicker/words'
import { countOf, formatCount } from '../text/numbers'
import { exceededBudgets, failureReasons, type Budgets, type Review, type ReviewedModel } from './review'

export interface ReviewTile {
  /** In the list that it came in. */
  index: number
  name: string
  /** Null until it has been looked at. */
  reviewed: ReviewedModel | null
}

export type TileStatus = 'broken' | 'fails' | 'passes' | 'waiting'
export type Tone = 'error' | 'warning' | 'plain'

export function tileStatusOf({ reviewed }: ReviewTile, budgets: Budgets): TileStatus {
  if (!reviewed?.review) return reviewed ? 'broken' : 'waiting'
  return failureReasons(reviewed.review, budgets).length > 0 ? 'fails' : 'passes'
}

/** The shortest end of each path that tells it from the others, since every download may hold a scene.gltf. */
export function tileNames(paths: readonly string[]): string[] {
  const steps = paths.map((path) => path.split(/[\\/]/))
  const names = paths.map(() => '')
  const longest = steps.reduce((most, { length }) => Math.max(most, length), 0)
  for (let kept = 1; kept <= longest && names.includes(''); kept++) {
    const ends = steps.map((each) => each.slice(-kept).join('/'))
    const owners = new Map<string, Set<string>>()
    ends.forEach((end, i) => owners.set(end, (owners.get(end) ?? new Set<string>()).add(paths[i])))
    ends.forEach((end, i) => (names[i] ||= owners.get(end)?.size === 1 || kept === longest ? end : ''))
  }
  return names
}

const faultsExceptFlicker = ({ faults }: Review): Review['faults'] => faults.filter(({ id }) => id !== 'z-fighting')

/** The lines under a tile's picture. */
export function tileFactsOf(review: Review, budgets: Budgets): { label: string; text: string; tone: Tone }[] {
  const { counts, textures, flicker } = review
  const over = exceededBudgets(review, budgets)
  const faults = faultsExceptFlicker(review)
  const toneOf = (among: Review['faults']): Tone =>
    (['error', 'warning'] as const).find((tone) => among.some(({ severity }) => severity === tone)) ?? 'plain'
  const largest = textures.largest > 0 ? `, up to ${formatCount(textures.largest)} px` : ''
  return [
    { label: 'Geometry', text: counts, tone: over.triangles ? 'error' : 'plain' },
    {
      label: 'Textures',
      text: textures.count > 0 ? countOf(textures.count, 'texture') + largest : 'No textures',
      tone: over.texture ? 'error' : 'plain',
    },
    { label: 'Faults', text: faults.length > 0 ? describeFaults(faults) : 'No faults', tone: toneOf(faults) },
    {
      label: 'Flicker',
      text: flicker ? describePlaceCount(flicker.count, flicker.complete) : 'Flicker not judged',
      tone: toneOf(review.faults.filter((fault) => !faults.includes(fault))),
    },
  ]
}

export const TILE_ORDERS = {
  name: 'Name',
  standing: 'Failing first',
  triangles: 'Most triangles',
  textures: 'Largest textures',
  faults: 'Most faults',
  flicker: 'Most flicker',
} as const
export type TileOrder = keyof typeof TILE_ORDERS

/** The greatest first; a later number settles a tie. */
function sortKeysOf(tile: ReviewTile, order: TileOrder, budgets: Budgets): number[] {
  const review = tile.reviewed?.review
  if (order === 'name') return []
  if (!review) return [tile.reviewed && (order === 'standing' || order === 'faults') ? Infinity : -1]
  if (order === 'standing') return [failureReasons(review, budgets).length]
  if (order === 'triangles') return [review.triangles]
  if (order === 'textures') return [review.textures.largest, review.textures.bytes]
  if (order === 'flicker') return [review.flicker?.count ?? 0]
  return ['error', 'warning', 'info'].map(
    (kind) => faultsExceptFlicker(review).filter(({ severity }) => severity === kind).length,
  )
}

const collator = new Intl.Collator('en', { numeric: true })

export function sortTiles<Each extends ReviewTile>(tiles: readonly Each[], order: TileOrder, budgets: Budgets): Each[] {
  const weighed = tiles.map((tile) => ({ tile, weights: sortKeysOf(tile, order, budgets) }))
  weighed.sort(
    (a, b) =>
      a.weights.map((weight, i) => b.weights[i] - weight).find(Boolean) ?? collator.compare(a.tile.name, b.tile.name),
  )
  return weighed.map(({ tile }) => tile)
}

/** Such as "12 models: 9 pass, 2 fail, 1 cannot be opened". */
export function describeSheet(tiles: readonly ReviewTile[], budgets: Budgets): string {
  const standings = tiles.map((tile) => tileStatusOf(tile, budgets))
  const words: [TileStatus, string, string][] = [
    ['passes', 'passes', 'pass'],
    ['fails', 'fails', 'fail'],
    ['broken', 'cannot be opened', 'cannot be opened'],
    ['waiting', 'not looked at', 'not looked at'],
  ]
  const counted = words.flatMap(([standing, one, several]) => {
    const count = standings.filter((each) => each === standing).length
    return count > 0 ? countOf(count, one, several) : []
  })
  return `${countOf(tiles.length, 'model')}: ${counted.join(', ')}`
}

export function describeBudgets({ triangles, texture }: Budgets): string {
  const limits = [
    triangles !== null && countOf(triangles, 'triangle'),
    texture !== null && `textures of ${formatCount(texture)} px`,
  ].filter(Boolean)
  return limits.length > 0 ? `At most ${limits.join(' and ')}` : 'No budgets'
}
