import { SaxesParser } from 'saxes'
import { UserError } from '@core/basics/errors'
import { decodeXml } from './encoding'

/** Exporters write these, and they leave no doubt about the structure. */
const TOLERATED_ERRORS =
  /entity|disallowed character|duplicate attribute|XML declaration|malformed comment|text data outside/i
/** Numbers and blanks alone, which need no parsing as XML. */
const LONG_NUMBER_LIST = />([-+.,\d\seE]{2000})/g
const LIST_PLACEHOLDER = '\u{f0000}'

/** Notes which of its children are asked for, so that a reader can report the others. */
export class XmlElement {
  readonly children: XmlElement[] = []
  text = ''
  isRead = false

  constructor(
    /** Without its namespace's prefix. */
    readonly name: string,
    readonly attributes: Readonly<Record<string, string | undefined>>,
    readonly line: number,
    readonly parent: XmlElement | null,
  ) {}

  childrenNamed(...names: string[]): XmlElement[] {
    return this.children.filter(({ name }) => names.includes(name)).map((each) => each.markRead())
  }

  /** Follows the names down, one level for each. */
  child(name: string, ...below: string[]): XmlElement | undefined {
    const found = this.children.find((each) => each.name === name)?.markRead()
    return below.length > 0 ? found?.child(below[0], ...below.slice(1)) : found
  }

  markRead(): this {
    this.isRead = true
    return this
  }

  /** Itself and all below it, in the file's order. */
  *walk(): Generator<XmlElement> {
    const pending: XmlElement[] = [this]
    for (let element = pending.pop(); element; element = pending.pop()) {
      yield element
      for (let i = element.children.length - 1; i >= 0; i--) pending.push(element.children[i])
    }
  }

  fail(cause: string): never {
    throw new UserError(`Line ${this.line}: ${cause}.`)
  }
}

export function parseXml(bytes: Uint8Array): XmlElement {
  const source = decodeXml(bytes)
  const parser = new SaxesParser()
  const top = new XmlElement('', {}, 0, null)
  let open = top
  let skippedLines = 0
  const lists: string[] = []
  const line = (): number => parser.line + skippedLines
  parser.on('opentag', ({ name, attributes }) => {
    open = new XmlElement(name.slice(name.indexOf(':') + 1), attributes, line(), open)
    open.parent?.children.push(open)
  })
  parser.on('closetag', () => (open = open.parent ?? top))
  parser.on('text', (text) => (open.text += text.startsWith(LIST_PLACEHOLDER) ? lists[Number(text.slice(2))] : text))
  parser.on('cdata', (text) => (open.text += text))
  parser.on('error', ({ message }) => {
    if (!TOLERATED_ERRORS.test(message))
      throw new UserError(`It is not well-formed XML. Line ${line()}: ${message.replace(/^\d+:\d+: /, '')}`)
  })
  // A bare ampersand, as in a path, would swallow the text up to the next semicolon.
  const write = (text: string): unknown => parser.write(text.replace(/&(?!#?\w+;)/g, '&amp;'))

  // The parser goes through text a character at a time, so long lists of numbers are taken round it.
  let done = 0
  LONG_NUMBER_LIST.lastIndex = 0
  for (let match = LONG_NUMBER_LIST.exec(source); match; match = LONG_NUMBER_LIST.exec(source)) {
    const start = match.index + 1
    const end = source.indexOf('<', start)
    if (end < 0) break
    const list = source.slice(start, end)
    write(`${source.slice(done, start)}${LIST_PLACEHOLDER}${lists.push(list) - 1}`)
    for (let at = list.indexOf('\n'); at >= 0; at = list.indexOf('\n', at + 1)) skippedLines++
    LONG_NUMBER_LIST.lastIndex = done = end
  }
  write(source.slice(done))
  parser.close()
  return top.children[0].markRead()
}
