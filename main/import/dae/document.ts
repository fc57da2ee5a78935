// A COLLADA file's elements by their ids, and the lists of numbers and names in them.
import { UserError } from '@core/basics/errors'
import { Growable } from '@core/basics/growable'
import { parseNumber } from '@core/text/numbers'
import { uriCandidates } from '../references'
import { Scanner } from '../text/scanner'
import { parseXml, type XmlElement } from '../text/xml'

export function readNumbers(element: XmlElement | undefined): Float64Array {
  if (!element) return new Float64Array()
  const scanner = new Scanner(Buffer.from(element.text, 'latin1'))
  const values = new Growable(Float64Array, Math.min(Number(element.attributes.count) || 0, element.text.length))
  try {
    while (scanner.seekWord()) values.push(scanner.readNumber())
  } catch (error) {
    if (error instanceof UserError) element.fail(error.message.replace(/^Line \d+: |\.$/g, ''))
    throw error
  }
  return values.view()
}

export const readNumber = (element: XmlElement | undefined): number | undefined =>
  parseNumber(element?.text.trim() ?? '') ?? undefined

export const readWords = (element: XmlElement | undefined): string[] => element?.text.split(/\s+/).filter(Boolean) ?? []

export const nameOf = ({ attributes: { name, id, sid } }: XmlElement): string => name || id || sid || ''

/** What a program has added under a name, anywhere in an element's <extra>. */
export function findExtra(element: XmlElement | undefined, name: string): XmlElement | undefined {
  for (const extra of element?.children.filter((each) => each.name === 'extra') ?? [])
    for (const each of extra.walk()) if (each.name === name) return each.markRead()
  return undefined
}

/** A table of `count` rows, each of `stride` values. */
export interface DaeSource {
  element: XmlElement
  values: Float64Array
  words: string[]
  stride: number
  count: number
}

export class DaeDocument {
  readonly root: XmlElement
  /** The program that wrote it. */
  readonly authoringTool: string
  private readonly byId = new Map<string, XmlElement[]>()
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
      if (id && !this.byId.get(id)?.push(element)) this.byId.set(id, [element])
    }
  }

  /** All the items of one kind, in however many libraries. They are not marked as read. */
  library(library: string, item: string): XmlElement[] {
    return this.root
      .childrenNamed(`library_${library}`)
      .flatMap(({ children }) => children.filter(({ name }) => name === item))
  }

  /** Ids are not always unique, so the kind decides, and then being inside the same element as `from`. */
  find(url: string | undefined, kinds: readonly string[], from?: XmlElement): XmlElement | undefined {
    const fitting = uriCandidates((url ?? '').trim().replace(/^#/, ''))
      .flatMap((id) => this.byId.get(id) ?? [])
      .filter(({ name }) => kinds.length === 0 || kinds.includes(name))
    for (let at: XmlElement | null | undefined = from; at && fitting.length > 1; at = at.parent) {
      const near = fitting.find(({ parent }) => parent === at)
      if (near) return near.markRead()
    }
    return fitting[0]?.markRead()
  }

  /** What an <instance_…> or the like points to. If that is not in the file, a warning says so. */
  follow(element: XmlElement, kinds: readonly string[], attribute = 'url'): XmlElement | undefined {
    const url = element.attributes[attribute] ?? ''
    const found = this.find(url, kinds)
    const where = /^[^#]+#/.test(url) ? 'in another file, which is not followed' : 'not in the file'
    if (!found) this.warn(`The ${kinds[0]} "${url.replace(/^#/, '')}" is ${where}.`)
    return found
  }

  /** The source that an <input> names. */
  source(input: XmlElement): DaeSource {
    const element =
      this.find(input.attributes.source, ['source'], input) ??
      input.fail(`there is no source "${input.attributes.source}"`)
    const source = this.sources.get(element) ?? this.readSource(element)
    this.sources.set(element, source)
    return source
  }

  /** By semantic, of the element's own <input>s. */
  input(element: XmlElement | undefined, semantic: string): DaeSource | undefined {
    const input = element?.childrenNamed('input').find(({ attributes }) => attributes.semantic === semantic)
    return input && this.source(input)
  }

  private readSource(element: XmlElement): DaeSource {
    const accessor = element.child('technique_common', 'accessor')
    const kinds = ['float_array', 'int_array', 'Name_array', 'IDREF_array', 'SIDREF_array', 'bool_array']
    const array = element.childrenNamed(...kinds)[0] ?? this.find(accessor?.attributes.source, kinds)
    const isNumeric = /^(float|int)_/.test(array?.name ?? '')
    const offset = Number(accessor?.attributes.offset) || 0
    const values = readNumbers(isNumeric ? array : undefined).subarray(offset)
    const words = readWords(isNumeric ? undefined : array).slice(offset)
    const stated = Number(accessor?.attributes.stride)
    const stride = Number.isInteger(stated) && stated > 0 ? stated : accessor?.children.length || 1
    return { element, values, words, stride, count: Math.floor((values.length + words.length) / stride) }
  }
}
