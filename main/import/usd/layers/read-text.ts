// A recursive-descent parser for USD's text format (.usda). The tokens come from `TextCursor`.
import { getOrCreate } from '@core/basics/collections'
import { checkLimit, MAX_NODES } from '../../limits'
import {
  ARC_KINDS,
  createPrimSpec,
  ensureProperty,
  ensureVariant,
  SPECIFIERS,
  type CompositionArc,
  type LayerContent,
  type ListEdit,
  type PrimSpec,
} from './layer'
import { absolutePath, childPath } from './paths'
import { TextCursor } from './text-cursor'
import { TextValueParser } from './text-values'

/** Words that may come before a property's type, and that make no difference to a viewer. */
const QUALIFIERS = ['custom', 'uniform', 'varying', 'config']

/** Parses the statements of a layer into specs. A `path` argument is that of the prim being read. */
class TextLayerParser {
  readonly subLayers: CompositionArc[] = []
  private readonly values: TextValueParser
  private primCount = 0

  constructor(private readonly cursor: TextCursor) {
    this.values = new TextValueParser(cursor)
  }

  /** Reads the metadata in parentheses that may open the layer, or follow the name of a prim or a variant. */
  readPrimMetadata(prim: PrimSpec, path: string): void {
    this.values.readMetadata(prim.metadata, (key, edit) => this.readListField(prim, path, key, edit))
  }

  /** Reads one child prim, variant set or property of `prim`. */
  readStatement(prim: PrimSpec, path: string): void {
    const specifier = SPECIFIERS.find((word) => this.cursor.takeWord(word))
    if (specifier) this.readChildPrim(prim, path, specifier)
    else if (this.cursor.takeWord('variantSet')) this.readVariantSet(prim, path)
    else this.readProperty(prim, path)
  }

  /** Reads the value of a metadata field that has a place of its own in a spec. Returns false for any other field. */
  private readListField(prim: PrimSpec, path: string, key: string, edit: ListEdit): boolean {
    const { cursor, values } = this
    const arcKind = ARC_KINDS.find((kind) => kind === key)
    if (arcKind) {
      prim.arcs[arcKind] = { ...prim.arcs[arcKind], [edit]: values.readList(() => values.readArc(path)) }
    } else if (key === 'variantSets') {
      prim.variantSetNames = { ...prim.variantSetNames, [edit]: values.readList(() => cursor.readString()) }
    } else if (key === 'inactiveIds') {
      prim.inactiveIds = { ...prim.inactiveIds, [edit]: values.readList(() => cursor.readNumber()) }
    } else if (key === 'subLayers') {
      for (const arc of values.readList(() => values.readArc(path))) this.subLayers.push(arc)
    } else {
      return false
    }
    return true
  }

  private readChildPrim(parent: PrimSpec, parentPath: string, specifier: PrimSpec['specifier']): void {
    const { cursor } = this
    const typeName = cursor.isAtString() ? '' : cursor.readWord()
    const name = cursor.readString()
    if (!/^[^/.]+$/.test(name)) cursor.fail('a prim has a name that is empty, or has a slash or a dot in it')
    this.primCount++
    checkLimit(this.primCount, MAX_NODES, 'prims')
    const child = getOrCreate(parent.children, name, () => createPrimSpec(specifier, typeName))
    this.readPrimBody(child, childPath(parentPath, name))
  }

  private readVariantSet(prim: PrimSpec, path: string): void {
    const { cursor } = this
    const setName = cursor.readString()
    cursor.expect('=')
    cursor.expect('{')
    cursor.readItemsUntil('}', () => this.readPrimBody(ensureVariant(prim, setName, cursor.readString()), path))
  }

  /** Reads the metadata and the block in braces that follow the name of a prim or a variant. */
  private readPrimBody(prim: PrimSpec, path: string): void {
    this.readPrimMetadata(prim, path)
    this.cursor.expect('{')
    this.values.readNested(() => this.cursor.readItemsUntil('}', () => this.readStatement(prim, path)))
  }

  /** Reads a statement such as `uniform float size.timeSamples = { … } (metadata)`. */
  private readProperty(prim: PrimSpec, path: string): void {
    const { cursor, values } = this
    const edit = values.readListEdit()
    while (QUALIFIERS.some((word) => cursor.takeWord(word))) continue
    const typeName = values.readTypeName()
    if (edit === 'reorder' && cursor.take('=')) {
      // "reorder nameChildren" and "reorder properties" change neither geometry nor materials, so they are skipped.
      values.readValue('')
      return
    }
    const [name, field] = cursor.readWord().split('.')
    const property = ensureProperty(prim, name, typeName)
    if (cursor.take('=')) {
      if (typeName === 'rel' || field === 'connect') {
        const paths = values.readList(() => absolutePath(cursor.readString(), path))
        property.targets = { ...property.targets, [edit]: paths }
      } else if (field === 'timeSamples') {
        property.timeSamples = values.readTimeSamples(typeName)
      } else if (field === 'spline') {
        // Splines are not played. Their presence is noted for the sake of a warning.
        cursor.skipBlock()
        property.metadata.set('spline', 1)
      } else {
        const value = values.readValue(typeName)
        property.readDefault = () => value
      }
    }
    values.readMetadata(property.metadata)
  }
}

/** Parses a text layer, whose bytes must be in an ASCII-compatible encoding. */
export function readTextLayer(bytes: Uint8Array, progress: (fraction: number) => void): LayerContent {
  const cursor = new TextCursor(bytes, progress)
  const parser = new TextLayerParser(cursor)
  const root = createPrimSpec()
  parser.readPrimMetadata(root, '/')
  while (cursor.peek()) parser.readStatement(root, '/')
  return { root, subLayers: parser.subLayers }
}
