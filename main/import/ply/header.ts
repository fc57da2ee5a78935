import { UserError } from '@core/basics/errors'
import { nameCandidates } from '../text/encoding'
import { toPrintable, type Scanner } from '../text/scanner'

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
  /** In lower case. */
  name: string
  type: PlyType
  /** Null unless it is a list. */
  countType: PlyType | null
}

export interface PlyElement {
  name: string
  count: number
  properties: PlyProperty[]
}

const ENCODINGS = ['ascii', 'binary_little_endian', 'binary_big_endian'] as const

export interface PlyHeader {
  encoding: (typeof ENCODINGS)[number]
  elements: PlyElement[]
  /** The readings of each file name in a "TextureFile" comment. */
  textures: string[][]
}

/** Leaves the scanner at the line ending after "end_header". */
export function readHeader(scanner: Scanner, warn: (text: string) => void): PlyHeader {
  if (!scanner.seekWord() || !scanner.takeKeyword('ply'))
    throw new UserError('It does not begin with "ply", so it is not a PLY file.')
  const elements: PlyElement[] = []
  const textures: string[][] = []
  let encoding: PlyHeader['encoding'] | undefined
  const word = (): string => scanner.readWord().toLowerCase()
  const typeNamed = (name: string): PlyType =>
    TYPE_BY_NAME.get(name) ?? scanner.fail(`"${toPrintable(name)}" is not a PLY type`)

  while (scanner.seekWord()) {
    const keyword = word()
    if (keyword === 'end_header') {
      while (scanner.takeByte(0x20) || scanner.takeByte(0x09));
      return { encoding: encoding ?? scanner.fail('the header has no "format" line'), elements, textures }
    }
    if (keyword === 'format') {
      const name = word()
      encoding = ENCODINGS.find((known) => known === name) ?? scanner.fail(`"${toPrintable(name)}" is not a PLY format`)
    } else if (keyword === 'element') {
      const name = toPrintable(word())
      const count = scanner.readNumber()
      if (!Number.isSafeInteger(count) || count < 0) scanner.fail(`${count} is not a count`)
      elements.push({ name, count, properties: [] })
    } else if (keyword === 'property') {
      const element = elements.at(-1) ?? scanner.fail('a property comes before any element')
      const first = word()
      const countType = first === 'list' ? typeNamed(word()) : null
      element.properties.push({ countType, type: typeNamed(countType ? word() : first), name: word() })
    } else if (keyword === 'comment' && word() === 'texturefile') {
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
