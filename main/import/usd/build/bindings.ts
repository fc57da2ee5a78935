// Which material a prim or a subset is bound to.
import type { Prim } from '../compose/stage'
import { isAtOrUnder, splitProperty } from '../layers/paths'

const BINDING = 'material:binding'
/** What is meant for a viewer comes first, and what is meant for a final render is better than nothing. */
const PURPOSES = [':preview', '', ':full']

interface Binding {
  purpose: string
  material: string
  isStronger: boolean
  /** For a collection's. */
  holds?(path: string): boolean
}

/** The most specific path that it includes or excludes decides. */
function membership(prim: Prim, collection: string, seen: Set<string>): (path: string) => boolean {
  const [ownerPath, property] = splitProperty(collection)
  const owner = ownerPath === '/' ? prim.stage.top : prim.stage.primAt(ownerPath)
  if (!owner || seen.has(collection)) return () => false
  seen.add(collection)
  if (owner.value(`${property}:membershipExpression`))
    prim.stage.warn('USD collections that are given by an expression bind no material.')
  const [includes, excludes] = ['includes', 'excludes'].map((name) => owner.targets(`${property}:${name}`) ?? [])
  const nested = includes.filter((path) => path.includes('.collection:')).map((path) => membership(prim, path, seen))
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

const byPrim = new WeakMap<Prim, Binding[]>()

/** Its own. Those of collections come first, as they win over the direct one. */
function bindingsOf(prim: Prim): Binding[] {
  const known = byPrim.get(prim)
  if (known) return known
  const bindings = prim.propertyNames().flatMap((name): Binding | [] => {
    const [, collected, purpose = ''] =
      /^material:binding(?:(:collection)(:preview|:full)?:[^:]+|:preview|:full|)$/.exec(name) ?? []
    const targets = collected || PURPOSES.includes(name.replace(BINDING, '')) ? prim.targets(name) : null
    const material = targets?.find((path) => !path.includes('.'))
    if (!targets || !material) return []
    const isStronger = prim.propertyMetadata(name, 'bindMaterialAs') === 'strongerThanDescendants'
    if (!collected) return { purpose: name.replace(BINDING, ''), material, isStronger }
    return {
      purpose,
      material,
      isStronger,
      holds: membership(prim, targets.find((path) => path !== material) ?? '', new Set()),
    }
  })
  bindings.sort((a, b) => +!a.holds - +!b.holds)
  byPrim.set(prim, bindings)
  return bindings
}

function* lineage(prim: Prim): Generator<Prim> {
  for (let at: Prim | null = prim; at; at = at.parent) yield at
}

/** The path of its material. The nearest binding wins, unless one above says that it is stronger. */
export function boundMaterial(prim: Prim): string | undefined {
  for (const wanted of PURPOSES) {
    let found: string | undefined
    for (const owner of lineage(prim)) {
      const binding = bindingsOf(owner).find(({ purpose, holds }) => purpose === wanted && (holds?.(prim.path) ?? true))
      if (binding && (!found || binding.isStronger)) found = binding.material
    }
    if (found) return found
  }
  return undefined
}

/** The same for two prims whose descendants are bound alike from above. */
export const bindingKey = (prim: Prim): string =>
  [...lineage(prim)]
    .flatMap(bindingsOf)
    .map(({ purpose, material, isStronger, holds }) => [purpose, material, isStronger, holds && prim.path])
    .join()
