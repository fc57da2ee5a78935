// Parses a Wavefront MTL file into each material's statements, without interpreting them.
import { clamp } from '@core/math/scalar'
import type { Vec3 } from '@core/math/vec3'
import { parseNumber } from '@core/text/numbers'
import { uriCandidates } from '../references'
import { latin1, nameCandidates, toAsciiCompatible } from '../text/encoding'
import { Scanner } from '../text/scanner'

/** A texture map statement, such as `map_Kd -s 2 2 wood.png`. */
export interface MtlMap {
  /** The candidate spellings of the file name, the likeliest first. */
  names: string[]
  /** The keyword in the case in which it was written. */
  keyword: string
  /** Maps each option, such as `-o`, to its values. */
  options: Map<string, string[]>
}

/** One material's statements. The keys are their keywords in lower case. */
export interface MtlEntry {
  numbers: Map<string, number[]>
  maps: Map<string, MtlMap>
  /** The program that a comment at the top of the file names. */
  exporter: 'blender' | 'max' | 'other'
}

const MAP_KEYWORD = /^(map_.*|bump|norm|disp|decal|refl)$/

/** The most values that each map option takes. Every value after the first is a number. */
const MAX_OPTION_VALUES: Record<string, number> = {
  '-o': 3,
  '-s': 3,
  '-t': 3,
  '-mm': 2,
  '-bm': 1,
  '-boost': 1,
  '-texres': 1,
  '-blendu': 1,
  '-blendv': 1,
  '-cc': 1,
  '-clamp': 1,
  '-imfchan': 1,
  '-type': 1,
  '-colorspace': 1,
}

/** Lists what a file name in OBJ or MTL may mean, as it may be quoted, followed by a comment, or percent-encoded. */
export function referenceCandidates(bytes: Uint8Array): string[] {
  const spellings = nameCandidates(bytes).flatMap((name) => [
    name.replace(/\s+#\s.*/, ''),
    name,
    name.replace(/\s*#.*/, ''),
  ])
  const unquoted = spellings.map((name) => name.replace(/^"(.*)"$/, '$1'))
  return [...new Set(unquoted.flatMap((name) => uriCandidates(name).reverse()))].filter(Boolean)
}

/** Parses the text after a map's keyword. The words that belong to no option make up the file name. */
function parseMap(keyword: string, line: Uint8Array): MtlMap {
  const words = [...latin1(line).matchAll(/[^ \t]+/g)]
  const options = new Map<string, string[]>()
  const nameWords: RegExpExecArray[] = []
  // Options usually come before the name, and sometimes after it.
  let wordIndex = 0
  while (wordIndex < words.length) {
    const word = words[wordIndex++]
    const option = word[0].toLowerCase()
    if (!Object.hasOwn(MAX_OPTION_VALUES, option)) {
      nameWords.push(word)
      continue
    }
    const values: string[] = []
    while (wordIndex < words.length && values.length < MAX_OPTION_VALUES[option]) {
      if (values.length > 0 && parseNumber(words[wordIndex][0]) === null) break
      values.push(words[wordIndex++][0])
    }
    options.set(option, values)
  }
  const lastWord = nameWords.at(-1)
  return {
    keyword,
    names: lastWord ? referenceCandidates(line.subarray(nameWords[0].index, lastWord.index + lastWord[0].length)) : [],
    options,
  }
}

function detectExporter(bytes: Uint8Array): MtlEntry['exporter'] {
  const heading = latin1(bytes.subarray(0, 200))
  if (/^#.*Blender/im.test(heading)) return 'blender'
  return /^#.*3ds ?Max/im.test(heading) ? 'max' : 'other'
}

/** Returns the materials of an MTL file by their names. */
export function parseMtl(bytes: Uint8Array): Map<string, MtlEntry> {
  const scanner = new Scanner(toAsciiCompatible(bytes))
  const entries = new Map<string, MtlEntry>()
  const exporter = detectExporter(scanner.bytes)
  let entry: MtlEntry | undefined
  while (scanner.seekWord()) {
    const keywordAsWritten = scanner.readWord()
    const keyword = keywordAsWritten.toLowerCase()
    if (keyword === 'newmtl') {
      entry = { numbers: new Map(), maps: new Map(), exporter }
      entries.set(scanner.readName(), entry)
    } else if (MAP_KEYWORD.test(keyword)) {
      const map = parseMap(keywordAsWritten, scanner.readRestOfLine())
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

/** Hands out one material's statements by their keywords, and remembers which have not been asked for. */
export class StatementReader {
  readonly unreadKeywords: Set<string>

  constructor(readonly entry: MtlEntry) {
    this.unreadKeywords = new Set([...entry.numbers.keys(), ...entry.maps.keys()])
  }

  readNumbers(keyword: string): number[] {
    this.unreadKeywords.delete(keyword)
    return this.entry.numbers.get(keyword) ?? []
  }

  /** Reads a number, clamped to the range 0 to 1. */
  readFraction(keyword: string): number | undefined {
    const [value] = this.readNumbers(keyword)
    return value === undefined ? undefined : clamp(value, 0, 1)
  }

  /** Reads a colour. A single number is a grey. */
  readColor(keyword: string): Vec3 | undefined {
    const [red, green = red, blue = red] = this.readNumbers(keyword)
    return red === undefined ? undefined : [red, green, blue]
  }

  /** Reads the first of these maps that the material has. The others count as read if they name the same file. */
  readMap(...keywords: string[]): MtlMap | undefined {
    const { maps } = this.entry
    const [map] = keywords.flatMap((keyword) => maps.get(keyword) ?? [])
    for (const keyword of keywords) {
      if (maps.get(keyword)?.names[0] === map?.names[0]) this.unreadKeywords.delete(keyword)
    }
    return map
  }
}
