// Hides the nodes of the objects that a Blender project hides, since the exported GLB has all of them.
import { IDENTITY } from '@core/math/mat4'
import type { SceneContent } from '@core/scene/scene'
import type { ProjectInfo } from './run-blender'

/**
 * Returns for each node whether its object is hidden. An object in a collection instance has the name of its source,
 * but is shown even if the source's collection is switched off. Parents must come before their children.
 */
function findHiddenNodes({ nodes }: SceneContent, project: ProjectInfo): boolean[] {
  const instanceHolders = new Set(project.instanceHolders)
  const hiddenInScene = new Set(project.hiddenInScene)
  const hiddenEverywhere = new Set(project.hiddenEverywhere)
  const isInInstance: boolean[] = []
  return nodes.map(({ name, parent }, index) => {
    isInInstance[index] = parent !== null && (isInInstance[parent] || instanceHolders.has(nodes[parent].name))
    return isInInstance[index] ? hiddenEverywhere.has(name) : hiddenInScene.has(name)
  })
}

/** Moves a node's mesh, with its skin and its morph animation, to a new hidden child of the node. */
function moveMeshToHiddenChild({ nodes, clips = [] }: SceneContent, index: number): void {
  const node = nodes[index]
  const { name, mesh, skin, weights } = node
  const childIndex = nodes.length
  nodes.push({ name, parent: index, parentFromNode: IDENTITY, mesh, skin, weights, isHidden: true })
  node.mesh = null
  node.skin = undefined
  node.weights = undefined
  for (const channel of clips.flatMap(({ channels }) => channels)) {
    if (channel.node === index && channel.path === 'weights') channel.node = childIndex
  }
}

/**
 * Marks the hidden objects' nodes. Blender hides an object alone, whereas a hidden node hides its descendants too. So a
 * hidden object with a visible mesh below it stays visible, and only its own mesh is hidden, in a new child.
 */
export function applyVisibility(content: SceneContent, project: ProjectInfo): void {
  const { nodes } = content
  const isHidden = findHiddenNodes(content, project)
  const instanceHolders = new Set(project.instanceHolders)
  const nodesAboveVisibleMeshes = new Set<number | null>()
  // Going backwards visits children before their parents.
  for (let index = nodes.length - 1; index >= 0; index--) {
    const node = nodes[index]
    // A hidden collection instance does hide everything in it.
    if (isHidden[index] && instanceHolders.has(node.name)) {
      node.isHidden = true
      continue
    }
    const hasVisibleDescendant = nodesAboveVisibleMeshes.has(index)
    const hasMesh = node.mesh !== null
    if (hasVisibleDescendant || (hasMesh && !isHidden[index])) nodesAboveVisibleMeshes.add(node.parent)
    if (!isHidden[index] || !hasMesh) continue
    if (hasVisibleDescendant) moveMeshToHiddenChild(content, index)
    else node.isHidden = true
  }
}
