// Divides a model into bodies, whose topology is checked. A body is what an artist takes for one surface: a mesh with
// all its materials, or several meshes that a file has cut one surface into, as OBJ groups do.
//
// Each mesh starts as a body. Those that are drawn once, with the same transform, are then joined where they share open
// edges, unless joining them would make new faults.
import { groupBy, sumOf } from '../basics/collections'
import { distinctRows } from '../basics/distinct-rows'
import { UnionFind } from '../basics/union-find'
import { worldMatrices } from '../scene/parts'
import type { Mesh, Primitive, SceneNode } from '../scene/scene'
import type { CheckId } from './catalogue'
import { createOutlineTest } from './outlines'
import { analyseTopology, type Topology } from './topology'
import { weld } from './weld'

export interface Body extends Topology {
  primitives: Primitive[]
}

type BodyFactory = (primitives: Primitive[]) => Body

/** Bodies that get more of these by being joined are separate things that only touch. */
const CHECKS_AGAINST_JOINING: CheckId[] = ['non-manifold-edges', 'inconsistent-winding', 'duplicate-triangles']

/** Groups the bodies, all in one space, that are connected by open edges that they share. */
function groupByOpenEdges(bodies: readonly Body[]): Body[][] {
  const borders = bodies.flatMap(({ flaws }, body) =>
    [...flaws.of('open-edges').elementsByPrimitive].map(([primitive, lines]) => ({
      body,
      primitive,
      subset: lines?.vertices ?? [],
    })),
  )
  const bodyOfEdge = borders.flatMap(({ body, subset }) => Array<number>(subset.length / 2).fill(body))
  // Each edge has two of these ids, and equals another edge with the same two in either order.
  const { ids } = weld(borders)
  const lowEnds = Int32Array.from(bodyOfEdge, (_, edge) => Math.min(ids[2 * edge], ids[2 * edge + 1]))
  const highEnds = Int32Array.from(bodyOfEdge, (_, edge) => Math.max(ids[2 * edge], ids[2 * edge + 1]))
  const distinctEdges = distinctRows([lowEnds, highEnds])
  const connected = new UnionFind(bodies.length)
  bodyOfEdge.forEach((body, edge) => {
    const firstEqualEdge = distinctEdges.firsts[distinctEdges.ids[edge]]
    connected.join(body, bodyOfEdge[firstEqualEdge])
  })
  return groupBy(bodies, (_, body) => connected.rootOf(body))
}

/** Joins bodies, all in one space, where they share open edges and make no new fault by it. */
function joinAtOpenEdges(bodies: Body[], createBody: BodyFactory): Body[] {
  if (bodies.length === 1) return bodies
  return groupByOpenEdges(bodies).flatMap((members) => {
    if (members.length === 1) return members
    const joined = createBody(members.flatMap(({ primitives }) => primitives))
    const isNoWorse = CHECKS_AGAINST_JOINING.every(
      (id) => joined.flaws.countOf(id) <= sumOf(members, ({ flaws }) => flaws.countOf(id)),
    )
    return isNoWorse ? [joined] : members
  })
}

/** Finds the bodies among the meshes that some nodes draw, and checks the topology of each. */
export function findBodies(nodes: readonly SceneNode[], meshes: readonly Mesh[]): Body[] {
  const isOutline = createOutlineTest(nodes, meshes)
  const createBody: BodyFactory = (primitives) => ({ primitives, ...analyseTopology(primitives, isOutline) })
  const worldFromNode = worldMatrices(nodes)
  const meshUses = nodes.flatMap(({ mesh }, node) => (mesh === null ? [] : { mesh, node }))
  const meshBodies = groupBy(meshUses, ({ mesh }) => mesh).flatMap((uses) => {
    const [{ mesh, node }] = uses
    const primitives = meshes[mesh].primitives.filter(({ mode }) => mode === 'triangles')
    if (primitives.length === 0) return []
    const body = createBody(primitives)
    const mayJoin = uses.length === 1 && body.flaws.countOf('open-edges') > 0
    // Bodies with equal keys are in one space. One that may not join is its own key, and so stays alone.
    return { body, spaceKey: mayJoin ? worldFromNode[node].join() : body }
  })
  return groupBy(meshBodies, ({ spaceKey }) => spaceKey)
    .map((group) => group.map(({ body }) => body))
    .flatMap((bodies) => joinAtOpenEdges(bodies, createBody))
}
