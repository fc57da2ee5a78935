import assert from 'node:assert'

/** Every number in the two nested lists agrees within `tolerance`, or within that share of a value above 1. */
export function expectNear(actual, expected, tolerance = 1e-9) {
  const got = [actual].flat(Infinity)
  const wanted = [expected].flat(Infinity)
  const isNear = (value, i) =>
    value === wanted[i] || Math.abs(value - wanted[i]) <= tolerance * Math.max(1, Math.abs(wanted[i]))
  if (got.length !== wanted.length || !got.every(isNear)) assert.deepStrictEqual(got, wanted)
}

/** `actual` is within a share of `expected`, however small that is. */
export function expectWithin(actual, expected, share) {
  if (!(Math.abs(actual - expected) <= share * Math.abs(expected))) assert.strictEqual(actual, expected)
}

/** The schoolbook product of matrices given by rows. */
export const product = (...matrices) =>
  matrices.reduce((a, b) => a.map((row) => b[0].map((_, c) => row.reduce((sum, value, k) => sum + value * b[k][c], 0))))

export const apply = (rows, vector) => rows.map((row) => row.reduce((sum, value, k) => sum + value * vector[k], 0))

export const transpose = (rows) => rows[0].map((_, c) => rows.map((row) => row[c]))

export const identity = (size) =>
  Array.from({ length: size }, (_, r) => Array.from({ length: size }, (_, c) => Number(r === c)))
