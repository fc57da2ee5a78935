// Compares projection matrices and depth intervals with the reference data's test vectors.
import { expect, test } from 'vitest'
import { projectionMatrix } from '@core/camera/projection'
import { sampleDepth } from '@core/depth/precision'
import { toRows } from '@core/math/mat4'
import { expectNear, expectWithin } from '../../support/numbers'
import { readReference } from './read-reference'

const vectors = readReference('depth/vectors.json', { projections: [], intervals: [], firstAndLastCode: [] })
const standard = { projection: 'perspective', range: 'gl', reversed: false }

test.each(vectors.projections)('$projection $range, reversed $reversed, $hand-handed, far $far', (expected) => {
  const far = expected.far === 'inf' ? Infinity : expected.far
  expectNear(toRows(projectionMatrix({ ...expected, far }, expected.hand)), expected.rows, 1e-14)
})

test.each(vectors.intervals)('$format from $near to $far, at $at', (expected) => {
  const sample = sampleDepth({ ...standard, ...expected }, expected.at)
  expect(sample.stored).toBe(expected.stored)
  expectNear([sample.window, sample.interval], [expected.window, expected.interval], 1e-10)
  expectWithin(sample.step, expected.step, 1e-7)
})

test.each(vectors.firstAndLastCode)('the first and last code of $format from $near to $far', (expected) => {
  const [first, last] = [expected.near, expected.far].map(
    (at) => sampleDepth({ ...standard, ...expected }, at).interval,
  )
  expectNear([first, last], [expected.near, expected.firstCodeEndsAt, expected.lastCodeStartsAt, expected.far], 1e-10)
})
