// Reads a COLLADA <node>'s stack of transform elements, and multiplies them into a matrix.
import { fromRows, IDENTITY, multiply, scaling, translation, type Mat4 } from '@core/math/mat4'
import { quaternionAbout, rotationMatrix } from '@core/math/rotation'
import { toRadians } from '@core/math/scalar'
import { addScaled, cross, dot, length, normalize, scale, subtract, tripleAt } from '@core/math/vec3'
import type { XmlElement } from '../text/xml'
import { readNumbers } from './document'

type Numbers = readonly number[]

/** Converts a <lookat>, which holds an eye position, a point to look at, and an up direction. */
function lookAt(values: Numbers): Mat4 {
  const [eye, target, up] = [0, 1, 2].map((i) => tripleAt(values, i))
  const back = normalize(subtract(eye, target))
  const right = normalize(cross(up, back))
  return [...right, 0, ...cross(back, right), 0, ...back, 0, ...eye, 1]
}

/** Converts a <skew>. As in RenderMan, points slide along its second axis, so that its first turns by the angle. */
function skew([degrees, ...axes]: Numbers): Mat4 {
  const [turningAxis, slideAxis] = [0, 1].map((i) => normalize(tripleAt(axes, i)))
  const perpendicular = addScaled(turningAxis, slideAxis, -dot(turningAxis, slideAxis))
  const leanRadians = Math.atan2(dot(turningAxis, slideAxis), length(perpendicular))
  const slidePerUnit = scale(
    normalize(perpendicular),
    Math.tan(leanRadians + toRadians(degrees)) - Math.tan(leanRadians),
  )
  // The result is the identity plus the outer product of `slideAxis` and `slidePerUnit`, by columns.
  return IDENTITY.map((value, i) => value + (slideAxis[i % 4] ?? 0) * (slidePerUnit[i >> 2] ?? 0))
}

/** For each transform element, the count of numbers that it needs, and their conversion into a matrix. */
const TRANSFORM_KINDS: Record<string, { size: number; matrix(values: Numbers): Mat4 }> = {
  translate: { size: 3, matrix: (values) => translation(tripleAt(values, 0)) },
  scale: { size: 3, matrix: (values) => scaling(tripleAt(values, 0)) },
  rotate: { size: 4, matrix: (values) => rotationMatrix(quaternionAbout(tripleAt(values, 0), values[3])) },
  matrix: { size: 16, matrix: (values) => matrixAt(values, 0) },
  lookat: { size: 9, matrix: lookAt },
  skew: { size: 7, matrix: skew },
}

/** Returns the matrix at `index` in a list of matrices, which COLLADA writes by rows. */
export const matrixAt = (values: ArrayLike<number>, index: number): Mat4 =>
  fromRows([0, 4, 8, 12].map((row) => [0, 1, 2, 3].map((k) => values[16 * index + row + k])))

/** One entry of a node's stack, such as a <rotate>, with its numbers. */
export interface TransformElement {
  element: XmlElement
  values: Numbers
}

/** Reads a node's transform elements in the file's order. Throws if one has too few numbers. */
export const readTransforms = (node: XmlElement): TransformElement[] =>
  node.childrenNamed(...Object.keys(TRANSFORM_KINDS)).map((element) => {
    const values = [...readNumbers(element).subarray(0, 16)]
    const { size } = TRANSFORM_KINDS[element.name]
    return values.length < size ? element.fail(`a <${element.name}> needs ${size} numbers`) : { element, values }
  })

/** Multiplies a stack into the node's `parentFromNode` matrix. The last element is the first to act on a point. */
export const composeTransforms = (transforms: readonly TransformElement[]): Mat4 =>
  transforms.reduce(
    (product, { element, values }) => multiply(product, TRANSFORM_KINDS[element.name].matrix(values)),
    IDENTITY,
  )
