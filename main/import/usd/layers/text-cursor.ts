// The words, strings and numbers of a text layer, straight from its bytes.
import { UserError } from '@core/basics/errors'
import { Growable } from '@core/basics/growable'
import { asBuffer, decodeName } from '../../text/encoding'
import { printable, Scanner } from '../../text/scanner'
import type { Numbers } from './layer'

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
const IS_WORD = Uint8Array.from(
  { length: 256 },
  (_, byte) => +(byte > 127 || /[\w:.+-]/.test(String.fromCharCode(byte))),
)
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`))
const WORDS: Record<string, number> = { inf: Infinity, '-inf': -Infinity, nan: NaN, true: 1, false: 0, yes: 1, no: 0 }
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' }

export class TextCursor {
  private at = 0
  private readonly buffer: Buffer

  constructor(
    private readonly bytes: Uint8Array,
    private readonly progress: (fraction: number) => void,
  ) {
    this.buffer = asBuffer(bytes)
  }

  /** The next character that is no blank and in no comment, or '' at the end. */
  peek(): string {
    this.skip()
    return this.at < this.bytes.length ? String.fromCharCode(this.bytes[this.at]) : ''
  }

  take(character: string): boolean {
    if (this.peek() !== character) return false
    this.at++
    return true
  }

  expect(character: string): void {
    if (!this.take(character)) this.unexpected(`"${character}"`)
  }

  /** Calls `read` for each item up to a closing character. Commas may part them. */
  until(closing: string, read: () => void): void {
    while (!this.take(closing)) {
      read()
      this.take(',')
    }
  }

  word(): string {
    this.skip()
    const start = this.at
    while (IS_WORD[this.bytes[this.at]]) this.at++
    return this.at > start ? this.buffer.toString('utf8', start, this.at) : this.unexpected('a name')
  }

  takeWord(word: string): boolean {
    this.skip()
    const { bytes, at } = this
    for (let i = 0; i < word.length; i++) if (bytes[at + i] !== word.charCodeAt(i)) return false
    if (IS_WORD[bytes[at + word.length]]) return false
    this.at += word.length
    return true
  }

  isAtText(): boolean {
    return /["'@<]/.test(this.peek())
  }

  /** A string, an @asset@ or a <path>. */
  text(): string {
    if (!this.isAtText()) this.unexpected('a string')
    const { bytes } = this
    const opening = this.peek()
    const isTriple = bytes[this.at + 1] === bytes[this.at] && bytes[this.at + 2] === bytes[this.at]
    const closing = opening === '<' ? '>' : opening.repeat(isTriple ? 3 : 1)
    const start = this.at + closing.length
    const hasEscapes = /["']/.test(opening) || isTriple
    let end = start
    for (
      ;
      !(bytes[end] === closing.charCodeAt(0) && this.buffer.toString('latin1', end, end + closing.length) === closing);
      end++
    ) {
      if (end >= bytes.length) this.cutShort()
      if (hasEscapes && bytes[end] === BACKSLASH) end++
    }
    this.at = end + closing.length
    const text = decodeName(bytes.subarray(start, end))
    if (opening === '@') return text.replaceAll('\\@@@', '@@@')
    return text.replace(/\\(.)/gs, (_, letter: string) => ESCAPES[letter] ?? letter)
  }

  number(): number {
    this.skip()
    const { bytes } = this
    const start = this.at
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
    if (digits === 0 || digits > 22 || (bytes[at] > 64 && IS_WORD[bytes[at]])) return this.unusualNumber()
    this.at = at
    const size = pointAfter < 0 ? mantissa : mantissa / POWERS_OF_TEN[digits - pointAfter]
    return bytes[start] === MINUS ? -size : size
  }

  /** All the numbers in a tuple or a list, however they are nested. */
  numbers(Type: new (length: number) => Numbers): Numbers {
    const { bytes } = this
    const values = new Growable(Type)
    for (let depth = 0; ;) {
      const byte = bytes[this.at]
      if (byte === OPEN || byte === BRACKET) depth++
      else if (byte === CLOSE || byte === END_BRACKET) depth--
      else if (byte !== COMMA && byte !== SPACE) {
        if (byte > SPACE && byte !== HASH && byte !== SLASH) values.push(this.number())
        else if (!this.skip()) this.unexpected('a number')
        continue
      }
      this.at++
      if (depth === 0) break
    }
    this.progress(this.at / bytes.length)
    return values.view().slice()
  }

  /** Passes over a block in braces, whatever is in it. */
  skipBlock(): void {
    this.expect('{')
    for (let depth = 1; depth > 0;) {
      const next = this.peek() || this.cutShort()
      depth += +(next === '{') - +(next === '}')
      if (this.isAtText()) this.text()
      else this.at++
    }
  }

  fail(cause: string): never {
    return new Scanner(this.bytes).fail(cause, this.at)
  }

  private unusualNumber(): number {
    const [word = ''] = /^[\w.+-]*/.exec(this.buffer.toString('latin1', this.at, this.at + 400)) ?? []
    const isNamed = Object.hasOwn(WORDS, word.toLowerCase())
    if (!isNamed && !/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(word)) this.unexpected('a number')
    this.at += word.length
    return isNamed ? WORDS[word.toLowerCase()] : Number(word)
  }

  /** Whether there was anything to pass over. */
  private skip(): boolean {
    const { bytes } = this
    const start = this.at
    for (;;) {
      const byte = bytes[this.at]
      if (byte <= SPACE || byte === SEMICOLON) this.at++
      else if (byte === HASH || (byte === SLASH && bytes[this.at + 1] === SLASH)) {
        while (this.at < bytes.length && bytes[this.at] !== LF && bytes[this.at] !== CR) this.at++
      } else if (byte === SLASH && bytes[this.at + 1] === STAR) {
        const end = this.buffer.indexOf('*/', this.at + 2)
        this.at = end < 0 ? this.cutShort() : end + 2
      } else return this.at > start
    }
  }

  private unexpected(wanted: string): never {
    if (this.at >= this.bytes.length) this.cutShort()
    const [found] = this.buffer.toString('latin1', this.at, this.at + 20).split(/\s/)
    return this.fail(`there is "${printable(found)}" where ${wanted} should be`)
  }

  private cutShort(): never {
    throw new UserError('It is cut short: a block, a list or a string is never closed.')
  }
}
