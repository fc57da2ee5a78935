// The tables of a binary layer: its tokens, its tree of paths, and the fields that each path has.
import { UserError } from '@core/basics/errors'
import { checkLimit, MAX_DEPTH, MAX_NODES } from '../../limits'
import { asBuffer, latin1 } from '../../text/encoding'
import { CrateCursor, createDamageError } from './crate-cursor'
import { CrateValueReader, readValueRep, type ValueRep } from './crate-values'
import {
  createPrimSpec,
  ensureProperty,
  ensureVariant,
  getOrCreate,
  isNumberArray,
  type ArcKind,
  type LayerContent,
  type PrimSpec,
  type PropertySpec,
} from './layer'
import { childPath } from './paths'

const MIN_MINOR_VERSION = 4
const MAX_PATHS = 20 * MAX_NODES
const SPECIFIERS = ['def', 'over', 'class'] as const
const ARC_FIELDS = new Map<string, ArcKind>([
  ['inheritPaths', 'inherits'],
  ['references', 'references'],
  ['payload', 'payload'],
  ['specializes', 'specializes'],
])

/** One step in the tree of paths. Its spec is made when the file gives it fields, so a mere target makes no prim. */
interface PathNode {
  parent: PathNode | null
  name: string
  isProperty: boolean
  path: string
  depth: number
}

function readTableOfContents(bytes: Uint8Array): (name: string) => CrateCursor {
  const from = new CrateCursor(bytes, 16)
  from.position = from.readInt64()
  const starts = new Map(
    from.readList(() => [latin1(from.readBytes(16)).replace(/\0.*/s, ''), [from.readInt64(), from.readInt64()][0]]),
  )
  return (name) => new CrateCursor(bytes, starts.get(name) ?? -1)
}

function createPathNode(parent: PathNode | null, name: string, isProperty: boolean): PathNode {
  if (!parent) return { parent, name: '', isProperty: false, path: '/', depth: 0 }
  checkLimit(parent.depth, MAX_DEPTH, 'levels of nesting')
  const path = isProperty ? `${parent.path}.${name}` : name.startsWith('{') ? parent.path : childPath(parent.path, name)
  return { parent, name, isProperty, path, depth: parent.depth + 1 }
}

/** The tree lies depth first. A jump says whether a child follows, and how far on the next sibling is. */
function readPathTree(from: CrateCursor, tokens: readonly string[]): PathNode[] {
  const total = from.readInt64()
  const count = from.readInt64()
  checkLimit(total, MAX_PATHS, 'paths')
  const [places, names, jumps] = [0, 1, 2].map(() => from.readCompressedIntegers(count, Int32Array))
  const steps: PathNode[] = []
  const parents = new Map<number, PathNode | null>([[0, null]])
  for (let i = 0; i < count; i++) {
    const parent = parents.get(i)
    const name = tokens[Math.abs(names[i])]
    if (parent === undefined || name === undefined || !(places[i] >= 0 && places[i] < total))
      throw createDamageError('its paths')
    const step = (steps[places[i]] = createPathNode(parent, name, names[i] < 0))
    if (jumps[i] > 0 || jumps[i] === -1) parents.set(i + 1, step)
    if (jumps[i] >= 0) parents.set(i + (jumps[i] || 1), parent)
    parents.delete(i)
  }
  return steps
}

function setPrimField(prim: PrimSpec, name: string, word: ValueRep, values: CrateValueReader): void {
  const kind = ARC_FIELDS.get(name)
  if (kind) prim.arcs[kind] = values.readArcListOp(word)
  else if (name === 'variantSetNames') prim.variantSetNames = values.readNameListOp(word)
  else if (name === 'inactiveIds') prim.inactiveIds = values.readIdListOp(word)
  else if (name === 'specifier') prim.specifier = SPECIFIERS[word.payload] ?? 'over'
  else if (name === 'typeName') prim.typeName = String(values.readValue(word))
  else if (/^(layerR|r)elocates$/.test(name)) prim.metadata.set('relocates', 1)
  else if (name !== 'properties')
    prim.metadata.set(name === 'variantSelection' ? 'variants' : name, values.readValue(word))
}

function setPropertyField(property: PropertySpec, name: string, word: ValueRep, values: CrateValueReader): void {
  if (name === 'default') property.readDefault = () => values.readValue(word)
  else if (name === 'timeSamples') property.timeSamples = values.readTimeSamples(word)
  else if (name === 'targetPaths' || name === 'connectionPaths') property.targets = values.readNameListOp(word)
  else if (name === 'typeName') property.typeName = String(values.readValue(word))
  else if (name === 'spline') property.metadata.set(name, 1)
  else property.metadata.set(name, values.readValue(word))
}

/** The table of paths has an order of its own. */
function sortChildren(prim: PrimSpec): void {
  const order = prim.metadata.get('primChildren')
  if (!Array.isArray(order)) return
  const names = new Set([...order, ...prim.children.keys()].filter((name) => prim.children.has(name)))
  prim.children = new Map([...names].map((name) => [name, prim.children.get(name) as PrimSpec]))
}

export function readCrate(bytes: Uint8Array): LayerContent {
  const [major, minor] = new CrateCursor(bytes, 8).readBytes(2)
  if (major > 0 || minor < MIN_MINOR_VERSION)
    throw new UserError(
      `It is binary USD of version ${major}.${minor}, which is not read. Save it again with a current USD.`,
    )
  const section = readTableOfContents(bytes)

  const [ofTokens, ofStrings, ofFields, ofSets, ofSpecs] = ['TOKENS', 'STRINGS', 'FIELDS', 'FIELDSETS', 'SPECS'].map(
    section,
  )
  ofTokens.readInt64()
  const tokens = asBuffer(ofTokens.readCompressedBytes(ofTokens.readInt64())).toString().split('\0')
  const strings = ofStrings.readList(() => tokens[ofStrings.readUint32()] ?? '')
  const fieldNames = ofFields.readCompressedIntegers(ofFields.readInt64(), Int32Array)
  const words = ofFields.readCompressedBytes(8 * fieldNames.length)
  const fieldSets = ofSets.readCompressedIntegers(ofSets.readInt64(), Int32Array)
  const steps = readPathTree(section('PATHS'), tokens)
  const values = new CrateValueReader({
    bytes,
    minorVersion: minor,
    tokens,
    strings,
    paths: steps.map(({ path }) => path),
  })

  const root = createPrimSpec()
  const prims = new Map<PathNode, PrimSpec>()
  const primAt = (step: PathNode): PrimSpec =>
    getOrCreate(prims, step, () => {
      if (!step.parent) return root
      const [, set, variant] = /^\{(.*)=(.*)\}$/.exec(step.name) ?? []
      if (set === undefined) return getOrCreate(primAt(step.parent).children, step.name, createPrimSpec)
      return variant ? ensureVariant(primAt(step.parent), set, variant) : createPrimSpec()
    })

  const specCount = ofSpecs.readInt64()
  const [specPaths, specFields] = [0, 1].map(() => ofSpecs.readCompressedIntegers(specCount, Int32Array))
  specPaths.forEach((place, spec) => {
    const step = steps[place]
    if (!step) throw createDamageError('its specs')
    // Old files have specs under a property, for its targets.
    if (step.parent?.isProperty) return
    const property = step.isProperty && step.parent && ensureProperty(primAt(step.parent), step.name)
    for (let at = specFields[spec]; fieldSets[at] >= 0; at++) {
      const name = tokens[fieldNames[fieldSets[at]]]
      const word = readValueRep(new CrateCursor(words, 8 * fieldSets[at]))
      if (property) setPropertyField(property, name, word, values)
      else setPrimField(primAt(step), name, word, values)
    }
  })
  for (const prim of prims.values()) sortChildren(prim)

  const assets = root.metadata.get('subLayers')
  const given = root.metadata.get('subLayerOffsets')
  const timings = isNumberArray(given) ? given : []
  const subLayers = (Array.isArray(assets) ? assets : []).map((asset: string, i) => ({
    asset,
    path: '',
    offset: timings[2 * i] ?? 0,
    scale: timings[2 * i + 1] ?? 1,
  }))
  return { root, subLayers }
}
