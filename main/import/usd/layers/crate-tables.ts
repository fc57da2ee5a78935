// Reads the structural sections of a crate: its tokens and strings, its tree of paths, and the fields of each spec.
import { UserError } from '@core/basics/errors'
import { checkLimit, MAX_DEPTH, MAX_NODES } from '../../limits'
import { asBuffer, latin1 } from '../../text/encoding'
import { CrateCursor, createDamageError } from './crate-cursor'
import { CrateValueReader, readValueRep, type ValueRep } from './crate-values'
import { childPath } from './paths'

/** The structural sections are compressed from version 0.4 on. Their older layout is not read. */
const MIN_MINOR_VERSION = 4
const MAX_PATHS = 20 * MAX_NODES

// A crate's header is eight bytes of signature, eight of version, and the byte offset of the table of contents.
const VERSION_OFFSET = 8
const CONTENTS_POINTER_OFFSET = 16
const SECTION_NAME_BYTES = 16
const VALUE_REP_BYTES = 8

/** One node in the tree of paths: the pseudo-root, a prim, a property, or a variant selection such as "{set=name}". */
export interface PathNode {
  parent: PathNode | null
  name: string
  isProperty: boolean
  /** The absolute path, without variant selections. */
  path: string
  depth: number
}

/** The specs of a crate, each of which is a path with a set of fields. */
export interface CrateStructure {
  specCount: number
  /** Returns the path of the spec at `specIndex`. Throws a `UserError` if the file has no such path. */
  pathOfSpec(specIndex: number): PathNode
  /** Calls `visit` for each field of the spec at `specIndex`. */
  forEachField(specIndex: number, visit: (name: string, rep: ValueRep) => void): void
  values: CrateValueReader
}

/** Returns a function that opens a section by its name. A missing section fails at its first read. */
function readTableOfContents(bytes: Uint8Array): (sectionName: string) => CrateCursor {
  const cursor = new CrateCursor(bytes, CONTENTS_POINTER_OFFSET)
  cursor.position = cursor.readInt64()
  const entries = cursor.readList((): [string, number] => {
    const name = latin1(cursor.readBytes(SECTION_NAME_BYTES)).replace(/\0.*/s, '')
    const start = cursor.readInt64()
    cursor.readInt64() // The section's size is not needed.
    return [name, start]
  })
  const startsByName = new Map(entries)
  return (sectionName) => new CrateCursor(bytes, startsByName.get(sectionName) ?? -1)
}

function readTokens(section: CrateCursor): string[] {
  section.readInt64() // The count is not needed, since each token ends with a zero byte.
  const byteCount = section.readInt64()
  return asBuffer(section.readCompressedBytes(byteCount)).toString().split('\0')
}

function createPathNode(parent: PathNode | null, name: string, isProperty: boolean): PathNode {
  if (!parent) return { parent, name: '', isProperty: false, path: '/', depth: 0 }
  checkLimit(parent.depth, MAX_DEPTH, 'levels of nesting')
  let path = parent.path
  if (isProperty) path = `${parent.path}.${name}`
  else if (!name.startsWith('{')) path = childPath(parent.path, name)
  return { parent, name, isProperty, path, depth: parent.depth + 1 }
}

/**
 * Reads the tree of paths, and returns its nodes by their path indices. The entries come depth first. Each has a token
 * index, which is negated for a property, and a jump that says what follows it: −2 nothing, −1 a child, 0 a sibling.
 * A positive jump means that a child follows, and that the next sibling is that many entries on.
 */
function readPathTree(section: CrateCursor, tokens: readonly string[]): PathNode[] {
  const pathCount = section.readInt64()
  const entryCount = section.readInt64()
  checkLimit(pathCount, MAX_PATHS, 'paths')
  const pathIndices = section.readCompressedIntegers(entryCount, Int32Array)
  const tokenIndices = section.readCompressedIntegers(entryCount, Int32Array)
  const jumps = section.readCompressedIntegers(entryCount, Int32Array)
  const nodes: PathNode[] = []
  const parentsOfLaterEntries = new Map<number, PathNode | null>([[0, null]])
  for (let entry = 0; entry < entryCount; entry++) {
    const parent = parentsOfLaterEntries.get(entry)
    const name = tokens[Math.abs(tokenIndices[entry])]
    const pathIndex = pathIndices[entry]
    const isInRange = pathIndex >= 0 && pathIndex < pathCount
    if (parent === undefined || name === undefined || !isInRange) throw createDamageError('its paths')
    const node = createPathNode(parent, name, tokenIndices[entry] < 0)
    nodes[pathIndex] = node
    const jump = jumps[entry]
    if (jump > 0 || jump === -1) parentsOfLaterEntries.set(entry + 1, node)
    if (jump >= 0) parentsOfLaterEntries.set(entry + (jump || 1), parent)
    parentsOfLaterEntries.delete(entry)
  }
  return nodes
}

/** Reads all of a crate but its values. Throws a `UserError` if it is damaged or of a version that is not read. */
export function readCrateStructure(bytes: Uint8Array): CrateStructure {
  const [majorVersion, minorVersion] = new CrateCursor(bytes, VERSION_OFFSET).readBytes(2)
  if (majorVersion > 0 || minorVersion < MIN_MINOR_VERSION) {
    throw new UserError(
      `It is binary USD of version ${majorVersion}.${minorVersion}, which is not read. Save it again with a current USD.`,
    )
  }
  const openSection = readTableOfContents(bytes)
  const tokens = readTokens(openSection('TOKENS'))

  const stringSection = openSection('STRINGS')
  const strings = stringSection.readList(() => tokens[stringSection.readUint32()] ?? '')

  const fieldSection = openSection('FIELDS')
  const fieldNameTokens = fieldSection.readCompressedIntegers(fieldSection.readInt64(), Int32Array)
  const fieldValueReps = fieldSection.readCompressedBytes(VALUE_REP_BYTES * fieldNameTokens.length)

  // A field set is a run of field indices that ends with −1. A spec gives the position at which its run starts.
  const fieldSetSection = openSection('FIELDSETS')
  const fieldSets = fieldSetSection.readCompressedIntegers(fieldSetSection.readInt64(), Int32Array)

  const pathNodes = readPathTree(openSection('PATHS'), tokens)
  const paths = pathNodes.map(({ path }) => path)

  const specSection = openSection('SPECS')
  const specCount = specSection.readInt64()
  const specPathIndices = specSection.readCompressedIntegers(specCount, Int32Array)
  const specFieldSetStarts = specSection.readCompressedIntegers(specCount, Int32Array)

  function pathOfSpec(specIndex: number): PathNode {
    const node = pathNodes[specPathIndices[specIndex]]
    if (!node) throw createDamageError('its specs')
    return node
  }
  function forEachField(specIndex: number, visit: (name: string, rep: ValueRep) => void): void {
    for (let i = specFieldSetStarts[specIndex]; fieldSets[i] >= 0; i++) {
      const field = fieldSets[i]
      const rep = readValueRep(new CrateCursor(fieldValueReps, VALUE_REP_BYTES * field))
      visit(tokens[fieldNameTokens[field]], rep)
    }
  }
  return {
    specCount,
    pathOfSpec,
    forEachField,
    values: new CrateValueReader({ bytes, minorVersion, tokens, strings, paths }),
  }
}
