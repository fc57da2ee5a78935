// A body is what an artist takes for one surface: a mesh with all its materials, or several meshes that a file has cut
// one surface into, as OBJ groups do.
import { groupBy } from '../basics/collections'
import { distinctRows } from '../basics/distinct-rows'
import { worldMatrices } from '../scene/parts'
import type { Mesh, Primitive, SceneNode } from '../scene/scene'
import { createOutlineTest } from './outlines'
import { analyseTopology, type Topology } from './topology'
import { UnionFind } from './union-find'
import { weld } from './weld'

export interface Body extends Topology {
  primitives: Primitive[]
}

/** Joins bodies, all in one space, where they share open edges and make no new fault by it. */
function joinedAtOpenEdges(bodies: readonly Body[], bodyOf: (primitives: Primitive[]) => Body): Body[] {
  const borders = bodies.flatMap(({ flaws }, body) =>
    [...flaws.of('open-edges').spots].map(([primitive, spot]) => ({ body, primitive, only: spot?.vertices ?? [] })),
  )
  const owners = borders.flatMap(({ body, only }) => Array<number>(only.length / 2).fill(body))
  const { ids: places } = weld(borders)
  const edges = distinctRows(
    [Math.min, Math.max].map((pick) => Int32Array.from(owners, (_, i) => pick(places[2 * i], places[2 * i + 1]))),
  )
  const groups = new UnionFind(bodies.length)
  owners.forEach((body, edge) => groups.join(body, owners[edges.firsts[edges.ids[edge]]]))

  return groupBy(bodies, (_, body) => groups.rootOf(body)).flatMap((members) => {
    if (members.length === 1) return members
    const whole = bodyOf(members.flatMap(({ primitives }) => primitives))
    const isNoWorse = (['non-manifold-edges', 'inconsistent-winding', 'duplicate-triangles'] as const).every(
      (id) => whole.flaws.countOf(id) <= members.reduce((sum, { flaws }) => sum + flaws.countOf(id), 0),
    )
    return isNoWorse ? [whole] : members
  })
}

export function findBodies(nodes: readonly SceneNode[], meshes: readonly Mesh[]): Body[] {
  const isOutline = createOutlineTest(nodes, meshes)
  const bodyOf = (primitives: Primitive[]): Body => ({ primitives, ...analyseTopology(primitives, isOutline) })
  const worldFromNode = worldMatrices(nodes)
  const drawing = [...nodes.keys()].filter((node) => nodes[node].mesh !== null)
  const placed = groupBy(drawing, (node) => nodes[node].mesh).flatMap((users) => {
    const primitives = meshes[nodes[users[0]].mesh ?? 0].primitives.filter(({ mode }) => mode === 'triangles')
    if (primitives.length === 0) return []
    const body = bodyOf(primitives)
    const mayJoin = users.length === 1 && body.flaws.countOf('open-edges') > 0
    return [{ body, space: mayJoin ? worldFromNode[users[0]].join() : body }]
  })
  return groupBy(placed, ({ space }) => space).flatMap((together) =>
    together.length === 1
      ? together[0].body
      : joinedAtOpenEdges(
          together.map(({ body }) => body),
          bodyOf,
        ),
  )
}
