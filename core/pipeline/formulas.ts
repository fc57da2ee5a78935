// Where the number in each cell of a matrix comes from. Cells are those of the matrix for column vectors.
import { aspectOf } from '../camera/view'
import { decompose } from '../math/decompose'
import { toRows, type Mat4 } from '../math/mat4'
import { rotationMatrix } from '../math/rotation'
import { cofactor, determinant, upperLeft, type Rows } from '../math/rows'
import { formatNumber } from '../text/numbers'
import { inWrittenOrder } from './conventions'
import { MATRICES, matrixOf, type MatrixId, type Pipeline } from './pipeline'

export interface Formula {
  /** In words and symbols. */
  rule: string
  /** The same with today's values in it, or null for a constant. */
  filled: string | null
}

type Values = Record<string, number>

const XYZ = ['x', 'y', 'z']

const formatOperand = (value: number): string =>
  value < 0 ? `(${formatNumber(value, 6)})` : formatNumber(value + 0, 6)

function fillFormula(rule: string, values: Values): Formula {
  const filled = rule.replace(/[a-z][\w.]*/gi, (name) => (name in values ? formatOperand(values[name]) : name))
  return filled === rule ? { rule: `Always ${rule}`, filled: null } : { rule, filled }
}

/** For a rule that is one product or quotient. */
const negateRule = (rule: string): string => (rule === '0' ? rule : rule.startsWith('−') ? rule.slice(1) : `−${rule}`)

const identityCell = (r: number, c: number): string => (r === c ? '1' : '0')

/** The third row's last two cells in a right-handed view: [finite far, infinite far]. */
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
  const depth = DEPTH_RULES[`${projection} ${range}${reversed ? ' reversed' : ''}`][Number.isFinite(far) ? 0 : 1]
  const isCentred = lens.shift.every((shift) => shift === 0)
  const across = '(right + left) / (right − left)'
  const upward = '(top + bottom) / (top − bottom)'
  const rows =
    projection === 'ortho'
      ? [
          ['2 / (right − left)', '0', '0', negateRule(across)],
          ['0', '2 / (top − bottom)', '0', negateRule(upward)],
          ['0', '0', ...depth],
          ['0', '0', '0', '1'],
        ]
      : [
          [isCentred ? '1 / (aspect · tan(fov° / 2))' : '2 · near / (right − left)', '0', across, '0'],
          ['0', isCentred ? '1 / tan(fov° / 2)' : '2 · near / (top − bottom)', upward, '0'],
          ['0', '0', ...depth],
          ['0', '0', '−1', '0'],
        ]
  const flips = (c === 2 && conventions.hand === 'left') !== (r === 1 && conventions.clipY === 'down')
  const values = { left, right, bottom, top, near, far, fov: lens.fovYDegrees, aspect: aspectOf(lens, camera.size) }
  return fillFormula(flips ? negateRule(rows[r][c]) : rows[r][c], values)
}

function viewFormula({ camera, conventions }: Pipeline, r: number, c: number): Formula {
  if (r === 3) return fillFormula(identityCell(r, c), {})
  const axis = (['right', 'up', 'forward'] as const)[r]
  const named = (name: string, vector: readonly number[]): Values =>
    Object.fromEntries(XYZ.map((k, i) => [`${name}.${k}`, vector[i]]))
  const rule = c < 3 ? `${axis}.${XYZ[c]}` : `−(${XYZ.map((k) => `${axis}.${k} · eye.${k}`).join(' + ')})`
  const looksDownMinusZ = r === 2 && conventions.hand === 'right'
  return fillFormula(looksDownMinusZ ? negateRule(rule) : rule, {
    ...named(axis, camera.basis[axis]),
    ...named('eye', camera.view.pose.eye),
  })
}

function viewportFormula({ viewport, conventions, camera }: Pipeline, r: number, c: number): Formula {
  const depth =
    camera.mapping.range === 'gl'
      ? ['(maxDepth − minDepth) / 2', '(maxDepth + minDepth) / 2']
      : ['maxDepth − minDepth', 'minDepth']
  const rows = [
    ['width / 2', '0', '0', 'x + width / 2'],
    ['0', conventions.clipY === 'up' ? '−height / 2' : 'height / 2', '0', 'y + height / 2'],
    ['0', '0', ...depth],
    ['0', '0', '0', '1'],
  ]
  return fillFormula(rows[r][c], { ...viewport })
}

function localFormula({ parentFromObject }: Pipeline, r: number, c: number): Formula {
  if (r === 3) return fillFormula(identityCell(r, c), {})
  const { translation, rotation, scale, shear } = decompose(parentFromObject)
  if (c === 3) return fillFormula(`translation.${XYZ[r]}`, { [`translation.${XYZ[r]}`]: translation[r] })
  const turned = rotationMatrix(rotation)
  const values: Values = { 'shear.xy': shear[0], 'shear.xz': shear[1], 'shear.yz': shear[2] }
  const terms = XYZ.slice(0, c + 1).flatMap((axis, k) => {
    const unit = `turned${axis.toUpperCase()}.${XYZ[r]}`
    const slant = `shear.${axis}${XYZ[c]}`
    Object.assign(values, { [unit]: turned[k * 4 + r], [`scale.${axis}`]: scale[k] })
    return k === c ? [`${unit} · scale.${axis}`] : values[slant] ? [`${unit} · scale.${axis} · ${slant}`] : []
  })
  return fillFormula(terms.join(' + '), values)
}

function productFormula({ conventions }: Pipeline, [first, second]: [string, Mat4][], r: number, c: number): Formula {
  const pairs = [0, 1, 2, 3].map((k) => [first[1][c * 4 + k], second[1][k * 4 + r]])
  const [left, right] = inWrittenOrder([first[0], second[0]], conventions)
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

export function formulaOf(pipeline: Pipeline, id: MatrixId, isInverse: boolean, r: number, c: number): Formula {
  const rows = isInverse && matrixOf(pipeline, id)
  if (rows) return cofactorFormula(`The mirrored cell's cofactor in ${MATRICES[id].name} / its determinant`, rows, c, r)
  const product = (...factors: [string, Mat4][]): Formula => productFormula(pipeline, factors, r, c)
  switch (id) {
    case 'local':
      return localFormula(pipeline, r, c)
    case 'world':
      return product(['Local', pipeline.parentFromObject], ["the parent's Model", pipeline.worldFromParent])
    case 'view':
      return viewFormula(pipeline, r, c)
    case 'projection':
      return projectionFormula(pipeline, r, c)
    case 'modelView':
      return product(['Model', pipeline.worldFromObject], ['View', pipeline.viewFromWorld])
    case 'mvp':
      return product(['Model-view', pipeline.viewFromObject], ['Projection', pipeline.clipFromView])
    case 'normal':
      return cofactorFormula(
        "This cell's cofactor in Model-view's 3×3 / its determinant",
        upperLeft(toRows(pipeline.viewFromObject)),
        r,
        c,
      )
    case 'viewport':
      return viewportFormula(pipeline, r, c)
  }
}
