// Selects the variants of a prim, and adds a node for each to its prim index.
import { IDENTITY_OFFSET } from '../layers/layer'
import { attachByStrength, inStrengthOrder, type IndexNode } from './prim-index'

export interface PrimVariantSet {
  name: string
  /** The names of the set's variants. */
  choices: string[]
  /** The name of the selected variant, or '' if none is selected. */
  chosen: string
}

/**
 * The variants selected on a prim and its ancestors, by `selectionKey`. An arc that leads into one of those prims must
 * find the same variants selected there. A map is never changed, so that its identity can be a cache key.
 */
export type VariantSelections = ReadonlyMap<string, string>

/** Returns the variant to select in a set in the place of what the layers say, or undefined to leave it to them. */
export type VariantOverride = (setName: string, node: IndexNode) => string | undefined

/** The result of composing one prim. */
export interface PrimIndex {
  root: IndexNode
  selections: VariantSelections
  /** The variant sets of this prim alone. */
  variantSets: PrimVariantSet[]
}

export const selectionKey = ({ stack, path }: IndexNode, setName: string): string => `${stack.id} ${path} ${setName}`

/** Returns the strongest selection that the layers make in a variant set. */
function findAuthoredSelection(root: IndexNode, setName: string): string | undefined {
  return inStrengthOrder(root)
    .flatMap(({ sites }) => sites.map(({ spec }) => spec.metadata.get('variants')))
    .map((selections) => (selections instanceof Map ? selections.get(setName) : undefined))
    .find((selection) => typeof selection === 'string')
}

/**
 * Selects a variant in a set that `node` declares, records the selection in `index`, and attaches the variant's node
 * to `node`. Sets of the same name on other nodes of the prim share one selection. Returns the new node, whose own arcs
 * are not yet followed, or null if `node` has no such variant.
 */
export function addVariantNode(
  index: PrimIndex,
  node: IndexNode,
  setName: string,
  override: string | undefined,
): IndexNode | null {
  let variantSet = index.variantSets.find(({ name }) => name === setName)
  if (!variantSet) {
    variantSet = { name: setName, choices: [], chosen: override ?? findAuthoredSelection(index.root, setName) ?? '' }
    index.variantSets.push(variantSet)
  }
  const { chosen } = variantSet
  const variantNames = node.sites.flatMap(({ spec }) => [...(spec.variants?.get(setName)?.keys() ?? [])])
  variantSet.choices = [...new Set([...variantSet.choices, ...variantNames])]

  const sites = node.sites.flatMap((site) => {
    const spec = site.spec.variants?.get(setName)?.get(chosen)
    return spec ? { ...site, spec } : []
  })
  if (sites.length === 0) return null
  const key = selectionKey(node, setName)
  if (index.selections.get(key) !== chosen) index.selections = new Map(index.selections).set(key, chosen)
  const variantNode: IndexNode = {
    ...node,
    kind: 'variant',
    sites,
    children: [],
    targetPath: node.path,
    pathInParent: node.path,
    layerOffset: IDENTITY_OFFSET,
    isDirect: true,
    selection: `${setName}=${chosen}`,
  }
  attachByStrength(node, variantNode)
  return variantNode
}
