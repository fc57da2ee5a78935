// What a game asset holds besides the meshes that are drawn together: levels of detail, and hulls that are never drawn.
import { UnionFind } from '../checks/union-find'
import { countOf } from '../text/numbers'
import type { SceneNode } from './scene'
import { hiddenInFile } from './tree'

/** "Crate_LOD1", "Crate LOD 1.002", "CrateLOD1", "lod1", "LOD1_Crate". A word that only ends in "lod" is no level. */
const LEVEL_PATTERNS = [/(?<![a-z])lod[ _-]?(\d{1,2})(?![a-z\d])/i, /(?<=[a-z])(?:LOD|Lod)_?(\d{1,2})(?![a-z\d])/]
/** The number that a modeller adds to the name of a copy. */
const COPY_SUFFIX = /(\.\d+| \(\d+\))$/
/** Perhaps after one of Maya's namespaces. */
const UNREAL_HULL_PATTERN = /(^|:)(UCX|UBX|USP|UCP|MCDCX)_/i
const HULL_PATTERNS = [
  // Godot's. Its "-col" and "-convcol" are drawn as well.
  /[-_$](colonly|convcolonly|navmesh|occonly)$/i,
  // The usual ones elsewhere.
  /(^|[-_. :])(collider|collision)([-_ ]?(mesh|hull|shape))?([-_ ]?\d+)?$/i,
  /[a-z\d](Collider|Collision)(Mesh)?\d*$/,
]

export interface Levels {
  /** The levels that the model has, by their numbers. Fewer than two are none. */
  numbers: number[]
  /** For each node, the least and the greatest of those at which it is drawn. */
  spans: (readonly [number, number] | null)[]
  /** 1 for each node that is a hull, or lies under one. */
  hulls: Uint8Array
  hullCount: number
}

const stemOf = (name: string): string =>
  name
    .replace(COPY_SUFFIX, '')
    .replace(/^[-_. ]+|[-_. ]+$/g, '')
    .toLowerCase()

function parseLevel(name: string): { number: number; stem: string } | null {
  const match = LEVEL_PATTERNS[0].exec(name) ?? LEVEL_PATTERNS[1].exec(name)
  return match && { number: Number(match[1]), stem: stemOf(name.replace(match[0], '')) }
}

function findCollisionHulls(nodes: readonly SceneNode[]): Uint8Array {
  const hulls = new Uint8Array(nodes.length)
  const unreals = new Set<number | null>()
  const parents = new Set(nodes.map(({ parent }) => parent))
  // A collider with meshes under it is how physics bodies are built, so those are drawn unless they are named too.
  nodes.forEach(({ name, mesh, parent }, node) => {
    const isNamed = HULL_PATTERNS.some((pattern) => pattern.test(name.replace(COPY_SUFFIX, '')))
    const isItsOwn = mesh !== null || !parents.has(node)
    // Converters move a mesh to a child of the node that has its name.
    if (UNREAL_HULL_PATTERN.test(name) || (unreals.has(parent) && nodes[parent ?? node].mesh === null))
      unreals.add(node)
    hulls[node] = +(unreals.has(node) || (isNamed && (isItsOwn || (parent !== null && hulls[parent] === 1))))
  })
  // A file of hulls alone is there to be looked at.
  return nodes.some(({ mesh }, node) => mesh !== null && !hulls[node]) ? hulls : hulls.fill(0)
}

/** Levels stand in for one another if they are siblings or share a name. Such a family keeps its last level from there on. */
function findLevelSpans(nodes: readonly SceneNode[], hulls: Uint8Array): Levels['spans'] {
  const hasMeshes = Uint8Array.from(nodes, ({ mesh }, node) => +(mesh !== null && !hulls[node]))
  for (let node = nodes.length - 1; node >= 0; node--) hasMeshes[nodes[node].parent ?? node] |= hasMeshes[node]
  const families = new UnionFind(nodes.length)
  const firstWith = new Map<unknown, number>()
  const named = nodes.map(({ name, level }) => (level === undefined ? parseLevel(name) : { number: level, stem: '' }))
  const stemsAt = (number: number): Set<string> =>
    new Set(named.flatMap((own) => (own?.number === number ? own.stem : [])))
  const withFirst = stemsAt(0)
  const withSecond = stemsAt(1)
  const numbers = nodes.map(({ name, parent, mesh }, node) => {
    // "Rock" is the first level of "Rock_LOD1", unless there is a "Rock_LOD0".
    const stem = withSecond.size > 0 && mesh !== null ? stemOf(name) : ''
    const own = named[node] ?? (stem && withSecond.has(stem) && !withFirst.has(stem) ? { number: 0, stem } : null)
    if (!own || !hasMeshes[node]) return null
    for (const tie of own.stem ? [parent, own.stem] : [parent]) {
      if (!firstWith.has(tie)) firstWith.set(tie, node)
      families.join(node, firstWith.get(tie) ?? node)
    }
    return own.number
  })
  const known = new Map<number, Set<number>>()
  numbers.forEach((number, node) => {
    const family = families.rootOf(node)
    if (number !== null) known.set(family, (known.get(family) ?? new Set()).add(number))
  })
  const spans: Levels['spans'] = []
  nodes.forEach(({ parent }, node) => {
    const number = numbers[node]
    const inherited = parent === null ? null : spans[parent]
    const all = number === null ? [] : [...(known.get(families.rootOf(node)) ?? [])]
    if (number === null || all.length < 2) return void spans.push(inherited)
    spans.push([number === Math.min(...all) ? 0 : number, Math.min(...all.filter((each) => each > number)) - 1])
  })
  return spans
}

const levelsCache = new WeakMap<readonly SceneNode[], Levels>()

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

/** 1 for each node that an engine does not draw at a level. */
export const hiddenAtLevel = ({ spans, hulls }: Levels, level = 0, showsHulls = false): Uint8Array =>
  Uint8Array.from(spans, (span, node) =>
    hulls[node] ? +!showsHulls : +(span !== null && (level < span[0] || level > span[1])),
  )

/** The same, and each node that the file, or the clip that posed these nodes, has switched off. */
export function hiddenByLevelOrFile(nodes: readonly SceneNode[], level = 0): Uint8Array {
  const hidden = hiddenInFile(nodes)
  return hiddenAtLevel(levelsOf(nodes), level).map((flag, node) => flag | hidden[node])
}

/** What is left out at a level, or null if nothing is. */
export function describeLevel({ numbers, hullCount }: Levels, level = 0, showsHulls = false): string | null {
  const words = [
    numbers.length > 1 && `LOD ${level} alone, of ${numbers.length} levels of detail`,
    hullCount > 0 && !showsHulls && `without its ${countOf(hullCount, 'collision hull')}`,
  ].filter(Boolean)
  return words.length > 0 ? `Shown ${numbers.length > 1 ? 'at ' : ''}${words.join(', and ')}.` : null
}
