import { expect, test } from 'vitest'
import { projectionMatrix } from '@core/camera/projection'
import { sampleDepth } from '@core/depth/precision'
import { toRows } from '@core/math/mat4'
import { expectNear, expectWithin } from '../../support/numbers'
import { readReference } from './read-reference'

const vectors = readReference('depth/vectors.json', { projections: [], intervals: [], firstAndLastCode: [] })
const standard = { projection: 'perspective', range: 'gl', reversed: false }

test.each(vectors.projections)('$projection $range, reversed $reversed, $hand-handed, far $far', (each) => {
  const far = each.far === 'inf' ? Infinity : each.far
  expectNear(toRows(projectionMatrix({ ...each, far }, each.hand)), each.rows, 1e-14)
})

test.each(vectors.intervals)('$format from $near to $far, at $at', (each) => {
  const sample = sampleDepth({ ...standard, ...each }, each.at)
  expect(sample.stored).toBe(each.stored)
  expectNear([sample.window, sample.interval], [each.window, each.interval], 1e-10)
  expectWithin(sample.step, each.step, 1e-7)
})

test.each(vectors.firstAndLastCode)('the first and last code of $format from $near to $far', (each) => {
  const [first, last] = [each.near, each.far].map((at) => sampleDepth({ ...standard, ...each }, at).interval)
  expectNear([first, last], [each.near, each.firstCodeEndsAt, each.lastCodeStartsAt, each.far], 1e-10)
})
