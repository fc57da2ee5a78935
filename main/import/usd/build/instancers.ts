// Where a point instancer puts each of its prototypes.
import { compose, type Mat4 } from '@core/math/mat4'
import { tripleAt, type Vec3 } from '@core/math/vec3'
import { checkLimit, MAX_NODES } from '../../limits'
import type { Prim } from '../compose/stage'
import { getOrCreate, isNumberArray, type NumberArray } from '../layers/layer'
import { quaternionAt, type AnimatedTransform } from './transforms'

/** Instances times samples: a larger crowd is shown as at the start. */
const MAX_INSTANCE_KEYS = 200_000

export interface PointInstance extends AnimatedTransform {
  id: number
  prototype: Prim
  isHidden: boolean
}

export function readInstances(instancer: Prim): PointInstance[] {
  const { stage } = instancer
  const prototypes = (instancer.targets('prototypes') ?? []).map((path) => stage.primAt(path))
  const kinds = instancer.numbers('protoIndices') ?? []
  const ids = instancer.numbers('ids')
  checkLimit(kinds.length, MAX_NODES, 'instances')
  const inactive = new Set(instancer.inactiveIds)
  const invisible = new Set(instancer.numbers('invisibleIds') ?? [])
  const [positions, precise, rough, scales] = ['positions', 'orientationsf', 'orientations', 'scales'].map((name) =>
    instancer.attribute(name),
  )
  const attributes = [positions, precise ?? rough, scales]

  const sampled = [...new Set(attributes.flatMap((each) => (each && stage.isAnimated(each) ? each.sampleTimes : [])))]
  const isPlayed = sampled.length * kinds.length <= MAX_INSTANCE_KEYS
  if (!isPlayed)
    stage.warn(`The instances of ${instancer.path} have too many keys to play, and are shown as at the start.`)
  const frames = new Map<number, (NumberArray | undefined)[]>()
  function matrixOf(index: number, time: number): Mat4 {
    const [places, turns, sizes] = getOrCreate(frames, time, () =>
      attributes.map((each) => [each?.valueAt(time)].find(isNumberArray)),
    )
    const triple = (values: NumberArray | undefined, usual: number): Vec3 =>
      values && values.length >= 3 * index + 3 ? tripleAt(values, index) : [usual, usual, usual]
    return compose(triple(places, 0), quaternionAt(turns ?? [], index), triple(sizes, 1))
  }

  return Array.from(kinds).flatMap((kind, index): PointInstance | [] => {
    const prototype = prototypes[kind]
    const id = ids?.[index] ?? index
    if (!prototype) stage.warn(`Some instances of ${instancer.path} have no prototype, and are left out.`)
    if (!prototype || inactive.has(id)) return []
    return {
      id,
      prototype,
      isHidden: invisible.has(id),
      times: isPlayed ? sampled : [],
      at: (time) => matrixOf(index, time),
    }
  })
}
