// Reads where a PointInstancer prim places each copy of its prototypes.
import { getOrCreate } from '@core/basics/collections'
import { compose, type Mat4 } from '@core/math/mat4'
import { tripleAt, type Vec3 } from '@core/math/vec3'
import { checkLimit, MAX_NODES } from '../../limits'
import type { Attribute } from '../compose/attribute'
import type { Prim } from '../compose/stage'
import { isNumberArray, type NumberArray } from '../layers/layer'
import { quaternionAt, type AnimatedTransform } from './transforms'

/** An instancer is not animated if its instances times its sample times exceed this. */
const MAX_INSTANCE_KEYS = 200_000

export interface PointInstance extends AnimatedTransform {
  /** The instance's entry in the instancer's `ids`, or else its index. */
  id: number
  prototype: Prim
  isHidden: boolean
}

function numbersAt(attribute: Attribute | null, timeCode: number): NumberArray | undefined {
  const value = attribute?.valueAt(timeCode)
  return isNumberArray(value) ? value : undefined
}

/** Returns one vector of a flat array, or `fallback` in all three components if the array is missing or too short. */
const vectorAt = (values: NumberArray | undefined, index: number, fallback: number): Vec3 =>
  values && values.length >= 3 * index + 3 ? tripleAt(values, index) : [fallback, fallback, fallback]

/** Lists the active instances of a point instancer. Those without a prototype are left out with a warning. */
export function readInstances(instancer: Prim): PointInstance[] {
  const { stage } = instancer
  const prototypes = (instancer.targets('prototypes') ?? []).map((path) => stage.primAt(path))
  const prototypeIndices = instancer.numbers('protoIndices') ?? []
  const ids = instancer.numbers('ids')
  checkLimit(prototypeIndices.length, MAX_NODES, 'instances')
  const inactiveIds = new Set(instancer.inactiveIds)
  const invisibleIds = new Set(instancer.numbers('invisibleIds') ?? [])
  const positions = instancer.attribute('positions')
  const floatOrientations = instancer.attribute('orientationsf')
  const halfOrientations = instancer.attribute('orientations')
  const attributes = [positions, floatOrientations ?? halfOrientations, instancer.attribute('scales')]

  const animated = attributes.flatMap((attribute) => (attribute && stage.isAnimated(attribute) ? attribute : []))
  const allSampleTimes = [...new Set(animated.flatMap((attribute) => attribute.sampleTimes))]
  const canPlay = allSampleTimes.length * prototypeIndices.length <= MAX_INSTANCE_KEYS
  if (!canPlay) {
    stage.warn(`The instances of ${instancer.path} have too many keys to play, and are shown as at the start.`)
  }

  // Each attribute is an array over all the instances, so it is evaluated once for a time and shared.
  const arraysByTimeCode = new Map<number, (NumberArray | undefined)[]>()
  function instanceMatrix(index: number, timeCode: number): Mat4 {
    const [translations, rotations, scales] = getOrCreate(arraysByTimeCode, timeCode, () =>
      attributes.map((attribute) => numbersAt(attribute, timeCode)),
    )
    return compose(vectorAt(translations, index, 0), quaternionAt(rotations ?? [], index), vectorAt(scales, index, 1))
  }

  return Array.from(prototypeIndices).flatMap((prototypeIndex, index): PointInstance | [] => {
    const prototype = prototypes[prototypeIndex]
    const id = ids?.[index] ?? index
    if (!prototype) stage.warn(`Some instances of ${instancer.path} have no prototype, and are left out.`)
    if (!prototype || inactiveIds.has(id)) return []
    return {
      id,
      prototype,
      isHidden: invisibleIds.has(id),
      sampleTimes: canPlay ? allSampleTimes : [],
      parentFromNodeAt: (timeCode) => instanceMatrix(index, timeCode),
    }
  })
}
