// Assertions on numbers, and matrix arithmetic that is independent of the app's own. A matrix here is a list of rows.
import assert from 'node:assert'

/** Asserts that two nested lists of numbers agree within `tolerance`, which is relative for magnitudes above 1. */
export function expectNear(actual, expected, tolerance = 1e-9) {
  const actualValues = [actual].flat(Infinity)
  const expectedValues = [expected].flat(Infinity)
  const isNear = (value, i) =>
    value === expectedValues[i] ||
    Math.abs(value - expectedValues[i]) <= tolerance * Math.max(1, Math.abs(expectedValues[i]))
  if (actualValues.length !== expectedValues.length || !actualValues.every(isNear)) {
    assert.deepStrictEqual(actualValues, expectedValues)
  }
}

/** Asserts that `actual` differs from `expected` by no more than a share of it, however small `expected` is. */
export function expectWithin(actual, expected, share) {
  if (!(Math.abs(actual - expected) <= share * Math.abs(expected))) assert.strictEqual(actual, expected)
}

/** The schoolbook product of matrices given by rows. */
export const product = (...matrices) =>
  matrices.reduce((a, b) => a.map((row) => b[0].map((_, c) => row.reduce((sum, value, k) => sum + value * b[k][c], 0))))

/** The product of a matrix and a column vector. */
export const apply = (rows, vector) => rows.map((row) => row.reduce((sum, value, k) => sum + value * vector[k], 0))

export const transpose = (rows) => rows[0].map((_, c) => rows.map((row) => row[c]))

export const identity = (size) =>
  Array.from({ length: size }, (_, r) => Array.from({ length: size }, (_, c) => Number(r === c)))
