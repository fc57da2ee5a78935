// The entities of a STEP file, each parsed when it is asked for.
import { decodeName } from '../text/encoding'

/** A reference is its "#12", and a text comes without its quotes. */
export type StepParameter = string | StepParameter[]

const STATEMENT = /(#\d+)\s*=((?:[^;']+|'[^']*')*);|\/\*[^]*?\*\/|'[^']*'/g
const TOKEN = /\/\*[^]*?\*\/|'(?:[^']|'')*'|[()]|[^\s(),'/]+/g

/** Characters beyond ASCII are written in hexadecimal, or else in the author's code page. */
const decodeString = (token: string): string =>
  decodeName(
    Buffer.from(
      token
        .slice(1, -1)
        .replace(/[\r\n]/g, '')
        .replaceAll("''", "'"),
      'latin1',
    ),
  ).replace(/\\X2\\([\dA-F]+)\\X0\\|\\X\\([\dA-F]{2})|\\\\/gi, (_, wide?: string, narrow?: string) =>
    String.fromCharCode(...((wide ?? narrow ?? '5C').match(/.{4}|.{2}/g) ?? []).map((hex) => parseInt(hex, 16))),
  )

export class StepEntities {
  private readonly texts = new Map<string, string>()

  constructor(file: string) {
    for (const [, id, text] of file.matchAll(STATEMENT)) if (id) this.texts.set(id, text)
  }

  /** The arguments of an entity's part whose type matches. A complex entity has several parts. */
  parametersOf(id: StepParameter | undefined, type = /./): StepParameter[] | undefined {
    const open: StepParameter[][] = [[]]
    for (const [token] of (this.texts.get(String(id)) ?? '').matchAll(TOKEN)) {
      if (token === '(') open.push([])
      else if (token === ')') open.at(-2)?.push(open.pop() ?? [])
      else if (!token.startsWith('/*')) open[open.length - 1].push(token.startsWith("'") ? decodeString(token) : token)
    }
    const [first] = open[0]
    const parts = Array.isArray(first) ? first : open[0]
    const found = parts[parts.findIndex((part) => typeof part === 'string' && type.test(part.toUpperCase())) + 1]
    return Array.isArray(found) && found !== parts[0] ? found : undefined
  }

  /** The ids and arguments of all of one type. */
  allOfType(type: string): [string, StepParameter[]][] {
    const mentions = new RegExp(`\\b${type}\\s*\\(`, 'i')
    return [...this.texts].flatMap(([id, text]) => {
      const found = mentions.test(text) && this.parametersOf(id, new RegExp(`^${type}$`))
      return found ? [[id, found]] : []
    })
  }
}
