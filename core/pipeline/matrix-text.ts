// Matrices as source code, and back.
import { transposeRows, type Rows } from '../math/rows'
import { parseNumber } from '../text/numbers'
import { toMemoryOrder, toWrittenForm, type Conventions } from './conventions'

export const COPY_FORMATS = ['JSON', 'GLSL', 'HLSL', 'GLM', 'Unity C#', 'NumPy'] as const
export type CopyFormat = (typeof COPY_FORMATS)[number]

/** Nine digits give the nearest float32 exactly. */
function floatLiteral(value: number, suffix = ''): string {
  const text = String(Number(value.toPrecision(9)))
  return `${/[.e]/.test(text) ? text : `${text}.0`}${suffix}`
}

const formatLines = (lines: Rows, write: (value: number) => string, open = '', close = ''): string =>
  lines.map((line) => `\n    ${open}${line.map(write).join(', ')}${close}`).join(',')

/** `rows` is the matrix for column vectors. The text has the element order that its language expects. */
export function formatMatrix(rows: Rows, format: CopyFormat, conventions: Conventions): string {
  const shown = toWrittenForm(rows, conventions)
  const size = rows.length
  const [left, right] = conventions.vectors === 'row' ? ['v', 'M'] : ['M', 'v']
  const single = (value: number): string => floatLiteral(value, 'f')
  switch (format) {
    case 'JSON':
      return JSON.stringify(toMemoryOrder(rows, conventions))
    case 'GLSL':
      return `// Column by column. Use as ${left} * ${right}.\nmat${size}(${formatLines(transposeRows(shown), (value) => floatLiteral(value))})`
    case 'GLM':
      return `// Column by column. Use as ${left} * ${right}.\nglm::mat${size}(${formatLines(transposeRows(shown), single)})`
    case 'HLSL':
      return `// Row by row, however it is packed. Use as mul(${left}, ${right}).\nfloat${size}x${size}(${formatLines(shown, single)})`
    case 'NumPy':
      return `# Row by row. Use as ${left} @ ${right}.\nnp.array([${formatLines(shown, String, '[', ']')}], dtype=float)`
    case 'Unity C#': {
      // Unity has neither row vectors nor a 3×3 type.
      const columns = [0, 1, 2, 3].map((c) => [0, 1, 2, 3].map((r) => rows[r]?.[c] ?? Number(r === c)))
      return `// Each Vector4 is a column. Use as M * v.\nnew Matrix4x4(${formatLines(columns, single, 'new Vector4(', ')')})`
    }
  }
}

function numbersIn(code: string): number[] {
  // Without a point anywhere, a comma between digits is a decimal comma if the numbers are also set apart otherwise.
  const words = code.split(/[\s;()[\]{}]+/).filter((word) => /\d/.test(word))
  const hasDecimalCommas =
    !code.includes('.') && words.length === 16 && words.every((word) => parseNumber(word) !== null)
  const plain = (hasDecimalCommas ? code.replaceAll(',', '.') : code).replaceAll('−', '-')
  return (plain.match(/(?<![\w.])[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/gi) ?? []).map(Number)
}

const isAffine = (rows: Rows): boolean => rows[3].every((value, c) => Math.abs(value - Number(c === 3)) < 1e-6)

export interface PastedMatrix {
  /** For column vectors. */
  rows: Rows
  isAffine: boolean
  /** It makes sense only in the other order than the conventions say, so it was read that way. */
  wasTransposed: boolean
}

/** Reads 16 numbers. Source code gives their order by its language, and a bare list by the conventions. */
export function parseMatrix(text: string, conventions: Conventions): PastedMatrix | { problem: string } {
  // Comments go, and so do sizes in a declaration, as in `float m[16] = …`.
  const code = text.replace(/(\/\/|#).*|\b4x4\b|\[\d+\]/g, '')
  const numbers = numbersIn(code)
  if (numbers.length !== 16) return { problem: `A matrix needs 16 numbers; this has ${numbers.length}.` }
  if (!numbers.every(Number.isFinite)) return { problem: 'One of the numbers is too large.' }
  const lines = [0, 4, 8, 12].map((start) => numbers.slice(start, start + 4))
  const isByRows = /float4x4|array|<Matrix/.test(text) || (!/mat4/.test(text) && conventions.memory === 'row-major')
  const rows = /Matrix4x4/.test(text)
    ? transposeRows(lines)
    : toWrittenForm(isByRows ? lines : transposeRows(lines), conventions)
  const wasTurned = !isAffine(rows) && isAffine(transposeRows(rows))
  return {
    rows: wasTurned ? transposeRows(rows) : rows,
    isAffine: wasTurned || isAffine(rows),
    wasTransposed: wasTurned,
  }
}
