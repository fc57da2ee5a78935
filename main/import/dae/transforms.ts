// A node's stack of transform elements.
import { fromRows, IDENTITY, multiply, scaling, translation, type Mat4 } from '@core/math/mat4'
import { quaternionAbout, rotationMatrix } from '@core/math/rotation'
import { toRadians } from '@core/math/scalar'
import { addScaled, cross, dot, length, normalize, scale, subtract, tripleAt } from '@core/math/vec3'
import type { XmlElement } from '../text/xml'
import { readNumbers } from './document'

type Numbers = readonly number[]

function lookAt(values: Numbers): Mat4 {
  const [eye, target, up] = [0, 1, 2].map((i) => tripleAt(values, i))
  const back = normalize(subtract(eye, target))
  const right = normalize(cross(up, back))
  return [...right, 0, ...cross(back, right), 0, ...back, 0, ...eye, 1]
}

/** As RenderMan's: points slide along the second axis, so that the first turns by the angle. */
function skew([degrees, ...axes]: Numbers): Mat4 {
  const [turned, slide] = [0, 1].map((i) => normalize(tripleAt(axes, i)))
  const apart = addScaled(turned, slide, -dot(turned, slide))
  const lean = Math.atan2(dot(turned, slide), length(apart))
  const rate = scale(normalize(apart), Math.tan(lean + toRadians(degrees)) - Math.tan(lean))
  return IDENTITY.map((value, i) => value + (slide[i % 4] ?? 0) * (rate[i >> 2] ?? 0))
}

const TRANSFORM_KINDS: Record<string, { size: number; matrix(values: Numbers): Mat4 }> = {
  translate: { size: 3, matrix: (values) => translation(tripleAt(values, 0)) },
  scale: { size: 3, matrix: (values) => scaling(tripleAt(values, 0)) },
  rotate: { size: 4, matrix: (values) => rotationMatrix(quaternionAbout(tripleAt(values, 0), values[3])) },
  matrix: { size: 16, matrix: (values) => matrixAt(values, 0) },
  lookat: { size: 9, matrix: lookAt },
  skew: { size: 7, matrix: skew },
}

/** COLLADA writes matrices by rows. */
export const matrixAt = (values: ArrayLike<number>, index: number): Mat4 =>
  fromRows([0, 4, 8, 12].map((row) => [0, 1, 2, 3].map((k) => values[16 * index + row + k])))

export interface TransformElement {
  element: XmlElement
  values: Numbers
}

export const readTransforms = (node: XmlElement): TransformElement[] =>
  node.childrenNamed(...Object.keys(TRANSFORM_KINDS)).map((element) => {
    const values = [...readNumbers(element).subarray(0, 16)]
    const { size } = TRANSFORM_KINDS[element.name]
    return values.length < size ? element.fail(`a <${element.name}> needs ${size} numbers`) : { element, values }
  })

export const composeTransforms = (steps: readonly TransformElement[]): Mat4 =>
  steps.reduce((m, { element, values }) => multiply(m, TRANSFORM_KINDS[element.name].matrix(values)), IDENTITY)
