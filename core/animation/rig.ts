// Statistics of a model's rig: its bones, and how the vertices are weighted to them.
import { vertexAtCorner, type Primitive, type Scene } from '../scene/scene'
import { countOf, formatCount, formatNumber } from '../text/numbers'

type RiggedScene = Pick<Scene, 'nodes' | 'meshes' | 'skins'>

export interface RigStatistics {
  /** The number of bones. */
  bones: number
  /** For the node of each bone that moves something: how many vertices it moves, and its largest normalised weight. */
  weightsByBone: Map<number, { vertices: number; maxWeight: number }>
  /** The largest number of bones that move one vertex. */
  maxInfluences: number
  /** The mean number of bones that move a skinned vertex. */
  meanInfluences: number
}

/** Returns the nodes that are joints of a skin, or that the file marks as bones. */
export const bonesOf = ({ nodes, skins }: Pick<Scene, 'nodes' | 'skins'>): Set<number> =>
  new Set([
    ...skins.flatMap(({ joints }) => joints.filter((joint) => joint !== null)),
    ...nodes.flatMap(({ isBone }, node) => (isBone ? node : [])),
  ])

/** Sums a vertex's skin weights. Returns 0 if no real bone moves the vertex. */
export function totalWeight({ influences = [], idleJoint }: Primitive, vertex: number): number {
  let total = 0
  let isOnBone = false
  for (const { joints, weights } of influences) {
    for (let i = 4 * vertex; i < 4 * vertex + 4; i++) {
      if (!(weights[i] > 0)) continue
      total += weights[i]
      isOnBone ||= joints[i] !== idleJoint
    }
  }
  return isOnBone ? total : 0
}

/** Visits each drawn vertex of the skinned primitives once, even if several primitives share it. */
function forEachSkinnedVertex(
  primitives: readonly Primitive[],
  visit: (primitive: Primitive, vertex: number) => void,
): void {
  const visitedByPositions = new Map<Float32Array, Uint8Array>()
  for (const primitive of primitives.filter(({ influences }) => influences)) {
    const { positions, indices } = primitive
    const visited = visitedByPositions.get(positions) ?? new Uint8Array(positions.length / 3)
    visitedByPositions.set(positions, visited)
    const cornerCount = indices ? indices.length : visited.length
    for (let corner = 0; corner < cornerCount; corner++) {
      const vertex = vertexAtCorner(primitive, corner)
      if (!visited[vertex]) visit(primitive, vertex)
      visited[vertex] = 1
    }
  }
}

/** Counts the bones, and their influences on the drawn vertices of every skinned node. */
export function computeRigStatistics(scene: RiggedScene): RigStatistics {
  const weightsByBone: RigStatistics['weightsByBone'] = new Map()
  let maxInfluences = 0
  let influenceCount = 0
  let vertexCount = 0
  for (const { mesh, skin } of scene.nodes) {
    if (mesh === null || skin === undefined) continue
    forEachSkinnedVertex(scene.meshes[mesh].primitives, (primitive, vertex) => {
      const weightSum = totalWeight(primitive, vertex)
      let boneCount = 0
      for (const { joints, weights } of primitive.influences ?? []) {
        for (let i = 4 * vertex; i < 4 * vertex + 4; i++) {
          const bone = scene.skins[skin].joints[joints[i]]
          if (!(weights[i] > 0) || bone === null) continue
          const usage = weightsByBone.get(bone) ?? { vertices: 0, maxWeight: 0 }
          usage.vertices++
          usage.maxWeight = Math.max(usage.maxWeight, weights[i] / weightSum)
          weightsByBone.set(bone, usage)
          boneCount++
        }
      }
      maxInfluences = Math.max(maxInfluences, boneCount)
      influenceCount += boneCount
      vertexCount++
    })
  }
  return {
    bones: bonesOf(scene).size,
    weightsByBone,
    maxInfluences,
    meanInfluences: influenceCount / (vertexCount || 1),
  }
}

/** Formats the statistics as labelled rows. `bone` is the node of the selected bone, which gets a row of its own. */
export function describeRig(
  { bones, weightsByBone, maxInfluences, meanInfluences }: RigStatistics,
  bone: number | null,
): Record<string, string> {
  const rows: Record<string, string> = { Bones: formatCount(bones) }
  if (weightsByBone.size < bones) rows.Bones += `, ${formatCount(weightsByBone.size)} with weights`
  if (maxInfluences > 0) {
    rows.Influences = `Up to ${maxInfluences} a vertex, ${formatNumber(meanInfluences, 2)} on average`
  }
  if (bone !== null) {
    const usage = weightsByBone.get(bone)
    rows['This bone'] = usage
      ? `${countOf(usage.vertices, 'vertex', 'vertices')}, by up to ${formatNumber(usage.maxWeight, 2)}`
      : 'Moves no vertex'
  }
  return rows
}
