// Which material a prim or a subset is bound to.
import type { Prim } from '../compose/stage'
import { isAtOrUnder, splitPropertyPath } from '../layers/paths'

const BINDING_PROPERTY = 'material:binding'
/** What is meant for a viewer comes first, and what is meant for a final render is better than nothing. */
const PURPOSES = [':preview', '', ':full']

interface MaterialBinding {
  purpose: string
  material: string
  isStronger: boolean
  /** For a collection's. */
  holds?(path: string): boolean
}

/** The most specific path that it includes or excludes decides. */
function createMembershipTest(prim: Prim, collection: string, seen: Set<string>): (path: string) => boolean {
  const [ownerPath, property] = splitPropertyPath(collection)
  const owner = ownerPath === '/' ? prim.stage.pseudoRoot : prim.stage.primAt(ownerPath)
  if (!owner || seen.has(collection)) return () => false
  seen.add(collection)
  if (owner.startValue(`${property}:membershipExpression`))
    prim.stage.warn('USD collections that are given by an expression bind no material.')
  const [includes, excludes] = ['includes', 'excludes'].map((name) => owner.targets(`${property}:${name}`) ?? [])
  const nested = includes
    .filter((path) => path.includes('.collection:'))
    .map((path) => createMembershipTest(prim, path, seen))
  const isExplicit = owner.text(`${property}:expansionRule`) === 'explicitOnly'
  const hasRoot = owner.number(`${property}:includeRoot`, 0) === 1
  return (path) => {
    const longest = (paths: readonly string[]): number =>
      paths.reduce(
        (most, each) => ((isExplicit ? path === each : isAtOrUnder(path, each)) ? Math.max(most, each.length) : most),
        -1,
      )
    const included = Math.max(longest(includes), hasRoot || nested.some((holds) => holds(path)) ? 0 : -1)
    return included > longest(excludes)
  }
}

const bindingsByPrim = new WeakMap<Prim, MaterialBinding[]>()

/** Its own. Those of collections come first, as they win over the direct one. */
function readBindings(prim: Prim): MaterialBinding[] {
  const known = bindingsByPrim.get(prim)
  if (known) return known
  const bindings = prim.propertyNames().flatMap((name): MaterialBinding | [] => {
    const [, collected, purpose = ''] =
      /^material:binding(?:(:collection)(:preview|:full)?:[^:]+|:preview|:full|)$/.exec(name) ?? []
    const targets = collected || PURPOSES.includes(name.replace(BINDING_PROPERTY, '')) ? prim.targets(name) : null
    const material = targets?.find((path) => !path.includes('.'))
    if (!targets || !material) return []
    const isStronger = prim.propertyMetadata(name, 'bindMaterialAs') === 'strongerThanDescendants'
    if (!collected) return { purpose: name.replace(BINDING_PROPERTY, ''), material, isStronger }
    return {
      purpose,
      material,
      isStronger,
      holds: createMembershipTest(prim, targets.find((path) => path !== material) ?? '', new Set()),
    }
  })
  bindings.sort((a, b) => +!a.holds - +!b.holds)
  bindingsByPrim.set(prim, bindings)
  return bindings
}

function* selfAndAncestors(prim: Prim): Generator<Prim> {
  for (let at: Prim | null = prim; at; at = at.parent) yield at
}

/** The path of its material. The nearest binding wins, unless one above says that it is stronger. */
export function findBoundMaterial(prim: Prim): string | undefined {
  for (const wanted of PURPOSES) {
    let found: string | undefined
    for (const owner of selfAndAncestors(prim)) {
      const binding = readBindings(owner).find(
        ({ purpose, holds }) => purpose === wanted && (holds?.(prim.path) ?? true),
      )
      if (binding && (!found || binding.isStronger)) found = binding.material
    }
    if (found) return found
  }
  return undefined
}

/** The same for two prims whose descendants are bound alike from above. */
export const bindingKey = (prim: Prim): string =>
  [...selfAndAncestors(prim)]
    .flatMap(readBindings)
    .map(({ purpose, material, isStronger, holds }) => [purpose, material, isStronger, holds && prim.path])
    .join()
