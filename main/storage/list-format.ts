import { parse as parseLeniently } from 'jsonc-parser'
import { z } from 'zod'
import { decodeText, toAsciiCompatible } from '../import/text/encoding'

/** A JSON file of the shape `{ "version": 1, "<key>": [item, …] }`. */
export interface ListFormat<Item> {
  key: string
  version: number
  item: z.ZodType<Item>
}

export interface ParsedList<Item> {
  /** `newer` means a later version of Clipspace wrote it. */
  state: 'whole' | 'damaged' | 'newer'
  /** Of a damaged file, those that are intact. */
  items: Item[]
}

function parseOrUndefined(parse: () => unknown): unknown {
  try {
    return parse()
  } catch {
    return undefined
  }
}

export function parseList<Item>(format: ListFormat<Item>, bytes: Uint8Array): ParsedList<Item> {
  // People edit these files, in editors that add a byte-order mark, and leave a comma too many or a bracket too few.
  const text = (): string => decodeText(toAsciiCompatible(bytes))
  const sound = parseOrUndefined(() => JSON.parse(text()))
  const file = z
    .looseObject({ version: z.number() })
    .safeParse(sound ?? parseOrUndefined(() => parseLeniently(text()))).data
  if (file && file.version > format.version) return { state: 'newer', items: [] }
  const entries = file?.[format.key]
  if (file?.version !== format.version || !Array.isArray(entries)) return { state: 'damaged', items: [] }
  const items = entries.map((entry) => format.item.safeParse(entry).data).filter((item) => item !== undefined)
  return { state: sound && items.length === entries.length ? 'whole' : 'damaged', items }
}

export const formatList = <Item>({ key, version }: ListFormat<Item>, items: readonly Item[]): string =>
  `${JSON.stringify({ version, [key]: items }, null, 2)}\n`
