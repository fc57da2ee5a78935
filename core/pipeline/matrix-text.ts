// Writes a matrix as source code to copy, and reads one back from pasted text.
import { transposeRows, type Rows } from '../math/rows'
import { parseNumber } from '../text/numbers'
import { toMemoryOrder, toWrittenForm, type Conventions } from './conventions'

export const COPY_FORMATS = ['JSON', 'GLSL', 'HLSL', 'GLM', 'Unity C#', 'NumPy'] as const
export type CopyFormat = (typeof COPY_FORMATS)[number]

/** Writes a floating-point literal with nine digits, which is enough to give the nearest float32 exactly. */
function floatLiteral(value: number, suffix = ''): string {
  const text = String(Number(value.toPrecision(9)))
  return `${/[.e]/.test(text) ? text : `${text}.0`}${suffix}`
}

/** Writes each list of numbers on an indented line of its own, between `open` and `close`. */
const formatLines = (lines: Rows, write: (value: number) => string, open = '', close = ''): string =>
  lines.map((line) => `\n    ${open}${line.map(write).join(', ')}${close}`).join(',')

/**
 * Writes a matrix as source code, in the element order that the language expects and with a comment on how to use it.
 * `rows` is the matrix for column vectors.
 */
export function formatMatrix(rows: Rows, format: CopyFormat, conventions: Conventions): string {
  const writtenRows = toWrittenForm(rows, conventions)
  const size = rows.length
  const [left, right] = conventions.vectors === 'row' ? ['v', 'M'] : ['M', 'v']
  const withSuffix = (value: number): string => floatLiteral(value, 'f')
  switch (format) {
    case 'JSON':
      return JSON.stringify(toMemoryOrder(rows, conventions))
    case 'GLSL': {
      const elements = formatLines(transposeRows(writtenRows), (value) => floatLiteral(value))
      return `// Column by column. Use as ${left} * ${right}.\nmat${size}(${elements})`
    }
    case 'GLM': {
      const elements = formatLines(transposeRows(writtenRows), withSuffix)
      return `// Column by column. Use as ${left} * ${right}.\nglm::mat${size}(${elements})`
    }
    case 'HLSL': {
      const elements = formatLines(writtenRows, withSuffix)
      return `// Row by row, however it is packed. Use as mul(${left}, ${right}).\nfloat${size}x${size}(${elements})`
    }
    case 'NumPy': {
      const elements = formatLines(writtenRows, String, '[', ']')
      return `# Row by row. Use as ${left} @ ${right}.\nnp.array([${elements}], dtype=float)`
    }
    case 'Unity C#': {
      // Unity has neither row vectors nor a 3×3 type, so a smaller matrix is filled out from the identity.
      const columns = [0, 1, 2, 3].map((c) => [0, 1, 2, 3].map((r) => rows[r]?.[c] ?? Number(r === c)))
      const elements = formatLines(columns, withSuffix, 'new Vector4(', ')')
      return `// Each Vector4 is a column. Use as M * v.\nnew Matrix4x4(${elements})`
    }
  }
}

/** Extracts the numbers from text, skipping digits that belong to a name such as `mat4`. */
function numbersIn(code: string): number[] {
  // Commas are decimal commas if the text has no point, and falls into 16 numbers without being split at them.
  const words = code.split(/[\s;()[\]{}]+/).filter((word) => /\d/.test(word))
  const hasDecimalCommas =
    !code.includes('.') && words.length === 16 && words.every((word) => parseNumber(word) !== null)
  const normalised = (hasDecimalCommas ? code.replaceAll(',', '.') : code).replaceAll('−', '-')
  return (normalised.match(/(?<![\w.])[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/gi) ?? []).map(Number)
}

const isAffine = (rows: Rows): boolean => rows[3].every((value, c) => Math.abs(value - Number(c === 3)) < 1e-6)

export interface PastedMatrix {
  /** The matrix for column vectors. */
  rows: Rows
  isAffine: boolean
  /** Whether the numbers were read in the other order than expected, because only that gave an affine matrix. */
  wasTransposed: boolean
}

/** Arranges four lines of numbers as the matrix for column vectors, by what the text shows of its language. */
function arrangeLines(lines: Rows, text: string, conventions: Conventions): Rows {
  // Unity takes columns, and always has column vectors.
  if (/Matrix4x4/.test(text)) return transposeRows(lines)
  // HLSL, NumPy and Blender's printout go row by row. GLSL and GLM go column by column.
  const isByRows = /float4x4|array|<Matrix/.test(text) || (!/mat4/.test(text) && conventions.memory === 'row-major')
  return toWrittenForm(isByRows ? lines : transposeRows(lines), conventions)
}

/** Reads a matrix of 16 numbers. Source code gives their order by its language, and a bare list by the conventions. */
export function parseMatrix(text: string, conventions: Conventions): PastedMatrix | { problem: string } {
  // Drop comments, and the sizes in a declaration such as `float m[16] = …`.
  const code = text.replace(/(\/\/|#).*|\b4x4\b|\[\d+\]/g, '')
  const numbers = numbersIn(code)
  if (numbers.length !== 16) return { problem: `A matrix needs 16 numbers; this has ${numbers.length}.` }
  if (!numbers.every(Number.isFinite)) return { problem: 'One of the numbers is too large.' }
  const lines = [0, 4, 8, 12].map((start) => numbers.slice(start, start + 4))
  const rows = arrangeLines(lines, text, conventions)
  if (isAffine(rows)) return { rows, isAffine: true, wasTransposed: false }
  const transposed = transposeRows(rows)
  if (isAffine(transposed)) return { rows: transposed, isAffine: true, wasTransposed: true }
  return { rows, isAffine: false, wasTransposed: false }
}
