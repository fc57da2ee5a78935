import { Growable } from '@core/basics/growable'
import { latin1, toAsciiCompatible } from '../text/encoding'
import { Scanner, toPrintable } from '../text/scanner'
import { findChild, type FbxRecord, type FbxValue } from './record'

const [LF, CR, SPACE, QUOTE, STAR, COMMA, COLON, SEMICOLON, OPEN, CLOSE] = Array.from('\n\r "*,:;{}', (text) =>
  text.charCodeAt(0),
)
const ENDS_A_WORD = new Uint8Array(256).map((_, byte) =>
  Number(byte <= SPACE || [QUOTE, COMMA, COLON, SEMICOLON, OPEN, CLOSE].includes(byte)),
)

/** Identifiers are whole numbers of up to 19 digits, which a float would round. */
const parseNumber = (word: string): number | bigint =>
  word.length > 15 && /^-?\d+$/.test(word) ? BigInt(word) : Number(word)

/** A list is written `Name: *count { a: 1,2,3 }`, and is read into one array, as the binary kind has it. */
export function parseAscii(
  file: Uint8Array,
  progress: (fraction: number) => void,
): { root: FbxRecord; version: number } {
  const bytes = toAsciiCompatible(file)
  const lines: Scanner = new Scanner(bytes)
  const root: FbxRecord = { name: '', values: [], children: [] }
  const open = [root]
  let record = root
  let list: { owner: FbxRecord; count: number; values: Growable<Float64Array> } | null = null

  function add(value: FbxValue, at: number): void {
    if (!list) record.values.push(value)
    else if (ArrayBuffer.isView(value)) lines.fail(`"${toPrintable(latin1(value as Uint8Array))}" is not a number`, at)
    else list.values.push(Number(value))
  }

  for (let at = 0; at < bytes.length; at++) {
    const start = at
    const byte = bytes[at]
    if (byte <= SPACE || byte === COMMA) continue
    if (byte === SEMICOLON) {
      while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++
    } else if (byte === QUOTE) {
      at = bytes.indexOf(QUOTE, at + 1)
      if (at < 0) lines.fail('the file ends inside a quotation', start)
      add(bytes.subarray(start + 1, at), start)
    } else if (byte === OPEN) {
      open.push(record)
    } else if (byte === CLOSE) {
      if (open.length === 1) lines.fail('a "}" closes nothing', at)
      if (list && list.values.length < list.count)
        lines.fail(`a list declares ${list.count} values, but has ${list.values.length}`, at)
      if (list) list.owner.values = [list.values.view()]
      list = null
      open.pop()
      progress(at / bytes.length)
    } else {
      while (at + 1 < bytes.length && !ENDS_A_WORD[bytes[at + 1]]) at++
      const word = lines.textAt(start, at + 1)
      if (bytes[at + 1] === COLON) {
        at++
        if (!list) open[open.length - 1].children.push((record = { name: word, values: [], children: [] }))
      } else if (byte === STAR)
        list = { owner: record, count: Number(word.slice(1)), values: new Growable(Float64Array) }
      else
        add(
          /^[-+.\d]/.test(word) || /^(nan|inf)/i.test(word) ? parseNumber(word) : bytes.subarray(start, at + 1),
          start,
        )
    }
  }
  if (open.length > 1)
    lines.fail(`the file ends inside "${toPrintable(open[open.length - 1].name)}", so it is cut short`, bytes.length)
  return { root, version: Number(findChild(findChild(root, 'FBXHeaderExtension'), 'FBXVersion')?.values[0] ?? 7400) }
}
