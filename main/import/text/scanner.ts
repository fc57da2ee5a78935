import { UserError } from '@core/basics/errors'
import { asBuffer, decodeName } from './encoding'

const [LF, CR, SPACE, HASH, PLUS, COMMA, MINUS, DOT, DIGIT_0, BACKSLASH, LOWER_E] = Array.from(
  '\n\r #+,-.0\\e',
  (text) => text.charCodeAt(0),
)
const LOWER_CASE_BIT = 0x20
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`))
const PROGRESS_BYTES = 1 << 20

/**
 * Reads words and numbers straight from the bytes of a text file, making no strings on the way. It takes any line
 * ending, any control character as a blank, `#` comments and lines continued by a backslash.
 */
export class Scanner {
  position = 0
  private buffer: Buffer | undefined
  private nextProgress = PROGRESS_BYTES

  /** `bytes` come from `asciiCompatible`. */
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

  /** Moves to the next word, on this line or a later one. False at the end of the file. */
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

  /** Moves to the line's ending. */
  skipLine(): void {
    const { bytes } = this
    let at = this.position
    while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++
    this.position = at
  }

  /** Takes the next word if it is `keyword`, in either case. `keyword` is in lower case. */
  takeKeyword(keyword: string): boolean {
    const { bytes, position } = this
    for (let i = 0; i < keyword.length; i++) {
      if ((bytes[position + i] | LOWER_CASE_BIT) !== (keyword.charCodeAt(i) | LOWER_CASE_BIT)) return false
    }
    if (bytes[position + keyword.length] > SPACE) return false
    this.position += keyword.length
    return true
  }

  takeByte(byte: number): boolean {
    if (this.bytes[this.position] !== byte) return false
    this.position++
    return true
  }

  /** The next word on the line, or '' if there is none. */
  readWord(): string {
    if (!this.hasMoreOnLine()) return ''
    const start = this.position
    while (this.bytes[this.position] > SPACE) this.position++
    return this.textAt(start, this.position)
  }

  /** The rest of the line, trimmed. A `#` here is part of it, as in 3ds Max's "Material #25". */
  readRestOfLine(): Uint8Array {
    this.hasMoreOnLine()
    const start = this.position
    this.skipLine()
    let end = this.position
    while (end > start && this.bytes[end - 1] <= SPACE) end--
    return this.bytes.subarray(start, end)
  }

  /** The rest of the line as a name, less a comment that is set off by blanks. */
  readName(): string {
    return decodeName(this.readRestOfLine())
      .replace(/\s#\s.*/, '')
      .trim()
      .replace(/\s+/g, ' ')
  }

  /** The digits at the position, with their sign. NaN if there are none. */
  readInteger(): number {
    const { bytes } = this
    let at = this.position
    const negative = bytes[at] === MINUS
    if (negative || bytes[at] === PLUS) at++
    const start = at
    let value = 0
    for (let digit = bytes[at] - DIGIT_0; digit >= 0 && digit <= 9; digit = bytes[++at] - DIGIT_0)
      value = value * 10 + digit
    if (at === start) return NaN
    this.position = at
    return negative ? -value : value
  }

  /** The next number on the line, with a decimal point or comma. */
  readNumber(): number {
    if (!this.hasMoreOnLine())
      this.fail(`a number is missing${this.position >= this.bytes.length ? '; the file ends there' : ''}`)
    const { bytes } = this
    const start = this.position
    let at = start
    const negative = bytes[at] === MINUS
    if (negative || bytes[at] === PLUS) at++
    let mantissa = 0
    let digits = 0
    let pointAfter = -1
    for (; ; at++) {
      const digit = bytes[at] - DIGIT_0
      if (digit >= 0 && digit <= 9) {
        mantissa = mantissa * 10 + digit
        digits++
      } else if (pointAfter < 0 && (bytes[at] === DOT || bytes[at] === COMMA)) pointAfter = digits
      else break
    }
    let exponent = pointAfter < 0 ? 0 : pointAfter - digits
    this.position = at
    if ((bytes[at] | LOWER_CASE_BIT) === LOWER_E) {
      this.position++
      exponent += this.readInteger()
    }
    if (digits === 0 || digits > 30 || !(Math.abs(exponent) <= 22) || bytes[this.position] > SPACE) {
      return this.readUnusualNumber(start)
    }
    const size = exponent < 0 ? mantissa / POWERS_OF_TEN[-exponent] : mantissa * POWERS_OF_TEN[exponent]
    return negative ? -size : size
  }

  /** Throws an error that names the line on which `position` lies. */
  fail(cause: string, position = this.position): never {
    throw new UserError(`Line ${this.lineAt(position)}: ${cause}.`)
  }

  /** One character for each byte. */
  textAt(start: number, end: number): string {
    return (this.buffer ??= asBuffer(this.bytes)).toString('latin1', start, Math.min(end, start + 256))
  }

  lineAt(position: number): number {
    const { bytes } = this
    let line = 1
    for (let at = 0; at < position; at++) if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) line++
    return line
  }

  /** Very long, large or small numbers, the spellings of NaN and infinity, and mistakes. */
  private readUnusualNumber(start: number): number {
    this.position = start
    const word = this.readWord()
    if (/^[+-]?(nan|inf|1\.#(ind|qnan|snan|inf))/i.test(word)) return NaN
    const [, digits, comment] = /^([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?),?(#.*)?$/i.exec(word) ?? []
    if (!digits) this.fail(`"${toPrintable(word)}" is not a number`)
    if (comment) this.skipLine()
    return Number(digits.replace(',', '.'))
  }

  /** At a backslash that ends its line, moves to the last byte of the line ending. */
  private skipContinuation(): boolean {
    const { bytes } = this
    let at = this.position + 1
    while (bytes[at] <= SPACE && bytes[at] !== LF && bytes[at] !== CR) at++
    if (bytes[at] > SPACE) return false
    this.position = bytes[at] === CR && bytes[at + 1] === LF ? at + 1 : at
    return true
  }
}

/** A word from a file, made fit for a message. */
export const toPrintable = (word: string): string => word.slice(0, 40).replace(/[^ -~]/g, '?')
