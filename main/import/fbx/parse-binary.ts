import { inflateSync } from 'node:zlib'
import { UserError } from '@core/basics/errors'
import { formatCount } from '@core/text/numbers'
import { dataViewOf } from '../bytes'
import { checkLimit, MAX_FILE_BYTES } from '../limits'
import { asBuffer, latin1 } from '../text/encoding'
import { toPrintable } from '../text/scanner'
import type { FbxRecord, FbxValue, NumberArray } from './record'

const HEADER_BYTES = 27
/** From this version on, offsets have 64 bits. */
const FIRST_64_BIT_VERSION = 7500
const SCALAR_BYTES: Record<string, number> = { C: 1, B: 1, Z: 1, Y: 2, I: 4, F: 4, D: 8, L: 8 }
const ELEMENT_BYTES: Record<string, number> = { b: 1, c: 1, i: 4, f: 4, d: 8, l: 8 }
/** Deflate cannot shrink anything by more than this. */
const MAX_DEFLATE_RATIO = 1032

class BinaryParser {
  readonly version: number
  private readonly view: DataView
  private readonly isLittleEndian: boolean
  private position = HEADER_BYTES

  constructor(private readonly bytes: Uint8Array) {
    if (bytes.length < HEADER_BYTES) this.fail('it is cut short')
    this.view = dataViewOf(bytes)
    this.isLittleEndian = bytes[22] === 0
    this.version = this.view.getUint32(23, this.isLittleEndian)
  }

  parse(progress: (fraction: number) => void): FbxRecord {
    const root: FbxRecord = { name: '', values: [], children: [] }
    const open = [{ record: root, end: Infinity }]
    for (;;) {
      while (this.position >= open[open.length - 1].end) open.pop()
      const stated = this.readOffset()
      const count = this.readOffset()
      const length = this.readOffset()
      const name = latin1(this.readBytes(this.readBytes(1)[0]))
      // An empty record ends a list.
      if (stated === 0 && !name && open.length === 1) return root
      if (stated === 0 && !name) continue
      // Some writers leave the end of a record without children at zero.
      const end = stated || this.position + length
      if (end > this.bytes.length)
        this.fail(`it is cut short: "${toPrintable(name)}" should run to byte ${formatCount(end)}`)
      const valuesEnd = this.position + length
      if (valuesEnd > end || count > length) this.fail('a record is damaged')
      const record: FbxRecord = { name, values: Array.from({ length: count }, () => this.readValue()), children: [] }
      if (this.position > valuesEnd) this.fail('a record is damaged')
      this.position = valuesEnd
      open[open.length - 1].record.children.push(record)
      open.push({ record, end })
      progress(this.position / this.bytes.length)
    }
  }

  private fail(cause: string): never {
    throw new UserError(`At byte ${formatCount(Math.min(this.position, this.bytes.length))}, ${cause}.`)
  }

  private readBytes(length: number): Uint8Array {
    if (this.position + length > this.bytes.length) this.fail('it is cut short')
    return this.bytes.subarray(this.position, (this.position += length))
  }

  private readUint32(): number {
    this.readBytes(4)
    return this.view.getUint32(this.position - 4, this.isLittleEndian)
  }

  private readOffset(): number {
    if (this.version < FIRST_64_BIT_VERSION) return this.readUint32()
    this.readBytes(8)
    return Number(this.view.getBigUint64(this.position - 8, this.isLittleEndian))
  }

  private readValue(): FbxValue {
    const { view, isLittleEndian: isLittle } = this
    const type = String.fromCharCode(this.readBytes(1)[0])
    if (type === 'S' || type === 'R') return this.readBytes(this.readUint32())
    if (type in ELEMENT_BYTES) return this.readArray(type)
    const { position: at } = this
    this.readBytes(SCALAR_BYTES[type] ?? this.fail('a value is of an unknown type'))
    if (type === 'D') return view.getFloat64(at, isLittle)
    if (type === 'F') return view.getFloat32(at, isLittle)
    if (type === 'L') return view.getBigInt64(at, isLittle)
    if (type === 'I') return view.getInt32(at, isLittle)
    return type === 'Y' ? view.getInt16(at, isLittle) : view.getUint8(at)
  }

  private readArray(type: string): NumberArray {
    const count = this.readUint32()
    const isPacked = this.readUint32()
    const stored = this.readBytes(this.readUint32())
    const size = ELEMENT_BYTES[type]
    if (count * size > stored.length * (isPacked ? MAX_DEFLATE_RATIO : 1))
      this.fail(`an array declares ${formatCount(count)} values, more than it could hold`)
    checkLimit(count * size, MAX_FILE_BYTES, 'bytes in an array')
    const data = new Uint8Array(count * size)
    data.set(isPacked && count > 0 ? this.inflate(stored, data.length) : stored.subarray(0, data.length))
    if (!this.isLittleEndian && size > 1) asBuffer(data)[size === 4 ? 'swap32' : 'swap64']()
    if (type === 'l') return Float64Array.from(new BigInt64Array(data.buffer), Number)
    if (type === 'd') return new Float64Array(data.buffer)
    return type === 'f'
      ? new Float32Array(data.buffer)
      : type === 'i'
        ? new Int32Array(data.buffer)
        : new Int32Array(data)
  }

  private inflate(stored: Uint8Array, length: number): Uint8Array {
    try {
      const data = inflateSync(stored, { maxOutputLength: length })
      if (data.length === length) return data
    } catch {
      // Reported below, as a wrong length is.
    }
    return this.fail('a compressed array is damaged')
  }
}

export function parseBinary(
  bytes: Uint8Array,
  progress: (fraction: number) => void,
): { root: FbxRecord; version: number } {
  const parser = new BinaryParser(bytes)
  return { root: parser.parse(progress), version: parser.version }
}
