// Evaluates a property at a time by blending the layers of an animation stack, from the base layer up.
import { slerp } from '@core/animation/clips'
import {
  eulerDegrees,
  IDENTITY_QUATERNION,
  multiplyQuaternions,
  quaternionFrom,
  quaternionOfEuler,
} from '@core/math/rotation'
import { clamp } from '@core/math/scalar'
import { tripleAt, ZERO, type Vec3 } from '@core/math/vec3'
import type { FbxObject } from '../document'
import { ONE, rotationOrderOf } from '../transform'
import { AnimationCurve } from './curve'
import type { AnimationLayer, AnimationStack, CurveNode } from './stacks'

// The values of a layer's BlendMode. Any other, such as "override passthrough", fades from the lower layers by weight.
const BLEND_ADDITIVE = 0
const BLEND_OVERRIDE = 1

/** Lists the curves among the components of some curve nodes. */
export const curvesOf = (curveNodes: readonly CurveNode[]): AnimationCurve[] =>
  curveNodes.flat().filter((component) => component instanceof AnimationCurve)

const evaluateComponent = (component: CurveNode[number], time: number): number | undefined =>
  component instanceof AnimationCurve ? component.valueAt(time) : component

/** Evaluates the three components of a curve node. Those that it lacks come from `fallback`. */
const evaluateCurveNode = (curveNode: CurveNode, time: number, fallback: Vec3): Vec3 => [
  evaluateComponent(curveNode[0], time) ?? fallback[0],
  evaluateComponent(curveNode[1], time) ?? fallback[1],
  evaluateComponent(curveNode[2], time) ?? fallback[2],
]

/** Raises a scale factor to a power, and keeps the sign of a mirroring one. */
const signedPower = (value: number, exponent: number): number =>
  exponent === 0 ? 1 : Math.sign(value) * Math.abs(value) ** exponent

const blendModeOf = (layer: FbxObject): number => layer.number('BlendMode', BLEND_ADDITIVE)

/** Whether a layer multiplies this property. It does so with a scale, unless it is set to add scales. */
const multipliesProperty = (layer: FbxObject, property: string): boolean =>
  property === 'Lcl Scaling' && !layer.number('ScaleAccumulationMode', 0)

/** Returns the value with which a layer would leave the lower layers' value, `below`, as it is. */
function neutralValue(layer: FbxObject, property: string, below: Vec3): Vec3 {
  if (blendModeOf(layer) !== BLEND_ADDITIVE) return below
  return multipliesProperty(layer, property) ? ONE : ZERO
}

/** Blends a layer's value over that of the layers below it. `weight` runs from 0 to 1. */
function blendLayer(
  below: Vec3,
  value: Vec3,
  layer: FbxObject,
  weight: number,
  target: FbxObject,
  property: string,
): Vec3 {
  const blendMode = blendModeOf(layer)
  if (blendMode === BLEND_OVERRIDE) return value
  const isAdditive = blendMode === BLEND_ADDITIVE
  // Rotations are blended as quaternions, unless the layer is set to blend them angle by angle.
  if (property === 'Lcl Rotation' && !layer.number('RotationAccumulationMode', 0)) {
    const order = rotationOrderOf(target)
    const belowRotation = quaternionOfEuler(below, order)
    const layerRotation = quaternionOfEuler(value, order)
    const weighted = quaternionFrom(slerp(isAdditive ? IDENTITY_QUATERNION : belowRotation, layerRotation, weight))
    return eulerDegrees(isAdditive ? multiplyQuaternions(belowRotation, weighted) : weighted, order)
  }
  const belowWeight = isAdditive ? 1 : 1 - weight
  const blended = multipliesProperty(layer, property)
    ? below.map((factor, k) => signedPower(factor, belowWeight) * signedPower(value[k], weight))
    : below.map((component, k) => belowWeight * component + weight * value[k])
  return tripleAt(blended, 0)
}

/** Returns the curve node that animates a layer's own weight, in percent. It is empty if the weight is not animated. */
const weightCurveNode = ({ object, curveNodes }: AnimationLayer): CurveNode =>
  (object && curveNodes.get(object)?.get('Weight')) ?? []

/** Plays one animation stack, and keeps track of which of its curve nodes are used. */
export class StackEvaluator {
  /** The layers that are not muted. If any layer is soloed, these are only the soloed ones and the base layer. */
  private readonly activeLayers: AnimationLayer[]
  private readonly usedCurveNodes = new Set<CurveNode>()

  constructor(private readonly stack: AnimationStack) {
    const isSoloed = ({ object }: AnimationLayer): boolean => Boolean(object?.number('Solo', 0))
    const hasSolo = stack.layers.some(isSoloed)
    this.activeLayers = stack.layers.filter(
      (layer, i) => !layer.object?.number('Mute', 0) && (i === 0 || !hasSolo || isSoloed(layer)),
    )
  }

  /** All the curves of the active layers. */
  get curves(): AnimationCurve[] {
    const nodesByTarget = this.activeLayers.flatMap(({ curveNodes }) => [...curveNodes.values()])
    return curvesOf(nodesByTarget.flatMap((nodesByProperty) => [...nodesByProperty.values()]))
  }

  /**
   * Lists the curve nodes that a property depends on, with those of its layers' weights, and marks them as used. The
   * list is empty if the stack does not animate the property.
   */
  curveNodesFor(target: FbxObject, property: string): CurveNode[] {
    const curveNodes = this.activeLayers.flatMap((layer) => {
      const curveNode = layer.curveNodes.get(target)?.get(property)
      return curveNode ? [curveNode, weightCurveNode(layer)] : []
    })
    for (const curveNode of curveNodes) this.usedCurveNodes.add(curveNode)
    return curveNodes
  }

  /** Returns a property at a time in seconds of the file's timeline. `saved` is its value without animation. */
  valueAt(target: FbxObject, property: string, saved: Vec3, time: number): Vec3 {
    let value = saved
    for (const layer of this.activeLayers) {
      const curveNode = layer.curveNodes.get(target)?.get(property)
      if (!curveNode) continue
      const { object } = layer
      // The base layer replaces the saved value, whatever its weight and blend mode.
      if (!object || layer === this.stack.layers[0]) {
        value = evaluateCurveNode(curveNode, time, value)
        continue
      }
      const layerValue = evaluateCurveNode(curveNode, time, neutralValue(object, property, value))
      const weightPercent = evaluateComponent(weightCurveNode(layer)[0], time) ?? object.number('Weight', 100)
      value = blendLayer(value, layerValue, object, clamp(weightPercent / 100, 0, 1), target, property)
    }
    return value
  }

  /** Lists the properties that change over time, but that `curveNodesFor` has not been called for. */
  listUnplayed(): { target: FbxObject; property: string }[] {
    const isUnplayed = (curveNode: CurveNode): boolean =>
      !this.usedCurveNodes.has(curveNode) && curvesOf([curveNode]).some((curve) => !curve.isConstant)
    const unplayed: { target: FbxObject; property: string }[] = []
    for (const { curveNodes } of this.activeLayers) {
      for (const [target, nodesByProperty] of curveNodes) {
        for (const [property, curveNode] of nodesByProperty) {
          if (isUnplayed(curveNode)) unplayed.push({ target, property })
        }
      }
    }
    return unplayed
  }
}
