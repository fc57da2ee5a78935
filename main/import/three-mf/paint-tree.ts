// Decodes the multi-material painting of PrusaSlicer and Bambu Studio. The paint on a triangle is a tree of ever
// smaller triangles, with a filament at each leaf.
//
// The tree is written as hexadecimal digits, which are read from the end of the text. The low two bits of a node's
// digit are the number of its sides that are split. The high two bits are a split node's first corner, or a leaf's
// filament.

const MAX_DEPTH = 24
/** A leaf with this in its high bits has a filament of at least this number. The digits that follow are added to it. */
const EXTENDED_FILAMENT = 3
/** An added digit with this value means that another follows. */
const CONTINUATION_DIGIT = 15

/**
 * A leaf is a filament's number, or 0 where the triangle is not painted. Any other node is a triangle that is split at
 * the midpoints of `children.length − 1` sides. The layout of its children counts the corners from `firstCorner`.
 */
export type PaintTree = number | { firstCorner: number; children: PaintTree[] }

/**
 * The layout of the children, for each number of them. Each corner of a child is written as the two corners of the
 * parent that it lies midway between, so "00" is corner 0 itself, and "12" is the midpoint of the opposite side.
 */
const CHILD_LAYOUTS: Record<number, string[]> = {
  2: ['00 11 12', '12 22 00'],
  3: ['00 01 02', '01 11 02', '11 22 02'],
  4: ['00 01 02', '01 11 12', '12 22 02', '01 12 02'],
}

/** Parses a triangle's paint code. An empty code is an unpainted triangle, and a missing digit counts as zero. */
export function parsePaintTree(code: string): PaintTree {
  let position = code.length
  function readDigit(): number {
    position--
    return parseInt(code[position], 16) || 0
  }
  function readNode(depth: number): PaintTree {
    const digit = readDigit()
    const splitSides = digit & 3
    const highBits = digit >> 2
    if (splitSides > 0 && depth < MAX_DEPTH) {
      // The children are stored from the last to the first.
      const children = Array.from({ length: splitSides + 1 }, () => readNode(depth + 1)).reverse()
      return { firstCorner: highBits % 3, children }
    }
    if (highBits !== EXTENDED_FILAMENT) return highBits
    let filament = EXTENDED_FILAMENT
    let addedDigit
    do {
      addedDigit = readDigit()
      filament += addedDigit
    } while (addedDigit === CONTINUATION_DIGIT)
    return filament
  }
  return readNode(0)
}

/** Tells, without parsing it, whether a paint code splits its triangle. The last digit is that of the tree's root. */
export const isSplitPaintCode = (code: string): boolean => /[1235679abdef]$/i.test(code)

/** Returns how many levels of splits the tree has, which is 0 for a leaf. */
export const paintTreeDepth = (tree: PaintTree): number =>
  typeof tree === 'number' ? 0 : 1 + Math.max(...tree.children.map(paintTreeDepth))

/**
 * Returns the 3×3 matrix, by rows, that turns barycentric weights in a parent into those in a child with this layout.
 */
function computeChildFromParent(layout: string): number[] {
  // The corners' weights in the parent are the columns of the opposite matrix, which is inverted by its cofactors.
  const corners = layout
    .split(' ')
    .map((pair) => [0, 1, 2].map((k) => [...pair].filter((end) => Number(end) === k).length / 2))
  const cofactors = [0, 1, 2].map((i) => {
    const a = corners[(i + 1) % 3]
    const b = corners[(i + 2) % 3]
    return [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3])
  })
  const determinant = cofactors[0].reduce((sum, value, k) => sum + value * corners[0][k], 0)
  return cofactors.flat().map((value) => value / determinant)
}

const CHILD_FROM_PARENT = Object.fromEntries(
  Object.entries(CHILD_LAYOUTS).map(([count, layouts]) => [count, layouts.map(computeChildFromParent)]),
)

/** Returns the filament at a point, which is given by the barycentric weights of the second and third corners. */
export function filamentAt(tree: PaintTree, weight1: number, weight2: number): number {
  let weights = [1 - weight1 - weight2, weight1, weight2]
  let node = tree
  while (typeof node !== 'number') {
    const { firstCorner, children } = node
    const a = weights[firstCorner]
    const b = weights[(firstCorner + 1) % 3]
    const c = weights[(firstCorner + 2) % 3]
    const weightsByChild = CHILD_FROM_PARENT[children.length].map((matrix) =>
      [0, 3, 6].map((row) => matrix[row] * a + matrix[row + 1] * b + matrix[row + 2] * c),
    )
    // The point lies in the child in which none of its weights is negative.
    const containingChild = weightsByChild.findIndex((childWeights) => childWeights.every((weight) => weight > -1e-6))
    const child = Math.max(0, containingChild)
    weights = weightsByChild[child]
    node = children[child]
  }
  return node
}
