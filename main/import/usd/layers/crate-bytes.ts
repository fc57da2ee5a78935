// The numbers and the two kinds of compression in a binary layer, which USD calls a crate.
import { UserError } from '@core/basics/errors'
import { viewOf } from '../../bytes'
import { checkLimit, MAX_ELEMENTS } from '../../limits'

/** LZ4 makes at most this many bytes of each one. */
const MOST_EXPANSION = 255
const LEAST_MATCH = 4

export const damaged = (what: string): UserError =>
  new UserError(`Its binary USD data is cut short or damaged (${what}).`)

/** One LZ4 block, into `out` from `at` on. Returns where it ends. */
function inflateBlock(packed: Uint8Array, out: Uint8Array, start: number): number {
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
    if (from + literals > packed.length || at + literals > out.length) throw damaged('a compressed block')
    for (const end = from + literals; from < end;) out[at++] = packed[from++]
    if (from === packed.length) break
    const back = packed[from++] | (packed[from++] << 8)
    const end = at + lengthFrom(token & 15) + LEAST_MATCH
    if (back === 0 || back > at - start || end > out.length) throw damaged('a compressed block')
    for (; at < end; at++) out[at] = out[at - back]
  }
  return at
}

export class CrateBytes {
  readonly view: DataView

  constructor(
    readonly bytes: Uint8Array,
    public at = 0,
  ) {
    this.view = viewOf(bytes)
  }

  /** Moves on, and returns where it was. */
  advance(size: number): number {
    if (!(this.at >= 0 && size >= 0 && this.at + size <= this.bytes.length)) throw damaged('a value lies past its end')
    return (this.at += size) - size
  }

  take(size: number): Uint8Array {
    return this.bytes.subarray(this.advance(size), this.at)
  }

  byte(): number {
    return this.bytes[this.advance(1)]
  }

  uint32(): number {
    return this.view.getUint32(this.advance(4), true)
  }

  int64(): number {
    return this.uint32() + 2 ** 32 * (this.uint32() | 0)
  }

  double(): number {
    return this.view.getFloat64(this.advance(8), true)
  }

  /** `count` items, each of a byte or more. */
  repeat<Item>(count: number, read: () => Item): Item[] {
    if (!(count >= 0 && count <= this.bytes.length - this.at)) throw damaged('a list is longer than the file')
    return Array.from({ length: count }, read)
  }

  /** Items that follow their count. */
  list<Item>(read: () => Item): Item[] {
    return this.repeat(this.int64(), read)
  }

  /** Follows an offset that counts from its own place. */
  jump(): void {
    const from = this.at
    this.at = from + this.int64()
  }

  /** Compressed bytes that follow their size. */
  inflate(mostBytes: number): Uint8Array {
    const packed = new CrateBytes(this.take(this.int64()))
    if (mostBytes < 0) throw damaged('a size is negative')
    const out = new Uint8Array(Math.min(mostBytes, MOST_EXPANSION * packed.bytes.length, 2 ** 32 - 1))
    const chunks = packed.byte()
    let end = chunks === 0 ? inflateBlock(packed.bytes.subarray(1), out, 0) : 0
    for (let i = 0; i < chunks; i++) end = inflateBlock(packed.take(packed.uint32()), out, end)
    return out.subarray(0, end)
  }

  /** Each is a step from the last. Two bits say whether that is the commonest step, or how wide it is. */
  integers<Values extends Int32Array | Float64Array>(
    count: number,
    Type: new (length: number) => Values,
    width = 4,
  ): Values {
    checkLimit(count, MAX_ELEMENTS, 'elements in an array')
    const codeBytes = Math.ceil(count / 4)
    const own = new CrateBytes(this.inflate(width + codeBytes + width * count))
    const { view } = own
    const stepOf = (size: number): number => {
      if (size === 8) return own.int64()
      const at = own.advance(size)
      return size === 1 ? view.getInt8(at) : size === 2 ? view.getInt16(at, true) : view.getInt32(at, true)
    }
    if (count === 0) return new Type(0)
    const common = stepOf(width)
    const codes = own.take(count < 0 ? -1 : codeBytes)
    const values = new Type(count)
    for (let i = 0, last = 0; i < count; i++) {
      const code = (codes[i >> 2] >> (2 * (i & 3))) & 3
      values[i] = last += code === 0 ? common : stepOf(width >> (3 - code))
    }
    return values
  }
}
