import { UserError } from '@core/basics/errors'
import { compose, type Mat4 } from '@core/math/mat4'
import { tripleAt } from '@core/math/vec3'
import type { SceneNode } from '@core/scene/scene'
import { checkLimit, MAX_NODES } from '../limits'
import { toFloats } from './accessors'
import { itemAt } from './container'
import type { GltfData } from './primitives'
import type { Gltf, GltfNode } from './schema'

function findRootNodes(gltf: Gltf, scene: number): number[] {
  if (gltf.scenes.length > 0) return itemAt(gltf.scenes, scene, 'scene').nodes
  const children = new Set(gltf.nodes.flatMap((node) => node.children))
  const roots = [...gltf.nodes.keys()].filter((index) => !children.has(index))
  if (roots.length === 0 && gltf.nodes.length > 0) throw new UserError('Its nodes form a cycle.')
  return roots
}

/** A scene's nodes, parents first and without meshes, and each one's index in the file. */
export function readHierarchy(gltf: Gltf, scene: number): { nodes: SceneNode[]; sources: number[] } {
  const nodes: SceneNode[] = []
  const sources: number[] = []
  const isOnPath = new Set<number>()
  // A stack of our own, since real hierarchies can be deeper than the call stack.
  const pending: ({ source: number; parent: number | null } | { leave: number })[] = findRootNodes(gltf, scene)
    .map((source) => ({ source, parent: null }))
    .reverse()
  for (let step = pending.pop(); step; step = pending.pop()) {
    if ('leave' in step) {
      isOnPath.delete(step.leave)
      continue
    }
    const { source, parent } = step
    const node = itemAt(gltf.nodes, source, 'node')
    if (isOnPath.has(source)) throw new UserError(`Its nodes form a cycle: node ${source} is its own ancestor.`)
    checkLimit(nodes.length + 1, MAX_NODES, 'nodes')
    const meshName = node.mesh === undefined ? '' : itemAt(gltf.meshes, node.mesh, 'mesh').name
    const { translation, rotation, scale } = node
    const trs = gltf.animations.length > 0 && !node.matrix ? { translation, rotation, scale } : undefined
    const parentFromNode = node.matrix ?? compose(translation, rotation, scale)
    nodes.push({ name: node.name || meshName || `Node ${source}`, parent, parentFromNode, mesh: null, trs })
    if (node.extensions?.KHR_node_visibility?.visible === false) nodes[nodes.length - 1].isHidden = true
    sources.push(source)
    isOnPath.add(source)
    pending.push({ leave: source })
    for (const child of node.children.toReversed()) pending.push({ source: child, parent: nodes.length - 1 })
  }
  return { nodes, sources }
}

/** The transforms of a node's GPU instances, relative to it. Null if it is not instanced. */
export function readInstanceTransforms(node: GltfNode, { readAccessor }: GltfData, nodesSoFar: number): Mat4[] | null {
  const attributes = node.extensions?.EXT_mesh_gpu_instancing?.attributes ?? {}
  const counts = Object.values(attributes).map((index) => readAccessor(index).values.length / readAccessor(index).size)
  if (counts.length === 0) return null
  if (counts.some((count) => count !== counts[0])) throw new UserError("A node's instance attributes differ in length.")
  checkLimit(nodesSoFar + counts[0], MAX_NODES, 'nodes and instances')
  const read = (name: string, size: number): Float32Array | null =>
    name in attributes ? toFloats(readAccessor(attributes[name]), name, size) : null
  const moves = read('TRANSLATION', 3)
  const turns = read('ROTATION', 4)
  const scales = read('SCALE', 3)
  return Array.from({ length: counts[0] }, (_, i) =>
    compose(
      moves ? tripleAt(moves, i) : [0, 0, 0],
      turns ? [turns[4 * i], turns[4 * i + 1], turns[4 * i + 2], turns[4 * i + 3]] : [0, 0, 0, 1],
      scales ? tripleAt(scales, i) : [1, 1, 1],
    ),
  )
}
