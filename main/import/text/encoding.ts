// Decodes text from model files, which seldom say what encoding they are in.
import { isUtf8 } from 'node:buffer'
import { checkLimit, MAX_TEXT_BYTES } from '../limits'

/** Returns a Node Buffer over the same bytes, without copying them. */
export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)

/** Decodes each byte as one character, so that offsets in the text are offsets in the bytes. */
export const latin1 = (bytes: Uint8Array): string => asBuffer(bytes).toString('latin1')

/** Recognises UTF-16 by its byte-order mark, or else by the zero bytes that ASCII characters have in it. */
function detectUtf16(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | null {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le'
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be'
  const zeros = Array.from(bytes.subarray(0, 4), (byte) => (byte === 0 ? '0' : 'x')).join('')
  if (zeros === 'x0x0') return 'utf-16le'
  if (zeros === '0x0x') return 'utf-16be'
  return null
}

const CHUNK_BYTES = 16 << 20

/** Returns text in which each ASCII character is one byte: UTF-16 becomes UTF-8, and a byte-order mark is removed. */
export function toAsciiCompatible(bytes: Uint8Array): Uint8Array {
  const utf16 = detectUtf16(bytes)
  if (!utf16) {
    const hasUtf8Mark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf
    return hasUtf8Mark ? bytes.subarray(3) : bytes
  }
  // The text is converted in chunks, because a string cannot be as long as a file can.
  const decoder = new TextDecoder(utf16)
  const chunks: Buffer[] = []
  for (let offset = 0; offset < bytes.length; offset += CHUNK_BYTES) {
    chunks.push(Buffer.from(decoder.decode(bytes.subarray(offset, offset + CHUNK_BYTES), { stream: true })))
  }
  const joined = Buffer.concat(chunks)
  return new Uint8Array(joined.buffer, joined.byteOffset, joined.byteLength)
}

const STRICT_UTF8 = new TextDecoder('utf-8', { fatal: true })

/** Decodes text in a code page. Streaming avoids a shortcut in Node 20 that decodes Windows-1252 as Latin-1. */
const decodeLegacy = (bytes: Uint8Array, encoding: string): string =>
  new TextDecoder(encoding).decode(bytes, { stream: true })

/** Decodes bytes as UTF-8 if they are valid as that, and otherwise as Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  try {
    return STRICT_UTF8.decode(bytes)
  } catch (error) {
    if (!(error instanceof TypeError)) throw error
    return decodeLegacy(bytes, 'windows-1252')
  }
}

/** Patterns for the byte pairs that names really use: Shift-JIS's kana and common kanji, and GBK's GB2312 part. */
const EAST_ASIAN_ENCODINGS: [string, RegExp][] = [
  ['shift_jis', /[\x81-\x9f\xe0-\xea][\x40-\x7e\x80-\xfc]/g],
  ['gbk', /[\xa1-\xf7][\xa1-\xfe]/g],
]

/**
 * Returns the East Asian encoding that accounts for every non-ASCII byte, if there is one. In Windows-1252, two
 * accented letters, or a curly quote and a letter, look like one East Asian character. So a match is rejected if it
 * touches a Latin letter and no two such characters stand together.
 */
function detectEastAsianEncoding(bytes: Uint8Array): string | undefined {
  const text = latin1(bytes)
  return EAST_ASIAN_ENCODINGS.find(([, character]) => {
    const marked = text.replace(character, '\uffff')
    const hasStrayBytes = /[\x80-\xff]/.test(marked)
    const hasRun = marked.includes('\uffff\uffff')
    const touchesLatinLetter = /[a-z]\uffff|\uffff[a-z]/i.test(marked)
    return !hasStrayBytes && (hasRun || !touchesLatinLetter)
  })?.[0]
}

/** The scripts whose letters take two bytes in UTF-8. */
const ALPHABETS = ['Latin', 'Greek', 'Cyrillic', 'Armenian', 'Hebrew', 'Arabic', 'Syriac', 'Thaana', 'Nko'].map(
  (script) => new RegExp(`\\p{Script=${script}}`, 'u'),
)

/** Detects GBK text that is valid UTF-8 by chance, and then reads as letters of several alphabets in a row. */
const isGarbled = (text: string): boolean =>
  text.match(/[\x80-\u07ff]{2,}/g)?.some((run) => ALPHABETS.filter((letter) => letter.test(run)).length > 1) ?? false

/** Decodes a name of unknown encoding: as UTF-8, Shift-JIS or GBK if it fits one, and otherwise as Windows-1252. */
export function decodeName(bytes: Uint8Array): string {
  const encoding = isUtf8(bytes) && !isGarbled(decodeText(bytes)) ? undefined : detectEastAsianEncoding(bytes)
  return encoding ? decodeLegacy(bytes, encoding) : decodeText(bytes)
}

/** Decodes a file name in every plausible encoding, the likeliest first. The files on disk then settle which it is. */
export function nameCandidates(bytes: Uint8Array): string[] {
  const codePages = bytes.some((byte) => byte > 0x7f) ? ['windows-1252', 'shift_jis', 'gbk', 'windows-1251'] : []
  const legacyNames = codePages.map((encoding) => decodeLegacy(bytes, encoding))
  return [...new Set([decodeName(bytes), decodeText(bytes), ...legacyNames])]
}

const DECLARED_LEGACY_ENCODING =
  /^\s*<\?xml[^>]*encoding\s*=\s*["'](gb\w+|shift.jis|windows-125\d|iso-8859-\d|euc-\w+|big5)/i

/** Decodes a whole XML file. The encoding that it declares is used unless it is plainly UTF-8 or UTF-16. */
export function decodeXml(file: Uint8Array): string {
  checkLimit(file.length, MAX_TEXT_BYTES, 'bytes of XML')
  const bytes = toAsciiCompatible(file)
  const declaredEncoding = DECLARED_LEGACY_ENCODING.exec(latin1(bytes.subarray(0, 200)))?.[1]
  const text = declaredEncoding && !isUtf8(bytes) ? decodeLegacy(bytes, declaredEncoding) : decodeText(bytes)
  return text.trimStart()
}
