// Builds the prim and property specs of a binary layer (a crate, .usdc) from its paths and their fields.
import { getOrCreate } from '@core/basics/collections'
import { readCrateStructure, type PathNode } from './crate-tables'
import type { CrateValueReader, ValueRep } from './crate-values'
import {
  createPrimSpec,
  ensureProperty,
  ensureVariant,
  isNumberArray,
  SPECIFIERS,
  type ArcKind,
  type CompositionArc,
  type LayerContent,
  type PrimSpec,
  type PropertySpec,
} from './layer'

const ARC_KINDS_BY_FIELD = new Map<string, ArcKind>([
  ['inheritPaths', 'inherits'],
  ['references', 'references'],
  ['payload', 'payload'],
  ['specializes', 'specializes'],
])

/** Stores a field in a prim spec, under the name that a text layer has for it. */
function setPrimField(prim: PrimSpec, name: string, rep: ValueRep, values: CrateValueReader): void {
  const arcKind = ARC_KINDS_BY_FIELD.get(name)
  if (arcKind) prim.arcs[arcKind] = values.readArcListOp(rep)
  else if (name === 'variantSetNames') prim.variantSetNames = values.readNameListOp(rep)
  else if (name === 'inactiveIds') prim.inactiveIds = values.readIdListOp(rep)
  else if (name === 'specifier') prim.specifier = SPECIFIERS[rep.payload] ?? 'over'
  else if (name === 'typeName') prim.typeName = String(values.readValue(rep))
  else if (name === 'relocates' || name === 'layerRelocates') prim.metadata.set('relocates', 1)
  else if (name === 'variantSelection') prim.metadata.set('variants', values.readValue(rep))
  else if (name !== 'properties') prim.metadata.set(name, values.readValue(rep))
}

function setPropertyField(property: PropertySpec, name: string, rep: ValueRep, values: CrateValueReader): void {
  if (name === 'default') property.readDefault = () => values.readValue(rep)
  else if (name === 'timeSamples') property.timeSamples = values.readTimeSamples(rep)
  else if (name === 'targetPaths' || name === 'connectionPaths') property.targets = values.readNameListOp(rep)
  else if (name === 'typeName') property.typeName = String(values.readValue(rep))
  else if (name === 'spline') property.metadata.set(name, 1)
  else property.metadata.set(name, values.readValue(rep))
}

/** Puts a prim's children in their authored order, which the crate's tree of paths does not keep. */
function sortChildren(prim: PrimSpec): void {
  const authoredOrder = prim.metadata.get('primChildren')
  if (!Array.isArray(authoredOrder)) return
  const names = new Set([...authoredOrder, ...prim.children.keys()].filter((name) => prim.children.has(name)))
  prim.children = new Map([...names].map((name) => [name, prim.children.get(name) as PrimSpec]))
}

/** Pairs the asset paths of the sublayers with their layer offsets, which a crate stores in a separate field. */
function listSubLayers({ metadata }: PrimSpec): CompositionArc[] {
  const assets = metadata.get('subLayers')
  if (!Array.isArray(assets)) return []
  const storedOffsets = metadata.get('subLayerOffsets')
  const offsetsAndScales = isNumberArray(storedOffsets) ? storedOffsets : []
  return assets.map((asset: string, i) => ({
    asset,
    path: '',
    offset: offsetsAndScales[2 * i] ?? 0,
    scale: offsetsAndScales[2 * i + 1] ?? 1,
  }))
}

/** Parses a binary layer. Attribute values stay in `bytes` until they are needed. */
export function readCrate(bytes: Uint8Array): LayerContent {
  const { specCount, pathOfSpec, forEachField, values } = readCrateStructure(bytes)
  const root = createPrimSpec()
  const primsByPath = new Map<PathNode, PrimSpec>()

  // Prim specs are made on demand, so a path that is merely the target of a relationship or an arc makes no prim.
  const ensurePrim = (node: PathNode): PrimSpec =>
    getOrCreate(primsByPath, node, () => {
      if (!node.parent) return root
      const [, setName, variantName] = /^\{(.*)=(.*)\}$/.exec(node.name) ?? []
      if (setName === undefined) return getOrCreate(ensurePrim(node.parent).children, node.name, createPrimSpec)
      // "{set=}" is the path of the variant set itself, whose fields go to a spec that nothing uses.
      return variantName ? ensureVariant(ensurePrim(node.parent), setName, variantName) : createPrimSpec()
    })

  for (let specIndex = 0; specIndex < specCount; specIndex++) {
    const node = pathOfSpec(specIndex)
    // Old files have a spec under a property for each of its targets.
    if (node.parent?.isProperty) continue
    if (node.isProperty && node.parent) {
      const property = ensureProperty(ensurePrim(node.parent), node.name)
      forEachField(specIndex, (name, rep) => setPropertyField(property, name, rep, values))
    } else {
      forEachField(specIndex, (name, rep) => setPrimField(ensurePrim(node), name, rep, values))
    }
  }
  for (const prim of primsByPath.values()) sortChildren(prim)
  return { root, subLayers: listSubLayers(root) }
}
