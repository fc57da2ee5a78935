import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { fileError } from '../file-errors'

export const EXIT = { fine: 0, findings: 1, failed: 2 } as const

export interface JsonFlag {
  json?: true
}

/** Names from a model may hold terminal escape codes. They are shown, not obeyed. */
const escapeControlCharacters = (text: string): string =>
  text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`)

/** JSON has no infinity, so it says "inf" as `--far` does. */
export const toJson = (result: object): string =>
  JSON.stringify(result, (_, value: unknown) => (value === Infinity ? 'inf' : value))

/** Prints one result: a line of JSON, or readable lines. */
export function printResult({ json }: JsonFlag, result: object, lines: readonly string[]): void {
  process.stdout.write(`${json ? toJson(result) : lines.map(escapeControlCharacters).join('\n')}\n`)
}

export function printError(text: string): void {
  process.stderr.write(`clipspace: ${text.split('\n').map(escapeControlCharacters).join('\n')}\n`)
}

/** Writes the file that -o names, with any folders that it needs. */
export function writeOutput(path: string, contents: Uint8Array | string): void {
  try {
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, contents)
  } catch (error) {
    throw fileError(`${path} could not be written.`, error)
  }
}

/** Labels and values in two columns. */
export function formatTable(rows: readonly (readonly [string, string])[]): string[] {
  const width = Math.max(...rows.map(([label]) => label.length))
  return rows.map(([label, value]) => `${label.padEnd(width)}  ${value}`)
}
