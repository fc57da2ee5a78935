import fc from 'fast-check'
import { expect, test } from 'vitest'
import { toRows } from '@core/math/mat4'
import { OPENGL_CONVENTIONS } from '@core/pipeline/conventions'
import { COPY_FORMATS, formatMatrix, parseMatrix } from '@core/pipeline/matrix-text'
import { apply, expectNear, transpose } from '../../support/numbers'
import { conventions, point, sheared } from '../arbitraries'

const chunks = (values) => {
  const size = Math.sqrt(values.length)
  return Array.from({ length: size }, (_, i) => values.slice(i * size, (i + 1) * size))
}
const byColumns = (...values) => transpose(chunks(values))
const byRows = (...values) => chunks(values)

/** Runs the text as its own language would: each constructor is defined here from that language's reference. */
function build(text, format, { memory }) {
  if (format === 'JSON') return (memory === 'row-major' ? byRows : byColumns)(...JSON.parse(text))
  const scope = {
    mat3: byColumns,
    mat4: byColumns,
    float3x3: byRows,
    float4x4: byRows,
    array: (rows) => rows,
    Vector4: (...values) => values,
    Matrix4x4: (...columns) => transpose(columns),
  }
  const code = text.replace(/^.*\n|glm::|np\.|new |, dtype=float|(?<=\d)f/g, '')
  return Function(...Object.keys(scope), `return ${code}`)(...Object.values(scope))
}

test.each(COPY_FORMATS)('%s, used as its comment says, moves a point as the matrix does', (format) => {
  fc.assert(
    fc.property(sheared, conventions, point(), fc.constantFrom(3, 4), (m, notation, p, size) => {
      const rows = toRows(m)
        .slice(0, size)
        .map((row) => row.slice(0, size))
      const text = formatMatrix(rows, format, notation)
      const built = build(text, format, notation)
      const vectorFirst = format === 'JSON' ? notation.vectors === 'row' : /Use as (mul\()?v/.test(text)
      const moved = apply(vectorFirst ? transpose(built) : built, [...p, 1])
      expectNear(moved.slice(0, size), apply(rows, [...p, 1]), 1e-5)
    }),
  )
})

test.each(COPY_FORMATS)('%s pastes back as the same matrix', (format) => {
  fc.assert(
    fc.property(sheared, conventions, (m, notation) => {
      const pasted = parseMatrix(formatMatrix(toRows(m), format, notation), notation)
      expect(pasted).toMatchObject({ isAffine: true, wasTransposed: false })
      expectNear(pasted.rows, toRows(m), 1e-8)
    }),
  )
})

const MOVE = [
  [1, 0, 0, 1.5],
  [0, 1, 0, -2],
  [0, 0, 1, 3e-7],
  [0, 0, 0, 1],
]

test('literals are floats of the kind that each compiler takes', () => {
  expect(formatMatrix(MOVE, 'GLSL', OPENGL_CONVENTIONS)).toContain('1.5, -2.0, 3e-7, 1.0)')
  expect(formatMatrix(MOVE, 'Unity C#', OPENGL_CONVENTIONS)).toContain('new Vector4(1.5f, -2.0f, 3e-7f, 1.0f))')
})

test.each([
  ['a C array', 'float m[16] = { 1,0,0,0, 0,1,0,0, 0,0,1,0, 1.5f,-2,3e-7,1 }; // 4 columns', false],
  ['decimal commas', '1 0 0 0\n0 1 0 0\n0 0 1 0\n1,5 −2 0,0000003 1', false],
  [
    "Blender's print",
    '<Matrix 4x4 (1.0, 0.0, 0.0, 1.5)\n(0.0, 1.0, 0.0, -2.0)\n(0.0, 0.0, 1.0, 3e-07)\n(0.0, 0.0, 0.0, 1.0)>',
    false,
  ],
  ["Unity's log, which is by rows", '1\t0\t0\t1.5\n0\t1\t0\t-2\n0\t0\t1\t3E-07\n0\t0\t0\t1', true],
])('%s is understood', (_, text, wasTransposed) => {
  expect(parseMatrix(text, OPENGL_CONVENTIONS)).toEqual({ rows: MOVE, isAffine: true, wasTransposed })
})

test('the wrong count of numbers is named', () => {
  expect(parseMatrix('1 2 3', OPENGL_CONVENTIONS)).toEqual({ problem: 'A matrix needs 16 numbers; this has 3.' })
})
