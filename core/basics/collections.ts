// Small helpers for lists, maps and records.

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

/** Returns the map's value for a key. If there is none yet, the result of `create` is stored and returned. */
export function getOrCreate<Key, Value>(map: Map<Key, Value>, key: Key, create: () => NoInfer<Value>): Value {
  if (!map.has(key)) map.set(key, create())
  return map.get(key) as Value
}

/** Appends an item to the list that a map holds for a key, and starts the list if there is none. */
export function appendToList<Key, Item>(map: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = map.get(key)
  if (list) list.push(item)
  else map.set(key, [item])
}
