// Explains where the number in each cell of a matrix comes from. Throughout, `r` and `c` are the cell's row and column,
// from 0, in the matrix for column vectors.
import { aspectOf } from '../camera/view'
import { decompose } from '../math/decompose'
import { toRows, type Mat4 } from '../math/mat4'
import { rotationMatrix } from '../math/rotation'
import { cofactor, determinant, upperLeft, type Rows } from '../math/rows'
import { formatNumber } from '../text/numbers'
import { inWrittenOrder } from './conventions'
import { MATRICES, matrixOf, type MatrixId, type Pipeline } from './pipeline'

export interface Formula {
  /** The formula in words and symbols. */
  rule: string
  /** The formula with the current values in place of the symbols, or null for a constant. */
  filled: string | null
}

/** The value of each symbol that a rule may use. */
type SymbolValues = Record<string, number>

/** A factor of a matrix product, with the name that the formula calls it by. */
interface NamedMatrix {
  name: string
  matrix: Mat4
}

const XYZ = ['x', 'y', 'z']

/** Formats a number for use in a formula. A negative one goes in brackets. */
const formatOperand = (value: number): string =>
  value < 0 ? `(${formatNumber(value, 6)})` : formatNumber(value + 0, 6)

/** Substitutes the values for the symbols in a rule. A rule that has none of them is a constant. */
function fillFormula(rule: string, values: SymbolValues): Formula {
  const filled = rule.replace(/[a-z][\w.]*/gi, (name) => (name in values ? formatOperand(values[name]) : name))
  return filled === rule ? { rule: `Always ${rule}`, filled: null } : { rule, filled }
}

/** Changes the sign of a rule, which must be a single product or quotient. */
function negateRule(rule: string): string {
  if (rule === '0') return rule
  return rule.startsWith('−') ? rule.slice(1) : `−${rule}`
}

const identityCell = (r: number, c: number): string => (r === c ? '1' : '0')

/**
 * The last two cells of the projection's third row in a right-handed view, for a finite far plane and then for an
 * infinite one.
 */
const DEPTH_RULES: Record<string, string[][]> = {
  'perspective gl': [
    ['−(far + near) / (far − near)', '−2 · far · near / (far − near)'],
    ['−1', '−2 · near'],
  ],
  'perspective gl reversed': [
    ['(far + near) / (far − near)', '2 · far · near / (far − near)'],
    ['1', '2 · near'],
  ],
  'perspective d3d': [
    ['−far / (far − near)', '−far · near / (far − near)'],
    ['−1', '−near'],
  ],
  'perspective d3d reversed': [
    ['near / (far − near)', 'far · near / (far − near)'],
    ['0', 'near'],
  ],
  'ortho gl': [['−2 / (far − near)', '−(far + near) / (far − near)']],
  'ortho gl reversed': [['2 / (far − near)', '(far + near) / (far − near)']],
  'ortho d3d': [['−1 / (far − near)', '−near / (far − near)']],
  'ortho d3d reversed': [['1 / (far − near)', 'far / (far − near)']],
}

function projectionFormula({ camera, conventions }: Pipeline, r: number, c: number): Formula {
  const { projection, range, reversed, left, right, bottom, top, near, far } = camera.frustum
  const { lens } = camera.view
  const depthCells = DEPTH_RULES[`${projection} ${range}${reversed ? ' reversed' : ''}`][Number.isFinite(far) ? 0 : 1]
  const isCentred = lens.shift.every((shift) => shift === 0)
  const shiftX = '(right + left) / (right − left)'
  const shiftY = '(top + bottom) / (top − bottom)'
  const rows =
    projection === 'ortho'
      ? [
          ['2 / (right − left)', '0', '0', negateRule(shiftX)],
          ['0', '2 / (top − bottom)', '0', negateRule(shiftY)],
          ['0', '0', ...depthCells],
          ['0', '0', '0', '1'],
        ]
      : [
          [isCentred ? '1 / (aspect · tan(fov° / 2))' : '2 · near / (right − left)', '0', shiftX, '0'],
          ['0', isCentred ? '1 / tan(fov° / 2)' : '2 · near / (top − bottom)', shiftY, '0'],
          ['0', '0', ...depthCells],
          ['0', '0', '−1', '0'],
        ]
  // A left-handed view negates the third column, and a downward clip Y negates the second row.
  const isNegated = (c === 2 && conventions.hand === 'left') !== (r === 1 && conventions.clipY === 'down')
  const values = { left, right, bottom, top, near, far, fov: lens.fovYDegrees, aspect: aspectOf(lens, camera.size) }
  return fillFormula(isNegated ? negateRule(rows[r][c]) : rows[r][c], values)
}

function viewFormula({ camera, conventions }: Pipeline, r: number, c: number): Formula {
  if (r === 3) return fillFormula(identityCell(r, c), {})
  const axis = (['right', 'up', 'forward'] as const)[r]
  const componentValues = (name: string, vector: readonly number[]): SymbolValues =>
    Object.fromEntries(XYZ.map((k, i) => [`${name}.${k}`, vector[i]]))
  const rule = c < 3 ? `${axis}.${XYZ[c]}` : `−(${XYZ.map((k) => `${axis}.${k} · eye.${k}`).join(' + ')})`
  const looksDownMinusZ = r === 2 && conventions.hand === 'right'
  return fillFormula(looksDownMinusZ ? negateRule(rule) : rule, {
    ...componentValues(axis, camera.basis[axis]),
    ...componentValues('eye', camera.view.pose.eye),
  })
}

function viewportFormula({ viewport, conventions, camera }: Pipeline, r: number, c: number): Formula {
  const depthCells =
    camera.mapping.range === 'gl'
      ? ['(maxDepth − minDepth) / 2', '(maxDepth + minDepth) / 2']
      : ['maxDepth − minDepth', 'minDepth']
  const rows = [
    ['width / 2', '0', '0', 'x + width / 2'],
    ['0', conventions.clipY === 'up' ? '−height / 2' : 'height / 2', '0', 'y + height / 2'],
    ['0', '0', ...depthCells],
    ['0', '0', '0', '1'],
  ]
  return fillFormula(rows[r][c], { ...viewport })
}

/**
 * In translation · rotation · scale · shear, a column is its own axis, rotated and scaled, plus a sheared share of each
 * axis before it.
 */
function localFormula({ parentFromObject }: Pipeline, r: number, c: number): Formula {
  if (r === 3) return fillFormula(identityCell(r, c), {})
  const { translation, rotation, scale, shear } = decompose(parentFromObject)
  if (c === 3) return fillFormula(`translation.${XYZ[r]}`, { [`translation.${XYZ[r]}`]: translation[r] })
  const rotatedAxes = rotationMatrix(rotation)
  const values: SymbolValues = { 'shear.xy': shear[0], 'shear.xz': shear[1], 'shear.yz': shear[2] }
  const terms: string[] = []
  for (let k = 0; k <= c; k++) {
    const axisSymbol = `turned${XYZ[k].toUpperCase()}.${XYZ[r]}`
    const scaleSymbol = `scale.${XYZ[k]}`
    const shearSymbol = `shear.${XYZ[k]}${XYZ[c]}`
    values[axisSymbol] = rotatedAxes[k * 4 + r]
    values[scaleSymbol] = scale[k]
    if (k === c) terms.push(`${axisSymbol} · ${scaleSymbol}`)
    else if (values[shearSymbol]) terms.push(`${axisSymbol} · ${scaleSymbol} · ${shearSymbol}`)
  }
  return fillFormula(terms.join(' + '), values)
}

/** Explains a cell of a product as a row times a column. `first` acts on a vector before `second`. */
function productFormula(
  { conventions }: Pipeline,
  first: NamedMatrix,
  second: NamedMatrix,
  r: number,
  c: number,
): Formula {
  const pairs = [0, 1, 2, 3].map((k) => [first.matrix[c * 4 + k], second.matrix[k * 4 + r]])
  const [left, right] = inWrittenOrder([first.name, second.name], conventions)
  const [row, column] = conventions.vectors === 'row' ? [c, r] : [r, c]
  const terms = pairs
    .filter(([a, b]) => a * b !== 0)
    .map((pair) => inWrittenOrder(pair, conventions).map(formatOperand).join(' · '))
  return { rule: `Row ${row + 1} of ${left} · column ${column + 1} of ${right}`, filled: terms.join(' + ') || '0' }
}

const cofactorFormula = (rule: string, rows: Rows, r: number, c: number): Formula => ({
  rule,
  filled: `${formatOperand(cofactor(rows, r, c))} / ${formatOperand(determinant(rows))}`,
})

/** Explains one cell of a matrix of the pipeline, or of its inverse. */
export function formulaOf(pipeline: Pipeline, id: MatrixId, isInverse: boolean, r: number, c: number): Formula {
  const rowsToInvert = isInverse && matrixOf(pipeline, id)
  if (rowsToInvert) {
    return cofactorFormula(`The mirrored cell's cofactor in ${MATRICES[id].name} / its determinant`, rowsToInvert, c, r)
  }
  const product = (first: NamedMatrix, second: NamedMatrix): Formula => productFormula(pipeline, first, second, r, c)
  const { parentFromObject, worldFromParent, worldFromObject, viewFromWorld, viewFromObject, clipFromView } = pipeline
  switch (id) {
    case 'local':
      return localFormula(pipeline, r, c)
    case 'world':
      return product(
        { name: 'Local', matrix: parentFromObject },
        { name: "the parent's Model", matrix: worldFromParent },
      )
    case 'view':
      return viewFormula(pipeline, r, c)
    case 'projection':
      return projectionFormula(pipeline, r, c)
    case 'modelView':
      return product({ name: 'Model', matrix: worldFromObject }, { name: 'View', matrix: viewFromWorld })
    case 'mvp':
      return product({ name: 'Model-view', matrix: viewFromObject }, { name: 'Projection', matrix: clipFromView })
    case 'normal': {
      const basis = upperLeft(toRows(viewFromObject))
      return cofactorFormula("This cell's cofactor in Model-view's 3×3 / its determinant", basis, r, c)
    }
    case 'viewport':
      return viewportFormula(pipeline, r, c)
  }
}
