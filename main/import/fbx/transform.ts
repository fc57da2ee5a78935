import { decompose, recompose, type AffineFactors } from '@core/math/decompose'
import { compose, multiply, scaling, transformDirection, type Mat4, type Quaternion } from '@core/math/mat4'
import { conjugate, multiplyQuaternions, quaternionOfEuler, rotationMatrix, type EulerOrder } from '@core/math/rotation'
import { add, subtract, ZERO, type Vec3 } from '@core/math/vec3'
import { checkLimit } from '../limits'
import type { FbxObject } from './document'

export const TRANSFORM_PROPERTIES = ['Lcl Translation', 'Lcl Rotation', 'Lcl Scaling'] as const
export type TransformProperty = (typeof TRANSFORM_PROPERTIES)[number]

/** A model's translation, rotation or scale: as saved, or at some time of a clip. */
export type PropertySource = (model: FbxObject, property: TransformProperty) => Vec3

export const ONE: Vec3 = [1, 1, 1]
const ROTATION_ORDERS: EulerOrder[] = ['XYZ', 'XZY', 'YZX', 'YXZ', 'ZXY', 'ZYX']
/** How a parent's scale reaches a child: along the child's own axes, as a plain product, or not at all. */
const INHERIT_ALONG_OWN_AXES = 0
const INHERIT_AS_MATRIX = 1
const INHERIT_NO_PARENT_SCALE = 2

const MAX_SCALED_ANCESTORS = 2000

export const savedValue: PropertySource = (model, property) =>
  model.vector(property, property === 'Lcl Scaling' ? ONE : ZERO)

const multiplyComponents = (a: Vec3, b: Vec3): Vec3 => [a[0] * b[0], a[1] * b[1], a[2] * b[2]]

export const parentOf = (model: FbxObject): FbxObject | undefined => model.ownersOf('Model')[0]

export const rotationOrderOf = (model: FbxObject): EulerOrder =>
  (model.number('RotationActive', 0) ? ROTATION_ORDERS[model.number('RotationOrder', 0)] : undefined) ?? 'XYZ'

/** A model's place in its parent: Maya's chain of offsets, pivots and turns, which the format took over. */
export class LocalTransform {
  /** Those whose scale changes this one's own matrix. */
  readonly scaledBy: readonly FbxObject[]
  /** Those whose scales multiply this one's own, along its own axes. */
  private readonly inheritsScaleFrom: readonly FbxObject[]
  private readonly order: EulerOrder
  private readonly preRotation: Quaternion
  private readonly inversePostRotation: Quaternion
  private readonly toPivot: Vec3
  private readonly betweenPivots: Vec3
  private readonly scalingPivot: Vec3

  /** `above` is its parent's. `isScaled` is false where its own scale is 1 as saved and in every clip. */
  constructor(
    private readonly model: FbxObject,
    above: LocalTransform | undefined,
    private readonly isScaled: boolean,
  ) {
    const isActive = model.number('RotationActive', 0) !== 0
    const turn = (name: string): Quaternion => quaternionOfEuler(isActive ? model.vector(name, ZERO) : ZERO)
    const rotationPivot = model.vector('RotationPivot', ZERO)
    this.order = rotationOrderOf(model)
    this.preRotation = turn('PreRotation')
    this.inversePostRotation = conjugate(turn('PostRotation'))
    this.scalingPivot = model.vector('ScalingPivot', ZERO)
    this.toPivot = add(model.vector('RotationOffset', ZERO), rotationPivot)
    this.betweenPivots = subtract(add(model.vector('ScalingOffset', ZERO), this.scalingPivot), rotationPivot)

    const inheritance = model.number('InheritType', INHERIT_ALONG_OWN_AXES)
    const lineage = above && inheritance !== INHERIT_AS_MATRIX ? above.inheritsScaleFrom : []
    const parent = above && inheritance !== INHERIT_AS_MATRIX && above.isScaled ? [above.model] : []
    this.scaledBy = [...parent, ...lineage]
    this.inheritsScaleFrom = inheritance === INHERIT_NO_PARENT_SCALE ? lineage : this.scaledBy
    checkLimit(this.scaledBy.length, MAX_SCALED_ANCESTORS, 'scaled models within each other')
  }

  evaluate(valueOf: PropertySource): AffineFactors {
    const { model } = this
    const own = valueOf(model, 'Lcl Scaling')
    const turn = quaternionOfEuler(valueOf(model, 'Lcl Rotation'), this.order)
    const rotation = multiplyQuaternions(multiplyQuaternions(this.preRotation, turn), this.inversePostRotation)
    const arm = subtract(this.betweenPivots, multiplyComponents(own, this.scalingPivot))
    const swung = arm.some(Boolean) ? transformDirection(rotationMatrix(rotation), arm) : ZERO
    const translation = add(add(valueOf(model, 'Lcl Translation'), this.toPivot), swung)

    // The parent's scale is taken out before the turn, and what is inherited of it is put back after.
    const product = (models: readonly FbxObject[]): Vec3 =>
      models.reduce((size, each) => multiplyComponents(size, valueOf(each, 'Lcl Scaling')), ONE)
    const [x, y, z] = product(this.scaledBy)
    if (!(x * y * z)) return { translation, rotation, scale: own, shear: ZERO }
    const undone: Vec3 = [1 / x, 1 / y, 1 / z]
    const scale = multiplyComponents(own, product(this.inheritsScaleFrom))
    if (Math.abs(y / x - 1) + Math.abs(z / x - 1) < 1e-6)
      return { translation, rotation, scale: multiplyComponents(scale, undone), shear: ZERO }
    return { ...decompose(multiply(scaling(undone), compose(ZERO, rotation, scale))), translation }
  }

  savedMatrix(): Mat4 {
    return recompose(this.evaluate(savedValue))
  }
}

/** It places a model's own geometry, and not its children. */
export const geometricMatrix = (model: FbxObject): Mat4 =>
  compose(
    model.vector('GeometricTranslation', ZERO),
    quaternionOfEuler(model.vector('GeometricRotation', ZERO)),
    model.vector('GeometricScaling', ONE),
  )
