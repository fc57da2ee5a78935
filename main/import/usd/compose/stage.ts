// The stage is the composed view of all the layers: one tree of prims, each resolved from the opinions about it.
// A prim is composed when it is first reached.
import { getOrCreate } from '@core/basics/collections'
import type { ImportContext } from '../../context'
import { checkLimit, MAX_DEPTH, MAX_NODES } from '../../limits'
import { applyListOps, isNumberArray, type NumberArray, type UsdValue } from '../layers/layer'
import { LayerRegistry } from '../layers/layer-registry'
import { childPath } from '../layers/paths'
import { Attribute } from './attribute'
import { Composer } from './composer'
import { describeInstanceSites, listOpinions, resolveSpecifier, resolveTargets } from './opinions'
import { offsetToStage, type Opinion } from './prim-index'
import type { PrimIndex, PrimVariantSet } from './variants'

/** A composed prim. Its metadata and its attributes each come from the strongest opinion that has them. */
export class Prim {
  readonly path: string
  readonly typeName: string
  private readonly depth: number
  /** The specs that contribute to the prim, the strongest first. */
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
    this.opinions = listOpinions(index.root)
    this.typeName = this.opinions.find(({ spec }) => spec.typeName)?.spec.typeName ?? ''
  }

  get variantSets(): readonly PrimVariantSet[] {
    return this.index.variantSets
  }

  /** A key that is equal for instances with the same descendants. It is null for a prim that is not an instance. */
  get instanceKey(): string | null {
    if (this.metadata('instanceable') !== 1) return null
    return describeInstanceSites(this.index.root) || null
  }

  /** The ids of the instances that a point instancer leaves out. */
  get inactiveIds(): number[] {
    return applyListOps(this.opinions.flatMap(({ spec }) => spec.inactiveIds ?? []))
  }

  /** Lists the children that are defined and active. Those that the weakest opinion names come first. */
  children(): Prim[] {
    const names = new Set(this.opinions.toReversed().flatMap(({ spec }) => [...spec.children.keys()]))
    const children = [...names].flatMap((name) => this.child(name) ?? [])
    return children.filter(({ opinions }) => resolveSpecifier(opinions) === 'def')
  }

  /** Returns a child whatever its specifier, or null if it does not exist or is inactive. */
  child(name: string): Prim | null {
    this.childCache ??= new Map()
    const child = getOrCreate(this.childCache, name, () => {
      const index = this.stage.compose(this.index, childPath(this.path, name), name, this.instanceKey !== null)
      return new Prim(this.stage, this, name, index)
    })
    return child.opinions.length > 0 && child.metadata('active') !== 0 ? child : null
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

  /** Returns an attribute, or null if no opinion gives it a default value or time samples. */
  attribute(name: string): Attribute | null {
    for (const opinion of this.opinions) {
      const property = opinion.spec.properties.get(name)
      if (property?.metadata.has('spline')) this.stage.warn('USD animation splines are not played.')
      if (property?.readDefault || property?.timeSamples?.values.length) {
        return new Attribute(property, opinion.layer, offsetToStage(opinion))
      }
    }
    return null
  }

  /**
   * Returns an attribute's value at the start of the stage. This is for attributes whose animation is not played, so
   * it warns if the attribute is animated. The four methods below do the same, and check the type of the value.
   */
  valueAtStartTime(name: string): UsdValue {
    const attribute = this.attribute(name)
    if (attribute && this.stage.isAnimated(attribute)) {
      this.stage.warn(`USD animation of ${name} is not played: it is shown as at the start.`)
    }
    return attribute?.valueAt(this.stage.startTimeCode) ?? null
  }

  number(name: string, fallback: number): number {
    const value = this.valueAtStartTime(name)
    return typeof value === 'number' ? value : fallback
  }

  text(name: string, fallback = ''): string {
    const value = this.valueAtStartTime(name)
    return typeof value === 'string' ? value : fallback
  }

  numbers(name: string): NumberArray | null {
    const value = this.valueAtStartTime(name)
    return isNumberArray(value) ? value : null
  }

  texts(name: string): readonly string[] {
    const value = this.valueAtStartTime(name)
    return Array.isArray(value) ? value : []
  }

  /** Returns a relationship's targets or an attribute's connections as stage paths, or null if none are authored. */
  targets(name: string): string[] | null {
    return resolveTargets(this.opinions, name, this.stage.warn)
  }

  /** Returns the first target of a relationship on this prim, or else on its nearest ancestor that authors it. */
  inheritedTarget(name: string): Prim | null {
    const targets = this.targets(name)
    return targets ? this.stage.primAt(targets[0]) : (this.parent?.inheritedTarget(name) ?? null)
  }
}

export class Stage {
  /** The prim at "/", whose children are the root prims. */
  readonly pseudoRoot: Prim
  readonly timeCodesPerSecond: number
  readonly startTimeCode: number
  /** The end of the playback range, which is infinite if the root layer does not state it. */
  readonly endTimeCode: number
  /** The metadata of the root layer. That of its sublayers does not count. */
  readonly metadata: ReadonlyMap<string, UsdValue>
  readonly warn: (text: string) => void
  private readonly composer: Composer
  private primCount = 0

  /** Opens the stage whose root layer is `bytes`. */
  constructor(
    bytes: Uint8Array,
    private readonly context: ImportContext,
  ) {
    const layers = new LayerRegistry(bytes, context)
    const rootLayer = layers.rootStack.layers[0].layer
    const firstFiniteMetadata = (...keys: string[]): number | undefined =>
      keys.map((key) => Number(rootLayer.root.metadata.get(key) ?? NaN)).find(Number.isFinite)
    this.warn = context.warn
    this.metadata = rootLayer.root.metadata
    this.timeCodesPerSecond = rootLayer.timeCodesPerSecond
    this.startTimeCode = firstFiniteMetadata('startTimeCode', 'startFrame') ?? 0
    this.endTimeCode = firstFiniteMetadata('endTimeCode', 'endFrame') ?? Infinity
    this.composer = new Composer(layers, context.warn)
    this.pseudoRoot = new Prim(this, null, '', this.composer.composePseudoRoot(layers.rootStack))
  }

  /** Composes the prim at `path`, which is the child `name` of `parent`, with the variants that the user has chosen. */
  compose(parent: PrimIndex, path: string, name: string, isInInstance: boolean): PrimIndex {
    this.primCount++
    checkLimit(this.primCount, MAX_NODES, 'prims')
    const userChoice = (setName: string): string | undefined => this.context.variantChoices?.[`${path}{${setName}}`]
    return this.composer.composeChild(parent, name, isInInstance, userChoice)
  }

  /** Returns the active prim at an absolute path, or null if there is none. The path "/" gives null too. */
  primAt(path: string | undefined): Prim | null {
    if (!path || path === '/') return null
    const names = path.slice(1).split('/')
    return names.reduce<Prim | null>((prim, name) => prim?.child(name) ?? null, this.pseudoRoot)
  }

  /** Whether an attribute's samples differ, on a stage that has a playback range to show that in. */
  isAnimated(attribute: Attribute): boolean {
    return this.endTimeCode > this.startTimeCode && attribute.hasDifferingSamples()
  }
}
