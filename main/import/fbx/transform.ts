import { decompose, recompose, type Factors } from '@core/math/decompose'
import { compose, multiply, scaling, transformDirection, type Mat4, type Quaternion } from '@core/math/mat4'
import { conjugate, multiplyQuaternions, quaternionOfEuler, rotationMatrix, type EulerOrder } from '@core/math/rotation'
import { add, subtract, ZERO, type Vec3 } from '@core/math/vec3'
import { checkLimit } from '../limits'
import type { FbxObject } from './document'

export const ANIMATED = ['Lcl Translation', 'Lcl Rotation', 'Lcl Scaling'] as const
export type Animated = (typeof ANIMATED)[number]

/** A model's translation, rotation or scale: as saved, or at some time of a clip. */
export type ValueOf = (model: FbxObject, property: Animated) => Vec3

export const ONE: Vec3 = [1, 1, 1]
const ORDERS: EulerOrder[] = ['XYZ', 'XZY', 'YZX', 'YXZ', 'ZXY', 'ZYX']
/** How a parent's scale reaches a child: along the child's own axes, as a plain product, or not at all. */
const ALONG_OWN_AXES = 0
const PLAIN = 1
const NOT_AT_ALL = 2

const MOST_SCALED = 2000

export const savedValue: ValueOf = (model, property) => model.vector(property, property === 'Lcl Scaling' ? ONE : ZERO)

const times = (a: Vec3, b: Vec3): Vec3 => [a[0] * b[0], a[1] * b[1], a[2] * b[2]]

export const parentOf = (model: FbxObject): FbxObject | undefined => model.ownersOf('Model')[0]

export const rotationOrderOf = (model: FbxObject): EulerOrder =>
  (model.number('RotationActive', 0) ? ORDERS[model.number('RotationOrder', 0)] : undefined) ?? 'XYZ'

/** A model's place in its parent: Maya's chain of offsets, pivots and turns, which the format took over. */
export class Placement {
  /** Those whose scale changes this one's own matrix. */
  readonly scaledBy: readonly FbxObject[]
  /** Those whose scales multiply this one's own, along its own axes. */
  private readonly inherited: readonly FbxObject[]
  private readonly order: EulerOrder
  private readonly before: Quaternion
  private readonly after: Quaternion
  private readonly toPivot: Vec3
  private readonly betweenPivots: Vec3
  private readonly scalingPivot: Vec3

  /** `above` is its parent's. `isScaled` is false where its own scale is 1 as saved and in every clip. */
  constructor(
    private readonly model: FbxObject,
    above: Placement | undefined,
    private readonly isScaled: boolean,
  ) {
    const isActive = model.number('RotationActive', 0) !== 0
    const turn = (name: string): Quaternion => quaternionOfEuler(isActive ? model.vector(name, ZERO) : ZERO)
    const rotationPivot = model.vector('RotationPivot', ZERO)
    this.order = rotationOrderOf(model)
    this.before = turn('PreRotation')
    this.after = conjugate(turn('PostRotation'))
    this.scalingPivot = model.vector('ScalingPivot', ZERO)
    this.toPivot = add(model.vector('RotationOffset', ZERO), rotationPivot)
    this.betweenPivots = subtract(add(model.vector('ScalingOffset', ZERO), this.scalingPivot), rotationPivot)

    const inheritance = model.number('InheritType', ALONG_OWN_AXES)
    const lineage = above && inheritance !== PLAIN ? above.inherited : []
    const parent = above && inheritance !== PLAIN && above.isScaled ? [above.model] : []
    this.scaledBy = [...parent, ...lineage]
    this.inherited = inheritance === NOT_AT_ALL ? lineage : this.scaledBy
    checkLimit(this.scaledBy.length, MOST_SCALED, 'scaled models within each other')
  }

  at(valueOf: ValueOf): Factors {
    const { model } = this
    const own = valueOf(model, 'Lcl Scaling')
    const turn = quaternionOfEuler(valueOf(model, 'Lcl Rotation'), this.order)
    const rotation = multiplyQuaternions(multiplyQuaternions(this.before, turn), this.after)
    const arm = subtract(this.betweenPivots, times(own, this.scalingPivot))
    const swung = arm.some(Boolean) ? transformDirection(rotationMatrix(rotation), arm) : ZERO
    const translation = add(add(valueOf(model, 'Lcl Translation'), this.toPivot), swung)

    // The parent's scale is taken out before the turn, and what is inherited of it is put back after.
    const product = (models: readonly FbxObject[]): Vec3 =>
      models.reduce((size, each) => times(size, valueOf(each, 'Lcl Scaling')), ONE)
    const [x, y, z] = product(this.scaledBy)
    if (!(x * y * z)) return { translation, rotation, scale: own, shear: ZERO }
    const undone: Vec3 = [1 / x, 1 / y, 1 / z]
    const scale = times(own, product(this.inherited))
    if (Math.abs(y / x - 1) + Math.abs(z / x - 1) < 1e-6)
      return { translation, rotation, scale: times(scale, undone), shear: ZERO }
    return { ...decompose(multiply(scaling(undone), compose(ZERO, rotation, scale))), translation }
  }

  saved(): Mat4 {
    return recompose(this.at(savedValue))
  }
}

/** It places a model's own geometry, and not its children. */
export const geometricMatrix = (model: FbxObject): Mat4 =>
  compose(
    model.vector('GeometricTranslation', ZERO),
    quaternionOfEuler(model.vector('GeometricRotation', ZERO)),
    model.vector('GeometricScaling', ONE),
  )
