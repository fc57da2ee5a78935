/** In the order in which each key is first met. */
export function groupBy<Item>(items: Iterable<Item>, keyOf: (item: Item, index: number) => unknown): Item[][] {
  const lists = new Map<unknown, Item[]>()
  let index = 0
  for (const item of items) {
    const key = keyOf(item, index++)
    if (!lists.get(key)?.push(item)) lists.set(key, [item])
  }
  return [...lists.values()]
}

export const sumOf = <Item>(items: readonly Item[], valueOf: (item: Item) => number): number =>
  items.reduce((sum, item) => sum + valueOf(item), 0)

export const keysOf = <Key extends string>(table: Record<Key, unknown>): Key[] => Object.keys(table) as Key[]
