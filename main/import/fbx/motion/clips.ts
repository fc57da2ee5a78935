// FBX animates Euler angles inside a chain of pivots. That is sampled at a steady rate into plain channels.
import { hermite, keyAt, type Channel, type Clip } from '@core/animation/clips'
import { decompose } from '@core/math/decompose'
import type { FbxDocument, FbxObject } from './document'
import { numbersOf } from './record'
import { ANIMATED, localMatrix, parentOf, savedValue, type ValueOf } from './transform'

const TICKS_PER_SECOND = 46_186_158_000
const SAMPLES_PER_SECOND = 30
/** Over all of a file's clips and nodes. Beyond it, clips are sampled more coarsely. */
const MOST_SAMPLES = 600_000
const [CONSTANT, CUBIC] = [0x2, 0x8]

interface Curve {
  start: number
  end: number
  at(seconds: number): number
}

function readCurve({ record }: FbxObject): Curve | null {
  const times = Float64Array.from(numbersOf(record, 'KeyTime'), (ticks) => ticks / TICKS_PER_SECOND)
  const [values, flags, runs] = ['KeyValueFloat', 'KeyAttrFlags', 'KeyAttrRefCount'].map((name) =>
    numbersOf(record, name),
  )
  if (times.length === 0 || values.length < times.length || !times.every(Number.isFinite)) return null
  // Text files write the slopes' bits as whole numbers.
  const stored = numbersOf(record, 'KeyAttrDataFloat')
  const slopes =
    stored instanceof Float64Array && stored.every(Number.isInteger)
      ? new Float32Array(new Int32Array(stored).buffer)
      : stored
  const styleOf = new Int32Array(times.length)
  for (let style = 0, first = 0; style < runs.length; first += runs[style++])
    styleOf.fill(style, first, first + runs[style])

  function at(seconds: number): number {
    const key = keyAt(times, seconds)
    const style = styleOf[key]
    if (key === times.length - 1 || seconds <= times[key] || flags[style] & CONSTANT) return values[key]
    const span = times[key + 1] - times[key]
    const t = (seconds - times[key]) / span
    if (!(flags[style] & CUBIC)) return values[key] + (values[key + 1] - values[key]) * t
    return hermite(
      values[key],
      span * (slopes[style * 4] || 0),
      values[key + 1],
      span * (slopes[style * 4 + 1] || 0),
      t,
    )
  }
  return { start: times[0], end: times[times.length - 1], at }
}

/** By object, then by "property component". Only a clip's base layer is read. */
type Curves = Map<FbxObject, Map<string, Curve>>

function curvesOf(stack: FbxObject): Curves {
  const curves: Curves = new Map()
  for (const group of stack.inputsOf('AnimationLayer')[0]?.inputsOf('AnimationCurveNode') ?? []) {
    for (const target of group.owners) {
      const driven = target.inputs.find(({ object }) => object === group)?.property
      for (const { object, property } of driven ? group.inputs : []) {
        const curve = readCurve(object)
        if (curve) curves.set(target, (curves.get(target) ?? new Map()).set(`${driven} ${property.slice(2)}`, curve))
      }
    }
  }
  return curves
}

export interface AnimationTargets {
  nodeOf: Map<FbxObject, number>
  /** The blend shape channels of each node that has any. */
  morphs: Map<number, FbxObject[]>
}

function transformChannels(
  model: FbxObject,
  node: number,
  curves: Curves,
  times: Float32Array,
  start: number,
): Channel[] {
  const poses = Array.from(times, (time) => {
    const valueOf: ValueOf = (each, property) => {
      const [x, y, z] = savedValue(each, property).map(
        (saved, k) =>
          curves
            .get(each)
            ?.get(`${property} ${'XYZ'[k]}`)
            ?.at(start + time) ?? saved,
      )
      return [x, y, z]
    }
    return decompose(localMatrix(model, valueOf))
  })
  return (['translation', 'rotation', 'scale'] as const).map((path) => ({
    node,
    path,
    interpolation: 'linear',
    times,
    values: new Float32Array(poses.flatMap((pose) => [...pose[path]])),
  }))
}

export function readClips({ objects }: FbxDocument, { nodeOf, morphs }: AnimationTargets): Clip[] {
  const stacks = objects
    .filter(({ kind }) => kind === 'AnimationStack')
    .map((stack) => ({ stack, curves: curvesOf(stack) }))
  const room = MOST_SAMPLES / stacks.reduce((sum, { curves }) => sum + curves.size, 1)
  return stacks.flatMap(({ stack, curves }) => {
    const all = [...curves.values()].flatMap((each) => [...each.values()])
    const [from, to] = ['LocalStart', 'LocalStop'].map((name) => stack.number(name, 0) / TICKS_PER_SECOND)
    const start = to > from ? from : all.reduce((least, curve) => Math.min(least, curve.start), Infinity)
    const duration = (to > from ? to : all.reduce((most, curve) => Math.max(most, curve.end), -Infinity)) - start
    if (all.length === 0 || !(duration > 0)) return []
    const steps = Math.max(1, Math.min(Math.round(duration * SAMPLES_PER_SECOND), Math.floor(room)))
    const times = Float32Array.from({ length: steps + 1 }, (_, i) => (duration * i) / steps)

    const moves = (model?: FbxObject, properties: readonly string[] = ANIMATED): boolean =>
      [...((model && curves.get(model)?.keys()) ?? [])].some((key) => properties.some((name) => key.startsWith(name)))
    const channels = [...nodeOf].flatMap(([model, node]) =>
      moves(model) || moves(parentOf(model), ['Lcl Scaling'])
        ? transformChannels(model, node, curves, times, start)
        : [],
    )
    for (const [node, shapes] of morphs) {
      const weightAt = (shape: FbxObject, time: number): number =>
        (curves
          .get(shape)
          ?.get('DeformPercent DeformPercent')
          ?.at(start + time) ?? shape.number('DeformPercent', 0)) / 100
      const values = new Float32Array([...times].flatMap((time) => shapes.map((shape) => weightAt(shape, time))))
      if (shapes.some((shape) => curves.has(shape)))
        channels.push({ node, path: 'weights', interpolation: 'linear', times, values })
    }
    return channels.length > 0 ? [{ name: stack.name, duration, channels }] : []
  })
}
