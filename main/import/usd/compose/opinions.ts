// The rules for those facts about a prim that are not simply its strongest opinion. Opinions come strongest first.
import { applyListOps, mapListOp, type PrimSpec } from '../layers/layer'
import { inStrengthOrder, mapPathToStage, type IndexNode, type Opinion } from './prim-index'

/** Lists the specs in a prim index, the strongest first. */
export const listOpinions = (root: IndexNode): Opinion[] =>
  inStrengthOrder(root).flatMap((node) => node.sites.map((site) => ({ ...site, node })))

/**
 * Returns the strongest specifier other than `over`. A `class` that comes through a direct inherits arc counts only if
 * there is no other, since inheriting from a class does not make a class of a prim.
 */
export function resolveSpecifier(opinions: readonly Opinion[]): PrimSpec['specifier'] {
  const defining = opinions.filter(({ spec }) => spec.specifier !== 'over')
  const isInheritedClass = ({ spec, node }: Opinion): boolean =>
    spec.specifier === 'class' && node.kind === 'inherits' && node.isDirect
  const strongest = defining.find((opinion) => !isInheritedClass(opinion)) ?? defining[0]
  return strongest?.spec.specifier ?? 'over'
}

/**
 * Describes the sites that a prim's direct arcs bring, which are all that decides the descendants of an instance.
 * Returns '' if those arcs bring nothing.
 */
export function describeInstanceSites(root: IndexNode): string {
  const descriptions: string[] = []
  function visit(node: IndexNode, isUnderDirectArc: boolean): void {
    const { stack, path, selection, layerOffset, sites } = node
    if (isUnderDirectArc && sites.length > 0) {
      descriptions.push([stack.id, path, selection, layerOffset.offset, layerOffset.scale].join())
    }
    for (const child of node.children) visit(child, isUnderDirectArc || child.isDirect)
  }
  visit(root, false)
  return descriptions.join(' ')
}

/**
 * Combines the list ops of a relationship's targets or an attribute's connections into paths of the stage. Returns null
 * if no opinion has any. A target that is not on the stage is left out with a warning.
 */
export function resolveTargets(
  opinions: readonly Opinion[],
  propertyName: string,
  warn: (text: string) => void,
): string[] | null {
  // An explicit list replaces all weaker opinions, so their paths are not mapped and cause no warnings.
  const firstExplicit = opinions.findIndex(({ spec }) => spec.properties.get(propertyName)?.targets?.explicit)
  const effective = firstExplicit < 0 ? opinions : opinions.slice(0, firstExplicit + 1)
  const ops = effective.flatMap(({ spec, node }) => {
    const op = spec.properties.get(propertyName)?.targets
    if (!op) return []
    return mapListOp(op, (path) => {
      const stagePath = mapPathToStage(path, node)
      if (stagePath !== null) return [stagePath]
      warn(`${path} lies outside the prim that was referred to, so USD ignores it as a target.`)
      return []
    })
  })
  return ops.length > 0 ? applyListOps(ops) : null
}
