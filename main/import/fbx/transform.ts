// Evaluates the local transform of an FBX model, with its pivots, offsets and mode of scale inheritance.
import { decompose, recompose, type AffineFactors } from '@core/math/decompose'
import { compose, multiply, scaling, transformDirection, type Mat4, type Quaternion } from '@core/math/mat4'
import { conjugate, multiplyQuaternions, quaternionOfEuler, rotationMatrix, type EulerOrder } from '@core/math/rotation'
import { add, subtract, ZERO, type Vec3 } from '@core/math/vec3'
import { checkLimit } from '../limits'
import type { FbxObject } from './document'

/** The properties of a transform whose animation is played. A rotation is three Euler angles in degrees. */
export const TRANSFORM_PROPERTIES = ['Lcl Translation', 'Lcl Rotation', 'Lcl Scaling'] as const
export type TransformProperty = (typeof TRANSFORM_PROPERTIES)[number]

/** Returns a model's translation, rotation or scale, either as saved or at some time of a clip. */
export type PropertySource = (model: FbxObject, property: TransformProperty) => Vec3

export const ONE: Vec3 = [1, 1, 1]
/** The Euler orders, indexed by the RotationOrder property. */
const ROTATION_ORDERS: EulerOrder[] = ['XYZ', 'XZY', 'YZX', 'YXZ', 'ZXY', 'ZYX']

// The values of InheritType, which says how a parent's scale reaches a child. The FBX SDK's names are in brackets.
/** The parent's scale acts along the child's own axes, so it never shears the child (eInheritRrSs). */
const INHERIT_ALONG_OWN_AXES = 0
/** The matrices of parent and child are simply multiplied (eInheritRSrs). */
const INHERIT_AS_MATRIX = 1
/** The parent's own scale moves the child but does not scale it (eInheritRrs). */
const INHERIT_NO_PARENT_SCALE = 2

const MAX_SCALED_ANCESTORS = 2000
/** A scale counts as uniform if its factors differ by less than this share. */
const UNIFORM_SCALE_TOLERANCE = 1e-6

/** Returns a property as it was saved, without animation. */
export const savedValue: PropertySource = (model, property) =>
  model.vector(property, property === 'Lcl Scaling' ? ONE : ZERO)

const multiplyComponents = (a: Vec3, b: Vec3): Vec3 => [a[0] * b[0], a[1] * b[1], a[2] * b[2]]

const combinedScale = (models: readonly FbxObject[], readProperty: PropertySource): Vec3 =>
  models.reduce((product, model) => multiplyComponents(product, readProperty(model, 'Lcl Scaling')), ONE)

export const parentOf = (model: FbxObject): FbxObject | undefined => model.destinationsOf('Model')[0]

/** Returns the order of a model's Euler angles. Its RotationOrder counts only while RotationActive is set. */
export function rotationOrderOf(model: FbxObject): EulerOrder {
  if (!model.number('RotationActive', 0)) return 'XYZ'
  return ROTATION_ORDERS[model.number('RotationOrder', 0)] ?? 'XYZ'
}

/**
 * A model's transform in its parent. FBX took this chain of translation, offsets, pivots, rotations and scale from
 * Maya:
 *
 *     T · Roff · Rp · Rpre · R · Rpost⁻¹ · Rp⁻¹ · Soff · Sp · S · Sp⁻¹
 *
 * Scene nodes inherit by multiplying matrices. For FBX's other two modes of inheritance, the local transform first
 * undoes the scale of the ancestors, and then applies what the model inherits of it along the model's own axes.
 */
export class LocalTransform {
  /** The ancestors whose scale the local transform undoes, and on which it therefore depends. */
  readonly undoesScaleOf: readonly FbxObject[]
  /** The ancestors whose scale is multiplied into the model's own. */
  private readonly inheritsScaleFrom: readonly FbxObject[]
  private readonly rotationOrder: EulerOrder
  private readonly preRotation: Quaternion
  private readonly inversePostRotation: Quaternion
  /** The translation Roff · Rp. */
  private readonly toRotationPivot: Vec3
  /** The translation Rp⁻¹ · Soff · Sp. */
  private readonly betweenPivots: Vec3
  private readonly scalingPivot: Vec3

  constructor(
    private readonly model: FbxObject,
    parent: LocalTransform | undefined,
    /** False if the model's own scale is 1, both as saved and in every clip. */
    private readonly isScaled: boolean,
  ) {
    const isRotationActive = model.number('RotationActive', 0) !== 0
    const readRotation = (name: string): Quaternion =>
      quaternionOfEuler(isRotationActive ? model.vector(name, ZERO) : ZERO)
    const rotationPivot = model.vector('RotationPivot', ZERO)
    this.rotationOrder = rotationOrderOf(model)
    this.preRotation = readRotation('PreRotation')
    this.inversePostRotation = conjugate(readRotation('PostRotation'))
    this.scalingPivot = model.vector('ScalingPivot', ZERO)
    this.toRotationPivot = add(model.vector('RotationOffset', ZERO), rotationPivot)
    this.betweenPivots = subtract(add(model.vector('ScalingOffset', ZERO), this.scalingPivot), rotationPivot)

    const inheritType = model.number('InheritType', INHERIT_ALONG_OWN_AXES)
    const parentToUndo = inheritType === INHERIT_AS_MATRIX ? undefined : parent
    const higherAncestors = parentToUndo?.inheritsScaleFrom ?? []
    this.undoesScaleOf = parentToUndo?.isScaled ? [parentToUndo.model, ...higherAncestors] : higherAncestors
    this.inheritsScaleFrom = inheritType === INHERIT_NO_PARENT_SCALE ? higherAncestors : this.undoesScaleOf
    checkLimit(this.undoesScaleOf.length, MAX_SCALED_ANCESTORS, 'scaled models within each other')
  }

  /** Returns the transform for the values that `readProperty` gives to this model and to its ancestors. */
  evaluate(readProperty: PropertySource): AffineFactors {
    const { model } = this
    const localScale = readProperty(model, 'Lcl Scaling')
    const localRotation = quaternionOfEuler(readProperty(model, 'Lcl Rotation'), this.rotationOrder)
    const rotation = multiplyQuaternions(multiplyQuaternions(this.preRotation, localRotation), this.inversePostRotation)
    // The chain moves the model's origin to this offset from the rotation pivot, and then rotates that offset.
    const originOffset = subtract(this.betweenPivots, multiplyComponents(localScale, this.scalingPivot))
    const rotatedOffset = originOffset.some(Boolean) ? transformDirection(rotationMatrix(rotation), originOffset) : ZERO
    const translation = add(add(readProperty(model, 'Lcl Translation'), this.toRotationPivot), rotatedOffset)

    const [x, y, z] = combinedScale(this.undoesScaleOf, readProperty)
    const canUndo = Boolean(x * y * z)
    if (!canUndo) return { translation, rotation, scale: localScale, shear: ZERO }
    const inverseScale: Vec3 = [1 / x, 1 / y, 1 / z]
    const scale = multiplyComponents(localScale, combinedScale(this.inheritsScaleFrom, readProperty))
    // A uniform scale commutes with the rotation. Any other shears, and the product has to be decomposed.
    const isUniform = Math.abs(y / x - 1) + Math.abs(z / x - 1) < UNIFORM_SCALE_TOLERANCE
    if (isUniform) return { translation, rotation, scale: multiplyComponents(scale, inverseScale), shear: ZERO }
    return { ...decompose(multiply(scaling(inverseScale), compose(ZERO, rotation, scale))), translation }
  }

  /** Returns the matrix from the model to its parent in the saved pose. */
  savedMatrix(): Mat4 {
    return recompose(this.evaluate(savedValue))
  }
}

/** Returns a model's geometric transform, which moves its own geometry and not its children. */
export const geometricMatrix = (model: FbxObject): Mat4 =>
  compose(
    model.vector('GeometricTranslation', ZERO),
    quaternionOfEuler(model.vector('GeometricRotation', ZERO)),
    model.vector('GeometricScaling', ONE),
  )
