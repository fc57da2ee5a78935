// The tokeniser of a text layer. It reads words, strings and numbers straight from the bytes, without decoding the
// file.
import { UserError } from '@core/basics/errors'
import { Growable } from '@core/basics/growable'
import { asBuffer, decodeName } from '../../text/encoding'
import { Scanner, toPrintable } from '../../text/scanner'
import type { NumberArray } from './layer'

const toBytes = (characters: string): number[] => Array.from(characters, (character) => character.charCodeAt(0))
const [LF, CR, SPACE, SEMICOLON, COMMA] = toBytes('\n\r ;,')
const [HASH, SLASH, STAR, BACKSLASH] = toBytes('#/*\\')
const [OPEN_PAREN, CLOSE_PAREN, OPEN_BRACKET, CLOSE_BRACKET] = toBytes('()[]')
const [PLUS, MINUS, DOT, DIGIT_0, LETTER_A] = toBytes('+-.0A')

/** Holds 1 for each byte that may be part of a word. Bytes above 127 belong to characters outside ASCII. */
const IS_WORD_BYTE = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte > 127 || /[\w:.+-]/.test(String.fromCharCode(byte))),
)
/** The fast path divides by a power of ten, and 1e22 is the largest that a double holds exactly. */
const MAX_FAST_DIGITS = 22
const POWERS_OF_TEN = Array.from({ length: MAX_FAST_DIGITS + 1 }, (_, exponent) => Number(`1e${exponent}`))
/** The largest double, with all its digits written out, fits in this many characters. */
const MAX_NUMBER_CHARACTERS = 400
const MAX_QUOTED_CHARACTERS = 20
const NAMED_NUMBERS = new Map(
  Object.entries({ inf: Infinity, '-inf': -Infinity, nan: NaN, true: 1, false: 0, yes: 1, no: 0 }),
)
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' }

/**
 * A position in a text layer. Blanks and comments before a token are skipped. The `take` methods consume a token if it
 * is there and say whether it was; the `read` methods throw a `UserError` if the token is not there.
 */
export class TextCursor {
  private position = 0
  private readonly buffer: Buffer

  constructor(
    private readonly bytes: Uint8Array,
    private readonly progress: (fraction: number) => void,
  ) {
    this.buffer = asBuffer(bytes)
  }

  /** Returns the first character of the next token without consuming it, or '' at the end of the file. */
  peek(): string {
    this.skipBlanks()
    return this.position < this.bytes.length ? String.fromCharCode(this.bytes[this.position]) : ''
  }

  take(character: string): boolean {
    if (this.peek() !== character) return false
    this.position++
    return true
  }

  expect(character: string): void {
    if (!this.take(character)) this.failUnexpected(`"${character}"`)
  }

  /** Calls `readItem` for each item up to a closing character, and consumes that. Commas between items are optional. */
  readItemsUntil(closing: string, readItem: () => void): void {
    while (!this.take(closing)) {
      readItem()
      this.take(',')
    }
  }

  readWord(): string {
    this.skipBlanks()
    const start = this.position
    while (IS_WORD_BYTE[this.bytes[this.position]]) this.position++
    return this.position > start ? this.buffer.toString('utf8', start, this.position) : this.failUnexpected('a name')
  }

  takeWord(word: string): boolean {
    this.skipBlanks()
    const { bytes, position } = this
    for (let i = 0; i < word.length; i++) if (bytes[position + i] !== word.charCodeAt(i)) return false
    if (IS_WORD_BYTE[bytes[position + word.length]]) return false
    this.position += word.length
    return true
  }

  /** Whether the next token is one that `readString` reads. */
  isAtString(): boolean {
    return /["'@<]/.test(this.peek())
  }

  /** Reads a quoted string, an @asset path@ or a <prim path>. Quotes and @ signs may also come in threes. */
  readString(): string {
    if (!this.isAtString()) this.failUnexpected('a string')
    const { bytes, buffer, position } = this
    const opening = this.peek()
    const isTriple = bytes[position + 1] === bytes[position] && bytes[position + 2] === bytes[position]
    const closing = opening === '<' ? '>' : opening.repeat(isTriple ? 3 : 1)
    const hasEscapes = /["']/.test(opening) || isTriple
    const start = position + closing.length
    let end = start
    while (bytes[end] !== closing.charCodeAt(0) || buffer.toString('latin1', end, end + closing.length) !== closing) {
      if (end >= bytes.length) this.failCutShort()
      end += hasEscapes && bytes[end] === BACKSLASH ? 2 : 1
    }
    this.position = end + closing.length
    const text = decodeName(bytes.subarray(start, end))
    if (opening === '@') return text.replaceAll('\\@@@', '@@@')
    return text.replace(/\\(.)/gs, (_, letter: string) => ESCAPES[letter] ?? letter)
  }

  /** Reads a number. A plain decimal, which is most of a large layer, is summed digit by digit without a string. */
  readNumber(): number {
    this.skipBlanks()
    const { bytes } = this
    const start = this.position
    let end = bytes[start] === MINUS || bytes[start] === PLUS ? start + 1 : start
    let mantissa = 0
    let digitCount = 0
    let digitsBeforePoint = -1
    for (; ; end++) {
      const digit = bytes[end] - DIGIT_0
      if (digit >= 0 && digit <= 9) {
        mantissa = mantissa * 10 + digit
        digitCount++
      } else if (digitsBeforePoint < 0 && bytes[end] === DOT) {
        digitsBeforePoint = digitCount
      } else {
        break
      }
    }
    // A letter may start an exponent. The colon after a sample's time is a word byte too, but it ends the number.
    const isFollowedByLetter = bytes[end] >= LETTER_A && IS_WORD_BYTE[bytes[end]]
    if (digitCount === 0 || digitCount > MAX_FAST_DIGITS || isFollowedByLetter) return this.readNumberSlowly()
    this.position = end
    const magnitude = digitsBeforePoint < 0 ? mantissa : mantissa / POWERS_OF_TEN[digitCount - digitsBeforePoint]
    return bytes[start] === MINUS ? -magnitude : magnitude
  }

  /** Reads a tuple or a list, however deeply nested, into a flat array. The cursor must be at its opening bracket. */
  readNumbers(ArrayType: new (length: number) => NumberArray): NumberArray {
    const { bytes } = this
    const values = new Growable(ArrayType)
    let depth = 0
    for (;;) {
      const byte = bytes[this.position]
      if (byte === OPEN_PAREN || byte === OPEN_BRACKET) depth++
      else if (byte === CLOSE_PAREN || byte === CLOSE_BRACKET) depth--
      else if (byte !== COMMA && byte !== SPACE) {
        if (byte > SPACE && byte !== HASH && byte !== SLASH) values.push(this.readNumber())
        else if (!this.skipBlanks()) this.failUnexpected('a number')
        continue
      }
      this.position++
      if (depth === 0) break
    }
    this.progress(this.position / bytes.length)
    return values.view().slice()
  }

  /** Skips a block in braces, whatever is in it. */
  skipBlock(): void {
    this.expect('{')
    let depth = 1
    while (depth > 0) {
      const next = this.peek()
      if (!next) this.failCutShort()
      if (next === '{') depth++
      if (next === '}') depth--
      if (this.isAtString()) this.readString()
      else this.position++
    }
  }

  /** Throws a `UserError` that gives the line of the cursor and then `cause`. */
  fail(cause: string): never {
    return new Scanner(this.bytes).fail(cause, this.position)
  }

  /** Reads a number that has an exponent or very many digits, or a word such as `inf` or `true`. */
  private readNumberSlowly(): number {
    const [word = ''] = /^[\w.+-]*/.exec(this.textAhead(MAX_NUMBER_CHARACTERS)) ?? []
    const named = NAMED_NUMBERS.get(word.toLowerCase())
    if (named === undefined && !/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(word)) this.failUnexpected('a number')
    this.position += word.length
    return named ?? Number(word)
  }

  /** Skips white space, semicolons and comments. Returns whether there were any. */
  private skipBlanks(): boolean {
    const { bytes } = this
    const start = this.position
    for (;;) {
      const byte = bytes[this.position]
      if (byte <= SPACE || byte === SEMICOLON) {
        this.position++
      } else if (byte === HASH || (byte === SLASH && bytes[this.position + 1] === SLASH)) {
        while (this.position < bytes.length && bytes[this.position] !== LF && bytes[this.position] !== CR) {
          this.position++
        }
      } else if (byte === SLASH && bytes[this.position + 1] === STAR) {
        const end = this.buffer.indexOf('*/', this.position + 2)
        if (end < 0) this.failCutShort()
        this.position = end + 2
      } else {
        return this.position > start
      }
    }
  }

  private textAhead(length: number): string {
    return this.buffer.toString('latin1', this.position, this.position + length)
  }

  private failUnexpected(expected: string): never {
    if (this.position >= this.bytes.length) this.failCutShort()
    const [found] = this.textAhead(MAX_QUOTED_CHARACTERS).split(/\s/)
    return this.fail(`there is "${toPrintable(found)}" where ${expected} should be`)
  }

  private failCutShort(): never {
    throw new UserError('It is cut short: a block, a list or a string is never closed.')
  }
}
