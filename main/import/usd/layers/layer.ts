// What one USD file says, before composition. Text, binary and MaterialX files all become this.

export type NumberArray = Float64Array | Float32Array | Int32Array

/**
 * Vectors, matrices and arrays of them are flat. A quaternion has its real part first, a truth value is 0 or 1, and a
 * token or an asset is a string. Null is `None`, which blocks weaker opinions.
 */
export type UsdValue = null | number | string | NumberArray | readonly string[] | ReadonlyMap<string, UsdValue>

export const LIST_EDITS = ['explicit', 'add', 'prepend', 'append', 'delete', 'reorder'] as const
export type ListEdit = (typeof LIST_EDITS)[number]
export type ListOp<Item> = Partial<Record<ListEdit, Item[]>>

/** A time in the layer that is brought in is `offset + scale · time` in the one that brings it. */
export interface LayerOffset {
  offset: number
  scale: number
}
export const IDENTITY_OFFSET: LayerOffset = { offset: 0, scale: 1 }

/** No asset is the same layer stack, and no path is its default prim. */
export interface CompositionArc extends LayerOffset {
  asset: string
  path: string
}
export const ARC_KINDS = ['inherits', 'references', 'payload', 'specializes'] as const
export type ArcKind = (typeof ARC_KINDS)[number]

/** A binary file's values are unpacked only when they are asked for. */
export type LazyValue = () => UsdValue

export interface PropertySpec {
  typeName: string
  metadata: Map<string, UsdValue>
  readDefault?: LazyValue
  /** By rising time. */
  timeSamples?: { times: ArrayLike<number>; values: LazyValue[] }
  /** A relationship's targets or an attribute's connections, as absolute paths. */
  targets?: ListOp<string>
}

export interface PrimSpec {
  specifier: 'def' | 'over' | 'class'
  typeName: string
  metadata: Map<string, UsdValue>
  arcs: Partial<Record<ArcKind, ListOp<CompositionArc>>>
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
  subLayers: CompositionArc[]
}

export const createPrimSpec = (specifier: PrimSpec['specifier'] = 'over', typeName = ''): PrimSpec => ({
  specifier,
  typeName,
  metadata: new Map(),
  arcs: {},
  properties: new Map(),
  children: new Map(),
})

export function getOrCreate<Key, Entry>(map: Map<Key, Entry>, key: Key, create: () => Entry): Entry {
  if (!map.has(key)) map.set(key, create())
  return map.get(key) as Entry
}

export const ensureProperty = ({ properties }: PrimSpec, name: string, typeName = ''): PropertySpec =>
  getOrCreate(properties, name, () => ({ typeName, metadata: new Map() }))

export const ensureVariant = (prim: PrimSpec, set: string, name: string): PrimSpec =>
  getOrCreate(
    getOrCreate((prim.variants ??= new Map()), set, () => new Map()),
    name,
    createPrimSpec,
  )

export const isNumberArray = (value: UsdValue | undefined): value is NumberArray => ArrayBuffer.isView(value)

/** The list that edits give, from the strongest edit to the weakest. */
export function applyListOps<Item>(
  ops: readonly ListOp<Item>[],
  keyOf: (item: Item) => unknown = (item) => item,
): Item[] {
  let list: Item[] = []
  for (const { explicit, add = [], prepend = [], append = [], delete: gone = [], reorder = [] } of ops.toReversed()) {
    const moved = new Set([...gone, ...prepend, ...append].map(keyOf))
    const kept = list.filter((item) => !moved.has(keyOf(item)))
    const all = explicit ?? [...prepend, ...kept, ...add, ...append]
    const distinct = new Map<unknown, Item>()
    for (const item of all) getOrCreate(distinct, keyOf(item), () => item)
    const order = new Set(reorder.map(keyOf).filter((key) => distinct.has(key)))
    const next = order.values()
    list = [...distinct.keys()].map((key) => distinct.get(order.has(key) ? next.next().value : key) as Item)
  }
  return list
}
