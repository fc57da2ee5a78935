// Small helpers for lists and records.

/** Groups the items that have equal keys. The groups are in the order in which their keys first occur. */
export function groupBy<Item>(items: Iterable<Item>, keyOf: (item: Item, index: number) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>()
  let index = 0
  for (const item of items) {
    const key = keyOf(item, index++)
    const group = groups.get(key)
    if (group) group.push(item)
    else groups.set(key, [item])
  }
  return [...groups.values()]
}

/** Adds up a number for each item. */
export const sumOf = <Item>(items: readonly Item[], valueOf: (item: Item) => number): number =>
  items.reduce((sum, item) => sum + valueOf(item), 0)

/** Lists a record's keys as `Object.keys` does, but keeps their type. */
export const keysOf = <Key extends string>(table: Record<Key, unknown>): Key[] => Object.keys(table) as Key[]
