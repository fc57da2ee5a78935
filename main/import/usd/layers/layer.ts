// The contents of one USD layer before composition, as a tree of specs. The readers of text, binary and MaterialX files
// all produce these types.
import { getOrCreate } from '@core/basics/collections'

export type NumberArray = Float64Array | Float32Array | Int32Array

/**
 * The value of an attribute or of a metadata field. Vectors, matrices and arrays of them are flat. A quaternion has its
 * real part first, a boolean is 0 or 1, and a token or an asset path is a string. Null is USD's `None`, which blocks
 * weaker opinions.
 */
export type UsdValue = null | number | string | NumberArray | readonly string[] | ReadonlyMap<string, UsdValue>

export const LIST_EDITS = ['explicit', 'add', 'prepend', 'append', 'delete', 'reorder'] as const
export type ListEdit = (typeof LIST_EDITS)[number]

/** One layer's edits to a list that weaker layers have begun. An `explicit` list replaces theirs. */
export type ListOp<Item> = Partial<Record<ListEdit, Item[]>>

/** Retimes a sublayer or a referenced layer: its time code `t` is `offset + scale · t` in the layer that names it. */
export interface LayerOffset {
  offset: number
  scale: number
}
export const IDENTITY_OFFSET: LayerOffset = { offset: 0, scale: 1 }

/** A sublayer, inherit, reference, payload or specialize, as it is authored. */
export interface CompositionArc extends LayerOffset {
  /** The asset path of the target layer, or '' for an arc within the same layer stack. */
  asset: string
  /** The path of the target prim, or '' for the target layer's default prim. */
  path: string
}

/** The arcs that a prim spec lists, from the strongest to the weakest. Variants are stored apart. */
export const ARC_KINDS = ['inherits', 'references', 'payload', 'specializes'] as const
export type ArcKind = (typeof ARC_KINDS)[number]

/** Returns a value on demand, so that a binary layer unpacks only the values that are used. */
export type LazyValue = () => UsdValue

/** What one layer says about an attribute or a relationship. */
export interface PropertySpec {
  typeName: string
  metadata: Map<string, UsdValue>
  /** Reads the default value, which applies where there are no time samples. */
  readDefault?: LazyValue
  /** The samples in ascending order of time. Times are in the layer's own time codes. */
  timeSamples?: { times: ArrayLike<number>; values: LazyValue[] }
  /** A relationship's targets or an attribute's connections, as absolute paths. */
  targets?: ListOp<string>
}

/** What one layer says about a prim. */
export interface PrimSpec {
  specifier: 'def' | 'over' | 'class'
  typeName: string
  metadata: Map<string, UsdValue>
  arcs: Partial<Record<ArcKind, ListOp<CompositionArc>>>
  variantSetNames?: ListOp<string>
  /** The ids of the instances that a point instancer leaves out. */
  inactiveIds?: ListOp<number>
  properties: Map<string, PropertySpec>
  children: Map<string, PrimSpec>
  /** The spec of each variant, by the name of its set and then by its own name. */
  variants?: Map<string, Map<string, PrimSpec>>
}

/** The specifiers, in the order in which a binary layer numbers them. */
export const SPECIFIERS = ['def', 'over', 'class'] as const

export interface LayerContent {
  /** The pseudo-root, whose children are the root prims and whose metadata is that of the layer. */
  root: PrimSpec
  /** The sublayers, the strongest first. */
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

/** Returns the spec of a prim's property, after adding an empty one if there is none. */
export const ensureProperty = ({ properties }: PrimSpec, name: string, typeName = ''): PropertySpec =>
  getOrCreate(properties, name, () => ({ typeName, metadata: new Map() }))

/** Returns the spec of a prim's variant, after adding an empty one if there is none. */
export function ensureVariant(prim: PrimSpec, setName: string, variantName: string): PrimSpec {
  prim.variants ??= new Map()
  const variants = getOrCreate(prim.variants, setName, () => new Map<string, PrimSpec>())
  return getOrCreate(variants, variantName, createPrimSpec)
}

export const isNumberArray = (value: UsdValue | undefined): value is NumberArray => ArrayBuffer.isView(value)

/** Returns a list op with the same edits, in which each item is replaced by the items that `convert` makes of it. */
export const mapListOp = <From, To>(op: ListOp<From>, convert: (item: From) => To[]): ListOp<To> =>
  Object.fromEntries(LIST_EDITS.map((edit) => [edit, op[edit]?.flatMap(convert)]))

/**
 * Returns the list that a series of list ops builds. `ops` has the strongest first, so they are applied from the last
 * to the first. Items with the same key count as one.
 */
export function applyListOps<Item>(
  ops: readonly ListOp<Item>[],
  keyOf: (item: Item) => unknown = (item) => item,
): Item[] {
  let list: Item[] = []
  for (const op of ops.toReversed()) {
    const { explicit, add = [], prepend = [], append = [], delete: deleted = [], reorder = [] } = op
    // An item that is prepended or appended leaves the position that it had.
    const removedKeys = new Set([...deleted, ...prepend, ...append].map(keyOf))
    const remaining = list.filter((item) => !removedKeys.has(keyOf(item)))
    const itemsByKey = new Map<unknown, Item>()
    for (const item of explicit ?? [...prepend, ...remaining, ...add, ...append]) {
      getOrCreate(itemsByKey, keyOf(item), () => item)
    }
    // The items that `reorder` names swap positions among themselves, and the others stay where they are.
    const reorderedKeys = new Set(reorder.map(keyOf).filter((key) => itemsByKey.has(key)))
    const newOrder = reorderedKeys.values()
    const keys = [...itemsByKey.keys()].map((key) => (reorderedKeys.has(key) ? newOrder.next().value : key))
    list = keys.map((key) => itemsByKey.get(key) as Item)
  }
  return list
}
