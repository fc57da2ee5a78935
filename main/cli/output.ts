// What the commands print and write, and the statuses that they exit with.
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { fileError } from '../file-errors'

/** The exit statuses, from best to worst: nothing was found, something was found, and the work could not be done. */
export const EXIT = { fine: 0, findings: 1, failed: 2 } as const

export interface JsonFlag {
  json?: true
}

/** Makes control characters visible, since a name from a model may hold escape codes that a terminal would obey. */
const escapeControlCharacters = (text: string): string =>
  text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`)

/** Serialises a result. JSON has no infinity, so that is written as "inf", as `--far` takes it. */
export const toJson = (result: object): string =>
  JSON.stringify(result, (_, value: unknown) => (value === Infinity ? 'inf' : value))

/** Prints one result: `result` as a line of JSON with `--json`, and otherwise the readable `lines`. */
export function printResult({ json }: JsonFlag, result: object, lines: readonly string[]): void {
  process.stdout.write(`${json ? toJson(result) : lines.map(escapeControlCharacters).join('\n')}\n`)
}

/** Returns the indented lines that list a model's warnings. */
export const formatWarnings = (warnings: readonly string[]): string[] =>
  warnings.map((warning) => `  warning: ${warning}`)

/** Returns the line that ends a list of `total` items that was cut after `maxListed`, or no line if it was not cut. */
export const formatOmitted = (total: number, maxListed: number): string[] =>
  total > maxListed ? [`  and ${total - maxListed} more; --json lists all`] : []

/** Prints a message, which may have several lines, on standard error. */
export function printError(text: string): void {
  process.stderr.write(`clipspace: ${text.split('\n').map(escapeControlCharacters).join('\n')}\n`)
}

/** Writes the file that `-o` names, and creates any folders that it needs. */
export function writeOutput(path: string, contents: Uint8Array | string): void {
  try {
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, contents)
  } catch (error) {
    throw fileError(`${path} could not be written.`, error)
  }
}

/** Lays out labels and values in two columns, one line to a row. */
export function formatTable(rows: readonly (readonly [string, string])[]): string[] {
  const width = Math.max(...rows.map(([label]) => label.length))
  return rows.map(([label, value]) => `${label.padEnd(width)}  ${value}`)
}
