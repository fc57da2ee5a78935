// The grammar of a text layer.
import { checkLimit, MAX_DEPTH, MAX_NODES } from '../../limits'
import {
  ARC_KINDS,
  createPrimSpec,
  entryOf,
  LIST_EDITS,
  propertyOf,
  SAME_TIME,
  variantOf,
  type Arc,
  type LayerContent,
  type ListEdit,
  type PrimSpec,
  type PropertySpec,
  type Value,
} from './layer'
import { absolutePath, childPath } from './paths'
import { TextCursor } from './text-cursor'

const SPECIFIERS = ['def', 'over', 'class'] as const
const QUALIFIERS = ['custom', 'uniform', 'varying', 'config']

/** A long array is kept as USD keeps it. Single values keep all their digits. */
function storageOf(typeName: string): typeof Float64Array | typeof Float32Array | typeof Int32Array {
  if (/^int\d?\[\]$/.test(typeName)) return Int32Array
  return /^(float\d?|half\d?|\w+\d[fh]|quat[fh])\[\]$/.test(typeName) ? Float32Array : Float64Array
}

class TextLayer {
  readonly subLayers: Arc[] = []
  private depth = 0
  private primCount = 0

  constructor(private readonly cursor: TextCursor) {}

  /** The metadata that may follow a prim's or a variant's name. */
  primMetadata(prim: PrimSpec, path: string): void {
    this.metadata(prim.metadata, (key, edit) => {
      const kind = ARC_KINDS.find((each) => each === key)
      if (kind) (prim.arcs[kind] ??= {})[edit] = this.list(() => this.arc(path))
      else if (key === 'variantSets') (prim.variantSetNames ??= {})[edit] = this.list(() => this.cursor.text())
      else if (key === 'inactiveIds') (prim.inactiveIds ??= {})[edit] = this.list(() => this.cursor.number())
      else if (key === 'subLayers') for (const arc of this.list(() => this.arc(path))) this.subLayers.push(arc)
      else return false
      return true
    })
  }

  statement(prim: PrimSpec, path: string): void {
    const { cursor } = this
    const specifier = SPECIFIERS.find((word) => cursor.takeWord(word))
    if (specifier) {
      const typeName = cursor.isAtText() ? '' : cursor.word()
      const name = cursor.text()
      if (!/^[^/.]+$/.test(name)) cursor.fail('a prim has a name that is empty, or has a slash or a dot in it')
      checkLimit(++this.primCount, MAX_NODES, 'prims')
      this.body(
        entryOf(prim.children, name, () => createPrimSpec(specifier, typeName)),
        childPath(path, name),
      )
    } else if (cursor.takeWord('variantSet')) {
      const set = cursor.text()
      cursor.expect('=')
      cursor.expect('{')
      cursor.until('}', () => this.body(variantOf(prim, set, cursor.text()), path))
    } else this.property(prim, path)
  }

  private nested<Result>(read: () => Result): Result {
    checkLimit(++this.depth, MAX_DEPTH, 'levels of nesting')
    const result = read()
    this.depth--
    return result
  }

  private body(prim: PrimSpec, path: string): void {
    this.primMetadata(prim, path)
    this.cursor.expect('{')
    this.nested(() => this.cursor.until('}', () => this.statement(prim, path)))
  }

  private edit(): ListEdit {
    return LIST_EDITS.find((word) => word !== 'explicit' && this.cursor.takeWord(word)) ?? 'explicit'
  }

  private typeName(): string {
    const name = this.cursor.word()
    return this.cursor.take('[') ? (this.cursor.expect(']'), `${name}[]`) : name
  }

  private property(prim: PrimSpec, path: string): void {
    const { cursor } = this
    const edit = this.edit()
    while (QUALIFIERS.some((word) => cursor.takeWord(word)));
    const typeName = this.typeName()
    // "reorder nameChildren" and its like change no shape and no look.
    if (edit === 'reorder' && cursor.take('=')) return void this.value('')
    const [name, aspect] = cursor.word().split('.')
    const property = propertyOf(prim, name, typeName)
    if (cursor.take('=')) {
      if (typeName === 'rel' || aspect === 'connect')
        (property.targets ??= {})[edit] = this.list(() => absolutePath(cursor.text(), path))
      else if (aspect === 'timeSamples') property.samples = this.samples(typeName)
      else if (aspect === 'spline') property.metadata.set('spline', (cursor.skipBlock(), 1))
      else {
        const value = this.value(typeName)
        property.value = () => value
      }
    }
    this.metadata(property.metadata)
  }

  private samples(typeName: string): PropertySpec['samples'] {
    const { cursor } = this
    const byTime = new Map<number, Value>()
    cursor.expect('{')
    cursor.until('}', () => {
      const time = cursor.number()
      cursor.expect(':')
      byTime.set(time, this.value(typeName))
    })
    const times = [...byTime.keys()].filter(Number.isFinite).sort((a, b) => a - b)
    return { times, values: times.map((time) => () => byTime.get(time) ?? null) }
  }

  /** `special` reads the value of a key that it knows, and says whether it did. */
  private metadata(into: Map<string, Value>, special?: (key: string, edit: ListEdit) => boolean): void {
    const { cursor } = this
    if (!cursor.take('(')) return
    cursor.until(')', () => {
      if (cursor.isAtText()) return void cursor.text()
      const edit = this.edit()
      const key = cursor.word()
      cursor.expect('=')
      if (key === 'relocates') into.set(key, (cursor.skipBlock(), 1))
      else if (!special?.(key, edit)) into.set(key, this.value(''))
    })
  }

  /** One item, a list of them, or None. */
  private list<Item>(read: () => Item): Item[] {
    if (this.cursor.takeWord('None')) return []
    if (!this.cursor.take('[')) return [read()]
    const items: Item[] = []
    this.cursor.until(']', () => items.push(read()))
    return items
  }

  private arc(anchor: string): Arc {
    const { cursor } = this
    const asset = cursor.peek() === '<' ? '' : cursor.text()
    const path = cursor.peek() === '<' ? absolutePath(cursor.text(), anchor) : ''
    const details = new Map<string, Value>(Object.entries(SAME_TIME))
    this.metadata(details)
    return { asset, path, offset: Number(details.get('offset')), scale: Number(details.get('scale')) }
  }

  private dictionary(): Value {
    const { cursor } = this
    const entries = new Map<string, Value>()
    cursor.until('}', () => {
      // Some of a layer's dictionaries map strings to strings, with no types.
      if (cursor.isAtText()) return void entries.set(cursor.text(), (cursor.expect(':'), cursor.text()))
      const typeName = this.typeName()
      const key = cursor.isAtText() ? cursor.text() : cursor.word()
      cursor.expect('=')
      entries.set(key, this.value(typeName))
    })
    return entries
  }

  /** Metadata has no type's name, and is read by its looks. */
  private value(typeName: string): Value {
    const { cursor } = this
    if (cursor.isAtText()) return cursor.text()
    if (cursor.takeWord('None') || cursor.takeWord('AnimationBlock')) return null
    if (cursor.take('{')) return this.nested(() => this.dictionary())
    const next = cursor.peek()
    if (next === '[' && /^((string|token|asset|pathExpression)\[\])?$/.test(typeName))
      return this.nested(() => this.list(() => String(this.value(''))))
    if (next === '[' || next === '(') return cursor.numbers(storageOf(typeName))
    if (typeName !== '' || /[\d.+-]/.test(next)) return cursor.number()
    const word = cursor.word()
    return /^(true|false)$/i.test(word) ? +/^t/i.test(word) : word
  }
}

export function readTextLayer(bytes: Uint8Array, progress: (fraction: number) => void): LayerContent {
  const cursor = new TextCursor(bytes, progress)
  const layer = new TextLayer(cursor)
  const root = createPrimSpec()
  layer.primMetadata(root, '/')
  while (cursor.peek()) layer.statement(root, '/')
  return { root, subLayers: layer.subLayers }
}
