// What a rigger asks of a model: its bones, and how the mesh hangs on them.
import type { Primitive, Scene } from '../scene/scene'
import { countOf, formatCount, formatNumber } from '../text/numbers'

type Rigged = Pick<Scene, 'nodes' | 'meshes' | 'skins'>

export interface RigFigures {
  bones: number
  /** For each bone that moves something: how many vertices, and its greatest share in one. */
  moved: Map<number, { vertices: number; mostWeight: number }>
  mostInfluences: number
  meanInfluences: number
}

export const bonesOf = ({ nodes, skins }: Pick<Scene, 'nodes' | 'skins'>): Set<number> =>
  new Set([
    ...skins.flatMap(({ joints }) => joints.filter((joint) => joint !== null)),
    ...nodes.flatMap(({ isBone }, node) => (isBone ? node : [])),
  ])

export function totalWeight({ influences = [] }: Primitive, vertex: number): number {
  let total = 0
  for (const { weights } of influences)
    for (let i = 4 * vertex; i < 4 * vertex + 4; i++) if (weights[i] > 0) total += weights[i]
  return total
}

export function rigFigures(scene: Rigged): RigFigures {
  const moved: RigFigures['moved'] = new Map()
  let mostInfluences = 0
  let influenceCount = 0
  let vertexCount = 0
  for (const { mesh, skin } of scene.nodes) {
    if (mesh === null || skin === undefined) continue
    for (const primitive of scene.meshes[mesh].primitives) {
      for (let vertex = 0; primitive.influences && vertex < primitive.positions.length / 3; vertex++, vertexCount++) {
        const total = totalWeight(primitive, vertex)
        let count = 0
        for (const { joints, weights } of primitive.influences)
          for (let i = 4 * vertex; i < 4 * vertex + 4; i++) {
            const bone = scene.skins[skin].joints[joints[i]]
            if (!(weights[i] > 0) || bone === null) continue
            const own = moved.get(bone) ?? { vertices: 0, mostWeight: 0 }
            own.vertices++
            own.mostWeight = Math.max(own.mostWeight, weights[i] / total)
            moved.set(bone, own)
            count++
          }
        mostInfluences = Math.max(mostInfluences, count)
        influenceCount += count
      }
    }
  }
  return { bones: bonesOf(scene).size, moved, mostInfluences, meanInfluences: influenceCount / (vertexCount || 1) }
}

/** Labels and values, with those of a bone if one is chosen. */
export function describeRig(
  { bones, moved, mostInfluences, meanInfluences }: RigFigures,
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
        ? `${countOf(own.vertices, 'vertex', 'vertices')}, by up to ${formatNumber(own.mostWeight, 2)}`
        : 'Moves no vertex',
    }),
  }
}
