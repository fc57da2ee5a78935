// Parses a PLY header, which declares the file's encoding, its elements and their properties.
import { UserError } from '@core/basics/errors'
import { nameCandidates } from '../text/encoding'
import { toPrintable, type Scanner } from '../text/scanner'

/** The size of each scalar type in a binary file. */
export const TYPE_BYTES = {
  int8: 1,
  uint8: 1,
  int16: 2,
  uint16: 2,
  int32: 4,
  uint32: 4,
  int64: 8,
  uint64: 8,
  float32: 4,
  float64: 8,
}
export type PlyType = keyof typeof TYPE_BYTES

/** A type may go by its sized name, or by its name in C. */
const TYPE_BY_NAME = new Map<string, PlyType>([
  ...(Object.keys(TYPE_BYTES) as PlyType[]).map((type) => [type, type] as const),
  ...Object.entries({
    char: 'int8',
    uchar: 'uint8',
    short: 'int16',
    ushort: 'uint16',
    int: 'int32',
    uint: 'uint32',
    float: 'float32',
    double: 'float64',
  } as const),
])

export interface PlyProperty {
  /** The name, in lower case. */
  name: string
  type: PlyType
  /** The type of a list's length, or null if the property is a scalar. */
  countType: PlyType | null
}

/** A kind of record, such as "vertex". The body holds `count` rows of it, each with a value for every property. */
export interface PlyElement {
  name: string
  count: number
  properties: PlyProperty[]
}

const SPACE = 0x20
const TAB = 0x09
const ENCODINGS = ['ascii', 'binary_little_endian', 'binary_big_endian'] as const

export interface PlyHeader {
  encoding: (typeof ENCODINGS)[number]
  elements: PlyElement[]
  /** For each "TextureFile" comment, the candidate spellings of its file name. */
  textures: string[][]
}

/** Reads the header, and leaves the scanner at the line break after "end_header". */
export function readHeader(scanner: Scanner, warn: (text: string) => void): PlyHeader {
  if (!scanner.seekWord() || !scanner.takeKeyword('ply')) {
    throw new UserError('It does not begin with "ply", so it is not a PLY file.')
  }
  const elements: PlyElement[] = []
  const textures: string[][] = []
  let encoding: PlyHeader['encoding'] | undefined
  const readLowerCaseWord = (): string => scanner.readWord().toLowerCase()
  const parseType = (name: string): PlyType =>
    TYPE_BY_NAME.get(name) ?? scanner.fail(`"${toPrintable(name)}" is not a PLY type`)

  while (scanner.seekWord()) {
    const keyword = readLowerCaseWord()
    if (keyword === 'end_header') {
      while ([SPACE, TAB].includes(scanner.bytes[scanner.position])) scanner.position++
      return { encoding: encoding ?? scanner.fail('the header has no "format" line'), elements, textures }
    }
    if (keyword === 'format') {
      const name = readLowerCaseWord()
      encoding =
        ENCODINGS.find((candidate) => candidate === name) ?? scanner.fail(`"${toPrintable(name)}" is not a PLY format`)
    } else if (keyword === 'element') {
      const name = toPrintable(readLowerCaseWord())
      const count = scanner.readNumber()
      if (!Number.isSafeInteger(count) || count < 0) scanner.fail(`${count} is not a count`)
      elements.push({ name, count, properties: [] })
    } else if (keyword === 'property') {
      const element = elements.at(-1) ?? scanner.fail('a property comes before any element')
      const firstWord = readLowerCaseWord()
      const countType = firstWord === 'list' ? parseType(readLowerCaseWord()) : null
      const type = parseType(countType ? readLowerCaseWord() : firstWord)
      element.properties.push({ countType, type, name: readLowerCaseWord() })
    } else if (keyword === 'comment' && readLowerCaseWord() === 'texturefile') {
      textures.push(nameCandidates(scanner.readRestOfLine()))
    } else if (keyword !== 'comment' && keyword !== 'obj_info') {
      warn(
        `Header line ${scanner.lineAt(scanner.position)} was skipped: "${toPrintable(keyword)}" is not a PLY keyword.`,
      )
    }
    scanner.skipLine()
  }
  throw new UserError('The header never ends: "end_header" is missing.')
}
