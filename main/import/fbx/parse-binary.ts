// Parses binary FBX into node records. A record holds the offset of its end, the count and the byte length of its
// values, its name, the values, and then its nested records. A null record, which is all zeros, ends a list of records.
import { inflateSync } from 'node:zlib'
import { UserError } from '@core/basics/errors'
import { formatCount } from '@core/text/numbers'
import { dataViewOf } from '../bytes'
import { checkLimit, MAX_FILE_BYTES } from '../limits'
import { asBuffer, latin1 } from '../text/encoding'
import { toPrintable } from '../text/scanner'
import type { FbxRecord, FbxValue, NumberArray, RecordTree } from './record'

// The header is a signature, a byte that is zero in a little-endian file, and the version.
const BYTE_ORDER_OFFSET = 22
const VERSION_OFFSET = 23
const HEADER_BYTES = 27
/** From this version on, the three numbers that start a record have 64 bits instead of 32. */
const FIRST_64_BIT_VERSION = 7500
/** The size of each scalar type, by its type code. */
const SCALAR_BYTES: Record<string, number> = { C: 1, B: 1, Z: 1, Y: 2, I: 4, F: 4, D: 8, L: 8 }
/** The size of an element of each array type, by its type code. */
const ELEMENT_BYTES: Record<string, number> = { b: 1, c: 1, i: 4, f: 4, d: 8, l: 8 }
/** Deflate cannot shrink anything by more than this factor. */
const MAX_DEFLATE_RATIO = 1032

class BinaryParser {
  readonly version: number
  private readonly view: DataView
  private readonly isLittleEndian: boolean
  private position = HEADER_BYTES

  constructor(private readonly bytes: Uint8Array) {
    if (bytes.length < HEADER_BYTES) this.fail('it is cut short')
    this.view = dataViewOf(bytes)
    this.isLittleEndian = bytes[BYTE_ORDER_OFFSET] === 0
    this.version = this.view.getUint32(VERSION_OFFSET, this.isLittleEndian)
  }

  /** Reads all the records. It keeps its own stack, so that deep nesting cannot overflow the call stack. */
  parse(progress: (fraction: number) => void): FbxRecord {
    const root: FbxRecord = { name: '', values: [], children: [] }
    const openRecords = [{ record: root, end: Infinity }]
    for (;;) {
      while (this.position >= openRecords[openRecords.length - 1].end) openRecords.pop()
      const statedEnd = this.readOffset()
      const valueCount = this.readOffset()
      const valueBytes = this.readOffset()
      const name = latin1(this.readBytes(this.readByte()))
      const isNullRecord = statedEnd === 0 && !name
      if (isNullRecord && openRecords.length === 1) return root
      if (isNullRecord) continue

      const valuesEnd = this.position + valueBytes
      // Some writers leave the end of a record without children at zero.
      const end = statedEnd || valuesEnd
      if (end > this.bytes.length) {
        this.fail(`it is cut short: "${toPrintable(name)}" should run to byte ${formatCount(end)}`)
      }
      if (valuesEnd > end || valueCount > valueBytes) this.fail('a record is damaged')
      const values = Array.from({ length: valueCount }, () => this.readValue())
      if (this.position > valuesEnd) this.fail('a record is damaged')
      this.position = valuesEnd
      const record: FbxRecord = { name, values, children: [] }
      openRecords[openRecords.length - 1].record.children.push(record)
      openRecords.push({ record, end })
      progress(this.position / this.bytes.length)
    }
  }

  private fail(cause: string): never {
    throw new UserError(`At byte ${formatCount(Math.min(this.position, this.bytes.length))}, ${cause}.`)
  }

  /** Moves on by `byteCount`, and returns the position from before the move. */
  private advance(byteCount: number): number {
    const start = this.position
    if (start + byteCount > this.bytes.length) this.fail('it is cut short')
    this.position += byteCount
    return start
  }

  private readBytes(byteCount: number): Uint8Array {
    const start = this.advance(byteCount)
    return this.bytes.subarray(start, this.position)
  }

  private readByte(): number {
    return this.bytes[this.advance(1)]
  }

  private readUint32(): number {
    return this.view.getUint32(this.advance(4), this.isLittleEndian)
  }

  /** Reads one of the three numbers that start a record. */
  private readOffset(): number {
    if (this.version < FIRST_64_BIT_VERSION) return this.readUint32()
    return Number(this.view.getBigUint64(this.advance(8), this.isLittleEndian))
  }

  /** Reads a one-letter type code, and the value that follows it. */
  private readValue(): FbxValue {
    const { view, isLittleEndian } = this
    const typeCode = String.fromCharCode(this.readByte())
    // S is a string, and R is raw data.
    if (typeCode === 'S' || typeCode === 'R') return this.readBytes(this.readUint32())
    if (typeCode in ELEMENT_BYTES) return this.readArray(typeCode)
    const start = this.advance(SCALAR_BYTES[typeCode] ?? this.fail('a value is of an unknown type'))
    if (typeCode === 'D') return view.getFloat64(start, isLittleEndian)
    if (typeCode === 'F') return view.getFloat32(start, isLittleEndian)
    if (typeCode === 'L') return view.getBigInt64(start, isLittleEndian)
    if (typeCode === 'I') return view.getInt32(start, isLittleEndian)
    return typeCode === 'Y' ? view.getInt16(start, isLittleEndian) : view.getUint8(start)
  }

  /** Reads an array, which has its length, its encoding (nonzero for zlib) and its stored size before its data. */
  private readArray(typeCode: string): NumberArray {
    const count = this.readUint32()
    const isCompressed = this.readUint32() !== 0
    const stored = this.readBytes(this.readUint32())
    const elementBytes = ELEMENT_BYTES[typeCode]
    const byteCount = count * elementBytes
    if (byteCount > stored.length * (isCompressed ? MAX_DEFLATE_RATIO : 1)) {
      this.fail(`an array declares ${formatCount(count)} values, more than it could hold`)
    }
    checkLimit(byteCount, MAX_FILE_BYTES, 'bytes in an array')
    // The data is copied to a buffer of its own, because a typed array must be aligned.
    const data = new Uint8Array(byteCount)
    data.set(isCompressed && count > 0 ? this.inflate(stored, byteCount) : stored.subarray(0, byteCount))
    if (!this.isLittleEndian && elementBytes === 4) asBuffer(data).swap32()
    if (!this.isLittleEndian && elementBytes === 8) asBuffer(data).swap64()
    if (typeCode === 'l') return Float64Array.from(new BigInt64Array(data.buffer), Number)
    if (typeCode === 'd') return new Float64Array(data.buffer)
    if (typeCode === 'f') return new Float32Array(data.buffer)
    if (typeCode === 'i') return new Int32Array(data.buffer)
    // Bytes are widened, since a Uint8Array would be taken for a string.
    return new Int32Array(data)
  }

  private inflate(compressed: Uint8Array, byteCount: number): Uint8Array {
    try {
      const data = inflateSync(compressed, { maxOutputLength: byteCount })
      if (data.length === byteCount) return data
    } catch {
      // An error from zlib is reported below, in the same words as a wrong length.
    }
    return this.fail('a compressed array is damaged')
  }
}

/** Throws a `UserError` that gives the byte offset, if the file is damaged. */
export function parseBinary(bytes: Uint8Array, progress: (fraction: number) => void): RecordTree {
  const parser = new BinaryParser(bytes)
  return { root: parser.parse(progress), version: parser.version }
}
