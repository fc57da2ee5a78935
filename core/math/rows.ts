// Square matrices of any size, by rows, for showing and explaining. Drawing uses Mat4.
export type Rows = readonly (readonly number[])[]

export const transposeRows = (rows: Rows): Rows => rows.map((_, r) => rows.map((row) => row[r]))

export const upperLeft = (rows: Rows): Rows => rows.slice(0, 3).map((row) => row.slice(0, 3))

export const cofactor = (rows: Rows, r: number, c: number): number =>
  (-1) ** (r + c) * determinant(rows.toSpliced(r, 1).map((row) => row.toSpliced(c, 1))) + 0

export function determinant(rows: Rows): number {
  return rows.length === 1 ? rows[0][0] : rows[0].reduce((sum, value, c) => sum + value * cofactor(rows, 0, c), 0)
}

/** What the determinant would be if none of its terms cancelled. */
function determinantMagnitude(rows: Rows): number {
  const without = (c: number): Rows => rows.slice(1).map((row) => row.toSpliced(c, 1))
  return rows.length === 0
    ? 1
    : rows[0].reduce((sum, value, c) => sum + Math.abs(value) * determinantMagnitude(without(c)), 0)
}

/** Null where the matrix is singular, or as near as float64 can tell. Its scale does not matter. */
export function inverse(rows: Rows): Rows | null {
  const whole = determinant(rows)
  if (!(Math.abs(whole) > 1e-14 * determinantMagnitude(rows))) return null
  return rows.map((row, r) => row.map((_, c) => cofactor(rows, c, r) / whole + 0))
}
