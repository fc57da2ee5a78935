// The numbers and the two kinds of compression in a binary layer, which USD calls a crate.
import { UserError } from '@core/basics/errors'
import { dataViewOf } from '../../bytes'
import { checkLimit, MAX_ELEMENTS } from '../../limits'

/** LZ4 makes at most this many bytes of each one. */
const MAX_LZ4_EXPANSION = 255
const MIN_LZ4_MATCH_BYTES = 4

export const createDamageError = (what: string): UserError =>
  new UserError(`Its binary USD data is cut short or damaged (${what}).`)

/** One LZ4 block, into `out` from `at` on. Returns where it ends. */
function decompressLz4Block(packed: Uint8Array, out: Uint8Array, start: number): number {
  let from = 0
  let at = start
  const lengthFrom = (nibble: number): number => {
    let length = nibble
    if (nibble === 15)
      do length += packed[from] ?? 0
      while (packed[from++] === 255)
    return length
  }
  while (from < packed.length) {
    const token = packed[from++]
    const literals = lengthFrom(token >> 4)
    if (from + literals > packed.length || at + literals > out.length) throw createDamageError('a compressed block')
    for (const end = from + literals; from < end;) out[at++] = packed[from++]
    if (from === packed.length) break
    const back = packed[from++] | (packed[from++] << 8)
    const end = at + lengthFrom(token & 15) + MIN_LZ4_MATCH_BYTES
    if (back === 0 || back > at - start || end > out.length) throw createDamageError('a compressed block')
    for (; at < end; at++) out[at] = out[at - back]
  }
  return at
}

export class CrateCursor {
  readonly view: DataView

  constructor(
    readonly bytes: Uint8Array,
    public position = 0,
  ) {
    this.view = dataViewOf(bytes)
  }

  /** Moves on, and returns where it was. */
  advance(size: number): number {
    if (!(this.position >= 0 && size >= 0 && this.position + size <= this.bytes.length))
      throw createDamageError('a value lies past its end')
    return (this.position += size) - size
  }

  readBytes(size: number): Uint8Array {
    return this.bytes.subarray(this.advance(size), this.position)
  }

  readByte(): number {
    return this.bytes[this.advance(1)]
  }

  readUint32(): number {
    return this.view.getUint32(this.advance(4), true)
  }

  readInt64(): number {
    return this.readUint32() + 2 ** 32 * (this.readUint32() | 0)
  }

  readDouble(): number {
    return this.view.getFloat64(this.advance(8), true)
  }

  /** `count` items, each of a byte or more. */
  readItems<Item>(count: number, read: () => Item): Item[] {
    if (!(count >= 0 && count <= this.bytes.length - this.position))
      throw createDamageError('a list is longer than the file')
    return Array.from({ length: count }, read)
  }

  /** Items that follow their count. */
  readList<Item>(read: () => Item): Item[] {
    return this.readItems(this.readInt64(), read)
  }

  /** Follows an offset that counts from its own place. */
  followOffset(): void {
    const from = this.position
    this.position = from + this.readInt64()
  }

  /** Compressed bytes that follow their size. */
  readCompressedBytes(mostBytes: number): Uint8Array {
    const packed = new CrateCursor(this.readBytes(this.readInt64()))
    if (mostBytes < 0) throw createDamageError('a size is negative')
    const out = new Uint8Array(Math.min(mostBytes, MAX_LZ4_EXPANSION * packed.bytes.length, 2 ** 32 - 1))
    const chunks = packed.readByte()
    let end = chunks === 0 ? decompressLz4Block(packed.bytes.subarray(1), out, 0) : 0
    for (let i = 0; i < chunks; i++) end = decompressLz4Block(packed.readBytes(packed.readUint32()), out, end)
    return out.subarray(0, end)
  }

  /** Each is a step from the last. Two bits say whether that is the commonest step, or how wide it is. */
  readCompressedIntegers<Values extends Int32Array | Float64Array>(
    count: number,
    Type: new (length: number) => Values,
    width = 4,
  ): Values {
    checkLimit(count, MAX_ELEMENTS, 'elements in an array')
    const codeBytes = Math.ceil(count / 4)
    const own = new CrateCursor(this.readCompressedBytes(width + codeBytes + width * count))
    const { view } = own
    const stepOf = (size: number): number => {
      if (size === 8) return own.readInt64()
      const at = own.advance(size)
      return size === 1 ? view.getInt8(at) : size === 2 ? view.getInt16(at, true) : view.getInt32(at, true)
    }
    if (count === 0) return new Type(0)
    const common = stepOf(width)
    const codes = own.readBytes(count < 0 ? -1 : codeBytes)
    const values = new Type(count)
    for (let i = 0, last = 0; i < count; i++) {
      const code = (codes[i >> 2] >> (2 * (i & 3))) & 3
      values[i] = last += code === 0 ? common : stepOf(width >> (3 - code))
    }
    return values
  }
}
