// Finds a COLLADA file's elements by their ids, and reads the lists of numbers and names in them.
import { appendToList, getOrCreate } from '@core/basics/collections'
import { UserError } from '@core/basics/errors'
import { Growable } from '@core/basics/growable'
import { parseNumber } from '@core/text/numbers'
import { uriCandidates } from '../references'
import { Scanner } from '../text/scanner'
import { parseXml, type XmlElement } from '../text/xml'

/** Reads an element's text as a list of numbers. Throws, with the element's line, if a word is not a number. */
export function readNumbers(element: XmlElement | undefined): Float64Array {
  if (!element) return new Float64Array()
  const scanner = new Scanner(Buffer.from(element.text, 'latin1'))
  const values = new Growable(Float64Array, Math.min(Number(element.attributes.count) || 0, element.text.length))
  try {
    while (scanner.seekWord()) values.push(scanner.readNumber())
  } catch (error) {
    // The scanner counts lines from the start of the element's text, so its line number is replaced.
    if (error instanceof UserError) element.fail(error.message.replace(/^Line \d+: |\.$/g, ''))
    throw error
  }
  return values.view()
}

/** Reads an element's text as one number. Returns undefined if it is not one. */
export const readNumber = (element: XmlElement | undefined): number | undefined =>
  parseNumber(element?.text.trim() ?? '') ?? undefined

const readWords = (element: XmlElement | undefined): string[] => element?.text.split(/\s+/).filter(Boolean) ?? []

/** Returns the name to show for an element: its `name`, or else its `id` or `sid`. */
export const nameOf = ({ attributes: { name, id, sid } }: XmlElement): string => name || id || sid || ''

/** Finds a program's own extension element by its name, anywhere in an element's <extra>. */
export function findExtra(element: XmlElement | undefined, name: string): XmlElement | undefined {
  for (const extra of element?.children.filter((child) => child.name === 'extra') ?? []) {
    for (const descendant of extra.walk()) {
      if (descendant.name === name) return descendant.markRead()
    }
  }
  return undefined
}

/** A <source>: a table of `count` rows, each of `stride` numbers or words. */
export interface DaeSource {
  element: XmlElement
  /** The table, if it holds numbers. Otherwise this is empty. */
  values: Float64Array
  /** The table, if it holds names. Otherwise this is empty. */
  words: string[]
  stride: number
  count: number
}

const ARRAY_ELEMENTS = ['float_array', 'int_array', 'Name_array', 'IDREF_array', 'SIDREF_array', 'bool_array']

/** A parsed COLLADA file, with the means to follow the references between its elements. */
export class DaeDocument {
  readonly root: XmlElement
  /** The name of the program that wrote the file, or '' if it does not say. */
  readonly authoringTool: string
  private readonly elementsById = new Map<string, XmlElement[]>()
  private readonly sources = new Map<XmlElement, DaeSource>()

  constructor(
    bytes: Uint8Array,
    readonly warn: (text: string) => void,
  ) {
    this.root = parseXml(bytes)
    if (this.root.name !== 'COLLADA') throw new UserError('It is XML, but not COLLADA.')
    this.authoringTool = this.root.child('asset', 'contributor', 'authoring_tool')?.text ?? ''
    for (const element of this.root.walk()) {
      const { id } = element.attributes
      if (id) appendToList(this.elementsById, id, element)
    }
  }

  /** Lists the items of all libraries of one kind, as in `library('effects', 'effect')`. None is marked as read. */
  library(libraryKind: string, itemName: string): XmlElement[] {
    const libraries = this.root.childrenNamed(`library_${libraryKind}`)
    return libraries.flatMap(({ children }) => children.filter(({ name }) => name === itemName))
  }

  /**
   * Finds the element with an id or a "#id" URL, and marks it as read. Ids are not always unique, so the element must
   * have one of `tagNames`, unless that is empty. Of several matches, a child of the nearest ancestor of `near` is
   * preferred.
   */
  find(url: string | undefined, tagNames: readonly string[], near?: XmlElement): XmlElement | undefined {
    const matches = uriCandidates((url ?? '').trim().replace(/^#/, ''))
      .flatMap((id) => this.elementsById.get(id) ?? [])
      .filter(({ name }) => tagNames.length === 0 || tagNames.includes(name))
    for (let scope: XmlElement | null | undefined = near; scope && matches.length > 1; scope = scope.parent) {
      const nearest = matches.find(({ parent }) => parent === scope)
      if (nearest) return nearest.markRead()
    }
    return matches[0]?.markRead()
  }

  /** Finds the element that an attribute refers to, such as an <instance_node>'s `url`. Warns if there is none. */
  follow(element: XmlElement, tagNames: readonly string[], attribute = 'url'): XmlElement | undefined {
    const url = element.attributes[attribute] ?? ''
    const target = this.find(url, tagNames)
    if (!target) {
      const where = /^[^#]+#/.test(url) ? 'in another file, which is not followed' : 'not in the file'
      this.warn(`The ${tagNames[0]} "${url.replace(/^#/, '')}" is ${where}.`)
    }
    return target
  }

  /** Reads the <source> that an <input> names. Throws if there is none. */
  source(input: XmlElement): DaeSource {
    const url = input.attributes.source
    const element = this.find(url, ['source'], input) ?? input.fail(`there is no source "${url}"`)
    return getOrCreate(this.sources, element, () => this.readSource(element))
  }

  /** Reads the <source> of the element's <input> with the given semantic, if it has one. */
  input(element: XmlElement | undefined, semantic: string): DaeSource | undefined {
    const input = element?.childrenNamed('input').find(({ attributes }) => attributes.semantic === semantic)
    return input && this.source(input)
  }

  private readSource(element: XmlElement): DaeSource {
    const accessor = element.child('technique_common', 'accessor')
    const array = element.childrenNamed(...ARRAY_ELEMENTS)[0] ?? this.find(accessor?.attributes.source, ARRAY_ELEMENTS)
    const isNumeric = /^(float|int)_/.test(array?.name ?? '')
    const offset = Number(accessor?.attributes.offset) || 0
    const values = readNumbers(isNumeric ? array : undefined).subarray(offset)
    const words = readWords(isNumeric ? undefined : array).slice(offset)
    const statedStride = Number(accessor?.attributes.stride)
    const paramCount = accessor?.children.length || 1
    const stride = Number.isInteger(statedStride) && statedStride > 0 ? statedStride : paramCount
    return { element, values, words, stride, count: Math.floor((values.length + words.length) / stride) }
  }
}
