// Reads the tree of nodes of one glTF scene, and the transforms of EXT_mesh_gpu_instancing.
import { UserError } from '@core/basics/errors'
import { compose, type Mat4 } from '@core/math/mat4'
import { tripleAt } from '@core/math/vec3'
import type { SceneNode } from '@core/scene/scene'
import { checkLimit, MAX_NODES } from '../limits'
import { toFloats } from './accessors'
import { itemAt } from './container'
import type { GltfData } from './primitives'
import type { Gltf, GltfNode } from './schema'

/** A step of the depth-first traversal: entering a node, or leaving it after its descendants. */
type TraversalStep = { gltfNodeIndex: number; parent: number | null } | { leave: number }

/** Returns a scene's roots. In a file without scenes, every node that is no node's child is a root. */
function findRootNodes(gltf: Gltf, scene: number): number[] {
  if (gltf.scenes.length > 0) return itemAt(gltf.scenes, scene, 'scene').nodes
  const children = new Set(gltf.nodes.flatMap((node) => node.children))
  const roots = [...gltf.nodes.keys()].filter((index) => !children.has(index))
  if (roots.length === 0 && gltf.nodes.length > 0) throw new UserError('Its nodes form a cycle.')
  return roots
}

/** Returns a scene's nodes, with parents first and no meshes yet, and each one's index in the file. */
export function readHierarchy(gltf: Gltf, scene: number): { nodes: SceneNode[]; gltfNodeIndices: number[] } {
  const nodes: SceneNode[] = []
  const gltfNodeIndices: number[] = []
  const ancestors = new Set<number>()
  // The traversal keeps its own stack, since real hierarchies can be deeper than the call stack.
  const stack: TraversalStep[] = findRootNodes(gltf, scene)
    .map((gltfNodeIndex) => ({ gltfNodeIndex, parent: null }))
    .reverse()
  for (let step = stack.pop(); step; step = stack.pop()) {
    if ('leave' in step) {
      ancestors.delete(step.leave)
      continue
    }
    const { gltfNodeIndex, parent } = step
    const node = itemAt(gltf.nodes, gltfNodeIndex, 'node')
    if (ancestors.has(gltfNodeIndex)) {
      throw new UserError(`Its nodes form a cycle: node ${gltfNodeIndex} is its own ancestor.`)
    }
    checkLimit(nodes.length + 1, MAX_NODES, 'nodes')
    const meshName = node.mesh === undefined ? '' : itemAt(gltf.meshes, node.mesh, 'mesh').name
    const { translation, rotation, scale } = node
    // Only an animation needs the parts of the transform, since it may replace some and keep the others.
    const trs = gltf.animations.length > 0 && !node.matrix ? { translation, rotation, scale } : undefined
    const parentFromNode = node.matrix ?? compose(translation, rotation, scale)
    nodes.push({ name: node.name || meshName || `Node ${gltfNodeIndex}`, parent, parentFromNode, mesh: null, trs })
    if (node.extensions?.KHR_node_visibility?.visible === false) nodes[nodes.length - 1].isHidden = true
    gltfNodeIndices.push(gltfNodeIndex)
    ancestors.add(gltfNodeIndex)
    stack.push({ leave: gltfNodeIndex })
    for (const child of node.children.toReversed()) stack.push({ gltfNodeIndex: child, parent: nodes.length - 1 })
  }
  return { nodes, gltfNodeIndices }
}

/**
 * Returns the transforms of a node's GPU instances, relative to it, or null if it is not instanced. Throws if the
 * instances, added to the `nodeCount` nodes so far, would exceed MAX_NODES.
 */
export function readInstanceTransforms(node: GltfNode, { readAccessor }: GltfData, nodeCount: number): Mat4[] | null {
  const attributes = node.extensions?.EXT_mesh_gpu_instancing?.attributes ?? {}
  const counts = Object.values(attributes).map((index) => readAccessor(index).values.length / readAccessor(index).size)
  if (counts.length === 0) return null
  if (counts.some((count) => count !== counts[0])) throw new UserError("A node's instance attributes differ in length.")
  checkLimit(nodeCount + counts[0], MAX_NODES, 'nodes and instances')
  const readAttribute = (name: string, size: number): Float32Array | null =>
    name in attributes ? toFloats(readAccessor(attributes[name]), name, size) : null
  const translations = readAttribute('TRANSLATION', 3)
  const rotations = readAttribute('ROTATION', 4)
  const scales = readAttribute('SCALE', 3)
  return Array.from({ length: counts[0] }, (_, i) =>
    compose(
      translations ? tripleAt(translations, i) : [0, 0, 0],
      rotations ? [rotations[4 * i], rotations[4 * i + 1], rotations[4 * i + 2], rotations[4 * i + 3]] : [0, 0, 0, 1],
      scales ? tripleAt(scales, i) : [1, 1, 1],
    ),
  )
}
