// A value in a binary layer is a word of 64 bits: a type, some flags, and either the value itself or where it lies.
import { CrateBytes, damaged } from './crate-bytes'
import { compressed, DOUBLE, inline, NUMERIC, plain, single, type Numeric } from './crate-numbers'
import { isNumbers, SAME_TIME, type Arc, type ListEdit, type ListOp, type PropertySpec, type Value } from './layer'

export interface Word {
  type: number
  isArray: boolean
  isInline: boolean
  isCompressed: boolean
  payload: number
}

export function readWord(from: CrateBytes): Word {
  const low = from.uint32()
  const high = from.uint32()
  const flag = (bit: number): boolean => ((high >>> bit) & 1) === 1
  const payload = low + 2 ** 32 * (high & 0xffff)
  return { type: (high >>> 16) & 255, isArray: flag(31), isInline: flag(30), isCompressed: flag(29), payload }
}

const STRING = 10
const TOKEN = 11
const ASSET = 12
const DICTIONARY = 31
const TOKEN_LIST_OP = 32
const STRING_LIST_OP = 33
const PATH_LIST_OP = 34
const REFERENCE_LIST_OP = 35
const TOKENS = 41
const SPECIFIER = 42
const SELECTIONS = 45
const PAYLOAD = 47
const DOUBLES = 48
const TIMINGS = 49
const STRINGS = 50
const PAYLOAD_LIST_OP = 55
/** In the order of the file, each with its bit in the header. */
const LIST_PARTS: [ListEdit, number][] = [
  ['explicit', 2],
  ['add', 4],
  ['prepend', 32],
  ['append', 64],
  ['delete', 8],
  ['reorder', 16],
]
/** Shorter arrays are never compressed. */
const LEAST_COMPRESSED = 16

export interface CrateTables {
  bytes: Uint8Array
  /** The middle number of its version. */
  minor: number
  tokens: readonly string[]
  strings: readonly string[]
  paths: readonly string[]
}

export class CrateValues {
  constructor(private readonly tables: CrateTables) {}

  /** What has no use here, such as a dictionary, counts as 1 if it is there at all. */
  value(word: Word): Value {
    const { type, isArray, isInline, payload } = word
    const { tokens, strings } = this.tables
    const numeric = NUMERIC[type]
    const from = this.cursorAt(word)
    if (isArray) return this.array(word, numeric)
    if (numeric) {
      const values = isInline ? inline(payload, numeric) : plain(from, numeric, 1)
      return numeric.width > 1 ? values : values[0]
    }
    if (type === STRING) return strings[payload] ?? ''
    if (type === TOKEN || type === ASSET) return tokens[payload] ?? ''
    if (type === SPECIFIER) return payload
    if (type === TOKENS || type === STRINGS) return from.list(() => this.text(from, type === TOKENS))
    if (type === SELECTIONS) return new Map(from.list(() => [this.text(from), this.text(from)]))
    if (type === DOUBLES || type === TIMINGS)
      return plain(from, single(DOUBLE), from.int64() * (type === TIMINGS ? 2 : 1))
    return type === DICTIONARY ? 1 : null
  }

  samples(word: Word): PropertySpec['samples'] {
    const from = this.cursorAt(word)
    from.jump()
    const times = this.value(readWord(from))
    from.jump()
    const values = from.list(() => readWord(from)).map((each) => (): Value => this.value(each))
    if (!isNumbers(times) || times.length !== values.length || !times.every(Number.isFinite))
      throw damaged('time samples')
    return { times, values }
  }

  names(word: Word): ListOp<string> {
    const { type } = word
    if (type === PATH_LIST_OP) return this.listOp(word, (from) => this.tables.paths[from.uint32()] ?? '')
    return type === TOKEN_LIST_OP || type === STRING_LIST_OP
      ? this.listOp(word, (from) => this.text(from, type === TOKEN_LIST_OP))
      : {}
  }

  ids(word: Word): ListOp<number> {
    return this.listOp(word, (from) => from.int64())
  }

  arcs(word: Word): ListOp<Arc> {
    const { type } = word
    const { paths, minor } = this.tables
    const arc = (from: CrateBytes): Arc => {
      const asset = type === PATH_LIST_OP ? '' : this.text(from)
      const path = paths[from.uint32()] ?? ''
      const isTimed = type === REFERENCE_LIST_OP || (type !== PATH_LIST_OP && minor >= 8)
      const timing = isTimed ? { offset: from.double(), scale: from.double() } : SAME_TIME
      // Its custom data: for each entry a key, and the way to its word.
      if (type === REFERENCE_LIST_OP) from.list(() => (from.uint32(), from.jump(), readWord(from)))
      return { asset, path, ...timing }
    }
    if (type === PAYLOAD) return { explicit: [arc(this.cursorAt(word))].filter(({ asset, path }) => asset || path) }
    return [PATH_LIST_OP, REFERENCE_LIST_OP, PAYLOAD_LIST_OP].includes(type) ? this.listOp(word, arc) : {}
  }

  private cursorAt({ payload }: Word): CrateBytes {
    return new CrateBytes(this.tables.bytes, payload)
  }

  private text(from: CrateBytes, isToken = false): string {
    return (isToken ? this.tables.tokens : this.tables.strings)[from.uint32()] ?? ''
  }

  private array(word: Word, numeric: Numeric | undefined): Value {
    const { minor } = this.tables
    const from = this.cursorAt(word)
    if (word.payload === 0) return numeric ? new numeric.scalar.Type(0) : []
    if (minor < 5) from.uint32()
    const count = minor < 7 ? from.uint32() : from.int64()
    if (!numeric) return from.repeat(count, () => this.text(from, word.type === TOKEN))
    return word.isCompressed && count >= LEAST_COMPRESSED
      ? compressed(from, numeric, count)
      : plain(from, numeric, count)
  }

  private listOp<Item>(word: Word, read: (from: CrateBytes) => Item): ListOp<Item> {
    const from = this.cursorAt(word)
    const header = from.byte()
    const op: ListOp<Item> = header & 1 ? { explicit: [] } : {}
    for (const [edit, bit] of LIST_PARTS) if (header & bit) op[edit] = from.list(() => read(from))
    return op
  }
}
