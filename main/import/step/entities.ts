// A minimal parser for STEP's text form (ISO 10303-21). It indexes the entities, and parses each when it is asked for.
import { decodeName } from '../text/encoding'

/**
 * A parameter is a list, or else a string: a reference such as "#12", a text without its quotes, or any other token.
 */
export type StepParameter = string | StepParameter[]

/** Matches "#id = …;". It also matches comments and texts, so that nothing inside those is taken for an entity. */
const STATEMENT = /(#\d+)\s*=((?:[^;']+|'[^']*')*);|\/\*[^]*?\*\/|'[^']*'/g
/** Matches a comment, a quoted text, a parenthesis or a bare word. */
const TOKEN = /\/\*[^]*?\*\/|'(?:[^']|'')*'|[()]|[^\s(),'/]+/g
/** Matches UTF-16 as `\X2\00F6\X0\`, one Latin-1 character as `\X\F6`, or a doubled backslash. */
const ESCAPE = /\\X2\\([\dA-F]+)\\X0\\|\\X\\([\dA-F]{2})|\\\\/gi

/** Decodes a quoted text. Characters beyond ASCII are escaped in hexadecimal, or else are in the author's code page. */
function decodeString(token: string): string {
  const unquoted = token
    .slice(1, -1)
    .replace(/[\r\n]/g, '')
    .replaceAll("''", "'")
  return decodeName(Buffer.from(unquoted, 'latin1')).replace(ESCAPE, (_, utf16Hex?: string, latin1Hex?: string) => {
    const hex = utf16Hex ?? latin1Hex
    if (!hex) return '\\'
    return String.fromCharCode(...(hex.match(/.{4}|.{2}/g) ?? []).map((digits) => parseInt(digits, 16)))
  })
}

/** Parses an entity's text into nested lists. "A(1,(2))" becomes `['A', ['1', ['2']]]`. */
function parseLists(text: string): StepParameter[] {
  const openLists: StepParameter[][] = [[]]
  for (const [token] of text.matchAll(TOKEN)) {
    const current = openLists[openLists.length - 1]
    if (token === '(') {
      openLists.push([])
    } else if (token === ')') {
      if (openLists.length === 1) continue
      openLists.pop()
      openLists[openLists.length - 1].push(current)
    } else if (!token.startsWith('/*')) {
      current.push(token.startsWith("'") ? decodeString(token) : token)
    }
  }
  return openLists[0]
}

/** The entities of one STEP file, by their ids. */
export class StepEntities {
  private readonly textById = new Map<string, string>()

  /** `fileText` must have one character for each byte of the file. */
  constructor(fileText: string) {
    for (const [, id, text] of fileText.matchAll(STATEMENT)) {
      if (id) this.textById.set(id, text)
    }
  }

  /**
   * Returns an entity's parameters, or undefined if there is no such entity of that type. A complex entity, "(A(…)
   * B(…))", has several records, and the first whose type matches is taken.
   */
  parametersOf(id: StepParameter | undefined, type = /./): StepParameter[] | undefined {
    const items = parseLists(this.textById.get(String(id)) ?? '')
    // Type names and their lists of parameters alternate.
    const records = Array.isArray(items[0]) ? items[0] : items
    const typeIndex = records.findIndex((item) => typeof item === 'string' && type.test(item.toUpperCase()))
    const parameters = records[typeIndex + 1]
    return typeIndex >= 0 && Array.isArray(parameters) ? parameters : undefined
  }

  /** Returns the id and the parameters of every entity of one type. */
  allOfType(type: string): [string, StepParameter[]][] {
    const mentionsType = new RegExp(`\\b${type}\\s*\\(`, 'i')
    const isType = new RegExp(`^${type}$`)
    return [...this.textById].flatMap(([id, text]) => {
      const parameters = mentionsType.test(text) && this.parametersOf(id, isType)
      return parameters ? [[id, parameters]] : []
    })
  }
}
