// Converts each animation stack to a clip. FBX animates Euler angles inside a chain of pivots, and blends layers of
// such curves. A clip has none of that, so the result is baked into plain channels.
import type { Channel, Clip } from '@core/animation/clips'
import { sumOf } from '@core/basics/collections'
import { bakeNumbers, bakeTransform, bakeVisibility, MIN_KEY_SPACING_SECONDS, type BakeTimes } from '../../motion/bake'
import type { FbxMorph } from '../deformers'
import type { FbxDocument, FbxObject } from '../document'
import { savedValue, TRANSFORM_PROPERTIES, type LocalTransform, type PropertySource } from '../transform'
import type { VisibilitySwitch } from '../visibility'
import { curvesOf, StackEvaluator } from './stack-evaluator'
import type { AnimationStack, CurveNode, TimeSpan } from './stacks'

/** The budget of keys to add between the authored ones, over all clips and nodes. Beyond it, they are spaced wider. */
const MAX_ADDED_KEYS = 1_000_000
/** Frames per second, indexed by the TimeMode setting. The zero stands for a custom rate. */
const FRAME_RATES = [30, 120, 100, 60, 50, 48, 30, 30, 29.97, 29.97, 25, 24, 1000, 23.976, 0, 96, 72, 59.94, 119.88]

/** The scene nodes that animation can change, with the FBX objects that control them. */
export interface AnimationTargets {
  models: Map<FbxObject, { node: number; transform: LocalTransform }>
  /** The blend shapes of each node that has any. */
  morphsByNode: Map<number, FbxMorph[]>
  visibilitySwitches: VisibilitySwitch[]
}

/** Returns the span that a stack states, or else the one from its first key to its last. */
function clipSpan(stack: AnimationStack, { curves }: StackEvaluator): TimeSpan {
  if (stack.span) return stack.span
  const start = curves.reduce((earliest, curve) => Math.min(earliest, curve.start), Infinity)
  const end = curves.reduce((latest, curve) => Math.max(latest, curve.end), -Infinity)
  return { start, end }
}

/** Bakes the channels of one clip. Each `bake` method returns none for a target that the stack does not animate. */
class ChannelBaker {
  constructor(
    private readonly evaluator: StackEvaluator,
    private readonly span: TimeSpan,
    private readonly minKeySpacingSeconds: number,
  ) {}

  bakeAll({ models, morphsByNode, visibilitySwitches }: AnimationTargets): Channel[] {
    return [
      ...[...models].flatMap(([model, { node, transform }]) => this.bakeModel(node, model, transform)),
      ...[...morphsByNode].flatMap(([node, morphs]) => this.bakeMorphs(node, morphs)),
      ...visibilitySwitches.flatMap((visibilitySwitch) => this.bakeSwitch(visibilitySwitch)),
    ]
  }

  private bakeModel(node: number, model: FbxObject, transform: LocalTransform): Channel[] {
    const { evaluator, span } = this
    const curveNodes = [
      ...TRANSFORM_PROPERTIES.flatMap((property) => evaluator.curveNodesFor(model, property)),
      ...transform.undoesScaleOf.flatMap((ancestor) => evaluator.curveNodesFor(ancestor, 'Lcl Scaling')),
    ]
    if (curveNodes.length === 0) return []
    const propertiesAt =
      (clipSeconds: number): PropertySource =>
      (target, property) =>
        evaluator.valueAt(target, property, savedValue(target, property), span.start + clipSeconds)
    return bakeTransform(node, (seconds) => transform.evaluate(propertiesAt(seconds)), this.listKeyTimes(curveNodes))
  }

  private bakeMorphs(node: number, morphs: readonly FbxMorph[]): Channel[] {
    const curveNodes = morphs.flatMap(({ owner, property }) => this.evaluator.curveNodesFor(owner, property))
    if (curveNodes.length === 0) return []
    const weightsAt = (seconds: number): number[] =>
      morphs.map(({ owner, property, savedPercent }) => this.scalarAt(owner, property, savedPercent, seconds) / 100)
    return [{ node, path: 'weights', ...bakeNumbers(weightsAt, this.listKeyTimes(curveNodes)) }]
  }

  private bakeSwitch({ node, model }: VisibilitySwitch): Channel[] {
    const curveNodes = this.evaluator.curveNodesFor(model, 'Visibility')
    if (curveNodes.length === 0) return []
    const savedVisibility = model.number('Visibility', 1)
    const isVisibleAt = (seconds: number): boolean => this.scalarAt(model, 'Visibility', savedVisibility, seconds) > 0
    const channel = bakeVisibility(node, isVisibleAt, this.listKeyTimes(curveNodes).keys)
    const differsFromSaved = channel.values.some((isVisible) => isVisible !== Number(savedVisibility > 0))
    return differsFromSaved ? [channel] : []
  }

  private scalarAt(target: FbxObject, property: string, saved: number, clipSeconds: number): number {
    return this.evaluator.valueAt(target, property, [saved, 0, 0], this.span.start + clipSeconds)[0]
  }

  /**
   * Collects the ends of the clip and the keys of some curve nodes. If all are constant, one key at the start will do.
   */
  private listKeyTimes(curveNodes: readonly CurveNode[]): BakeTimes {
    const { start, end } = this.span
    const curves = curvesOf(curveNodes).filter((curve) => !curve.isConstant)
    const keys = new Set(curves.length > 0 ? [0, end - start] : [0])
    const jumps = new Set<number>()
    for (const curve of curves) {
      curve.forEachKey(start, end, (time, mayJump) => {
        keys.add(time - start)
        if (mayJump) jumps.add(time - start)
      })
    }
    return { keys: [...keys], jumps: [...jumps], finest: this.minKeySpacingSeconds }
  }
}

/** Warns of the animated properties that no channel plays. Call it after the stack's channels have been baked. */
function warnOfUnplayed(evaluator: StackEvaluator, morphNames: Set<string>, warn: (text: string) => void): void {
  for (const { target, property } of evaluator.listUnplayed()) {
    // An animator's own attributes, such as a rig's switches, move nothing by themselves.
    const isUserProperty = target.kind === 'Model' && target.userProperties.has(property)
    // Blender repeats the curve of a blend shape on its geometry.
    const repeatsMorph = target.kind === 'Geometry' && morphNames.has(property)
    if (isUserProperty || repeatsMorph || target.kind === 'AnimationLayer') continue
    warn(`FBX animation of "${property}" is not played.`)
  }
}

/** Returns a clip for each stack that animates something in the scene. */
export function readClips(
  { settings }: FbxDocument,
  stacks: readonly AnimationStack[],
  targets: AnimationTargets,
  warn: (text: string) => void,
): Clip[] {
  const playableStacks = stacks.flatMap((stack) => {
    const evaluator = new StackEvaluator(stack)
    return evaluator.curves.length > 0 ? { stack, evaluator, span: clipSpan(stack, evaluator) } : []
  })
  // The seconds to bake, counted once for each animated object, decide how closely keys may be added within the budget.
  const objectSeconds = sumOf(playableStacks, ({ stack, span }) => {
    const objectCount = sumOf(stack.layers, ({ curveNodes }) => curveNodes.size)
    return (span.end - span.start) * objectCount
  })
  const minKeySpacingSeconds = Math.max(MIN_KEY_SPACING_SECONDS, objectSeconds / MAX_ADDED_KEYS)
  const framesPerSecond = FRAME_RATES[settings.number('TimeMode', 0)] || settings.number('CustomFrameRate', 0)
  const morphNames = new Set([...targets.morphsByNode.values()].flat().map(({ name }) => name))

  return playableStacks.flatMap(({ stack, evaluator, span }) => {
    const channels = new ChannelBaker(evaluator, span, minKeySpacingSeconds).bakeAll(targets)
    warnOfUnplayed(evaluator, morphNames, warn)
    if (channels.length === 0) return []
    return {
      name: stack.name,
      duration: span.end - span.start,
      channels,
      ...(framesPerSecond > 0 && { framesPerSecond }),
    }
  })
}
