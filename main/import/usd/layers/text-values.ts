// The grammar of values in a text layer: scalars, arrays, dictionaries, time samples, metadata and arcs.
import { checkLimit, MAX_DEPTH } from '../../limits'
import {
  IDENTITY_OFFSET,
  LIST_EDITS,
  type CompositionArc,
  type ListEdit,
  type PropertySpec,
  type UsdValue,
} from './layer'
import { absolutePath } from './paths'
import type { TextCursor } from './text-cursor'

const INT_ARRAY_TYPES = /^int\d?\[\]$/
const FLOAT_ARRAY_TYPES = /^(float\d?|half\d?|\w+\d[fh]|quat[fh])\[\]$/
/** The types whose lists hold strings. A list in metadata, which has no type name, is read as strings too. */
const STRING_ARRAY_TYPES = /^((string|token|asset|pathExpression)\[\])?$/

/**
 * Chooses the storage for a value. An array gets the precision of its USD type; a single tuple keeps all its digits.
 */
function arrayTypeFor(typeName: string): typeof Float64Array | typeof Float32Array | typeof Int32Array {
  if (INT_ARRAY_TYPES.test(typeName)) return Int32Array
  return FLOAT_ARRAY_TYPES.test(typeName) ? Float32Array : Float64Array
}

/** Each method reads one construct at the cursor, and leaves the cursor after it. */
export class TextValueParser {
  private depth = 0

  constructor(private readonly cursor: TextCursor) {}

  /** Calls `read` one level deeper. The depth is limited, so that a damaged file cannot overflow the call stack. */
  readNested<Result>(read: () => Result): Result {
    this.depth++
    checkLimit(this.depth, MAX_DEPTH, 'levels of nesting')
    const result = read()
    this.depth--
    return result
  }

  /** Reads a word such as `prepend`, if there is one. A list without such a word is explicit. */
  readListEdit(): ListEdit {
    return LIST_EDITS.find((word) => word !== 'explicit' && this.cursor.takeWord(word)) ?? 'explicit'
  }

  /** Reads the name of a value type, with the `[]` of an array type. */
  readTypeName(): string {
    const name = this.cursor.readWord()
    if (!this.cursor.take('[')) return name
    this.cursor.expect(']')
    return `${name}[]`
  }

  /** Reads a block of `time: value` pairs, and sorts them by time. Samples at a time that is not finite are dropped. */
  readTimeSamples(typeName: string): PropertySpec['timeSamples'] {
    const { cursor } = this
    const valuesByTime = new Map<number, UsdValue>()
    cursor.expect('{')
    cursor.readItemsUntil('}', () => {
      const time = cursor.readNumber()
      cursor.expect(':')
      valuesByTime.set(time, this.readValue(typeName))
    })
    const times = [...valuesByTime.keys()].filter(Number.isFinite).sort((a, b) => a - b)
    return { times, values: times.map((time) => () => valuesByTime.get(time) ?? null) }
  }

  /**
   * Reads a block of metadata in parentheses, if there is one, into `metadata`. Each key is offered to
   * `readSpecialField` first, which returns true if it has read the value itself.
   */
  readMetadata(metadata: Map<string, UsdValue>, readSpecialField?: (key: string, edit: ListEdit) => boolean): void {
    const { cursor } = this
    if (!cursor.take('(')) return
    cursor.readItemsUntil(')', () => {
      if (cursor.isAtString()) {
        // A string without a key is documentation.
        cursor.readString()
        return
      }
      const edit = this.readListEdit()
      const key = cursor.readWord()
      cursor.expect('=')
      if (key === 'relocates') {
        // Relocations are not applied. Their presence is noted for the sake of a warning.
        cursor.skipBlock()
        metadata.set(key, 1)
      } else if (!readSpecialField?.(key, edit)) {
        metadata.set(key, this.readValue(''))
      }
    })
  }

  /** Reads a list in brackets, a single item without brackets, or `None`, which is the empty list. */
  readList<Item>(readItem: () => Item): Item[] {
    if (this.cursor.takeWord('None')) return []
    if (!this.cursor.take('[')) return [readItem()]
    const items: Item[] = []
    this.cursor.readItemsUntil(']', () => items.push(readItem()))
    return items
  }

  /** Reads an arc such as `@chair.usd@</Chair> (offset = 10)`. A relative prim path starts at the prim `anchor`. */
  readArc(anchor: string): CompositionArc {
    const { cursor } = this
    const asset = cursor.peek() === '<' ? '' : cursor.readString()
    const path = cursor.peek() === '<' ? absolutePath(cursor.readString(), anchor) : ''
    const metadata = new Map<string, UsdValue>(Object.entries(IDENTITY_OFFSET))
    this.readMetadata(metadata)
    return { asset, path, offset: Number(metadata.get('offset')), scale: Number(metadata.get('scale')) }
  }

  /** Reads a value of the given type. Metadata declares no type, so for '' the type is guessed from the text. */
  readValue(typeName: string): UsdValue {
    const { cursor } = this
    if (cursor.isAtString()) return cursor.readString()
    if (cursor.takeWord('None') || cursor.takeWord('AnimationBlock')) return null
    if (cursor.take('{')) return this.readNested(() => this.readDictionary())
    const next = cursor.peek()
    if (next === '[' && STRING_ARRAY_TYPES.test(typeName)) {
      return this.readNested(() => this.readList(() => String(this.readValue(''))))
    }
    if (next === '[' || next === '(') return cursor.readNumbers(arrayTypeFor(typeName))
    if (typeName !== '' || /[\d.+-]/.test(next)) return cursor.readNumber()
    const word = cursor.readWord()
    if (/^true$/i.test(word)) return 1
    return /^false$/i.test(word) ? 0 : word
  }

  /** Reads the entries of a dictionary whose opening brace has been taken. */
  private readDictionary(): UsdValue {
    const { cursor } = this
    const entries = new Map<string, UsdValue>()
    cursor.readItemsUntil('}', () => {
      // Most entries are `type key = value`, but some of a layer's dictionaries hold `"key": "value"` with no type.
      if (cursor.isAtString()) {
        const key = cursor.readString()
        cursor.expect(':')
        entries.set(key, cursor.readString())
        return
      }
      const typeName = this.readTypeName()
      const key = cursor.isAtString() ? cursor.readString() : cursor.readWord()
      cursor.expect('=')
      entries.set(key, this.readValue(typeName))
    })
    return entries
  }
}
