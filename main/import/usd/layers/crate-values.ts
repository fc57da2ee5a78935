// A value in a binary layer is a word of 64 bits: a type, some flags, and either the value itself or where it lies.
import { CrateBytes, damaged } from './crate-bytes'
import {
  isNumbers,
  SAME_TIME,
  type Arc,
  type ListEdit,
  type ListOp,
  type Numbers,
  type PropertySpec,
  type Value,
} from './layer'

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

function halfAt(view: DataView, at: number): number {
  const bits = view.getUint16(at, true)
  const exponent = (bits >> 10) & 31
  const fraction = (bits & 1023) / 1024
  const size =
    exponent === 31 ? (fraction ? NaN : Infinity) : (+(exponent > 0) + fraction) * 2 ** (Math.max(exponent, 1) - 15)
  return bits >> 15 ? -size : size
}

interface Scalar {
  size: number
  Type: new (length: number) => Numbers
  read(view: DataView, at: number): number
  isWhole?: true
}
const BYTE: Scalar = { size: 1, Type: Int32Array, read: (view, at) => view.getUint8(at) }
const INT: Scalar = { size: 4, Type: Int32Array, read: (view, at) => view.getInt32(at, true), isWhole: true }
const LONG: Scalar = {
  size: 8,
  Type: Float64Array,
  read: (view, at) => Number(view.getBigInt64(at, true)),
  isWhole: true,
}
const HALF: Scalar = { size: 2, Type: Float32Array, read: halfAt }
const FLOAT: Scalar = { size: 4, Type: Float32Array, read: (view, at) => view.getFloat32(at, true) }
const DOUBLE: Scalar = { size: 8, Type: Float64Array, read: (view, at) => view.getFloat64(at, true) }

interface Numeric {
  scalar: Scalar
  width: number
  shape?: 'matrix' | 'quaternion'
}
const single = (scalar: Scalar): Numeric => ({ scalar, width: 1 })
/** By their numbers in the format. */
const NUMERIC: Record<number, Numeric | undefined> = {
  ...[undefined, ...[BYTE, BYTE, INT, INT, LONG, LONG, HALF, FLOAT, DOUBLE].map(single)],
  ...Object.fromEntries([
    ...[4, 9, 16].map((width, i) => [13 + i, { scalar: DOUBLE, width, shape: 'matrix' }]),
    ...[DOUBLE, FLOAT, HALF].map((scalar, i) => [16 + i, { scalar, width: 4, shape: 'quaternion' }]),
    ...[2, 3, 4].flatMap((width) =>
      [DOUBLE, FLOAT, HALF, INT].map((scalar, i) => [11 + 4 * width + i, { scalar, width }]),
    ),
  ]),
  56: single(DOUBLE),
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

function plain(from: CrateBytes, { scalar, width, shape }: Numeric, count: number): Numbers {
  const start = from.advance(count * width * scalar.size)
  const values = new scalar.Type(count * width)
  for (let i = 0; i < values.length; i++) values[i] = scalar.read(from.view, start + i * scalar.size)
  for (let at = 0; shape === 'quaternion' && at < values.length; at += 4)
    values.set([values[at + 3], values[at], values[at + 1], values[at + 2]], at)
  return values
}

function inline(payload: number, numeric: Numeric): Numbers {
  const { scalar, width, shape } = numeric
  const own = new CrateBytes(new Uint8Array(Uint32Array.of(payload).buffer))
  if (width * scalar.size <= 4) return plain(own, numeric, 1)
  if (width === 1) return plain(own, single(scalar === LONG ? INT : FLOAT), 1)
  // Small whole numbers: a vector's, or a matrix's diagonal.
  const stride = shape === 'matrix' ? Math.sqrt(width) + 1 : 1
  return Float64Array.from({ length: width }, (_, i) => (i % stride === 0 ? own.view.getInt8(i / stride) : 0))
}

function compressed(from: CrateBytes, numeric: Numeric, count: number): Numbers {
  const { isWhole, size, Type } = numeric.scalar
  if (isWhole) return size === 4 ? from.integers(count, Int32Array) : from.integers(count, Float64Array, 8)
  const table = String.fromCharCode(from.byte()) === 't' ? plain(from, numeric, from.uint32()) : null
  const integers = from.integers(count, Int32Array)
  const values = new Type(count)
  for (let i = 0; i < count; i++) values[i] = table ? table[integers[i]] : integers[i]
  return values
}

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
