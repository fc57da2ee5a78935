import { isUtf8 } from 'node:buffer'
import { checkLimit, MAX_TEXT_BYTES } from '../limits'

export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)

/** One character for each byte. */
export const latin1 = (bytes: Uint8Array): string => asBuffer(bytes).toString('latin1')

/** By the byte-order mark, or else by the zero bytes that ASCII characters have in UTF-16. */
function detectUtf16(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | null {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le'
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be'
  const zeros = Array.from(bytes.subarray(0, 4), (byte) => (byte === 0 ? '0' : 'x')).join('')
  return zeros === 'x0x0' ? 'utf-16le' : zeros === '0x0x' ? 'utf-16be' : null
}

const CONVERT_BYTES = 16 << 20

/** Text as bytes in which ASCII is itself: UTF-16 becomes UTF-8, and a byte-order mark goes. */
export function toAsciiCompatible(bytes: Uint8Array): Uint8Array {
  const kind = detectUtf16(bytes)
  if (!kind) return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes
  // In pieces, because a string cannot be as long as a file can.
  const decoder = new TextDecoder(kind)
  const pieces: Buffer[] = []
  for (let at = 0; at < bytes.length; at += CONVERT_BYTES) {
    pieces.push(Buffer.from(decoder.decode(bytes.subarray(at, at + CONVERT_BYTES), { stream: true })))
  }
  const joined = Buffer.concat(pieces)
  return new Uint8Array(joined.buffer, joined.byteOffset, joined.byteLength)
}

const STRICT_UTF8 = new TextDecoder('utf-8', { fatal: true })

/** Streaming avoids a shortcut in Node 20 that decodes Windows-1252 as Latin-1. */
const decodeLegacy = (bytes: Uint8Array, label: string): string =>
  new TextDecoder(label).decode(bytes, { stream: true })

/** UTF-8 where the bytes are valid as that, and Windows-1252 otherwise. */
export function decodeText(bytes: Uint8Array): string {
  try {
    return STRICT_UTF8.decode(bytes)
  } catch (error) {
    if (!(error instanceof TypeError)) throw error
    return decodeLegacy(bytes, 'windows-1252')
  }
}

/** The characters that names really use: Shift-JIS's kana and common kanji, and the GB2312 part of GBK. */
const EAST_ASIAN_ENCODINGS: [string, RegExp][] = [
  ['shift_jis', /[\x81-\x9f\xe0-\xea][\x40-\x7e\x80-\xfc]/g],
  ['gbk', /[\xa1-\xf7][\xa1-\xfe]/g],
]

/** Two accented letters, or a curly quote and a letter, look like one East Asian character, but stand inside a word. */
function detectEastAsianEncoding(bytes: Uint8Array): string | undefined {
  const text = latin1(bytes)
  return EAST_ASIAN_ENCODINGS.find(([, character]) => {
    const marked = text.replace(character, '\uffff')
    return !/[\x80-\xff]/.test(marked) && (marked.includes('\uffff\uffff') || !/[a-z]\uffff|\uffff[a-z]/i.test(marked))
  })?.[0]
}

const ALPHABETS = ['Latin', 'Greek', 'Cyrillic', 'Armenian', 'Hebrew', 'Arabic', 'Syriac', 'Thaana', 'Nko'].map(
  (script) => new RegExp(`\\p{Script=${script}}`, 'u'),
)

/** Some GBK characters are valid UTF-8 by chance. They then read as letters of several alphabets in a row. */
const isGarbled = (text: string): boolean =>
  text.match(/[\x80-\u07ff]{2,}/g)?.some((run) => ALPHABETS.filter((letter) => letter.test(run)).length > 1) ?? false

/** A name that does not say its code page: UTF-8, Shift-JIS or GBK where it fits one, and otherwise Windows-1252. */
export function decodeName(bytes: Uint8Array): string {
  const label = isUtf8(bytes) && !isGarbled(decodeText(bytes)) ? undefined : detectEastAsianEncoding(bytes)
  return label ? decodeLegacy(bytes, label) : decodeText(bytes)
}

/** What a file name may mean, the likeliest first. The files on disk then settle which code page it was in. */
export function nameCandidates(bytes: Uint8Array): string[] {
  const legacy = bytes.some((byte) => byte > 0x7f) ? ['windows-1252', 'shift_jis', 'gbk', 'windows-1251'] : []
  return [...new Set([decodeName(bytes), decodeText(bytes), ...legacy.map((label) => decodeLegacy(bytes, label))])]
}

/** A whole XML file, in the encoding that it declares unless it is plainly UTF-8 or UTF-16. */
export function decodeXml(file: Uint8Array): string {
  checkLimit(file.length, MAX_TEXT_BYTES, 'bytes of XML')
  const bytes = toAsciiCompatible(file)
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["'](gb\w+|shift.jis|windows-125\d|iso-8859-\d|euc-\w+|big5)/i.exec(
    latin1(bytes.subarray(0, 200)),
  )?.[1]
  return (declared && !isUtf8(bytes) ? decodeLegacy(bytes, declared) : decodeText(bytes)).trimStart()
}
