// FBX animates Euler angles inside a chain of pivots, in layers. That is baked into plain channels.
import type { Channel, Clip } from '@core/animation/clips'
import { sumOf } from '@core/basics/collections'
import { bakeNumbers, bakeTransform, bakeVisibility, MIN_KEY_SPACING_SECONDS, type BakeTimes } from '../../motion/bake'
import type { FbxMorph } from '../deformers'
import type { FbxDocument, FbxObject } from '../document'
import { savedValue, TRANSFORM_PROPERTIES, type LocalTransform } from '../transform'
import type { VisibilitySwitch } from '../visibility'
import { curvesOf, StackEvaluator } from './stack-evaluator'
import type { AnimationStack, CurveNode } from './stacks'

/** Over all of a file's clips and nodes. Beyond it, fewer keys are added between the author's. */
const MAX_ADDED_KEYS = 1_000_000
/** By the file's TimeMode. */
const FRAME_RATES = [30, 120, 100, 60, 50, 48, 30, 30, 29.97, 29.97, 25, 24, 1000, 23.976, 0, 96, 72, 59.94, 119.88]

export interface AnimationTargets {
  models: Map<FbxObject, { node: number; placement: LocalTransform }>
  /** Of each node that has any. */
  morphs: Map<number, FbxMorph[]>
  switches: VisibilitySwitch[]
}

function clipSpan(take: AnimationStack, { curves }: StackEvaluator): [number, number] {
  return (
    take.span ??
    curves.reduce(([from, to], { start, end }) => [Math.min(from, start), Math.max(to, end)], [Infinity, -Infinity])
  )
}

function bakeChannels(
  player: StackEvaluator,
  [start, end]: [number, number],
  targets: AnimationTargets,
  finest: number,
): Channel[] {
  function timingOf(drivers: readonly CurveNode[]): BakeTimes {
    const curves = curvesOf(drivers).filter((curve) => !curve.isFlat)
    const keys = new Set(curves.length > 0 ? [0, end - start] : [0])
    const jumps = new Set<number>()
    for (const curve of curves)
      curve.forEachKey(start, end, (time, mayJump) => {
        keys.add(time - start)
        if (mayJump) jumps.add(time - start)
      })
    return { keys: [...keys], jumps: [...jumps], finest }
  }
  const scalar = (target: FbxObject, property: string, saved: number, time: number): number =>
    player.valueAt(target, property, [saved, 0, 0], start + time)[0]

  const channels: Channel[] = []
  for (const [model, { node, placement }] of targets.models) {
    const drivers = [
      ...TRANSFORM_PROPERTIES.flatMap((property) => player.curveNodesFor(model, property)),
      ...placement.scaledBy.flatMap((above) => player.curveNodesFor(above, 'Lcl Scaling')),
    ]
    if (drivers.length === 0) continue
    const at = (time: number): ReturnType<LocalTransform['evaluate']> =>
      placement.evaluate((each, property) => player.valueAt(each, property, savedValue(each, property), start + time))
    channels.push(...bakeTransform(node, at, timingOf(drivers)))
  }
  for (const [node, morphs] of targets.morphs) {
    const drivers = morphs.flatMap(({ owner, property }) => player.curveNodesFor(owner, property))
    const at = (time: number): number[] =>
      morphs.map(({ owner, property, percent }) => scalar(owner, property, percent, time) / 100)
    if (drivers.length > 0) channels.push({ node, path: 'weights', ...bakeNumbers(at, timingOf(drivers)) })
  }
  for (const { node, model } of targets.switches) {
    const drivers = player.curveNodesFor(model, 'Visibility')
    if (drivers.length === 0) continue
    const saved = model.number('Visibility', 1)
    const channel = bakeVisibility(node, (time) => scalar(model, 'Visibility', saved, time) > 0, timingOf(drivers).keys)
    if (channel.values.some((isShown) => isShown !== Number(saved > 0))) channels.push(channel)
  }
  return channels
}

export function readClips(
  { settings }: FbxDocument,
  takes: readonly AnimationStack[],
  targets: AnimationTargets,
  warn: (text: string) => void,
): Clip[] {
  const played = takes
    .map((take) => ({ take, player: new StackEvaluator(take) }))
    .filter(({ player }) => player.curves.length > 0)
    .map((each) => ({ ...each, span: clipSpan(each.take, each.player) }))
  const seconds = sumOf(
    played,
    ({ take, span }) => (span[1] - span[0]) * sumOf(take.layers, ({ drivers }) => drivers.size),
  )
  const finest = Math.max(MIN_KEY_SPACING_SECONDS, seconds / MAX_ADDED_KEYS)
  const rate = FRAME_RATES[settings.number('TimeMode', 0)] || settings.number('CustomFrameRate', 0)
  const shapeNames = new Set([...targets.morphs.values()].flat().map(({ name }) => name))

  return played.flatMap(({ take, player, span }) => {
    const channels = bakeChannels(player, span, targets, finest)
    for (const { target, property } of player.listUnplayed()) {
      // An animator's own attributes, such as a rig's switches, move nothing by themselves.
      const isOwn = target.kind === 'Model' && target.userProperties.has(property)
      // Blender repeats a shape's curve on its mesh.
      const isRepeat = target.kind === 'Geometry' && shapeNames.has(property)
      if (!isOwn && !isRepeat && target.kind !== 'AnimationLayer') warn(`FBX animation of "${property}" is not played.`)
    }
    const clip = { name: take.name, duration: span[1] - span[0], channels, ...(rate > 0 && { framesPerSecond: rate }) }
    return channels.length > 0 ? [clip] : []
  })
}
