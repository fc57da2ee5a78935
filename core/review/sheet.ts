// The tiles of a contact sheet: their names, their captions and their order. The window and the report share them.
import { describeFaults } from '../checks/faults'
import { describePlaceCount } from '../flicker/words'
import { countOf, formatCount } from '../text/numbers'
import { exceededBudgets, failureReasons, type Budgets, type Review, type ReviewedModel } from './review'

export interface ReviewTile {
  /** The model's index in the list that the sheet was opened with. */
  index: number
  name: string
  /** The model's outcome, or null while it waits to be reviewed. */
  reviewed: ReviewedModel | null
}

/** A `broken` model could not be opened, and a `waiting` one has not been reviewed yet. */
export type TileStatus = 'broken' | 'fails' | 'passes' | 'waiting'
export type Tone = 'error' | 'warning' | 'plain'

/** Tells whether a tile's model passes within the budgets, or why that is not known. */
export function tileStatusOf({ reviewed }: ReviewTile, budgets: Budgets): TileStatus {
  if (!reviewed?.review) return reviewed ? 'broken' : 'waiting'
  return failureReasons(reviewed.review, budgets).length > 0 ? 'fails' : 'passes'
}

/** Names each model by the shortest end of its path that no other path has, since many may be called scene.gltf. */
export function tileNames(paths: readonly string[]): string[] {
  const segmentsByPath = paths.map((path) => path.split(/[\\/]/))
  const maxSegments = segmentsByPath.reduce((longest, { length }) => Math.max(longest, length), 0)
  const names = paths.map(() => '')
  for (let count = 1; count <= maxSegments && names.includes(''); count++) {
    const suffixes = segmentsByPath.map((segments) => segments.slice(-count).join('/'))
    const pathsBySuffix = new Map<string, Set<string>>()
    suffixes.forEach((suffix, i) => {
      const sharing = pathsBySuffix.get(suffix) ?? new Set<string>()
      pathsBySuffix.set(suffix, sharing.add(paths[i]))
    })
    suffixes.forEach((suffix, i) => {
      const isUnique = pathsBySuffix.get(suffix)?.size === 1
      if (isUnique || count === maxSegments) names[i] ||= suffix
    })
  }
  return names
}

const faultsExceptFlicker = ({ faults }: Review): Review['faults'] => faults.filter(({ id }) => id !== 'z-fighting')

/** Returns the lines under a tile's picture, each with the tone to colour it in. */
export function tileFactsOf(review: Review, budgets: Budgets): { label: string; text: string; tone: Tone }[] {
  const { counts, textures, flicker } = review
  const exceeded = exceededBudgets(review, budgets)
  const faults = faultsExceptFlicker(review)
  const worstToneOf = (someFaults: Review['faults']): Tone =>
    (['error', 'warning'] as const).find((tone) => someFaults.some(({ severity }) => severity === tone)) ?? 'plain'
  const largest = textures.largest > 0 ? `, up to ${formatCount(textures.largest)} px` : ''
  return [
    { label: 'Geometry', text: counts, tone: exceeded.triangles ? 'error' : 'plain' },
    {
      label: 'Textures',
      text: textures.count > 0 ? countOf(textures.count, 'texture') + largest : 'No textures',
      tone: exceeded.texture ? 'error' : 'plain',
    },
    { label: 'Faults', text: faults.length > 0 ? describeFaults(faults) : 'No faults', tone: worstToneOf(faults) },
    {
      label: 'Flicker',
      text: flicker ? describePlaceCount(flicker.count, flicker.complete) : 'Flicker not judged',
      tone: worstToneOf(review.faults.filter((fault) => !faults.includes(fault))),
    },
  ]
}

/** The orders that tiles can be sorted in, with their labels. */
export const TILE_ORDERS = {
  name: 'Name',
  status: 'Failing first',
  triangles: 'Most triangles',
  textures: 'Largest textures',
  faults: 'Most faults',
  flicker: 'Most flicker',
} as const
export type TileOrder = keyof typeof TILE_ORDERS

/** Returns the numbers that a tile is sorted by, the greatest first. A later number settles a tie. */
function sortKeysOf(tile: ReviewTile, order: TileOrder, budgets: Budgets): number[] {
  const review = tile.reviewed?.review
  if (order === 'name') return []
  // A broken model comes first when the order is by what is wrong. Otherwise a model without a review comes last.
  if (!review) return [tile.reviewed && (order === 'status' || order === 'faults') ? Infinity : -1]
  if (order === 'status') return [failureReasons(review, budgets).length]
  if (order === 'triangles') return [review.triangles]
  if (order === 'textures') return [review.textures.largest, review.textures.bytes]
  if (order === 'flicker') return [review.flicker?.count ?? 0]
  return ['error', 'warning', 'info'].map(
    (kind) => faultsExceptFlicker(review).filter(({ severity }) => severity === kind).length,
  )
}

const collator = new Intl.Collator('en', { numeric: true })

/** Returns a sorted copy of the tiles. Ties go by name, with the numbers in names in their natural order. */
export function sortTiles<Tile extends ReviewTile>(tiles: readonly Tile[], order: TileOrder, budgets: Budgets): Tile[] {
  const keyed = tiles.map((tile) => ({ tile, keys: sortKeysOf(tile, order, budgets) }))
  keyed.sort((a, b) => {
    const firstDifference = a.keys.map((key, i) => b.keys[i] - key).find(Boolean)
    return firstDifference ?? collator.compare(a.tile.name, b.tile.name)
  })
  return keyed.map(({ tile }) => tile)
}

/** Sums up a sheet, such as "12 models: 9 pass, 2 fail, 1 cannot be opened". */
export function describeSheet(tiles: readonly ReviewTile[], budgets: Budgets): string {
  const statuses = tiles.map((tile) => tileStatusOf(tile, budgets))
  const labels: [TileStatus, string, string][] = [
    ['passes', 'passes', 'pass'],
    ['fails', 'fails', 'fail'],
    ['broken', 'cannot be opened', 'cannot be opened'],
    ['waiting', 'not looked at', 'not looked at'],
  ]
  const counts = labels.flatMap(([status, singular, plural]) => {
    const count = statuses.filter((other) => other === status).length
    return count > 0 ? countOf(count, singular, plural) : []
  })
  return `${countOf(tiles.length, 'model')}: ${counts.join(', ')}`
}

/** States the budgets, such as "At most 5,000 triangles and textures of 2,048 px". */
export function describeBudgets({ triangles, texture }: Budgets): string {
  const limits = [
    triangles !== null && countOf(triangles, 'triangle'),
    texture !== null && `textures of ${formatCount(texture)} px`,
  ].filter(Boolean)
  return limits.length > 0 ? `At most ${limits.join(' and ')}` : 'No budgets'
}
