import { IDENTITY } from '@core/math/mat4'
import type { SceneContent } from '@core/scene/scene'
import type { ProjectInfo } from './run-blender'

/** An object in a collection instance has its source's name, but takes no notice of the source's collection being off. */
function findHiddenNodes({ nodes }: SceneContent, facts: ProjectInfo): boolean[] {
  const holders = new Set(facts.holders)
  const inScene = new Set(facts.hidden)
  const everywhere = new Set(facts.hiddenEverywhere)
  const isInside: boolean[] = []
  return nodes.map(({ name, parent }, index) => {
    isInside[index] = parent !== null && (isInside[parent] || holders.has(nodes[parent].name))
    return (isInside[index] ? everywhere : inScene).has(name)
  })
}

/** In Blender an object is hidden alone, so the mesh of one with children gets a node of its own. */
export function applyVisibility(content: SceneContent, facts: ProjectInfo): void {
  const { nodes, clips = [] } = content
  const isOff = findHiddenNodes(content, facts)
  const holders = new Set(facts.holders)
  const leadsToShown = new Set<number | null>()
  for (let index = nodes.length - 1; index >= 0; index--) {
    const node = nodes[index]
    if (isOff[index] && holders.has(node.name)) {
      node.isHidden = true
      continue
    }
    if (leadsToShown.has(index) || (!isOff[index] && node.mesh !== null)) leadsToShown.add(node.parent)
    if (!isOff[index] || node.mesh === null) continue
    if (!leadsToShown.has(index)) node.isHidden = true
    else {
      const { name, mesh, skin, weights } = node
      const own = nodes.push({ name, parent: index, parentFromNode: IDENTITY, mesh, skin, weights, isHidden: true }) - 1
      Object.assign(node, { mesh: null, skin: undefined, weights: undefined })
      for (const channel of clips.flatMap(({ channels }) => channels))
        if (channel.node === index && channel.path === 'weights') channel.node = own
    }
  }
}
