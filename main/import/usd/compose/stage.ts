// The stage: one tree of prims, each with the strongest of all that its layers say.
import type { ImportContext } from '../../context'
import { checkLimit, MAX_DEPTH, MAX_NODES } from '../../limits'
import {
  applyListOps,
  getOrCreate,
  isNumberArray,
  LIST_EDITS,
  type ListOp,
  type NumberArray,
  type PrimSpec,
  type UsdValue,
} from '../layers/layer'
import { LayerRegistry } from '../layers/layer-registry'
import { childPath } from '../layers/paths'
import { Attribute } from './attribute'
import { Composer, type PrimIndex, type PrimVariantSet } from './composer'
import { inStrengthOrder, mapPathToStage, offsetToStage, type IndexNode, type Opinion } from './prim-index'

export class Prim {
  readonly path: string
  readonly typeName: string
  private readonly depth: number
  private readonly opinions: Opinion[]
  private childCache: Map<string, Prim> | undefined

  constructor(
    readonly stage: Stage,
    readonly parent: Prim | null,
    readonly name: string,
    private readonly index: PrimIndex,
  ) {
    this.path = parent ? childPath(parent.path, name) : '/'
    this.depth = parent ? parent.depth + 1 : 0
    checkLimit(this.depth, MAX_DEPTH, 'levels of nesting')
    this.opinions = inStrengthOrder(index.root).flatMap((source) => source.sites.map((site) => ({ ...site, source })))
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

  get variantSets(): readonly PrimVariantSet[] {
    return this.index.variantSets
  }

  /** Instances with the same key have the same prims under them. Null for a prim that is no instance. */
  get instanceKey(): string | null {
    if (this.metadata('instanceable') !== 1) return null
    const arcs = (source: IndexNode, isBrought: boolean): string[] => [
      ...(isBrought && source.sites.length > 0
        ? [[source.stack.id, source.path, source.selection, source.timing.offset, source.timing.scale].join()]
        : []),
      ...source.children.flatMap((child) => arcs(child, isBrought || child.isDirect)),
    ]
    return arcs(this.index.root, false).join(' ') || null
  }

  get inactiveIds(): number[] {
    return applyListOps(this.opinions.flatMap(({ spec }) => spec.inactiveIds ?? []))
  }

  /** Those that are defined and active, in the order of the weakest layer first. */
  children(): Prim[] {
    const names = new Set(this.opinions.toReversed().flatMap(({ spec }) => [...spec.children.keys()]))
    return [...names].flatMap((name) => this.child(name) ?? []).filter(({ specifier }) => specifier === 'def')
  }

  /** Null if it is not there, or not active. */
  child(name: string): Prim | null {
    const prim = getOrCreate((this.childCache ??= new Map()), name, () => {
      const composed = this.stage.compose(this.index, childPath(this.path, name), name, this.instanceKey !== null)
      return new Prim(this.stage, this, name, composed)
    })
    return prim.opinions.length > 0 && prim.isActive ? prim : null
  }

  metadata(key: string): UsdValue | undefined {
    for (const { spec } of this.opinions) if (spec.metadata.has(key)) return spec.metadata.get(key)
    return undefined
  }

  propertyNames(): string[] {
    return [...new Set(this.opinions.flatMap(({ spec }) => [...spec.properties.keys()]))]
  }

  propertyMetadata(name: string, key: string): UsdValue | undefined {
    return this.opinions
      .map(({ spec }) => spec.properties.get(name)?.metadata.get(key))
      .find((value) => value !== undefined)
  }

  /** Null where no layer gives it a value. */
  attribute(name: string): Attribute | null {
    for (const opinion of this.opinions) {
      const property = opinion.spec.properties.get(name)
      if (property?.metadata.has('spline')) this.stage.warn('USD animation splines are not played.')
      if (property?.readDefault || property?.timeSamples?.values.length)
        return new Attribute(property, opinion.layer, offsetToStage(opinion))
    }
    return null
  }

  /** At the stage's start. This is for what does not follow the timeline, so it says if the value would. */
  startValue(name: string): UsdValue {
    const attribute = this.attribute(name)
    if (attribute && this.stage.isAnimated(attribute))
      this.stage.warn(`USD animation of ${name} is not played: it is shown as at the start.`)
    return attribute?.valueAt(this.stage.startTimeCode) ?? null
  }

  number(name: string, usual: number): number {
    const value = this.startValue(name)
    return typeof value === 'number' ? value : usual
  }

  text(name: string, usual = ''): string {
    const value = this.startValue(name)
    return typeof value === 'string' ? value : usual
  }

  numbers(name: string): NumberArray | null {
    const value = this.startValue(name)
    return isNumberArray(value) ? value : null
  }

  texts(name: string): readonly string[] {
    const value = this.startValue(name)
    return Array.isArray(value) ? value : []
  }

  /** A relationship's targets or an attribute's connections, as paths of the stage. Null where no layer has a say. */
  targets(name: string): string[] | null {
    const last = this.opinions.findIndex(({ spec }) => spec.properties.get(name)?.targets?.explicit)
    const ops = (last < 0 ? this.opinions : this.opinions.slice(0, last + 1)).flatMap(
      ({ spec, source }): ListOp<string> | [] => {
        const op = spec.properties.get(name)?.targets
        const mapped = (path: string): string | [] => {
          const own = mapPathToStage(path, source)
          if (own === null)
            this.stage.warn(`${path} lies outside the prim that was referred to, so USD ignores it as a target.`)
          return own ?? []
        }
        return op ? Object.fromEntries(LIST_EDITS.map((edit) => [edit, op[edit]?.flatMap(mapped)])) : []
      },
    )
    return ops.length > 0 ? applyListOps(ops) : null
  }

  /** The prim that a relationship of this prim, or else of its nearest ancestor that has it, leads to. */
  inheritedTarget(name: string): Prim | null {
    const targets = this.targets(name)
    return targets ? this.stage.primAt(targets[0]) : (this.parent?.inheritedTarget(name) ?? null)
  }
}

export class Stage {
  readonly pseudoRoot: Prim
  /** Time codes in a second, and the first and last. The last is infinite where the root layer does not say. */
  readonly timeCodesPerSecond: number
  readonly startTimeCode: number
  readonly endTimeCode: number
  /** The root layer's own: its sublayers have no say. */
  readonly metadata: ReadonlyMap<string, UsdValue>
  readonly warn: (text: string) => void
  private readonly composer: Composer
  private primCount = 0

  constructor(
    bytes: Uint8Array,
    private readonly context: ImportContext,
  ) {
    const library = new LayerRegistry(bytes, context)
    const [{ layer }] = library.rootStack.layers
    const given = (...keys: string[]): number | undefined =>
      keys.map((key) => Number(layer.root.metadata.get(key) ?? NaN)).find(Number.isFinite)
    this.warn = context.warn
    this.metadata = layer.root.metadata
    this.timeCodesPerSecond = layer.timeCodesPerSecond
    this.startTimeCode = given('startTimeCode', 'startFrame') ?? 0
    this.endTimeCode = given('endTimeCode', 'endFrame') ?? Infinity
    this.composer = new Composer(library, context.warn)
    this.pseudoRoot = new Prim(this, null, '', this.composer.composePseudoRoot(library.rootStack))
  }

  compose(parent: PrimIndex, path: string, name: string, isInInstance: boolean): PrimIndex {
    checkLimit(++this.primCount, MAX_NODES, 'prims')
    return this.composer.composeChild(
      parent,
      name,
      isInInstance,
      (set) => this.context.variantChoices?.[`${path}{${set}}`],
    )
  }

  primAt(path: string | undefined): Prim | null {
    if (!path || path === '/') return null
    return path
      .slice(1)
      .split('/')
      .reduce<Prim | null>((prim, name) => prim?.child(name) ?? null, this.pseudoRoot)
  }

  /** Whether it has samples that differ. Exporters often write one for each frame of what stands still. */
  isAnimated({ spec: { timeSamples: samples } }: Attribute): boolean {
    if (!samples || samples.values.length < 2 || this.endTimeCode <= this.startTimeCode) return false
    const first = samples.values[0]()
    return samples.values.some((read) => {
      const value = read()
      if (!isNumberArray(first) || !isNumberArray(value)) return String(value) !== String(first)
      return value.length !== first.length || value.some((each, i) => each !== first[i])
    })
  }
}
