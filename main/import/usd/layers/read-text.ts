// The grammar of a text layer.
import { checkLimit, MAX_DEPTH, MAX_NODES } from '../../limits'
import {
  ARC_KINDS,
  createPrimSpec,
  ensureProperty,
  ensureVariant,
  getOrCreate,
  IDENTITY_OFFSET,
  LIST_EDITS,
  type CompositionArc,
  type LayerContent,
  type ListEdit,
  type PrimSpec,
  type PropertySpec,
  type UsdValue,
} from './layer'
import { absolutePath, childPath } from './paths'
import { TextCursor } from './text-cursor'

const SPECIFIERS = ['def', 'over', 'class'] as const
const QUALIFIERS = ['custom', 'uniform', 'varying', 'config']

/** A long array is kept as USD keeps it. Single values keep all their digits. */
function arrayTypeFor(typeName: string): typeof Float64Array | typeof Float32Array | typeof Int32Array {
  if (/^int\d?\[\]$/.test(typeName)) return Int32Array
  return /^(float\d?|half\d?|\w+\d[fh]|quat[fh])\[\]$/.test(typeName) ? Float32Array : Float64Array
}

class TextLayerParser {
  readonly subLayers: CompositionArc[] = []
  private depth = 0
  private primCount = 0

  constructor(private readonly cursor: TextCursor) {}

  /** The metadata that may follow a prim's or a variant's name. */
  readPrimMetadata(prim: PrimSpec, path: string): void {
    this.readMetadata(prim.metadata, (key, edit) => {
      const kind = ARC_KINDS.find((each) => each === key)
      if (kind) (prim.arcs[kind] ??= {})[edit] = this.readList(() => this.readArc(path))
      else if (key === 'variantSets')
        (prim.variantSetNames ??= {})[edit] = this.readList(() => this.cursor.readString())
      else if (key === 'inactiveIds') (prim.inactiveIds ??= {})[edit] = this.readList(() => this.cursor.readNumber())
      else if (key === 'subLayers') for (const arc of this.readList(() => this.readArc(path))) this.subLayers.push(arc)
      else return false
      return true
    })
  }

  readStatement(prim: PrimSpec, path: string): void {
    const { cursor } = this
    const specifier = SPECIFIERS.find((word) => cursor.takeWord(word))
    if (specifier) {
      const typeName = cursor.isAtString() ? '' : cursor.readWord()
      const name = cursor.readString()
      if (!/^[^/.]+$/.test(name)) cursor.fail('a prim has a name that is empty, or has a slash or a dot in it')
      checkLimit(++this.primCount, MAX_NODES, 'prims')
      this.readPrimBody(
        getOrCreate(prim.children, name, () => createPrimSpec(specifier, typeName)),
        childPath(path, name),
      )
    } else if (cursor.takeWord('variantSet')) {
      const set = cursor.readString()
      cursor.expect('=')
      cursor.expect('{')
      cursor.readItemsUntil('}', () => this.readPrimBody(ensureVariant(prim, set, cursor.readString()), path))
    } else this.readProperty(prim, path)
  }

  private readNested<Result>(read: () => Result): Result {
    checkLimit(++this.depth, MAX_DEPTH, 'levels of nesting')
    const result = read()
    this.depth--
    return result
  }

  private readPrimBody(prim: PrimSpec, path: string): void {
    this.readPrimMetadata(prim, path)
    this.cursor.expect('{')
    this.readNested(() => this.cursor.readItemsUntil('}', () => this.readStatement(prim, path)))
  }

  private readListEdit(): ListEdit {
    return LIST_EDITS.find((word) => word !== 'explicit' && this.cursor.takeWord(word)) ?? 'explicit'
  }

  private readTypeName(): string {
    const name = this.cursor.readWord()
    return this.cursor.take('[') ? (this.cursor.expect(']'), `${name}[]`) : name
  }

  private readProperty(prim: PrimSpec, path: string): void {
    const { cursor } = this
    const edit = this.readListEdit()
    while (QUALIFIERS.some((word) => cursor.takeWord(word)));
    const typeName = this.readTypeName()
    // "reorder nameChildren" and its like change no shape and no look.
    if (edit === 'reorder' && cursor.take('=')) return void this.readValue('')
    const [name, aspect] = cursor.readWord().split('.')
    const property = ensureProperty(prim, name, typeName)
    if (cursor.take('=')) {
      if (typeName === 'rel' || aspect === 'connect')
        (property.targets ??= {})[edit] = this.readList(() => absolutePath(cursor.readString(), path))
      else if (aspect === 'timeSamples') property.timeSamples = this.readTimeSamples(typeName)
      else if (aspect === 'spline') property.metadata.set('spline', (cursor.skipBlock(), 1))
      else {
        const value = this.readValue(typeName)
        property.readDefault = () => value
      }
    }
    this.readMetadata(property.metadata)
  }

  private readTimeSamples(typeName: string): PropertySpec['timeSamples'] {
    const { cursor } = this
    const byTime = new Map<number, UsdValue>()
    cursor.expect('{')
    cursor.readItemsUntil('}', () => {
      const time = cursor.readNumber()
      cursor.expect(':')
      byTime.set(time, this.readValue(typeName))
    })
    const times = [...byTime.keys()].filter(Number.isFinite).sort((a, b) => a - b)
    return { times, values: times.map((time) => () => byTime.get(time) ?? null) }
  }

  /** `special` reads the value of a key that it knows, and says whether it did. */
  private readMetadata(into: Map<string, UsdValue>, special?: (key: string, edit: ListEdit) => boolean): void {
    const { cursor } = this
    if (!cursor.take('(')) return
    cursor.readItemsUntil(')', () => {
      if (cursor.isAtString()) return void cursor.readString()
      const edit = this.readListEdit()
      const key = cursor.readWord()
      cursor.expect('=')
      if (key === 'relocates') into.set(key, (cursor.skipBlock(), 1))
      else if (!special?.(key, edit)) into.set(key, this.readValue(''))
    })
  }

  /** One item, a list of them, or None. */
  private readList<Item>(read: () => Item): Item[] {
    if (this.cursor.takeWord('None')) return []
    if (!this.cursor.take('[')) return [read()]
    const items: Item[] = []
    this.cursor.readItemsUntil(']', () => items.push(read()))
    return items
  }

  private readArc(anchor: string): CompositionArc {
    const { cursor } = this
    const asset = cursor.peek() === '<' ? '' : cursor.readString()
    const path = cursor.peek() === '<' ? absolutePath(cursor.readString(), anchor) : ''
    const details = new Map<string, UsdValue>(Object.entries(IDENTITY_OFFSET))
    this.readMetadata(details)
    return { asset, path, offset: Number(details.get('offset')), scale: Number(details.get('scale')) }
  }

  private readDictionary(): UsdValue {
    const { cursor } = this
    const entries = new Map<string, UsdValue>()
    cursor.readItemsUntil('}', () => {
      // Some of a layer's dictionaries map strings to strings, with no types.
      if (cursor.isAtString()) return void entries.set(cursor.readString(), (cursor.expect(':'), cursor.readString()))
      const typeName = this.readTypeName()
      const key = cursor.isAtString() ? cursor.readString() : cursor.readWord()
      cursor.expect('=')
      entries.set(key, this.readValue(typeName))
    })
    return entries
  }

  /** Metadata has no type's name, and is read by its looks. */
  private readValue(typeName: string): UsdValue {
    const { cursor } = this
    if (cursor.isAtString()) return cursor.readString()
    if (cursor.takeWord('None') || cursor.takeWord('AnimationBlock')) return null
    if (cursor.take('{')) return this.readNested(() => this.readDictionary())
    const next = cursor.peek()
    if (next === '[' && /^((string|token|asset|pathExpression)\[\])?$/.test(typeName))
      return this.readNested(() => this.readList(() => String(this.readValue(''))))
    if (next === '[' || next === '(') return cursor.readNumbers(arrayTypeFor(typeName))
    if (typeName !== '' || /[\d.+-]/.test(next)) return cursor.readNumber()
    const word = cursor.readWord()
    return /^(true|false)$/i.test(word) ? +/^t/i.test(word) : word
  }
}

export function readTextLayer(bytes: Uint8Array, progress: (fraction: number) => void): LayerContent {
  const cursor = new TextCursor(bytes, progress)
  const layer = new TextLayerParser(cursor)
  const root = createPrimSpec()
  layer.readPrimMetadata(root, '/')
  while (cursor.peek()) layer.readStatement(root, '/')
  return { root, subLayers: layer.subLayers }
}
