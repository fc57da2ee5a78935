// Helpers for the Maps in which readers remember what they have already converted.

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
