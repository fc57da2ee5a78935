import fc from 'fast-check'
import { expect, test } from 'vitest'
import { decompose } from '@core/math/decompose'
import { compose, multiply, scaling, toRows, transformPoint } from '@core/math/mat4'
import { axisAndAngle, EULER_ORDERS, eulerDegrees, quaternionAbout, rotationMatrix } from '@core/math/rotation'
import { applyEdits, stepMatrix } from '@core/pipeline/what-if'
import { rotateAndMove } from '../../support/models'
import { expectNear, identity, product } from '../../support/numbers'
import { affine, between, direction, point, quaternion, scaling as factors, sheared } from '../arbitraries'

const DEGREES_PER_RADIAN = 180 / Math.PI

function multiplyFactors({ translation, rotation, scale, shear: [xy, xz, yz] }) {
  return product(toRows(compose(translation, rotation, scale)), [
    [1, xy, xz, 0],
    [0, 1, yz, 0],
    [0, 0, 1, 0],
    [0, 0, 0, 1],
  ])
}

test('any affine matrix is the product of its parts, mirrored, sheared or flattened', () => {
  const flattening = fc.constantFrom([0, 1, 1], [1, 0, 1], [1, 1, 0], [0, 0, 1], [0, 0, 0]).map(scaling)
  const flattened = fc
    .tuple(affine, flattening, fc.option(affine))
    .map(([a, flat, b]) => multiply(a, b ? multiply(flat, b) : flat))
  fc.assert(
    fc.property(fc.oneof(sheared, flattened), (m) => expectNear(multiplyFactors(decompose(m)), toRows(m), 1e-7)),
  )
})

test('translation, rotation and a positive scale come back as they were', () => {
  fc.assert(
    fc.property(point(), quaternion, factors, (translation, rotation, signed) => {
      const scale = signed.map(Math.abs)
      const parts = decompose(compose(translation, rotation, scale))
      expectNear([parts.translation, parts.scale, parts.shear], [translation, scale, 0, 0, 0])
      expectNear(Math.abs(parts.rotation.reduce((sum, value, i) => sum + value * rotation[i], 0)), 1)
      expectNear(parts.determinant, scale[0] * scale[1] * scale[2])
    }),
  )
})

test('a plain mirror is a negative scale on its own axis, with no rotation', () => {
  expect(decompose(scaling([2, 3, -4]))).toMatchObject({ scale: [2, 3, -4], rotation: [0, 0, 0, 1], determinant: -24 })
})

test('turning by the Euler angles in their order, or by the axis and angle, is the rotation', () => {
  const locked = fc
    .tuple(fc.constantFrom(...identity(3)), fc.constantFrom(90, -90, 180))
    .map((turn) => quaternionAbout(...turn))
  fc.assert(
    fc.property(fc.oneof(quaternion, locked), fc.constantFrom(...EULER_ORDERS), point(), (rotation, order, p) => {
      const expected = transformPoint(rotationMatrix(rotation), p)
      const degrees = eulerDegrees(rotation, order)
      const axes = [...order].map((letter) => 'XYZ'.indexOf(letter))
      expectNear(
        axes.reduce((at, k) => rotateAndMove(at, identity(3)[k], degrees[k] / DEGREES_PER_RADIAN), p),
        expected,
        1e-6,
      )
      const turn = axisAndAngle(rotation)
      expectNear(rotateAndMove(p, turn.axis, turn.degrees / DEGREES_PER_RADIAN), expected)
    }),
  )
})

test('a step acts about its pivot', () => {
  fc.assert(
    fc.property(point(), point(), direction, between(-360, 360), factors, (p, pivot, axis, degrees, scale) => {
      const from = p.map((value, k) => value - pivot[k])
      const moved = (step) => transformPoint(stepMatrix({ ...step, pivot }), p)
      expectNear(
        moved({ kind: 'rotate', axis: axis.map((v) => 3 * v), degrees }),
        rotateAndMove(from, axis, degrees / DEGREES_PER_RADIAN, pivot),
      )
      expectNear(
        moved({ kind: 'scale', factors: scale }),
        from.map((value, k) => pivot[k] + value * scale[k]),
      )
      expectNear(moved({ kind: 'shear', axes: 'zx', amount: 2 }), [p[0], p[1], p[2] + 2 * from[0]])
    }),
  )
})

test("steps act in their order, after the node's own transform, and leave the file's nodes alone", () => {
  const nodes = [{ parentFromNode: scaling([2, 2, 2]) }]
  const move = { kind: 'translate', offset: [10, 0, 0] }
  const turn = { kind: 'rotate', axis: [0, 0, 1], degrees: 90, pivot: [0, 0, 0] }
  const result = (steps) => transformPoint(applyEdits(nodes, new Map([[0, steps]]))[0].parentFromNode, [1, 0, 0])
  expectNear([result([move, turn]), result([turn, move])], [0, 12, 0, 10, 2, 0])
  expect(nodes[0].parentFromNode).toEqual(scaling([2, 2, 2]))
})
