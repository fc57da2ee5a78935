// Recognises, mostly by their names, the nodes of a game asset that an engine does not draw all at once: levels of
// detail (LODs), and collision hulls, which it never draws.
import { UnionFind } from '../basics/union-find'
import { countOf } from '../text/numbers'
import type { SceneNode } from './scene'
import { hiddenInFile } from './tree'

/** Match "Crate_LOD1", "Crate LOD 1.002", "CrateLOD1", "lod1" and "LOD1_Crate", but no word that only ends in "lod". */
const LEVEL_PATTERNS = [/(?<![a-z])lod[ _-]?(\d{1,2})(?![a-z\d])/i, /(?<=[a-z])(?:LOD|Lod)_?(\d{1,2})(?![a-z\d])/]
/** Matches the number that a modelling program adds to the name of a copy. */
const COPY_SUFFIX = /(\.\d+| \(\d+\))$/
/** Matches Unreal's prefixes for collision hulls, at the start of a name or after one of Maya's namespaces. */
const UNREAL_HULL_PATTERN = /(^|:)(UCX|UBX|USP|UCP|MCDCX)_/i
const HULL_PATTERNS = [
  // These are Godot's suffixes. It draws "-col" and "-convcol" as well, so they are not here.
  /[-_$](colonly|convcolonly|navmesh|occonly)$/i,
  // These are the usual names in other engines.
  /(^|[-_. :])(collider|collision)([-_ ]?(mesh|hull|shape))?([-_ ]?\d+)?$/i,
  /[a-z\d](Collider|Collision)(Mesh)?\d*$/,
]

export interface Levels {
  /** The numbers of the model's levels, in ascending order. With fewer than two, the model has no LODs. */
  numbers: number[]
  /** For each node, the first and the last level at which it is drawn, or null if it is drawn at all of them. */
  spans: (readonly [number, number] | null)[]
  /** For each node, 1 if it is a collision hull or a piece of one. */
  hulls: Uint8Array
  /** The number of those nodes that have a mesh. */
  hullCount: number
}

/** A node's level, and the rest of its name, which it shares with the other levels of the same object. */
interface NodeLevel {
  number: number
  stem: string
}

/** Normalises a name for comparing: in lower case, without a copy's number or separators at its ends. */
const stemOf = (name: string): string =>
  name
    .replace(COPY_SUFFIX, '')
    .replace(/^[-_. ]+|[-_. ]+$/g, '')
    .toLowerCase()

function parseLevel(name: string): NodeLevel | null {
  const match = LEVEL_PATTERNS[0].exec(name) ?? LEVEL_PATTERNS[1].exec(name)
  return match && { number: Number(match[1]), stem: stemOf(name.replace(match[0], '')) }
}

/** Flags each node that is a collision hull with 1. */
function findCollisionHulls(nodes: readonly SceneNode[]): Uint8Array {
  const hulls = new Uint8Array(nodes.length)
  const unrealHulls = new Set<number>()
  const parents = new Set(nodes.map(({ parent }) => parent))
  nodes.forEach(({ name, mesh, parent }, node) => {
    // Converters move a mesh to a child of the node that has its name.
    const isUnderEmptyUnrealHull = parent !== null && unrealHulls.has(parent) && nodes[parent].mesh === null
    if (UNREAL_HULL_PATTERN.test(name) || isUnderEmptyUnrealHull) unrealHulls.add(node)
    // A collider with meshes under it is how physics bodies are built, so those are drawn unless they are named too.
    const hasHullName = HULL_PATTERNS.some((pattern) => pattern.test(name.replace(COPY_SUFFIX, '')))
    const isOnlyGroup = mesh === null && parents.has(node)
    const isUnderHull = parent !== null && hulls[parent] === 1
    if (unrealHulls.has(node) || (hasHullName && (!isOnlyGroup || isUnderHull))) hulls[node] = 1
  })
  // If a file has nothing but hulls, they are what the user wants to see.
  const hasOtherMeshes = nodes.some(({ mesh }, node) => mesh !== null && !hulls[node])
  return hasOtherMeshes ? hulls : hulls.fill(0)
}

/** Returns each node's level as the file or its name gives it. Only a node with a drawn mesh in or under it has one. */
function findNodeLevels(nodes: readonly SceneNode[], hulls: Uint8Array): (NodeLevel | null)[] {
  const hasMeshes = Uint8Array.from(nodes, ({ mesh }, node) => Number(mesh !== null && !hulls[node]))
  for (let node = nodes.length - 1; node >= 0; node--) {
    const { parent } = nodes[node]
    if (parent !== null) hasMeshes[parent] |= hasMeshes[node]
  }
  const stated = nodes.map(({ name, level }) => (level === undefined ? parseLevel(name) : { number: level, stem: '' }))
  const stemsAt = (number: number): Set<string> =>
    new Set(stated.flatMap((level) => (level?.number === number ? level.stem : [])))
  const stemsWithLod0 = stemsAt(0)
  const stemsWithLod1 = stemsAt(1)
  return nodes.map(({ name, mesh }, node) => {
    if (!hasMeshes[node]) return null
    if (stated[node]) return stated[node]
    // "Rock" is the first level of "Rock_LOD1", unless there is a "Rock_LOD0".
    const stem = stemsWithLod1.size > 0 && mesh !== null ? stemOf(name) : ''
    return stem && stemsWithLod1.has(stem) && !stemsWithLod0.has(stem) ? { number: 0, stem } : null
  })
}

/** Groups the levels that replace one another, which are those that have the same parent or the same stem. */
function findFamilies(nodes: readonly SceneNode[], levels: readonly (NodeLevel | null)[]): UnionFind {
  const families = new UnionFind(nodes.length)
  const firstNodeByKey = new Map<number | string | null, number>()
  levels.forEach((level, node) => {
    if (!level) return
    const { parent } = nodes[node]
    for (const key of level.stem ? [parent, level.stem] : [parent]) {
      const firstNode = firstNodeByKey.get(key) ?? node
      firstNodeByKey.set(key, firstNode)
      families.join(node, firstNode)
    }
  })
  return families
}

/**
 * Works out `Levels.spans`. A level is drawn until the next one of its family takes over, so the family's last is drawn
 * from there on, and its first from level 0. Any other node has its parent's span.
 */
function findLevelSpans(nodes: readonly SceneNode[], hulls: Uint8Array): Levels['spans'] {
  const levels = findNodeLevels(nodes, hulls)
  const families = findFamilies(nodes, levels)
  const numbersByFamily = new Map<number, Set<number>>()
  levels.forEach((level, node) => {
    if (!level) return
    const family = families.rootOf(node)
    const numbers = numbersByFamily.get(family) ?? new Set()
    numbersByFamily.set(family, numbers.add(level.number))
  })
  const spans: Levels['spans'] = []
  nodes.forEach(({ parent }, node) => {
    const level = levels[node]
    const numbers = level ? [...(numbersByFamily.get(families.rootOf(node)) ?? [])] : []
    if (level && numbers.length > 1) {
      const first = level.number === Math.min(...numbers) ? 0 : level.number
      const next = Math.min(...numbers.filter((number) => number > level.number))
      spans.push([first, next - 1])
    } else {
      spans.push(parent === null ? null : spans[parent])
    }
  })
  return spans
}

const levelsCache = new WeakMap<readonly SceneNode[], Levels>()

/** Finds the levels of detail and the collision hulls among the nodes. The result is cached for each array of nodes. */
export function levelsOf(nodes: readonly SceneNode[]): Levels {
  let levels = levelsCache.get(nodes)
  if (levels) return levels
  const hulls = findCollisionHulls(nodes)
  const spans = findLevelSpans(nodes, hulls)
  levels = {
    numbers: [...new Set(spans.flatMap((span) => span?.[0] ?? []))].sort((a, b) => a - b),
    spans,
    hulls,
    hullCount: nodes.filter(({ mesh }, node) => mesh !== null && hulls[node]).length,
  }
  levelsCache.set(nodes, levels)
  return levels
}

/** Flags with 1 each node that an engine does not draw at a level. Collision hulls are flagged unless `showsHulls`. */
export const hiddenAtLevel = ({ spans, hulls }: Levels, level = 0, showsHulls = false): Uint8Array =>
  Uint8Array.from(spans, (span, node) => {
    if (hulls[node]) return Number(!showsHulls)
    return Number(span !== null && (level < span[0] || level > span[1]))
  })

/** Flags with 1 each node that is not drawn at a level, or that the file, or the clip that posed these nodes, hides. */
export function hiddenByLevelOrFile(nodes: readonly SceneNode[], level = 0): Uint8Array {
  const hidden = hiddenInFile(nodes)
  return hiddenAtLevel(levelsOf(nodes), level).map((flag, node) => flag | hidden[node])
}

/** Tells the user what is left out at a level, or returns null if nothing is. */
export function describeLevel({ numbers, hullCount }: Levels, level = 0, showsHulls = false): string | null {
  const clauses = [
    numbers.length > 1 && `LOD ${level} alone, of ${numbers.length} levels of detail`,
    hullCount > 0 && !showsHulls && `without its ${countOf(hullCount, 'collision hull')}`,
  ].filter(Boolean)
  return clauses.length > 0 ? `Shown ${numbers.length > 1 ? 'at ' : ''}${clauses.join(', and ')}.` : null
}
