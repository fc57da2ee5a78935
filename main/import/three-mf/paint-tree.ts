// What a slicer's brush leaves on a triangle: a tree of ever smaller triangles, written backwards in hexadecimal digits.

const MAX_DEPTH = 24
const LONG_FORM = 3
const CARRY = 15

/** A filament's number, 0 where it is unpainted; or a triangle that is split at the middles of `children.length − 1` sides. */
export type PaintTree = number | { corner: number; children: PaintTree[] }

/** The corners of each child, as the two corners of the parent that they lie between. By the number of children. */
const CHILDREN: Record<number, string[]> = {
  2: ['00 11 12', '12 22 00'],
  3: ['00 01 02', '01 11 02', '11 22 02'],
  4: ['00 01 02', '01 11 12', '12 22 02', '01 12 02'],
}

export function parsePaintTree(code: string): PaintTree {
  let at = code.length
  const digit = (): number => parseInt(code[--at], 16) || 0
  function read(depth: number): PaintTree {
    const first = digit()
    const sides = first & 3
    if (sides > 0 && depth < MAX_DEPTH)
      return { corner: (first >> 2) % 3, children: Array.from({ length: sides + 1 }, () => read(depth + 1)).reverse() }
    if (first >> 2 !== LONG_FORM) return first >> 2
    let filament = LONG_FORM
    for (let next = CARRY; next === CARRY;) filament += next = digit()
    return filament
  }
  return read(0)
}

export const paintTreeDepth = (painting: PaintTree): number =>
  typeof painting === 'number' ? 0 : 1 + Math.max(...painting.children.map(paintTreeDepth))

/** For each child, the matrix that turns a point's shares of its parent's corners into its shares of its own. */
const INTO_CHILDREN = Object.fromEntries(
  Object.entries(CHILDREN).map(([count, children]) => [
    count,
    children.map((child) => {
      const corners = child
        .split(' ')
        .map((pair) => [0, 1, 2].map((k) => [...pair].filter((end) => +end === k).length / 2))
      const minors = [0, 1, 2].map((i) => {
        const a = corners[(i + 1) % 3]
        const b = corners[(i + 2) % 3]
        return [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3])
      })
      const determinant = minors[0].reduce((sum, value, k) => sum + value * corners[0][k], 0)
      return minors.flat().map((value) => value / determinant)
    }),
  ]),
)

/** At the shares of a triangle's second and third corners. */
export function filamentAt(painting: PaintTree, second: number, third: number): number {
  let shares = [1 - second - third, second, third]
  let at = painting
  while (typeof at !== 'number') {
    const { corner, children } = at
    const a = shares[corner]
    const b = shares[(corner + 1) % 3]
    const c = shares[(corner + 2) % 3]
    const inEach = INTO_CHILDREN[children.length].map((m) =>
      [0, 3, 6].map((row) => m[row] * a + m[row + 1] * b + m[row + 2] * c),
    )
    const child = Math.max(
      0,
      inEach.findIndex((own) => own.every((share) => share > -1e-6)),
    )
    shares = inEach[child]
    at = children[child]
  }
  return at
}
