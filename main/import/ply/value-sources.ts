// Reads the values of a PLY body one at a time, from text or from binary data.
import { dataViewOf } from '../bytes'
import type { Scanner } from '../text/scanner'
import type { PlyHeader, PlyType } from './header'

export interface ValueSource {
  /** Reads the next value. Throws EndOfData if there is none. */
  read(type: PlyType): number
  /** Moves past whatever is left of a row. */
  endRow(): void
  readonly remainingBytes: number
}

/** Signals the end of the file to the code that reads rows, which can say how many are missing. */
export class EndOfData extends Error {}

export class TextSource implements ValueSource {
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

export class BinarySource implements ValueSource {
  readonly view: DataView
  position = 0

  constructor(
    bytes: Uint8Array,
    readonly littleEndian: boolean,
  ) {
    this.view = dataViewOf(bytes)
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

  /** Moves on by `size` bytes, and returns the offset from before the move. */
  private advance(size: number): number {
    this.position += size
    if (this.position > this.view.byteLength) throw new EndOfData()
    return this.position - size
  }
}

/**
 * Returns the bytes after the header's last line break. The data may itself begin with a byte that looks like a line
 * feed, so the header's first line shows whether a carriage return alone is the whole line break.
 */
function findBinaryData({ bytes, position }: Scanner): Uint8Array {
  const LF = 10
  const CR = 13
  const firstLineBreak = bytes.findIndex((byte) => byte === LF || byte === CR)
  const usesLoneCr = bytes[firstLineBreak] === CR && bytes[firstLineBreak + 1] !== LF
  const endsWithCrLf = !usesLoneCr && bytes[position] === CR && bytes[position + 1] === LF
  return bytes.subarray(position + (endsWithCrLf ? 2 : 1))
}

/** Creates the source for a file's encoding. The scanner must be where `readHeader` left it. */
export function createValueSource(scanner: Scanner, encoding: PlyHeader['encoding']): ValueSource {
  if (encoding === 'ascii') return new TextSource(scanner)
  return new BinarySource(findBinaryData(scanner), encoding === 'binary_little_endian')
}
