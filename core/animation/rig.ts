// What a rigger asks of a model: its bones, and how the mesh hangs on them.
import { vertexAtCorner, type Primitive, type Scene } from '../scene/scene'
import { countOf, formatCount, formatNumber } from '../text/numbers'

type RiggedScene = Pick<Scene, 'nodes' | 'meshes' | 'skins'>

export interface RigStatistics {
  bones: number
  /** For each bone that moves something: how many vertices, and its greatest share in one. */
  weightsByBone: Map<number, { vertices: number; maxWeight: number }>
  maxInfluences: number
  meanInfluences: number
}

export const bonesOf = ({ nodes, skins }: Pick<Scene, 'nodes' | 'skins'>): Set<number> =>
  new Set([
    ...skins.flatMap(({ joints }) => joints.filter((joint) => joint !== null)),
    ...nodes.flatMap(({ isBone }, node) => (isBone ? node : [])),
  ])

/** 0 for a vertex that hangs on no bone. */
export function totalWeight({ influences = [], idleJoint }: Primitive, vertex: number): number {
  let total = 0
  let isOnBone = false
  for (const { joints, weights } of influences)
    for (let i = 4 * vertex; i < 4 * vertex + 4; i++) {
      if (!(weights[i] > 0)) continue
      total += weights[i]
      isOnBone ||= joints[i] !== idleJoint
    }
  return isOnBone ? total : 0
}

/** Each vertex that is drawn, once, though primitives may share their vertices. */
function forEachSkinnedVertex(
  primitives: readonly Primitive[],
  visit: (primitive: Primitive, vertex: number) => void,
): void {
  const seen = new Map<Float32Array, Uint8Array>()
  for (const primitive of primitives.filter(({ influences }) => influences)) {
    const isSeen = seen.get(primitive.positions) ?? new Uint8Array(primitive.positions.length / 3)
    seen.set(primitive.positions, isSeen)
    for (let corner = 0; corner < (primitive.indices ?? isSeen).length; corner++) {
      const vertex = vertexAtCorner(primitive, corner)
      if (!isSeen[vertex]) visit(primitive, vertex)
      isSeen[vertex] = 1
    }
  }
}

export function computeRigStatistics(scene: RiggedScene): RigStatistics {
  const moved: RigStatistics['weightsByBone'] = new Map()
  let mostInfluences = 0
  let influenceCount = 0
  let vertexCount = 0
  for (const { mesh, skin } of scene.nodes) {
    if (mesh === null || skin === undefined) continue
    forEachSkinnedVertex(scene.meshes[mesh].primitives, (primitive, vertex) => {
      const total = totalWeight(primitive, vertex)
      let count = 0
      for (const { joints, weights } of primitive.influences ?? [])
        for (let i = 4 * vertex; i < 4 * vertex + 4; i++) {
          const bone = scene.skins[skin].joints[joints[i]]
          if (!(weights[i] > 0) || bone === null) continue
          const own = moved.get(bone) ?? { vertices: 0, maxWeight: 0 }
          own.vertices++
          own.maxWeight = Math.max(own.maxWeight, weights[i] / total)
          moved.set(bone, own)
          count++
        }
      mostInfluences = Math.max(mostInfluences, count)
      influenceCount += count
      vertexCount++
    })
  }
  return {
    bones: bonesOf(scene).size,
    weightsByBone: moved,
    maxInfluences: mostInfluences,
    meanInfluences: influenceCount / (vertexCount || 1),
  }
}

/** Labels and values, with those of a bone if one is chosen. */
export function describeRig(
  { bones, weightsByBone: moved, maxInfluences: mostInfluences, meanInfluences }: RigStatistics,
  bone: number | null,
): Record<string, string> {
  const own = moved.get(bone ?? -1)
  return {
    Bones: formatCount(bones) + (moved.size < bones ? `, ${formatCount(moved.size)} with weights` : ''),
    ...(mostInfluences > 0 && {
      Influences: `Up to ${mostInfluences} a vertex, ${formatNumber(meanInfluences, 2)} on average`,
    }),
    ...(bone !== null && {
      'This bone': own
        ? `${countOf(own.vertices, 'vertex', 'vertices')}, by up to ${formatNumber(own.maxWeight, 2)}`
        : 'Moves no vertex',
    }),
  }
}
