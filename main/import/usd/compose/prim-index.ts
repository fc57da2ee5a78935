// A prim index is the tree of all the sites that have opinions about one prim. Its root node is the prim's own path in
// the stage's layer stack, and each other node is a site that a composition arc leads to.
import type { ArcKind, LayerOffset, PrimSpec } from '../layers/layer'
import type { LayerStack, UsdLayer } from '../layers/layer-registry'
import { childPath, isAtOrUnder } from '../layers/paths'

/** The kinds of node from the strongest to the weakest, which USD's glossary calls LIVRPS. */
const ARC_STRENGTH_ORDER = ['root', 'inherits', 'variant', 'references', 'payload', 'specializes'] as const
export type IndexNodeKind = ArcKind | 'root' | 'variant'

/** A prim spec, and the layer of a layer stack that holds it. */
export interface SpecSite {
  spec: PrimSpec
  layer: UsdLayer
  /** Maps the layer's time codes to those of its layer stack. */
  layerOffset: LayerOffset
}

/** One path in one layer stack, and the arc by which the prim reaches it. */
export interface IndexNode {
  kind: IndexNodeKind
  parent: IndexNode | null
  /** The nodes that this node's arcs lead to, the strongest first. */
  children: IndexNode[]
  stack: LayerStack
  /** The prim's path in the namespace of `stack`. */
  path: string
  /** The specs at `path`, the strongest first. */
  sites: SpecSite[]
  /** The path that the arc points to. It corresponds to `pathInParent` in the namespace of the parent node. */
  targetPath: string
  /** The path of the prim on which the arc is authored, in the namespace of the parent node. */
  pathInParent: string
  /** Maps the time codes of `stack` to those of the parent node's stack. */
  layerOffset: LayerOffset
  /** Whether the arc is on this prim itself. If not, it is an ancestral arc: one on an ancestor of the prim. */
  isDirect: boolean
  /** The selection that a variant node stands for, as "set=name". */
  selection?: string
}

/** A spec that contributes to a prim, with the node through which it does. */
export interface Opinion extends SpecSite {
  node: IndexNode
}

const childSites = (sites: readonly SpecSite[], name: string): SpecSite[] =>
  sites.flatMap((site) => {
    const spec = site.spec.children.get(name)
    return spec ? { spec, layer: site.layer, layerOffset: site.layerOffset } : []
  })

/** Returns the pseudo-root spec of each layer in a stack. */
export const rootSites = ({ layers }: LayerStack): SpecSite[] =>
  layers.map(({ layer, layerOffset }) => ({ spec: layer.root, layer, layerOffset }))

/** A lower rank is stronger. Among arcs of one kind, a direct arc is stronger than an ancestral one. */
const strengthRank = ({ kind, isDirect }: IndexNode): number =>
  2 * ARC_STRENGTH_ORDER.indexOf(kind) + (isDirect ? 0 : 1)

/** Inserts `child` among the children of `parent`, after all those that are at least as strong. */
export function attachByStrength(parent: IndexNode, child: IndexNode): void {
  const firstWeaker = parent.children.findIndex((sibling) => strengthRank(sibling) > strengthRank(child))
  parent.children.splice(firstWeaker < 0 ? parent.children.length : firstWeaker, 0, child)
  child.parent = parent
}

/** Turns the root of a tree into the target of a direct arc, ready to be attached to the node that has the arc. */
export function setDirectArc(
  root: IndexNode,
  arc: Pick<IndexNode, 'kind' | 'targetPath' | 'pathInParent' | 'layerOffset'>,
): void {
  Object.assign(root, arc, { isDirect: true })
}

interface DescentOptions {
  /** The parent prim is an instance, so only the opinions that its direct arcs bring count for its descendants. */
  isInInstance?: boolean
  /** Keeps the nodes without specs, since a class among them may yet be found in another layer stack. */
  keepsEmptyNodes?: boolean
}

/** Copies a prim's tree of nodes for its child `name`. All the arcs in the copy are ancestral. */
export function descendToChild(node: IndexNode, name: string, options: DescentOptions = {}): IndexNode {
  const { isInInstance = false, keepsEmptyNodes = false } = options
  const isIgnored = isInInstance && !node.isDirect
  const sites = isIgnored ? [] : childSites(node.sites, name)
  const copy: IndexNode = { ...node, path: childPath(node.path, name), sites, children: [], isDirect: false }
  for (const child of node.children) {
    const childCopy = descendToChild(child, name, { isInInstance: isIgnored, keepsEmptyNodes })
    childCopy.parent = copy
    const isEmpty = childCopy.sites.length === 0 && childCopy.children.length === 0
    if (keepsEmptyNodes || !isEmpty) copy.children.push(childCopy)
  }
  return copy
}

/**
 * Lists the nodes of a tree from the strongest to the weakest. That is depth first, except that a specializes arc is
 * weaker than everything else, wherever it is. Its subtree is therefore put off until the rest has been listed.
 */
export function inStrengthOrder(root: IndexNode): IndexNode[] {
  const ordered: IndexNode[] = []
  function visit(node: IndexNode): void {
    ordered.push(node)
    for (const child of node.children) if (child.kind !== 'specializes') visit(child)
  }
  const subtrees = [root]
  for (let i = 0; i < subtrees.length; i++) {
    const start = ordered.length
    visit(subtrees[i])
    const deferred = ordered
      .slice(start)
      .flatMap(({ children }) => children.filter(({ kind }) => kind === 'specializes'))
    subtrees.splice(i + 1, 0, ...deferred)
  }
  return ordered
}

/**
 * Removes from the tree `added` each spec that is already in the tree to which `existing` belongs, so that none counts
 * twice. Returns whether any spec is left.
 */
export function removeDuplicateSpecs(added: IndexNode, existing: IndexNode): boolean {
  if (existing.parent) return removeDuplicateSpecs(added, existing.parent)
  const existingSpecs = new Set(inStrengthOrder(existing).flatMap(({ sites }) => sites.map(({ spec }) => spec)))
  const addedNodes = inStrengthOrder(added)
  for (const node of addedNodes) node.sites = node.sites.filter(({ spec }) => !existingSpecs.has(spec))
  return addedNodes.some(({ sites }) => sites.length > 0)
}

/**
 * Maps a path from a node's namespace to its parent's. Returns null for a path outside the target of the node's arc.
 */
export const mapPathToParent = (path: string, { targetPath, pathInParent }: IndexNode): string | null =>
  isAtOrUnder(path, targetPath) ? pathInParent + path.slice(targetPath.length) : null

/**
 * Maps a path from a node's namespace to the stage's. A path outside an arc's target passes unchanged if the arc stays
 * within one layer stack. If the arc leads to another stack, such a path is not on the stage, and the result is null.
 */
export function mapPathToStage(path: string, node: IndexNode): string | null {
  const { parent } = node
  if (!parent) return path
  const mapped = mapPathToParent(path, node) ?? (parent.stack === node.stack ? path : null)
  return mapped === null ? null : mapPathToStage(mapped, parent)
}

/** Returns the offset that maps the time codes of an opinion's layer to those of the stage. */
export function offsetToStage(opinion: Opinion): LayerOffset {
  let { offset, scale } = opinion.layerOffset
  for (let node: IndexNode | null = opinion.node; node; node = node.parent) {
    offset = node.layerOffset.offset + node.layerOffset.scale * offset
    scale *= node.layerOffset.scale
  }
  return { offset, scale }
}
