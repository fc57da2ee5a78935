// Parses ASCII FBX into node records. A record is written `Name: value, value { children }`, and a comment starts with
// a semicolon. An array is written `Name: *count { a: 1,2,3 }`, and becomes one array value, as in a binary file.
import { Growable } from '@core/basics/growable'
import { latin1, toAsciiCompatible } from '../text/encoding'
import { Scanner, toPrintable } from '../text/scanner'
import { findChild, type FbxRecord, type FbxValue, type RecordTree } from './record'

const [LF, CR, SPACE, QUOTE, STAR, COMMA, COLON, SEMICOLON, OPEN_BRACE, CLOSE_BRACE] = Array.from(
  '\n\r "*,:;{}',
  (character) => character.charCodeAt(0),
)
/** Holds 1 for each byte that cannot be part of a word. */
const ENDS_A_WORD = new Uint8Array(256).map((_, byte) =>
  Number(byte <= SPACE || [QUOTE, COMMA, COLON, SEMICOLON, OPEN_BRACE, CLOSE_BRACE].includes(byte)),
)
const NUMBER_START = /^([-+.\d]|nan|inf)/i
/** A double holds every whole number of this many digits. */
const MAX_EXACT_DIGITS = 15
/** A file without a header is taken to be of this version. */
const DEFAULT_VERSION = 7400

/** The array whose values are being read. */
interface OpenArray {
  record: FbxRecord
  declaredCount: number
  values: Growable<Float64Array>
}

/** Parses a number. Ids are whole numbers of up to 19 digits, which a double would round, so they become bigints. */
const parseNumber = (word: string): number | bigint =>
  word.length > MAX_EXACT_DIGITS && /^-?\d+$/.test(word) ? BigInt(word) : Number(word)

/** Throws a `UserError` that gives the line, if the file is damaged. */
export function parseAscii(file: Uint8Array, progress: (fraction: number) => void): RecordTree {
  const bytes = toAsciiCompatible(file)
  const scanner: Scanner = new Scanner(bytes)
  const root: FbxRecord = { name: '', values: [], children: [] }
  /** The records whose braces are open, the innermost last. */
  const openRecords = [root]
  /** The record whose name was read last, to which the following values belong. */
  let currentRecord = root
  let array: OpenArray | null = null

  function startRecord(name: string): void {
    currentRecord = { name, values: [], children: [] }
    openRecords[openRecords.length - 1].children.push(currentRecord)
  }

  function addValue(value: FbxValue, position: number): void {
    if (!array) currentRecord.values.push(value)
    else if (value instanceof Uint8Array) scanner.fail(`"${toPrintable(latin1(value))}" is not a number`, position)
    else array.values.push(Number(value))
  }

  function closeBrace(position: number): void {
    if (openRecords.length === 1) scanner.fail('a "}" closes nothing', position)
    openRecords.pop()
    if (!array) return
    const { record, declaredCount, values } = array
    if (values.length < declaredCount) {
      scanner.fail(`a list declares ${declaredCount} values, but has ${values.length}`, position)
    }
    record.values = [values.view()]
    array = null
  }

  // Each round reads one token, and leaves `position` on the token's last byte.
  for (let position = 0; position < bytes.length; position++) {
    const start = position
    const byte = bytes[position]
    if (byte <= SPACE || byte === COMMA) continue
    if (byte === SEMICOLON) {
      while (position < bytes.length && bytes[position] !== LF && bytes[position] !== CR) position++
    } else if (byte === QUOTE) {
      position = bytes.indexOf(QUOTE, start + 1)
      if (position < 0) scanner.fail('the file ends inside a quotation', start)
      addValue(bytes.subarray(start + 1, position), start)
    } else if (byte === OPEN_BRACE) {
      openRecords.push(currentRecord)
    } else if (byte === CLOSE_BRACE) {
      closeBrace(position)
      progress(position / bytes.length)
    } else {
      while (position + 1 < bytes.length && !ENDS_A_WORD[bytes[position + 1]]) position++
      const word = scanner.textAt(start, position + 1)
      if (bytes[position + 1] === COLON) {
        position++
        // The "a:" before the values of an array starts no record.
        if (!array) startRecord(word)
      } else if (byte === STAR) {
        array = { record: currentRecord, declaredCount: Number(word.slice(1)), values: new Growable(Float64Array) }
      } else {
        addValue(NUMBER_START.test(word) ? parseNumber(word) : bytes.subarray(start, position + 1), start)
      }
    }
  }
  if (openRecords.length > 1) {
    const { name } = openRecords[openRecords.length - 1]
    scanner.fail(`the file ends inside "${toPrintable(name)}", so it is cut short`, bytes.length)
  }
  const version = findChild(findChild(root, 'FBXHeaderExtension'), 'FBXVersion')?.values[0]
  return { root, version: Number(version ?? DEFAULT_VERSION) }
}
