// Square matrices of any size, stored row by row, for showing and explaining. Drawing uses Mat4.

export type Rows = readonly (readonly number[])[]

export const transposeRows = (rows: Rows): Rows => rows.map((_, r) => rows.map((row) => row[r]))

/** Returns the upper left 3×3. */
export const upperLeft = (rows: Rows): Rows => rows.slice(0, 3).map((row) => row.slice(0, 3))

/** Returns the signed determinant of the matrix without row `r` and column `c`. Adding zero turns −0 into 0. */
export const cofactor = (rows: Rows, r: number, c: number): number =>
  (-1) ** (r + c) * determinant(rows.toSpliced(r, 1).map((row) => row.toSpliced(c, 1))) + 0

/** Computes the determinant by Laplace expansion along the first row. */
export function determinant(rows: Rows): number {
  return rows.length === 1 ? rows[0][0] : rows[0].reduce((sum, value, c) => sum + value * cofactor(rows, 0, c), 0)
}

/** Computes what the determinant would be if none of its terms cancelled, as a measure of its rounding error. */
function determinantMagnitude(rows: Rows): number {
  const minor = (c: number): Rows => rows.slice(1).map((row) => row.toSpliced(c, 1))
  return rows.length === 0
    ? 1
    : rows[0].reduce((sum, value, c) => sum + Math.abs(value) * determinantMagnitude(minor(c)), 0)
}

/** Inverts a matrix. Returns null if it is singular as far as float64 can tell, whatever its scale. */
export function inverse(rows: Rows): Rows | null {
  const divisor = determinant(rows)
  if (!(Math.abs(divisor) > 1e-14 * determinantMagnitude(rows))) return null
  return rows.map((row, r) => row.map((_, c) => cofactor(rows, c, r) / divisor + 0))
}
