import { UserError } from '@core/basics/errors'
import { asBuffer, decodeName } from './encoding'

const LF = 0x0a
const CR = 0x0d
const SPACE = 0x20
const HASH = 0x23
const PLUS = 0x2b
const COMMA = 0x2c
const MINUS = 0x2d
const DOT = 0x2e
const DIGIT_0 = 0x30
const BACKSLASH = 0x5c
const LOWER_E = 0x65
/** Setting this bit turns an ASCII letter into lower case. */
const LOWER_CASE_BIT = 0x20
/** 10²² is the largest power of ten that a float64 holds exactly. */
const MAX_FAST_EXPONENT = 22
const MAX_FAST_DIGITS = 30
const POWERS_OF_TEN = Array.from({ length: MAX_FAST_EXPONENT + 1 }, (_, exponent) => Number(`1e${exponent}`))
const MAX_WORD_BYTES = 256
/** Progress is reported each time this many bytes have been read. */
const PROGRESS_BYTES = 1 << 20

/**
 * Reads words and numbers straight from the bytes of a text file, making no strings on the way. It accepts any line
 * ending, `#` comments and lines continued by a backslash, and treats any other control character as a blank.
 */
export class Scanner {
  /** The offset of the next byte to read. */
  position = 0
  private buffer: Buffer | undefined
  private nextProgress = PROGRESS_BYTES

  /** `bytes` must be ASCII-compatible, as `toAsciiCompatible` returns them. */
  constructor(
    readonly bytes: Uint8Array,
    private readonly progress?: (fraction: number) => void,
  ) {}

  /** Skips blanks, and tells whether the line has more on it than a comment. */
  hasMoreOnLine(): boolean {
    const { bytes } = this
    for (; this.position < bytes.length; this.position++) {
      const byte = bytes[this.position]
      if (byte === LF || byte === CR || byte === HASH) return false
      if (byte > SPACE && !(byte === BACKSLASH && this.skipContinuation())) return true
    }
    return false
  }

  /** Moves to the next word, on this line or a later one. Returns false at the end of the file. */
  seekWord(): boolean {
    while (!this.hasMoreOnLine()) {
      if (this.position >= this.bytes.length) return false
      this.skipLine()
      this.position++
    }
    if (this.position >= this.nextProgress) {
      this.nextProgress = this.position + PROGRESS_BYTES
      this.progress?.(this.position / this.bytes.length)
    }
    return true
  }

  /** Moves to the end of the line, and stops before the line break. */
  skipLine(): void {
    const { bytes } = this
    let offset = this.position
    while (offset < bytes.length && bytes[offset] !== LF && bytes[offset] !== CR) offset++
    this.position = offset
  }

  /** Consumes the word at the position if it is `keyword`, in either case. `keyword` must be in lower case. */
  takeKeyword(keyword: string): boolean {
    const { bytes, position } = this
    for (let i = 0; i < keyword.length; i++) {
      if ((bytes[position + i] | LOWER_CASE_BIT) !== (keyword.charCodeAt(i) | LOWER_CASE_BIT)) return false
    }
    if (bytes[position + keyword.length] > SPACE) return false
    this.position += keyword.length
    return true
  }

  /** Consumes the byte at the position if it equals `byte`. */
  takeByte(byte: number): boolean {
    if (this.bytes[this.position] !== byte) return false
    this.position++
    return true
  }

  /** Reads the next word on the line, or returns '' if there is none. */
  readWord(): string {
    if (!this.hasMoreOnLine()) return ''
    const start = this.position
    while (this.bytes[this.position] > SPACE) this.position++
    return this.textAt(start, this.position)
  }

  /** Reads the rest of the line, trimmed. A `#` within it is kept, as in 3ds Max's "Material #25". */
  readRestOfLine(): Uint8Array {
    this.hasMoreOnLine()
    const start = this.position
    this.skipLine()
    let end = this.position
    while (end > start && this.bytes[end - 1] <= SPACE) end--
    return this.bytes.subarray(start, end)
  }

  /** Reads the rest of the line as a name. A comment is dropped only if its `#` has blanks on both sides. */
  readName(): string {
    return decodeName(this.readRestOfLine())
      .replace(/\s#\s.*/, '')
      .trim()
      .replace(/\s+/g, ' ')
  }

  /** Reads the signed integer at the position, without skipping blanks. Returns NaN if there are no digits. */
  readInteger(): number {
    const { bytes } = this
    let offset = this.position
    const isNegative = bytes[offset] === MINUS
    if (isNegative || bytes[offset] === PLUS) offset++
    const start = offset
    let value = 0
    for (; ; offset++) {
      const digit = bytes[offset] - DIGIT_0
      if (!(digit >= 0 && digit <= 9)) break
      value = value * 10 + digit
    }
    if (offset === start) return NaN
    this.position = offset
    return isNegative ? -value : value
  }

  /**
   * Reads the next number on the line, which may have a decimal point or comma. Throws if there is none. The digits are
   * summed as an integer and then scaled by an exact power of ten. Anything else goes to `readUnusualNumber`.
   */
  readNumber(): number {
    if (!this.hasMoreOnLine()) {
      const isAtEnd = this.position >= this.bytes.length
      this.fail(isAtEnd ? 'a number is missing; the file ends there' : 'a number is missing')
    }
    const { bytes } = this
    const start = this.position
    let offset = start
    const isNegative = bytes[offset] === MINUS
    if (isNegative || bytes[offset] === PLUS) offset++
    let mantissa = 0
    let digits = 0
    let digitsBeforePoint = -1
    for (; ; offset++) {
      const digit = bytes[offset] - DIGIT_0
      if (digit >= 0 && digit <= 9) {
        mantissa = mantissa * 10 + digit
        digits++
      } else if (digitsBeforePoint < 0 && (bytes[offset] === DOT || bytes[offset] === COMMA)) digitsBeforePoint = digits
      else break
    }
    let exponent = digitsBeforePoint < 0 ? 0 : digitsBeforePoint - digits
    this.position = offset
    if ((bytes[offset] | LOWER_CASE_BIT) === LOWER_E) {
      this.position++
      exponent += this.readInteger()
    }
    const isInFastRange = digits > 0 && digits <= MAX_FAST_DIGITS && Math.abs(exponent) <= MAX_FAST_EXPONENT
    if (!isInFastRange || bytes[this.position] > SPACE) return this.readUnusualNumber(start)
    const magnitude = exponent < 0 ? mantissa / POWERS_OF_TEN[-exponent] : mantissa * POWERS_OF_TEN[exponent]
    return isNegative ? -magnitude : magnitude
  }

  /** Throws an error that names the line on which `position` lies. */
  fail(cause: string, position = this.position): never {
    throw new UserError(`Line ${this.lineAt(position)}: ${cause}.`)
  }

  /** Returns a range of the bytes as Latin-1 text, cut off at MAX_WORD_BYTES. */
  textAt(start: number, end: number): string {
    this.buffer ??= asBuffer(this.bytes)
    return this.buffer.toString('latin1', start, Math.min(end, start + MAX_WORD_BYTES))
  }

  /** Returns the line number, from 1, of a byte offset. It counts from the file's start, so it is only for messages. */
  lineAt(position: number): number {
    const { bytes } = this
    let line = 1
    for (let offset = 0; offset < position; offset++) {
      if (bytes[offset] === LF || (bytes[offset] === CR && bytes[offset + 1] !== LF)) line++
    }
    return line
  }

  /** Reads a very long, large or small number, or throws for a mistake. Any spelling of NaN or infinity gives NaN. */
  private readUnusualNumber(start: number): number {
    this.position = start
    const word = this.readWord()
    if (/^[+-]?(nan|inf|1\.#(ind|qnan|snan|inf))/i.test(word)) return NaN
    const [, digits, comment] = /^([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?),?(#.*)?$/i.exec(word) ?? []
    if (!digits) this.fail(`"${toPrintable(word)}" is not a number`)
    if (comment) this.skipLine()
    return Number(digits.replace(',', '.'))
  }

  /** If the backslash at the position ends its line, moves to the last byte of the line break and returns true. */
  private skipContinuation(): boolean {
    const { bytes } = this
    let offset = this.position + 1
    while (bytes[offset] <= SPACE && bytes[offset] !== LF && bytes[offset] !== CR) offset++
    if (bytes[offset] > SPACE) return false
    this.position = bytes[offset] === CR && bytes[offset + 1] === LF ? offset + 1 : offset
    return true
  }
}

/** Makes a word from a file fit for a message: at most 40 characters, all of them printable ASCII. */
export const toPrintable = (word: string): string => word.slice(0, 40).replace(/[^ -~]/g, '?')
