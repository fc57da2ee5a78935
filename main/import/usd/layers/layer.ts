// What one USD file says, before composition. Text, binary and MaterialX files all become this.

export type Numbers = Float64Array | Float32Array | Int32Array

/**
 * Vectors, matrices and arrays of them are flat. A quaternion has its real part first, a truth value is 0 or 1, and a
 * token or an asset is a string. Null is `None`, which blocks weaker opinions.
 */
export type Value = null | number | string | Numbers | readonly string[] | ReadonlyMap<string, Value>

export const LIST_EDITS = ['explicit', 'add', 'prepend', 'append', 'delete', 'reorder'] as const
export type ListEdit = (typeof LIST_EDITS)[number]
export type ListOp<Item> = Partial<Record<ListEdit, Item[]>>

/** A time in the layer that is brought in is `offset + scale · time` in the one that brings it. */
export interface Timing {
  offset: number
  scale: number
}
export const SAME_TIME: Timing = { offset: 0, scale: 1 }

/** No asset is the same layer stack, and no path is its default prim. */
export interface Arc extends Timing {
  asset: string
  path: string
}
export const ARC_KINDS = ['inherits', 'references', 'payload', 'specializes'] as const
export type ArcKind = (typeof ARC_KINDS)[number]

/** A binary file's values are unpacked only when they are asked for. */
export type Lazy = () => Value

export interface PropertySpec {
  typeName: string
  metadata: Map<string, Value>
  value?: Lazy
  /** By rising time. */
  samples?: { times: ArrayLike<number>; values: Lazy[] }
  /** A relationship's targets or an attribute's connections, as absolute paths. */
  targets?: ListOp<string>
}

export interface PrimSpec {
  specifier: 'def' | 'over' | 'class'
  typeName: string
  metadata: Map<string, Value>
  arcs: Partial<Record<ArcKind, ListOp<Arc>>>
  variantSetNames?: ListOp<string>
  inactiveIds?: ListOp<number>
  properties: Map<string, PropertySpec>
  children: Map<string, PrimSpec>
  /** By the set's name, and then the variant's. */
  variants?: Map<string, Map<string, PrimSpec>>
}

export interface LayerContent {
  /** Its metadata is the layer's. */
  root: PrimSpec
  subLayers: Arc[]
}

export const createPrimSpec = (specifier: PrimSpec['specifier'] = 'over', typeName = ''): PrimSpec => ({
  specifier,
  typeName,
  metadata: new Map(),
  arcs: {},
  properties: new Map(),
  children: new Map(),
})

export function entryOf<Key, Entry>(map: Map<Key, Entry>, key: Key, create: () => Entry): Entry {
  if (!map.has(key)) map.set(key, create())
  return map.get(key) as Entry
}

export const propertyOf = ({ properties }: PrimSpec, name: string, typeName = ''): PropertySpec =>
  entryOf(properties, name, () => ({ typeName, metadata: new Map() }))

export const variantOf = (prim: PrimSpec, set: string, name: string): PrimSpec =>
  entryOf(
    entryOf((prim.variants ??= new Map()), set, () => new Map()),
    name,
    createPrimSpec,
  )

export const isNumbers = (value: Value | undefined): value is Numbers => ArrayBuffer.isView(value)

/** The list that edits give, from the strongest edit to the weakest. */
export function applyEdits<Item>(
  ops: readonly ListOp<Item>[],
  keyOf: (item: Item) => unknown = (item) => item,
): Item[] {
  let list: Item[] = []
  for (const { explicit, add = [], prepend = [], append = [], delete: gone = [], reorder = [] } of ops.toReversed()) {
    const moved = new Set([...gone, ...prepend, ...append].map(keyOf))
    const kept = list.filter((item) => !moved.has(keyOf(item)))
    const all = explicit ?? [...prepend, ...kept, ...add, ...append]
    const distinct = new Map<unknown, Item>()
    for (const item of all) entryOf(distinct, keyOf(item), () => item)
    const order = new Set(reorder.map(keyOf).filter((key) => distinct.has(key)))
    const next = order.values()
    list = [...distinct.keys()].map((key) => distinct.get(order.has(key) ? next.next().value : key) as Item)
  }
  return list
}
