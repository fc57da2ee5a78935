import { UserError } from '@core/basics/errors'
import { Growable } from '@core/basics/growable'
import { formatCount } from '@core/text/numbers'
import type { ImportContext } from '../context'
import type { Scanner } from '../text/scanner'
import { TYPE_BYTES, type PlyElement, type PlyHeader, type PlyType } from './header'

/** One property's values for all of an element. A list's items follow one another, and `counts` divides them. */
export interface PlyColumn {
  type: PlyType
  values: Float64Array | Float32Array | Int32Array
  counts: Int32Array | null
}

/** An element's columns, by property name. */
export type PlyTable = Map<string, PlyColumn>

interface ValueSource {
  read(type: PlyType): number
  /** Moves past whatever is left of a row. */
  endRow(): void
  readonly remainingBytes: number
}

class EndOfData extends Error {}

class TextSource implements ValueSource {
  constructor(private readonly scanner: Scanner) {}

  get remainingBytes(): number {
    return this.scanner.bytes.length - this.scanner.position
  }

  read(): number {
    if (!this.scanner.seekWord()) throw new EndOfData()
    return this.scanner.readNumber()
  }

  endRow(): void {
    this.scanner.skipLine()
  }
}

class BinarySource implements ValueSource {
  readonly view: DataView
  position = 0

  constructor(
    bytes: Uint8Array,
    readonly littleEndian: boolean,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength)
  }

  get remainingBytes(): number {
    return this.view.byteLength - this.position
  }

  read(type: PlyType): number {
    const { view, littleEndian } = this
    // prettier-ignore
    switch (type) {
      case 'float32': return view.getFloat32(this.advance(4), littleEndian)
      case 'int32': return view.getInt32(this.advance(4), littleEndian)
      case 'uint32': return view.getUint32(this.advance(4), littleEndian)
      case 'uint8': return view.getUint8(this.advance(1))
      case 'int8': return view.getInt8(this.advance(1))
      case 'float64': return view.getFloat64(this.advance(8), littleEndian)
      case 'int16': return view.getInt16(this.advance(2), littleEndian)
      case 'uint16': return view.getUint16(this.advance(2), littleEndian)
      case 'int64': return Number(view.getBigInt64(this.advance(8), littleEndian))
      case 'uint64': return Number(view.getBigUint64(this.advance(8), littleEndian))
    }
  }

  endRow(): void {}

  private advance(size: number): number {
    this.position += size
    if (this.position > this.view.byteLength) throw new EndOfData()
    return this.position - size
  }
}

function createColumnStorage(type: PlyType, isText: boolean): Growable<PlyColumn['values']> {
  // Text may carry more digits than the declared type does, as survey coordinates do.
  if (type === 'float32' && !isText) return new Growable(Float32Array)
  return /^(u?int(8|16)|int32)$/.test(type) && !isText ? new Growable(Int32Array) : new Growable(Float64Array)
}

const COLUMN_READERS: Partial<
  Record<
    PlyType,
    (
      view: DataView,
      first: number,
      stride: number,
      size: number,
      out: PlyColumn['values'],
      littleEndian: boolean,
    ) => void
  >
> = {
  float32(view, first, stride, size, out, littleEndian) {
    for (let i = 0, at = first; i < out.length; at += stride)
      for (let k = 0; k < size; k++) out[i++] = view.getFloat32(at + 4 * k, littleEndian)
  },
  int32(view, first, stride, size, out, littleEndian) {
    for (let i = 0, at = first; i < out.length; at += stride)
      for (let k = 0; k < size; k++) out[i++] = view.getInt32(at + 4 * k, littleEndian)
  },
  uint8(view, first, stride, size, out) {
    for (let i = 0, at = first; i < out.length; at += stride)
      for (let k = 0; k < size; k++) out[i++] = view.getUint8(at + k)
  },
}

/** Where every row is laid out as the first is, in the usual types, each column is read in one sweep. Null otherwise. */
function readFixedSizeRows(
  { name: owner, count, properties }: PlyElement,
  source: BinarySource,
  isWanted: RegExp,
): PlyTable | null {
  const { view, position, littleEndian } = source
  let stride = 0
  const layout = properties.map(({ name, type, countType }) => {
    const size = countType && position + stride < view.byteLength ? view.getUint8(position + stride) : 1
    const first = position + stride + (countType ? 1 : 0)
    stride = first - position + size * TYPE_BYTES[type]
    // An index of 2³¹ or more is out of range, whether or not it has a sign.
    const getter = COLUMN_READERS[countType && type === 'uint32' ? 'int32' : type]
    return { name, type, countType, size, first, getter, isKept: isWanted.test(`${owner}.${name}`) }
  })
  const isUsual = layout.every(
    ({ countType, getter, isKept }) => (!countType || countType === 'uint8') && (getter || !isKept),
  )
  if (!isUsual || stride === 0 || stride * count > source.remainingBytes) return null
  for (const { countType, first, size } of layout)
    for (let row = 0; countType && row < count; row++) if (view.getUint8(first - 1 + row * stride) !== size) return null

  const table: PlyTable = new Map()
  for (const { name, type, countType, size, first, getter } of layout.filter(({ isKept }) => isKept)) {
    const values = new (type === 'float32' ? Float32Array : Int32Array)(count * size)
    getter?.(view, first, stride, size, values, littleEndian)
    table.set(name, { type, values, counts: countType ? new Int32Array(count).fill(size) : null })
  }
  source.position += stride * count
  return table
}

function readElement(element: PlyElement, source: ValueSource, isWanted: RegExp, onProgress: () => void): PlyTable {
  const even = source instanceof BinarySource && readFixedSizeRows(element, source, isWanted)
  if (even) return even
  const isText = source instanceof TextSource
  const columns = element.properties.map(({ name, type, countType }) => {
    const values = isWanted.test(`${element.name}.${name}`) ? createColumnStorage(type, isText) : null
    return { name, type, countType, values, counts: countType && values && new Growable(Int32Array) }
  })
  let row = 0
  try {
    for (; row < element.count && columns.length > 0; row++) {
      for (const { type, countType, values, counts } of columns) {
        const count = countType ? source.read(countType) : 1
        if (!(count >= 0 && Number.isInteger(count)))
          throw new UserError(`A list in ${element.name} ${row} has ${count} items.`)
        counts?.push(count)
        for (let i = 0; i < count; i++) {
          const value = source.read(type)
          values?.push(value)
        }
      }
      source.endRow()
      if ((row & 0xffff) === 0) onProgress()
    }
  } catch (error) {
    if (!(error instanceof EndOfData)) throw error
    const declared = `${formatCount(element.count)} "${element.name}" elements`
    throw new UserError(
      `It is cut short: the header declares ${declared}, and the file ends after ${formatCount(row)}.`,
    )
  }
  return new Map(
    columns.flatMap(({ name, type, values, counts }) =>
      values ? [[name, { type, values: values.view(), counts: counts?.view() ?? null }] as const] : [],
    ),
  )
}

/** Binary data starts after one line ending, and may itself begin with a byte that looks like one. */
function findBinaryData({ bytes, position }: Scanner): Uint8Array {
  const LF = 10
  const CR = 13
  const firstEnding = bytes.findIndex((byte) => byte === LF || byte === CR)
  const usesLoneCr = bytes[firstEnding] === CR && bytes[firstEnding + 1] !== LF
  return bytes.subarray(position + (bytes[position] === CR && bytes[position + 1] === LF && !usesLoneCr ? 2 : 1))
}

/** Reads every element, keeping the properties for which `isWanted` matches "element.property". */
export function readBody(
  scanner: Scanner,
  header: PlyHeader,
  isWanted: RegExp,
  context: ImportContext,
): Map<string, PlyTable> {
  const source =
    header.encoding === 'ascii'
      ? new TextSource(scanner)
      : new BinarySource(findBinaryData(scanner), header.encoding === 'binary_little_endian')
  const onProgress = (): void => context.progress(0.8 * (1 - source.remainingBytes / scanner.bytes.length))
  const tables = new Map(
    header.elements.map((element) => [element.name, readElement(element, source, isWanted, onProgress)]),
  )
  // A few stray bytes at the end of a binary file are a line ending or padding.
  if (source instanceof TextSource ? scanner.seekWord() : source.remainingBytes > TYPE_BYTES.float64) {
    context.warn('The file holds more data than its header declares. The rest was ignored.')
  }
  return tables
}
