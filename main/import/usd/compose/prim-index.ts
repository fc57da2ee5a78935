// A prim's opinions come from a tree of sources: its own place in the stage's layers, and the places that arcs lead to.
import type { ArcKind, LayerOffset, PrimSpec } from '../layers/layer'
import type { LayerStack, UsdLayer } from '../layers/layer-registry'
import { childPath, isAtOrUnder } from '../layers/paths'

/** From the strongest to the weakest. */
const ARC_STRENGTH_ORDER = ['root', 'inherits', 'variant', 'references', 'payload', 'specializes'] as const
export type IndexNodeKind = ArcKind | 'root' | 'variant'

export interface SpecSite {
  spec: PrimSpec
  layer: UsdLayer
  /** In the time of its stack. */
  timing: LayerOffset
}

export interface IndexNode {
  kind: IndexNodeKind
  parent: IndexNode | null
  children: IndexNode[]
  stack: LayerStack
  path: string
  sites: SpecSite[]
  /** What the arc calls `from`, its parent calls `to`. */
  from: string
  to: string
  /** Of its stack, in the time of its parent's. */
  timing: LayerOffset
  /** Its arc is on this prim, and not on an ancestor. */
  isDirect: boolean
  /** For a variant, as "set=name". */
  selection?: string
}

export interface Opinion extends SpecSite {
  source: IndexNode
}

const childSites = (sites: readonly SpecSite[], name: string): SpecSite[] =>
  sites.flatMap((site) => {
    const spec = site.spec.children.get(name)
    return spec ? { spec, layer: site.layer, timing: site.timing } : []
  })

export const rootSites = ({ layers }: LayerStack): SpecSite[] =>
  layers.map(({ layer, timing }) => ({ spec: layer.root, layer, timing }))

/** Of one kind, an arc on the prim itself comes before those of its ancestors. */
export function attachByStrength(parent: IndexNode, child: IndexNode): void {
  const rank = ({ kind, isDirect }: IndexNode): number => 2 * ARC_STRENGTH_ORDER.indexOf(kind) + +!isDirect
  const weaker = parent.children.findIndex((each) => rank(each) > rank(child))
  parent.children.splice(weaker < 0 ? parent.children.length : weaker, 0, child)
  child.parent = parent
}

/**
 * The same tree, one prim further down. Within an instance, only what the instance's own arcs bring counts. Sources
 * that have nothing to say are dropped, unless a class among them may yet be found in another layer stack.
 */
export function descendToChild(
  source: IndexNode,
  name: string,
  { isInstance = false, keepsEmpty = false } = {},
): IndexNode {
  const isMuted = isInstance && !source.isDirect
  const sites = isMuted ? [] : childSites(source.sites, name)
  const own: IndexNode = { ...source, path: childPath(source.path, name), sites, children: [], isDirect: false }
  for (const each of source.children) {
    const child = descendToChild(each, name, { isInstance: isMuted, keepsEmpty })
    child.parent = own
    if (keepsEmpty || child.sites.length + child.children.length > 0) own.children.push(child)
  }
  return own
}

/** The strongest first. What is specialised is weaker than all else, wherever its arc is. */
export function inStrengthOrder(root: IndexNode): IndexNode[] {
  const order: IndexNode[] = []
  const tops = [root]
  function visit(source: IndexNode): void {
    order.push(source)
    for (const child of source.children) if (child.kind !== 'specializes') visit(child)
  }
  for (let i = 0; i < tops.length; i++) {
    const start = order.length
    visit(tops[i])
    tops.splice(
      i + 1,
      0,
      ...order.slice(start).flatMap(({ children }) => children.filter(({ kind }) => kind === 'specializes')),
    )
  }
  return order
}

/** Takes from a new tree what the tree around `known` has already, or it would count twice. Whether anything is left. */
export function removeDuplicateSpecs(added: IndexNode, known: IndexNode): boolean {
  if (known.parent) return removeDuplicateSpecs(added, known.parent)
  const specs = new Set(inStrengthOrder(known).flatMap(({ sites }) => sites.map(({ spec }) => spec)))
  const sources = inStrengthOrder(added)
  for (const source of sources) source.sites = source.sites.filter(({ spec }) => !specs.has(spec))
  return sources.some(({ sites }) => sites.length > 0)
}

export const mapPathToParent = (path: string, { from, to }: IndexNode): string | null =>
  isAtOrUnder(path, from) ? to + path.slice(from.length) : null

/** A path as the stage knows it. Null for one that lies outside what a reference to another file brought. */
export function mapPathToStage(path: string, source: IndexNode): string | null {
  const { parent } = source
  if (!parent) return path
  const above = mapPathToParent(path, source) ?? (parent.stack === source.stack ? path : null)
  return above === null ? null : mapPathToStage(above, parent)
}

export function offsetToStage({ source, timing }: Opinion): LayerOffset {
  let { offset, scale } = timing
  for (let at: IndexNode | null = source; at; at = at.parent) {
    offset = at.timing.offset + at.timing.scale * offset
    scale *= at.timing.scale
  }
  return { offset, scale }
}
