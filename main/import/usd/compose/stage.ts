// The stage: one tree of prims, each with the strongest of all that its layers say.
import type { ImportContext } from '../../context'
import { checkLimit, MAX_DEPTH, MAX_NODES } from '../../limits'
import {
  applyEdits,
  entryOf,
  isNumbers,
  LIST_EDITS,
  type ListOp,
  type Numbers,
  type PrimSpec,
  type Value,
} from '../layers/layer'
import { Library } from '../layers/library'
import { childPath } from '../layers/paths'
import { Attribute } from './attribute'
import { Composer, type Composed, type VariantSet } from './composer'
import { inStage, inStrengthOrder, stageTiming, type Opinion, type Source } from './sources'

export class Prim {
  readonly path: string
  readonly typeName: string
  private readonly depth: number
  private readonly opinions: Opinion[]
  private known: Map<string, Prim> | undefined

  constructor(
    readonly stage: Stage,
    readonly parent: Prim | null,
    readonly name: string,
    private readonly composed: Composed,
  ) {
    this.path = parent ? childPath(parent.path, name) : '/'
    this.depth = parent ? parent.depth + 1 : 0
    checkLimit(this.depth, MAX_DEPTH, 'levels of nesting')
    this.opinions = inStrengthOrder(composed.root).flatMap((source) =>
      source.sites.map((site) => ({ ...site, source })),
    )
    this.typeName = this.opinions.find(({ spec }) => spec.typeName)?.spec.typeName ?? ''
  }

  /** Inheriting from a class makes no class of a prim. */
  get specifier(): PrimSpec['specifier'] {
    const said = this.opinions.filter(({ spec }) => spec.specifier !== 'over')
    const own = said.find(
      ({ spec, source }) => spec.specifier === 'def' || source.kind !== 'inherits' || !source.isDirect,
    )
    return (own ?? said[0])?.spec.specifier ?? 'over'
  }

  get isActive(): boolean {
    return this.metadata('active') !== 0
  }

  get variantSets(): readonly VariantSet[] {
    return this.composed.variantSets
  }

  /** Instances with the same key have the same prims under them. Null for a prim that is no instance. */
  get instanceKey(): string | null {
    if (this.metadata('instanceable') !== 1) return null
    const arcs = (source: Source, isBrought: boolean): string[] => [
      ...(isBrought && source.sites.length > 0
        ? [[source.stack.id, source.path, source.selection, source.timing.offset, source.timing.scale].join()]
        : []),
      ...source.children.flatMap((child) => arcs(child, isBrought || child.isDirect)),
    ]
    return arcs(this.composed.root, false).join(' ') || null
  }

  get inactiveIds(): number[] {
    return applyEdits(this.opinions.flatMap(({ spec }) => spec.inactiveIds ?? []))
  }

  /** Those that are defined and active, in the order of the weakest layer first. */
  children(): Prim[] {
    const names = new Set(this.opinions.toReversed().flatMap(({ spec }) => [...spec.children.keys()]))
    return [...names].flatMap((name) => this.child(name) ?? []).filter(({ specifier }) => specifier === 'def')
  }

  /** Null if it is not there, or not active. */
  child(name: string): Prim | null {
    const prim = entryOf((this.known ??= new Map()), name, () => {
      const composed = this.stage.compose(this.composed, childPath(this.path, name), name, this.instanceKey !== null)
      return new Prim(this.stage, this, name, composed)
    })
    return prim.opinions.length > 0 && prim.isActive ? prim : null
  }

  metadata(key: string): Value | undefined {
    for (const { spec } of this.opinions) if (spec.metadata.has(key)) return spec.metadata.get(key)
    return undefined
  }

  propertyNames(): string[] {
    return [...new Set(this.opinions.flatMap(({ spec }) => [...spec.properties.keys()]))]
  }

  propertyMetadata(name: string, key: string): Value | undefined {
    return this.opinions
      .map(({ spec }) => spec.properties.get(name)?.metadata.get(key))
      .find((value) => value !== undefined)
  }

  /** Null where no layer gives it a value. */
  attribute(name: string): Attribute | null {
    for (const opinion of this.opinions) {
      const property = opinion.spec.properties.get(name)
      if (property?.metadata.has('spline')) this.stage.warn('USD animation splines are not played.')
      if (property?.value || property?.samples?.values.length)
        return new Attribute(property, opinion.layer, stageTiming(opinion))
    }
    return null
  }

  /** At the stage's start. This is for what does not follow the timeline, so it says if the value would. */
  value(name: string): Value {
    const attribute = this.attribute(name)
    if (attribute && this.stage.changes(attribute))
      this.stage.warn(`USD animation of ${name} is not played: it is shown as at the start.`)
    return attribute?.at(this.stage.start) ?? null
  }

  number(name: string, usual: number): number {
    const value = this.value(name)
    return typeof value === 'number' ? value : usual
  }

  text(name: string, usual = ''): string {
    const value = this.value(name)
    return typeof value === 'string' ? value : usual
  }

  numbers(name: string): Numbers | null {
    const value = this.value(name)
    return isNumbers(value) ? value : null
  }

  texts(name: string): readonly string[] {
    const value = this.value(name)
    return Array.isArray(value) ? value : []
  }

  /** A relationship's targets or an attribute's connections, as paths of the stage. Null where no layer has a say. */
  targets(name: string): string[] | null {
    const last = this.opinions.findIndex(({ spec }) => spec.properties.get(name)?.targets?.explicit)
    const ops = (last < 0 ? this.opinions : this.opinions.slice(0, last + 1)).flatMap(
      ({ spec, source }): ListOp<string> | [] => {
        const op = spec.properties.get(name)?.targets
        const mapped = (path: string): string | [] => {
          const own = inStage(path, source)
          if (own === null)
            this.stage.warn(`${path} lies outside the prim that was referred to, so USD ignores it as a target.`)
          return own ?? []
        }
        return op ? Object.fromEntries(LIST_EDITS.map((edit) => [edit, op[edit]?.flatMap(mapped)])) : []
      },
    )
    return ops.length > 0 ? applyEdits(ops) : null
  }

  /** The prim that a relationship of this prim, or else of its nearest ancestor that has it, leads to. */
  inheritedTarget(name: string): Prim | null {
    const targets = this.targets(name)
    return targets ? this.stage.primAt(targets[0]) : (this.parent?.inheritedTarget(name) ?? null)
  }
}

export class Stage {
  readonly top: Prim
  /** Time codes in a second, and the first and last. The last is infinite where the root layer does not say. */
  readonly rate: number
  readonly start: number
  readonly end: number
  /** The root layer's own: its sublayers have no say. */
  readonly metadata: ReadonlyMap<string, Value>
  readonly warn: (text: string) => void
  private readonly composer: Composer
  private primCount = 0

  constructor(
    bytes: Uint8Array,
    private readonly context: ImportContext,
  ) {
    const library = new Library(bytes, context)
    const [{ layer }] = library.root.layers
    const given = (...keys: string[]): number | undefined =>
      keys.map((key) => Number(layer.root.metadata.get(key) ?? NaN)).find(Number.isFinite)
    this.warn = context.warn
    this.metadata = layer.root.metadata
    this.rate = layer.rate
    this.start = given('startTimeCode', 'startFrame') ?? 0
    this.end = given('endTimeCode', 'endFrame') ?? Infinity
    this.composer = new Composer(library, context.warn)
    this.top = new Prim(this, null, '', this.composer.top(library.root))
  }

  compose(parent: Composed, path: string, name: string, isInInstance: boolean): Composed {
    checkLimit(++this.primCount, MAX_NODES, 'prims')
    return this.composer.child(parent, name, isInInstance, (set) => this.context.variantChoices?.[`${path}{${set}}`])
  }

  primAt(path: string | undefined): Prim | null {
    if (!path || path === '/') return null
    return path
      .slice(1)
      .split('/')
      .reduce<Prim | null>((prim, name) => prim?.child(name) ?? null, this.top)
  }

  /** Whether it has samples that differ. Exporters often write one for each frame of what stands still. */
  changes({ spec: { samples } }: Attribute): boolean {
    if (!samples || samples.values.length < 2 || this.end <= this.start) return false
    const first = samples.values[0]()
    return samples.values.some((read) => {
      const value = read()
      if (!isNumbers(first) || !isNumbers(value)) return String(value) !== String(first)
      return value.length !== first.length || value.some((each, i) => each !== first[i])
    })
  }
}
