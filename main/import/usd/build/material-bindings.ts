// Resolves which material a prim or a GeomSubset is bound to, by the rules of UsdShadeMaterialBindingAPI.
import type { Prim, Stage } from '../compose/stage'
import { isAtOrUnder, splitPropertyPath } from '../layers/paths'

/** The name of a direct binding is this and then its purpose. */
const BINDING_PREFIX = 'material:binding'
/** Matches the name of a binding to a collection of prims, and captures its purpose. */
const COLLECTION_BINDING = /^material:binding:collection(:preview|:full|):[^:]+$/
/** A material for viewers is preferred to an all-purpose one, and one for final renders is better than none. */
const PURPOSES = [':preview', '', ':full']

type MembershipTest = (path: string) => boolean

interface MaterialBinding {
  /** One of `PURPOSES`. */
  purpose: string
  materialPath: string
  isStrongerThanDescendants: boolean
  /** Tells which prims a collection binding applies to. A direct binding has no such test. */
  isMember?: MembershipTest
}

/**
 * Returns a test for membership in the collection at `collectionPath`. Of the paths that the collection includes and
 * excludes, the longest that matches decides. `visitedPaths` stops collections that include each other.
 */
function createMembershipTest(stage: Stage, collectionPath: string, visitedPaths: Set<string>): MembershipTest {
  const [ownerPath, collection] = splitPropertyPath(collectionPath)
  const owner = ownerPath === '/' ? stage.pseudoRoot : stage.primAt(ownerPath)
  if (!owner || visitedPaths.has(collectionPath)) return () => false
  visitedPaths.add(collectionPath)
  if (owner.valueAtStartTime(`${collection}:membershipExpression`)) {
    stage.warn('USD collections that are given by an expression bind no material.')
  }
  const includes = owner.targets(`${collection}:includes`) ?? []
  const excludes = owner.targets(`${collection}:excludes`) ?? []
  const nestedTests = includes
    .filter((path) => path.includes('.collection:'))
    .map((path) => createMembershipTest(stage, path, visitedPaths))
  const isExplicitOnly = owner.text(`${collection}:expansionRule`) === 'explicitOnly'
  const includesRoot = owner.number(`${collection}:includeRoot`, 0) === 1

  /** Returns the length of the longest rule that matches a path, or −1 if none does. */
  function longestMatch(path: string, rules: readonly string[]): number {
    let longest = -1
    for (const rule of rules) {
      const matches = isExplicitOnly ? path === rule : isAtOrUnder(path, rule)
      if (matches) longest = Math.max(longest, rule.length)
    }
    return longest
  }
  return (path) => {
    // The root and nested collections count as the shortest match, so any exclusion overrules them.
    const isIncludedIndirectly = includesRoot || nestedTests.some((isMember) => isMember(path))
    const inclusion = Math.max(longestMatch(path, includes), isIncludedIndirectly ? 0 : -1)
    return inclusion > longestMatch(path, excludes)
  }
}

/** Reads one property as a binding. Returns null if it is some other property, or names no material. */
function readBinding(prim: Prim, propertyName: string): MaterialBinding | null {
  const directPurpose = PURPOSES.find((suffix) => suffix === propertyName.replace(BINDING_PREFIX, ''))
  const purpose = directPurpose ?? COLLECTION_BINDING.exec(propertyName)?.[1]
  if (purpose === undefined) return null
  // A collection binding has two targets: the collection, whose path has a dot in it, and the material.
  const targets = prim.targets(propertyName) ?? []
  const materialPath = targets.find((path) => !path.includes('.'))
  if (!materialPath) return null
  const isStrongerThanDescendants = prim.propertyMetadata(propertyName, 'bindMaterialAs') === 'strongerThanDescendants'
  const binding = { purpose, materialPath, isStrongerThanDescendants }
  if (directPurpose !== undefined) return binding
  const collectionPath = targets.find((path) => path !== materialPath) ?? ''
  return { ...binding, isMember: createMembershipTest(prim.stage, collectionPath, new Set()) }
}

const bindingsByPrim = new WeakMap<Prim, MaterialBinding[]>()

/** Lists the bindings on a prim itself. Collection bindings come first, since they are stronger than direct ones. */
function readBindings(prim: Prim): MaterialBinding[] {
  const cached = bindingsByPrim.get(prim)
  if (cached) return cached
  const bindings = prim.propertyNames().flatMap((name) => readBinding(prim, name) ?? [])
  const sorted = [...bindings.filter(({ isMember }) => isMember), ...bindings.filter(({ isMember }) => !isMember)]
  bindingsByPrim.set(prim, sorted)
  return sorted
}

function* selfAndAncestors(prim: Prim): Generator<Prim> {
  for (let current: Prim | null = prim; current; current = current.parent) yield current
}

/** Returns the path of a prim's material. The nearest binding wins, unless one further up is marked as stronger. */
export function findBoundMaterial(prim: Prim): string | undefined {
  for (const purpose of PURPOSES) {
    const applies = (binding: MaterialBinding): boolean =>
      binding.purpose === purpose && (binding.isMember?.(prim.path) ?? true)
    let materialPath: string | undefined
    for (const owner of selfAndAncestors(prim)) {
      const binding = readBindings(owner).find(applies)
      if (binding && (!materialPath || binding.isStrongerThanDescendants)) materialPath = binding.materialPath
    }
    if (materialPath) return materialPath
  }
  return undefined
}

/**
 * Returns a key that is equal for two prims whose descendants inherit the same bindings. A collection may hold the
 * descendants of one prim and not those of another, so under a collection binding the key includes the prim's path.
 */
export function bindingKey(prim: Prim): string {
  return [...selfAndAncestors(prim)]
    .flatMap(readBindings)
    .map(({ purpose, materialPath, isStrongerThanDescendants, isMember }) => [
      purpose,
      materialPath,
      isStrongerThanDescendants,
      isMember && prim.path,
    ])
    .join()
}
