// What a take's layers make of a property at a time.
import { slerp } from '@core/animation/clips'
import {
  eulerDegrees,
  IDENTITY_QUATERNION,
  multiplyQuaternions,
  quaternionFrom,
  quaternionOfEuler,
} from '@core/math/rotation'
import { clamp } from '@core/math/scalar'
import { tripleAt, type Vec3 } from '@core/math/vec3'
import type { FbxObject } from '../document'
import { rotationOrderOf } from '../transform'
import { AnimationCurve } from './curve'
import type { AnimationLayer, AnimationStack, CurveNode } from './stacks'

const BLEND_ADDITIVE = 0
const BLEND_OVERRIDE = 1

const evaluateComponent = (component: CurveNode[number], time: number): number | undefined =>
  component instanceof AnimationCurve ? component.valueAt(time) : component

const signedPower = (value: number, exponent: number): number =>
  exponent === 0 ? 1 : Math.sign(value) * Math.abs(value) ** exponent

/** Rotations and scales are blended as a whole, unless the layer says number by number. */
function blendLayer(
  below: Vec3,
  own: Vec3,
  layer: FbxObject,
  weight: number,
  target: FbxObject,
  property: string,
): Vec3 {
  const mode = layer.number('BlendMode', BLEND_ADDITIVE)
  if (mode === BLEND_OVERRIDE) return own
  const kept = mode === BLEND_ADDITIVE ? 1 : 1 - weight
  if (property === 'Lcl Rotation' && !layer.number('RotationAccumulationMode', 0)) {
    const order = rotationOrderOf(target)
    const [from, to] = [below, own].map((degrees) => quaternionOfEuler(degrees, order))
    const partial = quaternionFrom(slerp(mode === BLEND_ADDITIVE ? IDENTITY_QUATERNION : from, to, weight))
    return eulerDegrees(mode === BLEND_ADDITIVE ? multiplyQuaternions(from, partial) : partial, order)
  }
  const multiplies = property === 'Lcl Scaling' && !layer.number('ScaleAccumulationMode', 0)
  const mixed = below.map((value, k) =>
    multiplies ? signedPower(value, kept) * signedPower(own[k], weight) : kept * value + weight * own[k],
  )
  return tripleAt(mixed, 0)
}

export class StackEvaluator {
  /** Those that are heard. */
  private readonly layers: AnimationLayer[]
  private readonly usedCurveNodes = new Set<CurveNode>()

  constructor(private readonly take: AnimationStack) {
    const hasSolo = take.layers.some(({ object }) => object?.number('Solo', 0))
    this.layers = take.layers.filter(
      ({ object }, i) => !object?.number('Mute', 0) && (i === 0 || !hasSolo || object?.number('Solo', 0)),
    )
  }

  /** What a property depends on, the weights of its layers included. Empty if the take leaves it alone. */
  curveNodesFor(target: FbxObject, property: string): CurveNode[] {
    const drivers = this.layers.flatMap((layer) => {
      const own = layer.drivers.get(target)?.get(property)
      return own ? [own, this.weightCurveNode(layer)] : []
    })
    for (const driver of drivers) this.usedCurveNodes.add(driver)
    return drivers
  }

  valueAt(target: FbxObject, property: string, saved: Vec3, time: number): Vec3 {
    let value = saved
    for (const layer of this.layers) {
      const driver = layer.drivers.get(target)?.get(property)
      if (!driver) continue
      const { object } = layer
      const isBase = layer === this.take.layers[0] || !object
      const idle = (k: number): number =>
        isBase || object.number('BlendMode', BLEND_ADDITIVE) !== BLEND_ADDITIVE
          ? value[k]
          : Number(property === 'Lcl Scaling' && !object.number('ScaleAccumulationMode', 0))
      const component = (k: number): number => evaluateComponent(driver[k], time) ?? idle(k)
      const own: Vec3 = [component(0), component(1), component(2)]
      if (isBase) value = own
      else {
        const percent = evaluateComponent(this.weightCurveNode(layer)[0], time) ?? object.number('Weight', 100)
        value = blendLayer(value, own, object, clamp(percent / 100, 0, 1), target, property)
      }
    }
    return value
  }

  get curves(): AnimationCurve[] {
    return curvesOf(this.layers.flatMap(({ drivers }) => [...drivers.values()].flatMap((each) => [...each.values()])))
  }

  /** The properties that change, and that nothing has asked for. */
  listUnplayed(): { target: FbxObject; property: string }[] {
    return this.layers.flatMap(({ drivers }) =>
      [...drivers].flatMap(([target, own]) =>
        [...own]
          .filter(([, driver]) => !this.usedCurveNodes.has(driver) && curvesOf([driver]).some((curve) => !curve.isFlat))
          .map(([property]) => ({ target, property })),
      ),
    )
  }

  private weightCurveNode({ object, drivers }: AnimationLayer): CurveNode {
    return (object && drivers.get(object)?.get('Weight')) ?? []
  }
}

export const curvesOf = (drivers: readonly CurveNode[]): AnimationCurve[] =>
  drivers.flat().filter((component) => component instanceof AnimationCurve)
