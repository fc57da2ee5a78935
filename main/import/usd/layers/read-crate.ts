// The tables of a binary layer: its tokens, its tree of paths, and the fields that each path has.
import { UserError } from '@core/basics/errors'
import { checkLimit, MAX_DEPTH, MAX_NODES } from '../../limits'
import { asBuffer, latin1 } from '../../text/encoding'
import { CrateBytes, damaged } from './crate-bytes'
import { CrateValues, readWord, type Word } from './crate-values'
import {
  createPrimSpec,
  entryOf,
  isNumbers,
  propertyOf,
  variantOf,
  type ArcKind,
  type LayerContent,
  type PrimSpec,
  type PropertySpec,
} from './layer'
import { childPath } from './paths'

const OLDEST_MINOR = 4
const MOST_PATHS = 20 * MAX_NODES
const SPECIFIERS = ['def', 'over', 'class'] as const
const ARC_FIELDS = new Map<string, ArcKind>([
  ['inheritPaths', 'inherits'],
  ['references', 'references'],
  ['payload', 'payload'],
  ['specializes', 'specializes'],
])

/** One step in the tree of paths. Its spec is made when the file gives it fields, so a mere target makes no prim. */
interface Step {
  parent: Step | null
  name: string
  isProperty: boolean
  path: string
  depth: number
}

function sectionsOf(bytes: Uint8Array): (name: string) => CrateBytes {
  const from = new CrateBytes(bytes, 16)
  from.at = from.int64()
  const starts = new Map(from.list(() => [latin1(from.take(16)).replace(/\0.*/s, ''), [from.int64(), from.int64()][0]]))
  return (name) => new CrateBytes(bytes, starts.get(name) ?? -1)
}

function stepUnder(parent: Step | null, name: string, isProperty: boolean): Step {
  if (!parent) return { parent, name: '', isProperty: false, path: '/', depth: 0 }
  checkLimit(parent.depth, MAX_DEPTH, 'levels of nesting')
  const path = isProperty ? `${parent.path}.${name}` : name.startsWith('{') ? parent.path : childPath(parent.path, name)
  return { parent, name, isProperty, path, depth: parent.depth + 1 }
}

/** The tree lies depth first. A jump says whether a child follows, and how far on the next sibling is. */
function readSteps(from: CrateBytes, tokens: readonly string[]): Step[] {
  const total = from.int64()
  const count = from.int64()
  checkLimit(total, MOST_PATHS, 'paths')
  const [places, names, jumps] = [0, 1, 2].map(() => from.integers(count, Int32Array))
  const steps: Step[] = []
  const parents = new Map<number, Step | null>([[0, null]])
  for (let i = 0; i < count; i++) {
    const parent = parents.get(i)
    const name = tokens[Math.abs(names[i])]
    if (parent === undefined || name === undefined || !(places[i] >= 0 && places[i] < total)) throw damaged('its paths')
    const step = (steps[places[i]] = stepUnder(parent, name, names[i] < 0))
    if (jumps[i] > 0 || jumps[i] === -1) parents.set(i + 1, step)
    if (jumps[i] >= 0) parents.set(i + (jumps[i] || 1), parent)
    parents.delete(i)
  }
  return steps
}

function setPrimField(prim: PrimSpec, name: string, word: Word, values: CrateValues): void {
  const kind = ARC_FIELDS.get(name)
  if (kind) prim.arcs[kind] = values.arcs(word)
  else if (name === 'variantSetNames') prim.variantSetNames = values.names(word)
  else if (name === 'inactiveIds') prim.inactiveIds = values.ids(word)
  else if (name === 'specifier') prim.specifier = SPECIFIERS[word.payload] ?? 'over'
  else if (name === 'typeName') prim.typeName = String(values.value(word))
  else if (/^(layerR|r)elocates$/.test(name)) prim.metadata.set('relocates', 1)
  else if (name !== 'properties') prim.metadata.set(name === 'variantSelection' ? 'variants' : name, values.value(word))
}

function setPropertyField(property: PropertySpec, name: string, word: Word, values: CrateValues): void {
  if (name === 'default') property.value = () => values.value(word)
  else if (name === 'timeSamples') property.samples = values.samples(word)
  else if (name === 'targetPaths' || name === 'connectionPaths') property.targets = values.names(word)
  else if (name === 'typeName') property.typeName = String(values.value(word))
  else if (name === 'spline') property.metadata.set(name, 1)
  else property.metadata.set(name, values.value(word))
}

/** The table of paths has an order of its own. */
function putChildrenInOrder(prim: PrimSpec): void {
  const order = prim.metadata.get('primChildren')
  if (!Array.isArray(order)) return
  const names = new Set([...order, ...prim.children.keys()].filter((name) => prim.children.has(name)))
  prim.children = new Map([...names].map((name) => [name, prim.children.get(name) as PrimSpec]))
}

export function readCrate(bytes: Uint8Array): LayerContent {
  const [major, minor] = new CrateBytes(bytes, 8).take(2)
  if (major > 0 || minor < OLDEST_MINOR)
    throw new UserError(
      `It is binary USD of version ${major}.${minor}, which is not read. Save it again with a current USD.`,
    )
  const section = sectionsOf(bytes)

  const [ofTokens, ofStrings, ofFields, ofSets, ofSpecs] = ['TOKENS', 'STRINGS', 'FIELDS', 'FIELDSETS', 'SPECS'].map(
    section,
  )
  ofTokens.int64()
  const tokens = asBuffer(ofTokens.inflate(ofTokens.int64())).toString().split('\0')
  const strings = ofStrings.list(() => tokens[ofStrings.uint32()] ?? '')
  const fieldNames = ofFields.integers(ofFields.int64(), Int32Array)
  const words = ofFields.inflate(8 * fieldNames.length)
  const fieldSets = ofSets.integers(ofSets.int64(), Int32Array)
  const steps = readSteps(section('PATHS'), tokens)
  const values = new CrateValues({ bytes, minor, tokens, strings, paths: steps.map(({ path }) => path) })

  const root = createPrimSpec()
  const prims = new Map<Step, PrimSpec>()
  const primAt = (step: Step): PrimSpec =>
    entryOf(prims, step, () => {
      if (!step.parent) return root
      const [, set, variant] = /^\{(.*)=(.*)\}$/.exec(step.name) ?? []
      if (set === undefined) return entryOf(primAt(step.parent).children, step.name, createPrimSpec)
      return variant ? variantOf(primAt(step.parent), set, variant) : createPrimSpec()
    })

  const specCount = ofSpecs.int64()
  const [specPaths, specFields] = [0, 1].map(() => ofSpecs.integers(specCount, Int32Array))
  specPaths.forEach((place, spec) => {
    const step = steps[place]
    if (!step) throw damaged('its specs')
    // Old files have specs under a property, for its targets.
    if (step.parent?.isProperty) return
    const property = step.isProperty && step.parent && propertyOf(primAt(step.parent), step.name)
    for (let at = specFields[spec]; fieldSets[at] >= 0; at++) {
      const name = tokens[fieldNames[fieldSets[at]]]
      const word = readWord(new CrateBytes(words, 8 * fieldSets[at]))
      if (property) setPropertyField(property, name, word, values)
      else setPrimField(primAt(step), name, word, values)
    }
  })
  for (const prim of prims.values()) putChildrenInOrder(prim)

  const assets = root.metadata.get('subLayers')
  const given = root.metadata.get('subLayerOffsets')
  const timings = isNumbers(given) ? given : []
  const subLayers = (Array.isArray(assets) ? assets : []).map((asset: string, i) => ({
    asset,
    path: '',
    offset: timings[2 * i] ?? 0,
    scale: timings[2 * i + 1] ?? 1,
  }))
  return { root, subLayers }
}
