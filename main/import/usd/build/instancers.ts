// Where a point instancer puts each of its prototypes.
import { compose, type Mat4 } from '@core/math/mat4'
import { tripleAt, type Vec3 } from '@core/math/vec3'
import { checkLimit, MAX_NODES } from '../../limits'
import type { Prim } from '../compose/stage'
import { entryOf, isNumbers, type Numbers } from '../layers/layer'
import { quaternionAt, type Motion } from './transforms'

/** Instances times samples: a larger crowd is shown as at the start. */
const MOST_KEYS = 200_000

export interface Instance extends Motion {
  id: number
  prototype: Prim
  isHidden: boolean
}

export function instancesOf(instancer: Prim): Instance[] {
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

  const sampled = [...new Set(attributes.flatMap((each) => (each && stage.changes(each) ? each.times : [])))]
  const isPlayed = sampled.length * kinds.length <= MOST_KEYS
  if (!isPlayed)
    stage.warn(`The instances of ${instancer.path} have too many keys to play, and are shown as at the start.`)
  const frames = new Map<number, (Numbers | undefined)[]>()
  function matrixOf(index: number, time: number): Mat4 {
    const [places, turns, sizes] = entryOf(frames, time, () =>
      attributes.map((each) => [each?.at(time)].find(isNumbers)),
    )
    const triple = (values: Numbers | undefined, usual: number): Vec3 =>
      values && values.length >= 3 * index + 3 ? tripleAt(values, index) : [usual, usual, usual]
    return compose(triple(places, 0), quaternionAt(turns ?? [], index), triple(sizes, 1))
  }

  return Array.from(kinds).flatMap((kind, index): Instance | [] => {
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
