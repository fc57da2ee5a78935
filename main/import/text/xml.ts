// Parses an XML file into a tree of elements, tolerating the mistakes that exporters make.
import { SaxesParser } from 'saxes'
import { UserError } from '@core/basics/errors'
import { decodeXml } from './encoding'

/** Exporters make these mistakes, which leave no doubt about the document's structure. */
const TOLERATED_ERRORS =
  /entity|disallowed character|duplicate attribute|XML declaration|malformed comment|text data outside/i
/** Matches the start of a long text of numbers and blanks alone, which needs no parsing as XML. */
const LONG_NUMBER_LIST = />([-+.,\d\seE]{2000})/g
/** A private-use character. The parser is given this and an index in the place of each long list. */
const LIST_PLACEHOLDER = '\u{f0000}'

/** An element of the tree. It records whether a reader has asked for it, so that the reader can report the others. */
export class XmlElement {
  readonly children: XmlElement[] = []
  text = ''
  isRead = false

  constructor(
    /** The tag name, without its namespace prefix. */
    readonly name: string,
    readonly attributes: Readonly<Record<string, string | undefined>>,
    readonly line: number,
    readonly parent: XmlElement | null,
  ) {}

  /** Returns the children that have any of the names, and marks them as read. */
  childrenNamed(...names: string[]): XmlElement[] {
    return this.children.filter(({ name }) => names.includes(name)).map((child) => child.markRead())
  }

  /** Follows a path of names, taking the first match at each level and marking it as read. */
  child(name: string, ...restOfPath: string[]): XmlElement | undefined {
    const match = this.children.find((child) => child.name === name)?.markRead()
    return restOfPath.length > 0 ? match?.child(restOfPath[0], ...restOfPath.slice(1)) : match
  }

  markRead(): this {
    this.isRead = true
    return this
  }

  /** Yields this element and all its descendants in document order, without marking them as read. */
  *walk(): Generator<XmlElement> {
    const stack: XmlElement[] = [this]
    for (let element = stack.pop(); element; element = stack.pop()) {
      yield element
      for (let i = element.children.length - 1; i >= 0; i--) stack.push(element.children[i])
    }
  }

  /** Throws a UserError that names this element's line. */
  fail(cause: string): never {
    throw new UserError(`Line ${this.line}: ${cause}.`)
  }
}

function countLineFeeds(text: string): number {
  let count = 0
  for (let offset = text.indexOf('\n'); offset >= 0; offset = text.indexOf('\n', offset + 1)) count++
  return count
}

/** Returns the root element of an XML file. Throws a UserError, with the line, if the file is not well-formed. */
export function parseXml(bytes: Uint8Array): XmlElement {
  const source = decodeXml(bytes)
  const parser = new SaxesParser()
  const documentNode = new XmlElement('', {}, 0, null)
  let current = documentNode
  const longLists: string[] = []
  let linesInLongLists = 0
  const currentLine = (): number => parser.line + linesInLongLists
  parser.on('opentag', ({ name, attributes }) => {
    const element = new XmlElement(name.slice(name.indexOf(':') + 1), attributes, currentLine(), current)
    current.children.push(element)
    current = element
  })
  parser.on('closetag', () => {
    current = current.parent ?? documentNode
  })
  parser.on('text', (text) => {
    current.text += text.startsWith(LIST_PLACEHOLDER) ? longLists[Number(text.slice(LIST_PLACEHOLDER.length))] : text
  })
  parser.on('cdata', (text) => {
    current.text += text
  })
  parser.on('error', ({ message }) => {
    if (TOLERATED_ERRORS.test(message)) return
    throw new UserError(`It is not well-formed XML. Line ${currentLine()}: ${message.replace(/^\d+:\d+: /, '')}`)
  })
  // A bare ampersand, as in a path, would swallow the text up to the next semicolon, so it is escaped.
  const write = (text: string): unknown => parser.write(text.replace(/&(?!#?\w+;)/g, '&amp;'))

  // The parser goes through text one character at a time, so long lists of numbers are kept from it.
  let writtenUpTo = 0
  LONG_NUMBER_LIST.lastIndex = 0
  for (let match = LONG_NUMBER_LIST.exec(source); match; match = LONG_NUMBER_LIST.exec(source)) {
    const start = match.index + 1
    const end = source.indexOf('<', start)
    if (end < 0) break
    const list = source.slice(start, end)
    longLists.push(list)
    write(`${source.slice(writtenUpTo, start)}${LIST_PLACEHOLDER}${longLists.length - 1}`)
    linesInLongLists += countLineFeeds(list)
    writtenUpTo = end
    LONG_NUMBER_LIST.lastIndex = end
  }
  write(source.slice(writtenUpTo))
  parser.close()
  return documentNode.children[0].markRead()
}
