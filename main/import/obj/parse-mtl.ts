import { parseNumber } from '@core/text/numbers'
import { uriCandidates } from '../references'
import { latin1, nameCandidates, toAsciiCompatible } from '../text/encoding'
import { Scanner } from '../text/scanner'

export interface MtlMap {
  /** Readings of the file name. */
  names: string[]
  /** As it was written. */
  keyword: string
  /** By the option's name, such as `-o`. */
  options: Map<string, string[]>
}

/** One material's statements, by keyword in lower case. */
export interface MtlEntry {
  numbers: Map<string, number[]>
  maps: Map<string, MtlMap>
  /** The program that the file's first lines name. */
  exporter: 'blender' | 'max' | 'other'
}

/** The most values that each map option takes. All but its first are numbers. */
const MAX_OPTION_VALUES: Record<string, number> = {
  ...{ '-o': 3, '-s': 3, '-t': 3, '-mm': 2, '-bm': 1, '-boost': 1, '-texres': 1 },
  ...{ '-blendu': 1, '-blendv': 1, '-cc': 1, '-clamp': 1, '-imfchan': 1, '-type': 1, '-colorspace': 1 },
}

/** What a file reference in OBJ or MTL may mean: it may be quoted, be followed by a comment, or be percent-encoded. */
export function referenceCandidates(bytes: Uint8Array): string[] {
  const readings = nameCandidates(bytes).flatMap((name) => [
    name.replace(/\s+#\s.*/, ''),
    name,
    name.replace(/\s*#.*/, ''),
  ])
  const unquoted = readings.map((name) => name.replace(/^"(.*)"$/, '$1'))
  return [...new Set(unquoted.flatMap((name) => uriCandidates(name).reverse()))].filter(Boolean)
}

function parseMap(keyword: string, line: Uint8Array): MtlMap {
  const words = [...latin1(line).matchAll(/[^ \t]+/g)]
  const options = new Map<string, string[]>()
  const nameWords: RegExpExecArray[] = []
  // Options usually come before the name, and sometimes after it.
  for (let at = 0; at < words.length;) {
    const word = words[at++]
    const option = word[0].toLowerCase()
    if (!Object.hasOwn(MAX_OPTION_VALUES, option)) {
      nameWords.push(word)
      continue
    }
    const values: string[] = []
    while (at < words.length && values.length < MAX_OPTION_VALUES[option]) {
      if (values.length > 0 && parseNumber(words[at][0]) === null) break
      values.push(words[at++][0])
    }
    options.set(option, values)
  }
  const last = nameWords.at(-1)
  return {
    keyword,
    names: last ? referenceCandidates(line.subarray(nameWords[0].index, last.index + last[0].length)) : [],
    options,
  }
}

export function parseMtl(bytes: Uint8Array): Map<string, MtlEntry> {
  const scanner = new Scanner(toAsciiCompatible(bytes))
  const entries = new Map<string, MtlEntry>()
  const heading = latin1(scanner.bytes.subarray(0, 200))
  const author = /^#.*Blender/im.test(heading) ? 'blender' : /^#.*3ds ?Max/im.test(heading) ? 'max' : 'other'
  let entry: MtlEntry | undefined
  while (scanner.seekWord()) {
    const written = scanner.readWord()
    const keyword = written.toLowerCase()
    if (keyword === 'newmtl') {
      entry = { numbers: new Map(), maps: new Map(), exporter: author }
      entries.set(scanner.readName(), entry)
    } else if (/^(map_.*|bump|norm|disp|decal|refl)$/.test(keyword)) {
      const map = parseMap(written, scanner.readRestOfLine())
      if (map.names.length > 0) entry?.maps.set(keyword, map)
    } else {
      const numbers: (number | null)[] = []
      while (scanner.hasMoreOnLine()) numbers.push(parseNumber(scanner.readWord()))
      const valid = numbers.filter((value) => value !== null)
      if (valid.length > 0) entry?.numbers.set(keyword, valid)
    }
    scanner.skipLine()
  }
  return entries
}
