// Follows the arcs of a prim: inherits, variants, references, payloads and specializes.
import { checkLimit, MAX_DEPTH, MAX_NODES } from '../../limits'
import {
  applyListOps,
  ARC_KINDS,
  getOrCreate,
  IDENTITY_OFFSET,
  LIST_EDITS,
  type ArcKind,
  type CompositionArc,
  type ListOp,
} from '../layers/layer'
import { composeLayerOffsets, type LayerRegistry, type LayerStack } from '../layers/layer-registry'
import { isAtOrUnder, lastName, parentPath } from '../layers/paths'
import {
  attachByStrength,
  descendToChild,
  inStrengthOrder,
  mapPathToParent,
  removeDuplicateSpecs,
  rootSites,
  type IndexNode,
  type SpecSite,
} from './prim-index'

const MAX_INDEX_NODES = 3 * MAX_NODES
const MAX_VARIANT_NODES_PER_PRIM = 2000

export interface PrimVariantSet {
  name: string
  choices: string[]
  /** '' where none is. */
  chosen: string
}

/** The variants chosen on a prim and above it, by layer stack, path and set. An arc into one of them needs the same. */
type VariantSelections = ReadonlyMap<string, string>

/** A choice in a variant set that overrules what the layers say. */
type VariantOverride = (set: string, source: IndexNode) => string | undefined

export interface PrimIndex {
  root: IndexNode
  choices: VariantSelections
  variantSets: PrimVariantSet[]
}

const selectionKey = ({ stack, path }: IndexNode, set: string): string => `${stack.id} ${path} ${set}`
const isClassArc = (kind: string): boolean => kind === 'inherits' || kind === 'specializes'

function listArcs(sites: readonly SpecSite[], kind: ArcKind): { arc: CompositionArc; site: SpecSite }[] {
  const ops = sites.flatMap((site): ListOp<{ arc: CompositionArc; site: SpecSite }> | [] => {
    const op = site.spec.arcs[kind]
    return op ? Object.fromEntries(LIST_EDITS.map((edit) => [edit, op[edit]?.map((arc) => ({ arc, site }))])) : []
  })
  return ops.length > 0
    ? applyListOps(ops, ({ arc }) => `${arc.asset.replace(/^\.\//, '')} ${arc.path} ${arc.offset} ${arc.scale}`)
    : []
}

export class Composer {
  private readonly indexCache = new Map<VariantSelections, Map<string, PrimIndex | null>>()
  private nodeCount = 0
  private depth = 0

  constructor(
    private readonly library: LayerRegistry,
    private readonly warn: (text: string) => void,
  ) {}

  composePseudoRoot(stack: LayerStack, choices: VariantSelections = new Map()): PrimIndex {
    const place = { stack, path: '/', sites: rootSites(stack), from: '/', to: '/', timing: IDENTITY_OFFSET }
    return { root: { ...place, kind: 'root', parent: null, children: [], isDirect: false }, choices, variantSets: [] }
  }

  composeChild(parent: PrimIndex, name: string, isInstance = false, wanted?: VariantOverride): PrimIndex {
    const own: PrimIndex = {
      root: descendToChild(parent.root, name, { isInstance }),
      choices: parent.choices,
      variantSets: [],
    }
    this.expandArcs(own.root, own.choices)
    for (const done = new Set<IndexNode>(); ;) {
      const sources = inStrengthOrder(own.root)
      const next = sources.find((each) => !done.has(each) && each.sites.some(({ spec }) => spec.variantSetNames))
      if (!next) return own
      checkLimit(done.add(next).size, MAX_VARIANT_NODES_PER_PRIM, 'variants on one prim')
      for (const set of applyListOps(next.sites.flatMap(({ spec }) => spec.variantSetNames ?? [])))
        this.selectVariant(own, next, set, wanted?.(set, next))
    }
  }

  private selectVariant(own: PrimIndex, source: IndexNode, set: string, wanted: string | undefined): void {
    const authored = inStrengthOrder(own.root)
      .flatMap(({ sites }) => sites.map(({ spec }) => spec.metadata.get('variants')))
      .map((selections) => (selections instanceof Map ? selections.get(set) : undefined))
      .find((each) => typeof each === 'string')
    let listed = own.variantSets.find(({ name }) => name === set)
    if (!listed) {
      listed = { name: set, choices: [], chosen: wanted ?? authored ?? '' }
      own.variantSets.push(listed)
    }
    const { chosen } = listed
    const variants = source.sites.map((site) => site.spec.variants?.get(set))
    listed.choices = [...new Set([...listed.choices, ...variants.flatMap((each) => [...(each?.keys() ?? [])])])]
    const sites = source.sites.flatMap((site, i) => {
      const spec = variants[i]?.get(chosen)
      return spec ? { ...site, spec } : []
    })
    if (sites.length === 0) return
    if (own.choices.get(selectionKey(source, set)) !== chosen)
      own.choices = new Map(own.choices).set(selectionKey(source, set), chosen)
    const { path } = source
    const variant: IndexNode = {
      ...source,
      kind: 'variant',
      sites,
      children: [],
      from: path,
      to: path,
      timing: IDENTITY_OFFSET,
      isDirect: true,
      selection: `${set}=${chosen}`,
    }
    attachByStrength(source, variant)
    this.expandArcs(variant, own.choices)
  }

  /** A prim that an arc leads into has what its own ancestors bring, too. Null if that leads back to itself. */
  private composeAtPath(stack: LayerStack, path: string, choices: VariantSelections): PrimIndex | null {
    if (path === '/') return this.composePseudoRoot(stack, choices)
    const known = getOrCreate(this.indexCache, choices, () => new Map<string, PrimIndex | null>())
    const key = `${stack.id} ${path}`
    if (known.has(key)) return known.get(key) ?? null
    known.set(key, null)
    const parent = this.withDepthLimit(() => this.composeAtPath(stack, parentPath(path), choices))
    const asChosen: VariantOverride = (set, source) => choices.get(selectionKey(source, set))
    const own = parent && this.withDepthLimit(() => this.composeChild(parent, lastName(path), false, asChosen))
    if (own) known.set(key, own)
    else known.delete(key)
    return own
  }

  private withDepthLimit<Result>(work: () => Result): Result {
    checkLimit(++this.depth, MAX_DEPTH, 'levels of references')
    const result = work()
    this.depth--
    return result
  }

  private expandArcs(top: IndexNode, choices: VariantSelections): void {
    for (const source of inStrengthOrder(top)) {
      checkLimit(++this.nodeCount, MAX_INDEX_NODES, 'prims and references')
      for (const kind of ARC_KINDS)
        for (const { arc, site } of listArcs(source.sites, kind))
          this.withDepthLimit(() => this.followArc(source, kind, arc, site, choices))
    }
  }

  private followArc(
    source: IndexNode,
    kind: ArcKind,
    arc: CompositionArc,
    site: SpecSite,
    choices: VariantSelections,
  ): void {
    const layer = arc.asset ? this.library.open(arc.asset, site.layer) : source.stack.layers[0].layer
    if (!layer) return
    const stack = arc.asset ? this.library.getStack(layer) : source.stack
    const usual = layer.root.metadata.get('defaultPrim')
    const path = arc.path || (typeof usual === 'string' && usual ? usual.replace(/^\/?/, '/') : '')
    if (!path || path === '/')
      return this.warn(`Layer "${layer.name}" has no default prim, so ${source.path} gets nothing from it.`)

    let isCycle = false
    for (let at: IndexNode | null = source; at; at = at.parent)
      isCycle ||= at.stack === stack && (isAtOrUnder(at.path, path) || isAtOrUnder(path, at.path))
    const above = !isCycle && this.composeAtPath(stack, parentPath(path), choices)
    if (!above) return this.warn(`${source.path} refers to ${path} in a cycle, so that arc is left out.`)

    const timing = isClassArc(kind)
      ? IDENTITY_OFFSET
      : composeLayerOffsets(site.timing, arc, site.layer, arc.asset ? layer : site.layer)
    const own = Object.assign(descendToChild(above.root, lastName(path), { keepsEmpty: true }), {
      kind,
      from: path,
      to: source.path,
      timing,
      isDirect: true,
    })
    if (inStrengthOrder(own).every(({ sites }) => sites.length === 0) && !isClassArc(kind))
      return this.warn(`Layer "${layer.name}" has no prim ${path}, which ${source.path} refers to.`)
    attachByStrength(source, own)
    const classes = inStrengthOrder(own).filter((each) => isClassArc(each.kind))
    this.expandArcs(own, choices)
    for (const each of classes) this.addImpliedClassArcs(each, choices)
  }

  /** A class stays live: each layer stack that refers to the prim may have its own say about that class. */
  private addImpliedClassArcs({ kind, path, parent }: IndexNode, choices: VariantSelections): void {
    let name = path
    for (let at = parent; at?.parent; at = at.parent) {
      const { stack, path: to } = at.parent
      const before = name
      name = mapPathToParent(name, at) ?? name
      if (stack === at.stack && name === before) continue
      const above =
        !isAtOrUnder(to, name) && !isAtOrUnder(name, to) && this.composeAtPath(stack, parentPath(name), choices)
      if (!above) continue
      const arc = { kind, from: name, to, timing: IDENTITY_OFFSET, isDirect: true }
      const implied = Object.assign(descendToChild(above.root, lastName(name)), arc)
      if (!removeDuplicateSpecs(implied, at)) continue
      attachByStrength(at.parent, implied)
      this.expandArcs(implied, choices)
    }
  }
}
