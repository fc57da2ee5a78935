// Decodes the values of a crate's fields: numbers, strings, time samples and list ops.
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

/** The 64 bits by which a crate represents a value: three flags, an 8-bit type id and a 48-bit payload. */
export interface ValueRep {
  type: number
  isArray: boolean
  isInline: boolean
  isCompressed: boolean
  /**
   * The value itself, or its index in a table, if it is inlined. Otherwise the byte offset of the value in the file.
   */
  payload: number
}

export function readValueRep(cursor: CrateCursor): ValueRep {
  const low = cursor.readUint32()
  const high = cursor.readUint32()
  const hasBit = (bit: number): boolean => ((high >>> bit) & 1) === 1
  const payload = low + 2 ** 32 * (high & 0xffff)
  return { type: (high >>> 16) & 255, isArray: hasBit(31), isInline: hasBit(30), isCompressed: hasBit(29), payload }
}

// The ids of the types that are not numeric.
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

/** The bit of a list op's header byte that makes it explicit, even where it has no items. */
const IS_EXPLICIT_BIT = 1
/** The lists of a list op in the order of the file, each with the bit of the header byte that says it is present. */
const LIST_OP_HEADER_BITS: [ListEdit, number][] = [
  ['explicit', 2],
  ['add', 4],
  ['prepend', 32],
  ['append', 64],
  ['delete', 8],
  ['reorder', 16],
]
/** Shorter arrays are never compressed, whatever their flag says. */
const MIN_COMPRESSED_ARRAY_LENGTH = 16

/** The parts of a crate that values refer to, by byte offset or by index. */
export interface CrateTables {
  bytes: Uint8Array
  /** The middle number of the format's version: 8 for 0.8.0. */
  minorVersion: number
  tokens: readonly string[]
  strings: readonly string[]
  paths: readonly string[]
}

/** Turns a `ValueRep` into the value that it represents. */
export class CrateValueReader {
  constructor(private readonly tables: CrateTables) {}

  /**
   * Reads a plain value. Only the presence of a dictionary matters, so it reads as 1. An unknown type reads as null.
   */
  readValue(rep: ValueRep): UsdValue {
    const { type, isArray, isInline, payload } = rep
    const { tokens, strings } = this.tables
    const numericType = NUMERIC_TYPES[type]
    if (isArray) return this.readArray(rep, numericType)
    const cursor = this.cursorAt(rep)
    if (numericType) {
      const components = isInline
        ? decodeInlinedNumbers(payload, numericType)
        : readUncompressedNumbers(cursor, numericType, 1)
      return numericType.componentCount > 1 ? components : components[0]
    }
    if (type === STRING) return strings[payload] ?? ''
    if (type === TOKEN || type === ASSET_PATH) return tokens[payload] ?? ''
    if (type === SPECIFIER) return payload
    if (type === TOKEN_VECTOR) return cursor.readList(() => this.readToken(cursor))
    if (type === STRING_VECTOR) return cursor.readList(() => this.readString(cursor))
    if (type === VARIANT_SELECTION_MAP) {
      return new Map(cursor.readList(() => [this.readString(cursor), this.readString(cursor)]))
    }
    if (type === DOUBLE_VECTOR || type === LAYER_OFFSET_VECTOR) {
      const doublesPerItem = type === LAYER_OFFSET_VECTOR ? 2 : 1
      return readUncompressedNumbers(cursor, singleScalar(DOUBLE), cursor.readInt64() * doublesPerItem)
    }
    return type === DICTIONARY ? 1 : null
  }

  /** Reads the times of an attribute's samples at once, and leaves each value to be read when it is needed. */
  readTimeSamples(rep: ValueRep): PropertySpec['timeSamples'] {
    const cursor = this.cursorAt(rep)
    cursor.followOffset()
    const times = this.readValue(readValueRep(cursor))
    cursor.followOffset()
    const sampleReps = cursor.readList(() => readValueRep(cursor))
    if (!isNumberArray(times) || times.length !== sampleReps.length || !times.every(Number.isFinite)) {
      throw createDamageError('time samples')
    }
    return { times, values: sampleReps.map((sampleRep) => () => this.readValue(sampleRep)) }
  }

  /** Reads a list op of paths, tokens or strings. Any other type gives an op with no edits. */
  readNameListOp(rep: ValueRep): ListOp<string> {
    if (rep.type === PATH_LIST_OP) return this.readListOp(rep, (cursor) => this.readPath(cursor))
    if (rep.type === TOKEN_LIST_OP) return this.readListOp(rep, (cursor) => this.readToken(cursor))
    if (rep.type === STRING_LIST_OP) return this.readListOp(rep, (cursor) => this.readString(cursor))
    return {}
  }

  /** Reads a list op of 64-bit integers. */
  readIdListOp(rep: ValueRep): ListOp<number> {
    return this.readListOp(rep, (cursor) => cursor.readInt64())
  }

  /** Reads a list op of inherits, specializes, references or payloads. Any other type gives an op with no edits. */
  readArcListOp(rep: ValueRep): ListOp<CompositionArc> {
    const { type } = rep
    if (type === PAYLOAD) {
      // Older crates hold one payload, which may be empty, in the place of a list op.
      const arc = this.readArc(this.cursorAt(rep), type)
      return { explicit: arc.asset || arc.path ? [arc] : [] }
    }
    const holdsArcs = type === PATH_LIST_OP || type === REFERENCE_LIST_OP || type === PAYLOAD_LIST_OP
    return holdsArcs ? this.readListOp(rep, (cursor) => this.readArc(cursor, type)) : {}
  }

  private readArc(cursor: CrateCursor, type: number): CompositionArc {
    if (type === PATH_LIST_OP) return { asset: '', path: this.readPath(cursor), ...IDENTITY_OFFSET }
    const asset = this.readString(cursor)
    const path = this.readPath(cursor)
    // A payload has a layer offset from version 0.8 on.
    const hasOffset = type === REFERENCE_LIST_OP || this.tables.minorVersion >= 8
    const layerOffset = hasOffset ? { offset: cursor.readDouble(), scale: cursor.readDouble() } : IDENTITY_OFFSET
    if (type === REFERENCE_LIST_OP) {
      // A reference ends with custom data, which is skipped. Each entry is a key and an offset to a `ValueRep`.
      cursor.readList(() => {
        cursor.readUint32()
        cursor.followOffset()
        readValueRep(cursor)
      })
    }
    return { asset, path, ...layerOffset }
  }

  private readArray(rep: ValueRep, numericType: NumericType | undefined): UsdValue {
    // An empty array has no data in the file.
    if (rep.payload === 0) return numericType ? new numericType.scalar.ArrayType(0) : []
    const { minorVersion } = this.tables
    const cursor = this.cursorAt(rep)
    // Before version 0.5 the array's rank comes first, and before 0.7 its length has only 32 bits.
    if (minorVersion < 5) cursor.readUint32()
    const count = minorVersion < 7 ? cursor.readUint32() : cursor.readInt64()
    if (!numericType) {
      return cursor.readItems(count, () => (rep.type === TOKEN ? this.readToken(cursor) : this.readString(cursor)))
    }
    return rep.isCompressed && count >= MIN_COMPRESSED_ARRAY_LENGTH
      ? readCompressedNumbers(cursor, numericType, count)
      : readUncompressedNumbers(cursor, numericType, count)
  }

  private readListOp<Item>(rep: ValueRep, readItem: (cursor: CrateCursor) => Item): ListOp<Item> {
    const cursor = this.cursorAt(rep)
    const header = cursor.readByte()
    const op: ListOp<Item> = header & IS_EXPLICIT_BIT ? { explicit: [] } : {}
    for (const [edit, bit] of LIST_OP_HEADER_BITS) {
      if (header & bit) op[edit] = cursor.readList(() => readItem(cursor))
    }
    return op
  }

  private cursorAt({ payload }: ValueRep): CrateCursor {
    return new CrateCursor(this.tables.bytes, payload)
  }

  private readToken(cursor: CrateCursor): string {
    return this.tables.tokens[cursor.readUint32()] ?? ''
  }

  private readString(cursor: CrateCursor): string {
    return this.tables.strings[cursor.readUint32()] ?? ''
  }

  private readPath(cursor: CrateCursor): string {
    return this.tables.paths[cursor.readUint32()] ?? ''
  }
}
