// A value in a binary layer is a word of 64 bits: a type, some flags, and either the value itself or where it lies.
import { CrateCursor, createDamageError } from './crate-cursor'
import {
  decodeInlinedNumbers,
  DOUBLE,
  NUMERIC_TYPES,
  readCompressedNumbers,
  readUncompressedNumbers,
  singleScalar,
  type NumericType,
} from './crate-numbers'
import {
  IDENTITY_OFFSET,
  isNumberArray,
  type CompositionArc,
  type ListEdit,
  type ListOp,
  type PropertySpec,
  type UsdValue,
} from './layer'

export interface ValueRep {
  type: number
  isArray: boolean
  isInline: boolean
  isCompressed: boolean
  payload: number
}

export function readValueRep(from: CrateCursor): ValueRep {
  const low = from.readUint32()
  const high = from.readUint32()
  const flag = (bit: number): boolean => ((high >>> bit) & 1) === 1
  const payload = low + 2 ** 32 * (high & 0xffff)
  return { type: (high >>> 16) & 255, isArray: flag(31), isInline: flag(30), isCompressed: flag(29), payload }
}

const STRING = 10
const TOKEN = 11
const ASSET_PATH = 12
const DICTIONARY = 31
const TOKEN_LIST_OP = 32
const STRING_LIST_OP = 33
const PATH_LIST_OP = 34
const REFERENCE_LIST_OP = 35
const TOKEN_VECTOR = 41
const SPECIFIER = 42
const VARIANT_SELECTION_MAP = 45
const PAYLOAD = 47
const DOUBLE_VECTOR = 48
const LAYER_OFFSET_VECTOR = 49
const STRING_VECTOR = 50
const PAYLOAD_LIST_OP = 55
/** In the order of the file, each with its bit in the header. */
const LIST_OP_HEADER_BITS: [ListEdit, number][] = [
  ['explicit', 2],
  ['add', 4],
  ['prepend', 32],
  ['append', 64],
  ['delete', 8],
  ['reorder', 16],
]
/** Shorter arrays are never compressed. */
const MIN_COMPRESSED_ARRAY_LENGTH = 16

export interface CrateTables {
  bytes: Uint8Array
  /** The middle number of its version. */
  minorVersion: number
  tokens: readonly string[]
  strings: readonly string[]
  paths: readonly string[]
}

export class CrateValueReader {
  constructor(private readonly tables: CrateTables) {}

  /** What has no use here, such as a dictionary, counts as 1 if it is there at all. */
  readValue(word: ValueRep): UsdValue {
    const { type, isArray, isInline, payload } = word
    const { tokens, strings } = this.tables
    const numeric = NUMERIC_TYPES[type]
    const from = this.cursorAt(word)
    if (isArray) return this.readArray(word, numeric)
    if (numeric) {
      const values = isInline ? decodeInlinedNumbers(payload, numeric) : readUncompressedNumbers(from, numeric, 1)
      return numeric.componentCount > 1 ? values : values[0]
    }
    if (type === STRING) return strings[payload] ?? ''
    if (type === TOKEN || type === ASSET_PATH) return tokens[payload] ?? ''
    if (type === SPECIFIER) return payload
    if (type === TOKEN_VECTOR || type === STRING_VECTOR)
      return from.readList(() => this.readString(from, type === TOKEN_VECTOR))
    if (type === VARIANT_SELECTION_MAP)
      return new Map(from.readList(() => [this.readString(from), this.readString(from)]))
    if (type === DOUBLE_VECTOR || type === LAYER_OFFSET_VECTOR)
      return readUncompressedNumbers(
        from,
        singleScalar(DOUBLE),
        from.readInt64() * (type === LAYER_OFFSET_VECTOR ? 2 : 1),
      )
    return type === DICTIONARY ? 1 : null
  }

  readTimeSamples(word: ValueRep): PropertySpec['timeSamples'] {
    const from = this.cursorAt(word)
    from.followOffset()
    const times = this.readValue(readValueRep(from))
    from.followOffset()
    const values = from.readList(() => readValueRep(from)).map((each) => (): UsdValue => this.readValue(each))
    if (!isNumberArray(times) || times.length !== values.length || !times.every(Number.isFinite))
      throw createDamageError('time samples')
    return { times, values }
  }

  readNameListOp(word: ValueRep): ListOp<string> {
    const { type } = word
    if (type === PATH_LIST_OP) return this.readListOp(word, (from) => this.tables.paths[from.readUint32()] ?? '')
    return type === TOKEN_LIST_OP || type === STRING_LIST_OP
      ? this.readListOp(word, (from) => this.readString(from, type === TOKEN_LIST_OP))
      : {}
  }

  readIdListOp(word: ValueRep): ListOp<number> {
    return this.readListOp(word, (from) => from.readInt64())
  }

  readArcListOp(word: ValueRep): ListOp<CompositionArc> {
    const { type } = word
    const { paths, minorVersion: minor } = this.tables
    const arc = (from: CrateCursor): CompositionArc => {
      const asset = type === PATH_LIST_OP ? '' : this.readString(from)
      const path = paths[from.readUint32()] ?? ''
      const isTimed = type === REFERENCE_LIST_OP || (type !== PATH_LIST_OP && minor >= 8)
      const timing = isTimed ? { offset: from.readDouble(), scale: from.readDouble() } : IDENTITY_OFFSET
      // Its custom data: for each entry a key, and the way to its word.
      if (type === REFERENCE_LIST_OP) from.readList(() => (from.readUint32(), from.followOffset(), readValueRep(from)))
      return { asset, path, ...timing }
    }
    if (type === PAYLOAD) return { explicit: [arc(this.cursorAt(word))].filter(({ asset, path }) => asset || path) }
    return [PATH_LIST_OP, REFERENCE_LIST_OP, PAYLOAD_LIST_OP].includes(type) ? this.readListOp(word, arc) : {}
  }

  private cursorAt({ payload }: ValueRep): CrateCursor {
    return new CrateCursor(this.tables.bytes, payload)
  }

  private readString(from: CrateCursor, isToken = false): string {
    return (isToken ? this.tables.tokens : this.tables.strings)[from.readUint32()] ?? ''
  }

  private readArray(word: ValueRep, numeric: NumericType | undefined): UsdValue {
    const { minorVersion: minor } = this.tables
    const from = this.cursorAt(word)
    if (word.payload === 0) return numeric ? new numeric.scalar.ArrayType(0) : []
    if (minor < 5) from.readUint32()
    const count = minor < 7 ? from.readUint32() : from.readInt64()
    if (!numeric) return from.readItems(count, () => this.readString(from, word.type === TOKEN))
    return word.isCompressed && count >= MIN_COMPRESSED_ARRAY_LENGTH
      ? readCompressedNumbers(from, numeric, count)
      : readUncompressedNumbers(from, numeric, count)
  }

  private readListOp<Item>(word: ValueRep, read: (from: CrateCursor) => Item): ListOp<Item> {
    const from = this.cursorAt(word)
    const header = from.readByte()
    const op: ListOp<Item> = header & 1 ? { explicit: [] } : {}
    for (const [edit, bit] of LIST_OP_HEADER_BITS) if (header & bit) op[edit] = from.readList(() => read(from))
    return op
  }
}
