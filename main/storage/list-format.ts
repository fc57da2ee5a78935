// Parses and writes the versioned JSON lists that hold settings, presets and history.
import { parse as parseLeniently } from 'jsonc-parser'
import { z } from 'zod'
import { decodeText, toAsciiCompatible } from '../import/text/encoding'

/** Describes a JSON file of the shape `{ "version": 1, "<key>": [item, …] }`. */
export interface ListFormat<Item> {
  key: string
  version: number
  item: z.ZodType<Item>
}

export interface ParsedList<Item> {
  /** `newer` means that a later version of Clipspace wrote the file. */
  state: 'intact' | 'damaged' | 'newer'
  /** The items that are valid. A damaged file may still have some. */
  items: Item[]
}

function parseOrUndefined(parse: () => unknown): unknown {
  try {
    return parse()
  } catch {
    return undefined
  }
}

/**
 * Parses a list, and recovers as many items as it can. People edit these files, in editors that add a byte-order mark,
 * and leave a comma too many or a bracket too few. Text that only a lenient parser accepts counts as damaged.
 */
export function parseList<Item>(format: ListFormat<Item>, bytes: Uint8Array): ParsedList<Item> {
  const decode = (): string => decodeText(toAsciiCompatible(bytes))
  const strictJson = parseOrUndefined(() => JSON.parse(decode()))
  const json = strictJson ?? parseOrUndefined(() => parseLeniently(decode()))
  const file = z.looseObject({ version: z.number() }).safeParse(json).data
  if (file && file.version > format.version) return { state: 'newer', items: [] }
  const entries = file?.[format.key]
  if (file?.version !== format.version || !Array.isArray(entries)) return { state: 'damaged', items: [] }
  const items = entries.map((entry) => format.item.safeParse(entry).data).filter((item) => item !== undefined)
  return { state: strictJson && items.length === entries.length ? 'intact' : 'damaged', items }
}

/** Returns the text of a list's file. */
export const formatList = <Item>({ key, version }: ListFormat<Item>, items: readonly Item[]): string =>
  `${JSON.stringify({ version, [key]: items }, null, 2)}\n`
