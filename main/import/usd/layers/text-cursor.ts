// The words, strings and numbers of a text layer, straight from its bytes.
import { UserError } from '@core/basics/errors'
import { Growable } from '@core/basics/growable'
import { asBuffer, decodeName } from '../../text/encoding'
import { Scanner, toPrintable } from '../../text/scanner'
import type { NumberArray } from './layer'

const [
  LF,
  CR,
  SPACE,
  HASH,
  OPEN,
  CLOSE,
  STAR,
  PLUS,
  COMMA,
  MINUS,
  DOT,
  SLASH,
  DIGIT_0,
  SEMICOLON,
  BRACKET,
  BACKSLASH,
  END_BRACKET,
] = Array.from('\n\r #()*+,-./0;[\\]', (text) => text.charCodeAt(0))
const IS_WORD_BYTE = Uint8Array.from(
  { length: 256 },
  (_, byte) => +(byte > 127 || /[\w:.+-]/.test(String.fromCharCode(byte))),
)
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`))
const NAMED_NUMBERS: Record<string, number> = {
  inf: Infinity,
  '-inf': -Infinity,
  nan: NaN,
  true: 1,
  false: 0,
  yes: 1,
  no: 0,
}
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' }

export class TextCursor {
  private position = 0
  private readonly buffer: Buffer

  constructor(
    private readonly bytes: Uint8Array,
    private readonly progress: (fraction: number) => void,
  ) {
    this.buffer = asBuffer(bytes)
  }

  /** The next character that is no blank and in no comment, or '' at the end. */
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

  /** Calls `read` for each item up to a closing character. Commas may part them. */
  readItemsUntil(closing: string, read: () => void): void {
    while (!this.take(closing)) {
      read()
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
    const { bytes, position: at } = this
    for (let i = 0; i < word.length; i++) if (bytes[at + i] !== word.charCodeAt(i)) return false
    if (IS_WORD_BYTE[bytes[at + word.length]]) return false
    this.position += word.length
    return true
  }

  isAtString(): boolean {
    return /["'@<]/.test(this.peek())
  }

  /** A string, an @asset@ or a <path>. */
  readString(): string {
    if (!this.isAtString()) this.failUnexpected('a string')
    const { bytes } = this
    const opening = this.peek()
    const isTriple =
      bytes[this.position + 1] === bytes[this.position] && bytes[this.position + 2] === bytes[this.position]
    const closing = opening === '<' ? '>' : opening.repeat(isTriple ? 3 : 1)
    const start = this.position + closing.length
    const hasEscapes = /["']/.test(opening) || isTriple
    let end = start
    for (
      ;
      !(bytes[end] === closing.charCodeAt(0) && this.buffer.toString('latin1', end, end + closing.length) === closing);
      end++
    ) {
      if (end >= bytes.length) this.failCutShort()
      if (hasEscapes && bytes[end] === BACKSLASH) end++
    }
    this.position = end + closing.length
    const text = decodeName(bytes.subarray(start, end))
    if (opening === '@') return text.replaceAll('\\@@@', '@@@')
    return text.replace(/\\(.)/gs, (_, letter: string) => ESCAPES[letter] ?? letter)
  }

  readNumber(): number {
    this.skipBlanks()
    const { bytes } = this
    const start = this.position
    let at = start + +(bytes[start] === MINUS || bytes[start] === PLUS)
    let mantissa = 0
    let digits = 0
    let pointAfter = -1
    for (; ; at++) {
      const digit = bytes[at] - DIGIT_0
      if (digit >= 0 && digit <= 9) {
        mantissa = mantissa * 10 + digit
        digits++
      } else if (pointAfter < 0 && bytes[at] === DOT) pointAfter = digits
      else break
    }
    // Exponents and the like. A time's colon is no part of it.
    if (digits === 0 || digits > 22 || (bytes[at] > 64 && IS_WORD_BYTE[bytes[at]])) return this.readNumberSlowly()
    this.position = at
    const size = pointAfter < 0 ? mantissa : mantissa / POWERS_OF_TEN[digits - pointAfter]
    return bytes[start] === MINUS ? -size : size
  }

  /** All the numbers in a tuple or a list, however they are nested. */
  readNumbers(Type: new (length: number) => NumberArray): NumberArray {
    const { bytes } = this
    const values = new Growable(Type)
    for (let depth = 0; ;) {
      const byte = bytes[this.position]
      if (byte === OPEN || byte === BRACKET) depth++
      else if (byte === CLOSE || byte === END_BRACKET) depth--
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

  /** Passes over a block in braces, whatever is in it. */
  skipBlock(): void {
    this.expect('{')
    for (let depth = 1; depth > 0;) {
      const next = this.peek() || this.failCutShort()
      depth += +(next === '{') - +(next === '}')
      if (this.isAtString()) this.readString()
      else this.position++
    }
  }

  fail(cause: string): never {
    return new Scanner(this.bytes).fail(cause, this.position)
  }

  private readNumberSlowly(): number {
    const [word = ''] = /^[\w.+-]*/.exec(this.buffer.toString('latin1', this.position, this.position + 400)) ?? []
    const isNamed = Object.hasOwn(NAMED_NUMBERS, word.toLowerCase())
    if (!isNamed && !/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(word)) this.failUnexpected('a number')
    this.position += word.length
    return isNamed ? NAMED_NUMBERS[word.toLowerCase()] : Number(word)
  }

  /** Whether there was anything to pass over. */
  private skipBlanks(): boolean {
    const { bytes } = this
    const start = this.position
    for (;;) {
      const byte = bytes[this.position]
      if (byte <= SPACE || byte === SEMICOLON) this.position++
      else if (byte === HASH || (byte === SLASH && bytes[this.position + 1] === SLASH)) {
        while (this.position < bytes.length && bytes[this.position] !== LF && bytes[this.position] !== CR)
          this.position++
      } else if (byte === SLASH && bytes[this.position + 1] === STAR) {
        const end = this.buffer.indexOf('*/', this.position + 2)
        this.position = end < 0 ? this.failCutShort() : end + 2
      } else return this.position > start
    }
  }

  private failUnexpected(wanted: string): never {
    if (this.position >= this.bytes.length) this.failCutShort()
    const [found] = this.buffer.toString('latin1', this.position, this.position + 20).split(/\s/)
    return this.fail(`there is "${toPrintable(found)}" where ${wanted} should be`)
  }

  private failCutShort(): never {
    throw new UserError('It is cut short: a block, a list or a string is never closed.')
  }
}
