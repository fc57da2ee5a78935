// Reads the body of a PLY file into a table of columns for each element.
import { UserError } from '@core/basics/errors'
import { Growable } from '@core/basics/growable'
import { formatCount } from '@core/text/numbers'
import type { ImportContext } from '../context'
import type { Scanner } from '../text/scanner'
import { TYPE_BYTES, type PlyElement, type PlyHeader, type PlyType } from './header'
import { BinarySource, createValueSource, EndOfData, TextSource, type ValueSource } from './value-sources'

/** One property's values for all the rows of an element. */
export interface PlyColumn {
  type: PlyType
  values: Float64Array | Float32Array | Int32Array
  /** For a list property, the number of items that each row has in `values`. For a scalar, this is null. */
  counts: Int32Array | null
}

/** An element's columns, by property name. */
export type PlyTable = Map<string, PlyColumn>

/** The fraction of the reader's progress that reading the body takes. */
const BODY_PROGRESS = 0.8
const ROWS_PER_PROGRESS_REPORT = 1 << 16

function createColumnStorage(type: PlyType, isText: boolean): Growable<PlyColumn['values']> {
  // Text may carry more digits than the declared type holds, as survey coordinates do.
  if (isText) return new Growable(Float64Array)
  if (type === 'float32') return new Growable(Float32Array)
  const fitsInt32 = /^(u?int(8|16)|int32)$/.test(type)
  return fitsInt32 ? new Growable(Int32Array) : new Growable(Float64Array)
}

/** Fills `values` with `itemsPerRow` items from each row. The first row's are at the byte offset `start`. */
type ColumnReader = (
  view: DataView,
  start: number,
  rowBytes: number,
  itemsPerRow: number,
  values: PlyColumn['values'],
  littleEndian: boolean,
) => void

/** Each of the usual types has a loop of its own, so that no type is tested inside a loop. */
const COLUMN_READERS: Partial<Record<PlyType, ColumnReader>> = {
  float32(view, start, rowBytes, itemsPerRow, values, littleEndian) {
    for (let i = 0, offset = start; i < values.length; offset += rowBytes) {
      for (let k = 0; k < itemsPerRow; k++) values[i++] = view.getFloat32(offset + 4 * k, littleEndian)
    }
  },
  int32(view, start, rowBytes, itemsPerRow, values, littleEndian) {
    for (let i = 0, offset = start; i < values.length; offset += rowBytes) {
      for (let k = 0; k < itemsPerRow; k++) values[i++] = view.getInt32(offset + 4 * k, littleEndian)
    }
  },
  uint8(view, start, rowBytes, itemsPerRow, values) {
    for (let i = 0, offset = start; i < values.length; offset += rowBytes) {
      for (let k = 0; k < itemsPerRow; k++) values[i++] = view.getUint8(offset + k)
    }
  },
}

/**
 * The fast path for binary elements, which reads each column in one sweep. It applies if every list is as long as in
 * the first row, so that all rows have one size, and if the types are the usual ones. Otherwise it returns null, and
 * has not moved the source.
 */
function readFixedSizeRows(element: PlyElement, source: BinarySource, usedProperties: RegExp): PlyTable | null {
  const { view, position, littleEndian } = source
  let rowBytes = 0
  const layout = element.properties.map(({ name, type, countType }) => {
    // A list's length is assumed to take one byte, which is checked below.
    const offset = position + rowBytes
    const itemsPerRow = countType && offset < view.byteLength ? view.getUint8(offset) : 1
    const start = countType ? offset + 1 : offset
    rowBytes = start - position + itemsPerRow * TYPE_BYTES[type]
    // Unsigned indices can be read as signed, since one of 2³¹ or more is out of range either way.
    const readColumn = COLUMN_READERS[countType && type === 'uint32' ? 'int32' : type]
    const isUsed = usedProperties.test(`${element.name}.${name}`)
    return { name, type, countType, itemsPerRow, start, readColumn, isUsed }
  })
  const hasUsualTypes = layout.every(
    ({ countType, readColumn, isUsed }) => (!countType || countType === 'uint8') && (readColumn || !isUsed),
  )
  const rowCount = element.count
  if (!hasUsualTypes || rowBytes === 0 || rowBytes * rowCount > source.remainingBytes) return null
  for (const { start, itemsPerRow } of layout.filter(({ countType }) => countType)) {
    for (let row = 0; row < rowCount; row++) {
      if (view.getUint8(start - 1 + row * rowBytes) !== itemsPerRow) return null
    }
  }

  const table: PlyTable = new Map()
  for (const { name, type, countType, itemsPerRow, start, readColumn } of layout.filter(({ isUsed }) => isUsed)) {
    const ArrayType = type === 'float32' ? Float32Array : Int32Array
    const values = new ArrayType(rowCount * itemsPerRow)
    readColumn?.(view, start, rowBytes, itemsPerRow, values, littleEndian)
    table.set(name, { type, values, counts: countType ? new Int32Array(rowCount).fill(itemsPerRow) : null })
  }
  source.position += rowBytes * rowCount
  return table
}

/** Reads all the rows of an element: by the fast path if it applies, and otherwise value by value. */
function readElement(
  element: PlyElement,
  source: ValueSource,
  usedProperties: RegExp,
  onProgress: () => void,
): PlyTable {
  const fastResult = source instanceof BinarySource && readFixedSizeRows(element, source, usedProperties)
  if (fastResult) return fastResult
  const isText = source instanceof TextSource
  const columns = element.properties.map(({ name, type, countType }) => {
    const values = usedProperties.test(`${element.name}.${name}`) ? createColumnStorage(type, isText) : null
    return { name, type, countType, values, counts: countType && values && new Growable(Int32Array) }
  })
  let row = 0
  try {
    for (; row < element.count && columns.length > 0; row++) {
      for (const { type, countType, values, counts } of columns) {
        const count = countType ? source.read(countType) : 1
        if (!(count >= 0 && Number.isInteger(count))) {
          throw new UserError(`A list in ${element.name} ${row} has ${count} items.`)
        }
        counts?.push(count)
        for (let i = 0; i < count; i++) {
          const value = source.read(type)
          values?.push(value)
        }
      }
      source.endRow()
      if (row % ROWS_PER_PROGRESS_REPORT === 0) onProgress()
    }
  } catch (error) {
    if (!(error instanceof EndOfData)) throw error
    const declared = `${formatCount(element.count)} "${element.name}" elements`
    throw new UserError(
      `It is cut short: the header declares ${declared}, and the file ends after ${formatCount(row)}.`,
    )
  }
  const table: PlyTable = new Map()
  for (const { name, type, values, counts } of columns) {
    if (values) table.set(name, { type, values: values.view(), counts: counts?.view() ?? null })
  }
  return table
}

/**
 * Reads a table for each element, by its name. A property is kept only if `usedProperties` matches "element.property".
 */
export function readBody(
  scanner: Scanner,
  header: PlyHeader,
  usedProperties: RegExp,
  context: ImportContext,
): Map<string, PlyTable> {
  const source = createValueSource(scanner, header.encoding)
  const onProgress = (): void => context.progress(BODY_PROGRESS * (1 - source.remainingBytes / scanner.bytes.length))
  const tables = new Map(
    header.elements.map((element) => [element.name, readElement(element, source, usedProperties, onProgress)]),
  )
  // A few stray bytes at the end of a binary file are a line break or padding.
  const hasMoreData = source instanceof TextSource ? scanner.seekWord() : source.remainingBytes > TYPE_BYTES.float64
  if (hasMoreData) context.warn('The file holds more data than its header declares. The rest was ignored.')
  return tables
}
