// Follows the arcs of a prim: inherits, variants, references, payloads and specializes.
import { checkLimit, MAX_DEPTH, MAX_NODES } from '../../limits'
import {
  applyEdits,
  ARC_KINDS,
  entryOf,
  LIST_EDITS,
  SAME_TIME,
  type Arc,
  type ArcKind,
  type ListOp,
} from '../layers/layer'
import { timingThrough, type Library, type Stack } from '../layers/library'
import { isAtOrUnder, lastName, parentPath } from '../layers/paths'
import { attach, descend, inStrengthOrder, keepOnlyNew, renamed, rootSites, type Site, type Source } from './sources'

const MOST_SOURCES = 3 * MAX_NODES
const MOST_FOR_A_PRIM = 2000

export interface VariantSet {
  name: string
  choices: string[]
  /** '' where none is. */
  chosen: string
}

/** The variants chosen on a prim and above it, by layer stack, path and set. An arc into one of them needs the same. */
type Choices = ReadonlyMap<string, string>

/** A choice in a variant set that overrules what the layers say. */
type Wish = (set: string, source: Source) => string | undefined

export interface Composed {
  root: Source
  choices: Choices
  variantSets: VariantSet[]
}

const choiceKey = ({ stack, path }: Source, set: string): string => `${stack.id} ${path} ${set}`
const isClassArc = (kind: string): boolean => kind === 'inherits' || kind === 'specializes'

function arcsOf(sites: readonly Site[], kind: ArcKind): { arc: Arc; site: Site }[] {
  const ops = sites.flatMap((site): ListOp<{ arc: Arc; site: Site }> | [] => {
    const op = site.spec.arcs[kind]
    return op ? Object.fromEntries(LIST_EDITS.map((edit) => [edit, op[edit]?.map((arc) => ({ arc, site }))])) : []
  })
  return ops.length > 0
    ? applyEdits(ops, ({ arc }) => `${arc.asset.replace(/^\.\//, '')} ${arc.path} ${arc.offset} ${arc.scale}`)
    : []
}

export class Composer {
  private readonly known = new Map<Choices, Map<string, Composed | null>>()
  private sourceCount = 0
  private depth = 0

  constructor(
    private readonly library: Library,
    private readonly warn: (text: string) => void,
  ) {}

  top(stack: Stack, choices: Choices = new Map()): Composed {
    const place = { stack, path: '/', sites: rootSites(stack), from: '/', to: '/', timing: SAME_TIME }
    return { root: { ...place, kind: 'root', parent: null, children: [], isDirect: false }, choices, variantSets: [] }
  }

  child(parent: Composed, name: string, isInstance = false, wanted?: Wish): Composed {
    const own: Composed = { root: descend(parent.root, name, { isInstance }), choices: parent.choices, variantSets: [] }
    this.expandAll(own.root, own.choices)
    for (const done = new Set<Source>(); ;) {
      const sources = inStrengthOrder(own.root)
      const next = sources.find((each) => !done.has(each) && each.sites.some(({ spec }) => spec.variantSetNames))
      if (!next) return own
      checkLimit(done.add(next).size, MOST_FOR_A_PRIM, 'variants on one prim')
      for (const set of applyEdits(next.sites.flatMap(({ spec }) => spec.variantSetNames ?? [])))
        this.chooseVariant(own, next, set, wanted?.(set, next))
    }
  }

  private chooseVariant(own: Composed, source: Source, set: string, wanted: string | undefined): void {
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
    if (own.choices.get(choiceKey(source, set)) !== chosen)
      own.choices = new Map(own.choices).set(choiceKey(source, set), chosen)
    const { path } = source
    const variant: Source = {
      ...source,
      kind: 'variant',
      sites,
      children: [],
      from: path,
      to: path,
      timing: SAME_TIME,
      isDirect: true,
      selection: `${set}=${chosen}`,
    }
    attach(source, variant)
    this.expandAll(variant, own.choices)
  }

  /** A prim that an arc leads into has what its own ancestors bring, too. Null if that leads back to itself. */
  private composedAt(stack: Stack, path: string, choices: Choices): Composed | null {
    if (path === '/') return this.top(stack, choices)
    const known = entryOf(this.known, choices, () => new Map<string, Composed | null>())
    const key = `${stack.id} ${path}`
    if (known.has(key)) return known.get(key) ?? null
    known.set(key, null)
    const parent = this.deeper(() => this.composedAt(stack, parentPath(path), choices))
    const asChosen: Wish = (set, source) => choices.get(choiceKey(source, set))
    const own = parent && this.deeper(() => this.child(parent, lastName(path), false, asChosen))
    if (own) known.set(key, own)
    else known.delete(key)
    return own
  }

  private deeper<Result>(work: () => Result): Result {
    checkLimit(++this.depth, MAX_DEPTH, 'levels of references')
    const result = work()
    this.depth--
    return result
  }

  private expandAll(top: Source, choices: Choices): void {
    for (const source of inStrengthOrder(top)) {
      checkLimit(++this.sourceCount, MOST_SOURCES, 'prims and references')
      for (const kind of ARC_KINDS)
        for (const { arc, site } of arcsOf(source.sites, kind))
          this.deeper(() => this.follow(source, kind, arc, site, choices))
    }
  }

  private follow(source: Source, kind: ArcKind, arc: Arc, site: Site, choices: Choices): void {
    const layer = arc.asset ? this.library.open(arc.asset, site.layer) : source.stack.layers[0].layer
    if (!layer) return
    const stack = arc.asset ? this.library.stackOf(layer) : source.stack
    const usual = layer.root.metadata.get('defaultPrim')
    const path = arc.path || (typeof usual === 'string' && usual ? usual.replace(/^\/?/, '/') : '')
    if (!path || path === '/')
      return this.warn(`Layer "${layer.name}" has no default prim, so ${source.path} gets nothing from it.`)

    let isCycle = false
    for (let at: Source | null = source; at; at = at.parent)
      isCycle ||= at.stack === stack && (isAtOrUnder(at.path, path) || isAtOrUnder(path, at.path))
    const above = !isCycle && this.composedAt(stack, parentPath(path), choices)
    if (!above) return this.warn(`${source.path} refers to ${path} in a cycle, so that arc is left out.`)

    const timing = isClassArc(kind)
      ? SAME_TIME
      : timingThrough(site.timing, arc, site.layer, arc.asset ? layer : site.layer)
    const own = Object.assign(descend(above.root, lastName(path), { keepsEmpty: true }), {
      kind,
      from: path,
      to: source.path,
      timing,
      isDirect: true,
    })
    if (inStrengthOrder(own).every(({ sites }) => sites.length === 0) && !isClassArc(kind))
      return this.warn(`Layer "${layer.name}" has no prim ${path}, which ${source.path} refers to.`)
    attach(source, own)
    const classes = inStrengthOrder(own).filter((each) => isClassArc(each.kind))
    this.expandAll(own, choices)
    for (const each of classes) this.imply(each, choices)
  }

  /** A class stays live: each layer stack that refers to the prim may have its own say about that class. */
  private imply({ kind, path, parent }: Source, choices: Choices): void {
    let name = path
    for (let at = parent; at?.parent; at = at.parent) {
      const { stack, path: to } = at.parent
      const before = name
      name = renamed(name, at) ?? name
      if (stack === at.stack && name === before) continue
      const above =
        !isAtOrUnder(to, name) && !isAtOrUnder(name, to) && this.composedAt(stack, parentPath(name), choices)
      if (!above) continue
      const arc = { kind, from: name, to, timing: SAME_TIME, isDirect: true }
      const implied = Object.assign(descend(above.root, lastName(name)), arc)
      if (!keepOnlyNew(implied, at)) continue
      attach(at.parent, implied)
      this.expandAll(implied, choices)
    }
  }
}
