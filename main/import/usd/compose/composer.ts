// Builds the prim index of a prim by following its composition arcs: inherits, variants, references, payloads and
// specializes. A prim starts with a copy of its parent's index, which holds the ancestral arcs. The arcs that the specs
// in that copy author are then added recursively. Variants come last, since any of those specs may select them.
import { getOrCreate } from '@core/basics/collections'
import { checkLimit, MAX_DEPTH, MAX_NODES } from '../../limits'
import { applyListOps, ARC_KINDS, IDENTITY_OFFSET, mapListOp, type ArcKind, type CompositionArc } from '../layers/layer'
import { composeLayerOffsets, type LayerRegistry, type LayerStack, type UsdLayer } from '../layers/layer-registry'
import { isAtOrUnder, lastName, parentPath } from '../layers/paths'
import {
  attachByStrength,
  descendToChild,
  inStrengthOrder,
  mapPathToParent,
  removeDuplicateSpecs,
  rootSites,
  setDirectArc,
  type IndexNode,
  type SpecSite,
} from './prim-index'
import { addVariantNode, selectionKey, type PrimIndex, type VariantOverride, type VariantSelections } from './variants'

const MAX_INDEX_NODES = 3 * MAX_NODES
const MAX_VARIANT_NODES_PER_PRIM = 2000

/** An arc, with the spec that authors it. */
interface AuthoredArc {
  arc: CompositionArc
  site: SpecSite
}

const isClassArc = (kind: IndexNode['kind']): boolean => kind === 'inherits' || kind === 'specializes'
const declaresVariantSets = ({ sites }: IndexNode): boolean => sites.some(({ spec }) => spec.variantSetNames)
const areNested = (a: string, b: string): boolean => isAtOrUnder(a, b) || isAtOrUnder(b, a)

/** Two arcs with the same key are the same item to a list op. */
const arcKey = ({ arc }: AuthoredArc): string =>
  `${arc.asset.replace(/^\.\//, '')} ${arc.path} ${arc.offset} ${arc.scale}`

/** Lists the arcs of one kind that the specs of a node author between them, the strongest first. */
function listArcs(sites: readonly SpecSite[], kind: ArcKind): AuthoredArc[] {
  const ops = sites.flatMap((site) => {
    const op = site.spec.arcs[kind]
    return op ? mapListOp(op, (arc) => [{ arc, site }]) : []
  })
  return ops.length > 0 ? applyListOps(ops, arcKey) : []
}

/** Returns the absolute path of a layer's default prim, or '' if it names none. */
function defaultPrimPath({ root }: UsdLayer): string {
  const name = root.metadata.get('defaultPrim')
  return typeof name === 'string' && name ? name.replace(/^\/?/, '/') : ''
}

/** Whether an arc from `node` to a path would lead to a prim that is being composed, its ancestor or its descendant. */
function formsCycle(node: IndexNode, stack: LayerStack, path: string): boolean {
  for (let ancestor: IndexNode | null = node; ancestor; ancestor = ancestor.parent) {
    if (ancestor.stack === stack && areNested(ancestor.path, path)) return true
  }
  return false
}

/** Composes the prims of one stage. An arc that cannot be followed is left out with a warning. */
export class Composer {
  /** The indices of the ancestors of arcs' targets, by selections and then by site. Null marks one in progress. */
  private readonly indexCache = new Map<VariantSelections, Map<string, PrimIndex | null>>()
  private nodeCount = 0
  private depth = 0

  constructor(
    private readonly layers: LayerRegistry,
    private readonly warn: (text: string) => void,
  ) {}

  composePseudoRoot(stack: LayerStack, selections: VariantSelections = new Map()): PrimIndex {
    const root: IndexNode = {
      kind: 'root',
      parent: null,
      children: [],
      stack,
      path: '/',
      sites: rootSites(stack),
      targetPath: '/',
      pathInParent: '/',
      layerOffset: IDENTITY_OFFSET,
      isDirect: false,
    }
    return { root, selections, variantSets: [] }
  }

  /** Composes the child `name` of a prim. `isInInstance` says that the parent prim is an instance. */
  composeChild(parent: PrimIndex, name: string, isInInstance: boolean, override: VariantOverride): PrimIndex {
    const root = descendToChild(parent.root, name, { isInInstance })
    const index: PrimIndex = { root, selections: parent.selections, variantSets: [] }
    this.expandArcs(root, index.selections)
    // A variant may bring further variant sets, so the strongest node that is left is looked for anew each time.
    const finishedNodes = new Set<IndexNode>()
    for (;;) {
      const node = inStrengthOrder(root).find((other) => !finishedNodes.has(other) && declaresVariantSets(other))
      if (!node) return index
      finishedNodes.add(node)
      checkLimit(finishedNodes.size, MAX_VARIANT_NODES_PER_PRIM, 'variants on one prim')
      for (const setName of applyListOps(node.sites.flatMap(({ spec }) => spec.variantSetNames ?? []))) {
        const variantNode = addVariantNode(index, node, setName, override(setName, node))
        if (variantNode) this.expandArcs(variantNode, index.selections)
      }
    }
  }

  /**
   * Composes the prim at a path of any layer stack. This serves the parent of an arc's target, since the target also
   * has the opinions that its own ancestors' arcs bring. Returns null if composing the prim leads back to itself.
   */
  private composeAtPath(stack: LayerStack, path: string, selections: VariantSelections): PrimIndex | null {
    if (path === '/') return this.composePseudoRoot(stack, selections)
    const cache = getOrCreate(this.indexCache, selections, () => new Map<string, PrimIndex | null>())
    const key = `${stack.id} ${path}`
    if (cache.has(key)) return cache.get(key) ?? null
    cache.set(key, null)
    const parent = this.withDepthLimit(() => this.composeAtPath(stack, parentPath(path), selections))
    const keepSelection: VariantOverride = (setName, node) => selections.get(selectionKey(node, setName))
    const index = parent && this.withDepthLimit(() => this.composeChild(parent, lastName(path), false, keepSelection))
    if (index) cache.set(key, index)
    else cache.delete(key)
    return index
  }

  private withDepthLimit<Result>(work: () => Result): Result {
    this.depth++
    checkLimit(this.depth, MAX_DEPTH, 'levels of references')
    const result = work()
    this.depth--
    return result
  }

  /** Follows every arc, other than variants, that the specs in a subtree author. */
  private expandArcs(subtree: IndexNode, selections: VariantSelections): void {
    for (const node of inStrengthOrder(subtree)) {
      this.nodeCount++
      checkLimit(this.nodeCount, MAX_INDEX_NODES, 'prims and references')
      for (const kind of ARC_KINDS) {
        for (const arc of listArcs(node.sites, kind)) {
          this.withDepthLimit(() => this.followArc(node, kind, arc, selections))
        }
      }
    }
  }

  /** Attaches the target of an arc to `node`, and follows the target's own arcs. */
  private followArc(node: IndexNode, kind: ArcKind, { arc, site }: AuthoredArc, selections: VariantSelections): void {
    const layer = arc.asset ? this.layers.open(arc.asset, site.layer) : node.stack.layers[0].layer
    if (!layer) return
    const stack = arc.asset ? this.layers.getStack(layer) : node.stack
    const targetPath = arc.path || defaultPrimPath(layer)
    if (!targetPath || targetPath === '/') {
      return this.warn(`Layer "${layer.name}" has no default prim, so ${node.path} gets nothing from it.`)
    }
    const isCycle = formsCycle(node, stack, targetPath)
    const targetParent = isCycle ? null : this.composeAtPath(stack, parentPath(targetPath), selections)
    if (!targetParent) return this.warn(`${node.path} refers to ${targetPath} in a cycle, so that arc is left out.`)

    const layerOffset = isClassArc(kind)
      ? IDENTITY_OFFSET
      : composeLayerOffsets(site.layerOffset, arc, site.layer, arc.asset ? layer : site.layer)
    const target = descendToChild(targetParent.root, lastName(targetPath), { keepsEmptyNodes: true })
    setDirectArc(target, { kind, targetPath, pathInParent: node.path, layerOffset })
    const targetNodes = inStrengthOrder(target)
    // A class need not exist in this layer stack, since a stack that refers to this one may define it.
    if (!isClassArc(kind) && targetNodes.every(({ sites }) => sites.length === 0)) {
      return this.warn(`Layer "${layer.name}" has no prim ${targetPath}, which ${node.path} refers to.`)
    }
    attachByStrength(node, target)
    const classNodes = targetNodes.filter((targetNode) => isClassArc(targetNode.kind))
    this.expandArcs(target, selections)
    for (const classNode of classNodes) this.addImpliedClassArcs(classNode, selections)
  }

  /**
   * Repeats an inherits or specializes arc at each node on the way up to the root, with the class's path mapped to
   * that node's namespace. This lets every layer stack that refers to the prim have its own opinions about the class.
   */
  private addImpliedClassArcs({ kind, path, parent }: IndexNode, selections: VariantSelections): void {
    let classPath = path
    for (let node = parent; node?.parent; node = node.parent) {
      const { stack, path: pathInParent } = node.parent
      const unmappedPath = classPath
      classPath = mapPathToParent(classPath, node) ?? classPath
      const isSameSite = stack === node.stack && classPath === unmappedPath
      if (isSameSite || areNested(pathInParent, classPath)) continue
      const classParent = this.composeAtPath(stack, parentPath(classPath), selections)
      if (!classParent) continue
      const implied = descendToChild(classParent.root, lastName(classPath))
      setDirectArc(implied, { kind, targetPath: classPath, pathInParent, layerOffset: IDENTITY_OFFSET })
      if (!removeDuplicateSpecs(implied, node)) continue
      attachByStrength(node.parent, implied)
      this.expandArcs(implied, selections)
    }
  }
}
