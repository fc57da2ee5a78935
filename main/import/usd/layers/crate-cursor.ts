// Low-level reading of USD's binary format (.usdc), which OpenUSD calls a crate: little-endian numbers, LZ4 blocks and
// compressed integer arrays.
import { UserError } from '@core/basics/errors'
import { dataViewOf } from '../../bytes'
import { checkLimit, MAX_ELEMENTS } from '../../limits'

/** LZ4 makes at most this many bytes of output from one byte of input. */
const MAX_LZ4_EXPANSION = 255
const MIN_LZ4_MATCH_BYTES = 4
const MAX_ARRAY_BYTES = 2 ** 32 - 1

/** Creates the error for a damaged crate. `detail` names the part that is damaged. */
export const createDamageError = (detail: string): UserError =>
  new UserError(`Its binary USD data is cut short or damaged (${detail}).`)

/**
 * Decompresses one LZ4 block into `output` from `start` on, and returns the offset at which its output ends. A block is
 * a series of sequences, each with some literal bytes and then a match that repeats earlier output. The two nibbles of
 * a sequence's first byte hold the lengths of the two.
 */
function decompressLz4Block(block: Uint8Array, output: Uint8Array, start: number): number {
  let readAt = 0
  let writeAt = start
  // A nibble of 15 is continued in the following bytes, up to the first that is not 255.
  const readLength = (nibble: number): number => {
    let length = nibble
    let hasMore = nibble === 15
    while (hasMore) {
      const byte = block[readAt++] ?? 0
      length += byte
      hasMore = byte === 255
    }
    return length
  }
  while (readAt < block.length) {
    const token = block[readAt++]
    const literalCount = readLength(token >> 4)
    const literalsEnd = readAt + literalCount
    if (literalsEnd > block.length || writeAt + literalCount > output.length) {
      throw createDamageError('a compressed block')
    }
    while (readAt < literalsEnd) output[writeAt++] = block[readAt++]
    // The last sequence has no match.
    if (readAt === block.length) break
    const matchDistance = block[readAt] | (block[readAt + 1] << 8)
    readAt += 2
    const matchEnd = writeAt + readLength(token & 15) + MIN_LZ4_MATCH_BYTES
    if (matchDistance === 0 || matchDistance > writeAt - start || matchEnd > output.length) {
      throw createDamageError('a compressed block')
    }
    for (; writeAt < matchEnd; writeAt++) output[writeAt] = output[writeAt - matchDistance]
  }
  return writeAt
}

/** A byte position in a crate. Each read moves it on, and throws a `UserError` rather than pass the end. */
export class CrateCursor {
  readonly view: DataView

  constructor(
    readonly bytes: Uint8Array,
    public position = 0,
  ) {
    this.view = dataViewOf(bytes)
  }

  /** Moves on by `byteCount`, and returns the position from before the move. */
  advance(byteCount: number): number {
    const start = this.position
    const isInRange = start >= 0 && byteCount >= 0 && start + byteCount <= this.bytes.length
    if (!isInRange) throw createDamageError('a value lies past its end')
    this.position += byteCount
    return start
  }

  /** Returns a view of the next bytes, not a copy. */
  readBytes(byteCount: number): Uint8Array {
    const start = this.advance(byteCount)
    return this.bytes.subarray(start, this.position)
  }

  readByte(): number {
    return this.bytes[this.advance(1)]
  }

  readUint32(): number {
    return this.view.getUint32(this.advance(4), true)
  }

  /** Reads a signed 64-bit integer, which is exact up to 2⁵³. */
  readInt64(): number {
    const low = this.readUint32()
    const high = this.readUint32() | 0
    return low + 2 ** 32 * high
  }

  readDouble(): number {
    return this.view.getFloat64(this.advance(8), true)
  }

  /** Reads `count` items. Each must take at least one byte, which lets a damaged count be refused at once. */
  readItems<Item>(count: number, readItem: () => Item): Item[] {
    const canFit = count >= 0 && count <= this.bytes.length - this.position
    if (!canFit) throw createDamageError('a list is longer than the file')
    return Array.from({ length: count }, readItem)
  }

  /** Reads a 64-bit count, and then that many items. */
  readList<Item>(readItem: () => Item): Item[] {
    return this.readItems(this.readInt64(), readItem)
  }

  /** Reads a 64-bit offset that is relative to its own position, and moves to where it points. */
  followOffset(): void {
    const origin = this.position
    this.position = origin + this.readInt64()
  }

  /** Reads a 64-bit size and that many compressed bytes, and returns at most `maxBytes` of decompressed data. */
  readCompressedBytes(maxBytes: number): Uint8Array {
    const compressed = new CrateCursor(this.readBytes(this.readInt64()))
    if (maxBytes < 0) throw createDamageError('a size is negative')
    const output = new Uint8Array(Math.min(maxBytes, MAX_LZ4_EXPANSION * compressed.bytes.length, MAX_ARRAY_BYTES))
    // A count of zero means that the rest is a single block. Otherwise each chunk is a block that follows its size.
    const chunkCount = compressed.readByte()
    let end = chunkCount === 0 ? decompressLz4Block(compressed.bytes.subarray(1), output, 0) : 0
    for (let chunk = 0; chunk < chunkCount; chunk++) {
      const block = compressed.readBytes(compressed.readUint32())
      end = decompressLz4Block(block, output, end)
    }
    return output.subarray(0, end)
  }

  /**
   * Reads `count` delta-coded integers, each `byteSize` (4 or 8) wide. The decompressed data holds the commonest delta,
   * then a two-bit code for each integer, and then the other deltas. Code 0 stands for the commonest delta, and codes 1
   * to 3 for a stored delta of a quarter, a half or all of `byteSize`.
   */
  readCompressedIntegers<Values extends Int32Array | Float64Array>(
    count: number,
    ArrayType: new (length: number) => Values,
    byteSize = 4,
  ): Values {
    checkLimit(count, MAX_ELEMENTS, 'elements in an array')
    const codeBytes = Math.ceil(count / 4)
    const encoded = new CrateCursor(this.readCompressedBytes(byteSize + codeBytes + byteSize * count))
    if (count === 0) return new ArrayType(0)
    const commonDelta = encoded.readSignedInteger(byteSize)
    // A negative count must fail the range check, even where `codeBytes` rounds to zero.
    const codes = encoded.readBytes(count < 0 ? -1 : codeBytes)
    const values = new ArrayType(count)
    let value = 0
    for (let i = 0; i < count; i++) {
      const code = (codes[i >> 2] >> (2 * (i & 3))) & 3
      value += code === 0 ? commonDelta : encoded.readSignedInteger(byteSize >> (3 - code))
      values[i] = value
    }
    return values
  }

  private readSignedInteger(byteSize: number): number {
    if (byteSize === 8) return this.readInt64()
    const start = this.advance(byteSize)
    if (byteSize === 1) return this.view.getInt8(start)
    return byteSize === 2 ? this.view.getInt16(start, true) : this.view.getInt32(start, true)
  }
}
