// Treats a scene's nodes as a tree. Nothing here recurses, since a hierarchy may be deeper than the call stack. The
// loops rely on every parent coming before its children.
import type { SceneNode } from './scene'

/** Flags with 1 each of the given nodes and all their descendants. */
export function withDescendants(nodes: readonly SceneNode[], roots: ReadonlySet<number>): Uint8Array {
  const flags = new Uint8Array(nodes.length)
  if (roots.size === 0) return flags
  nodes.forEach(({ parent }, node) => {
    if (roots.has(node) || (parent !== null && flags[parent])) flags[node] = 1
  })
  return flags
}

/** Returns the nodes that the file marks as hidden, without their descendants. */
export const nodesHiddenInFile = (nodes: readonly SceneNode[]): Set<number> =>
  new Set(nodes.flatMap(({ isHidden }, node) => (isHidden ? node : [])))

/** Flags with 1 each node that the file hides, and all its descendants. */
export const hiddenInFile = (nodes: readonly SceneNode[]): Uint8Array =>
  withDescendants(nodes, nodesHiddenInFile(nodes))

export interface Tree {
  /** The nodes in depth-first order. */
  order: Uint32Array
  /** Each node's number of ancestors. */
  depths: Uint32Array
  /** The number of nodes in each node's subtree, itself included. */
  sizes: Uint32Array
}

/** Orders the nodes depth first. Each subtree takes as many places in the order as it has nodes. */
export function buildTree(nodes: readonly SceneNode[]): Tree {
  const sizes = new Uint32Array(nodes.length)
  for (let node = nodes.length - 1; node >= 0; node--) {
    const { parent } = nodes[node]
    sizes[node]++
    if (parent !== null) sizes[parent] += sizes[node]
  }
  const order = new Uint32Array(nodes.length)
  const depths = new Uint32Array(nodes.length)
  const nextChildPosition = new Uint32Array(nodes.length)
  let nextRootPosition = 0
  nodes.forEach(({ parent }, node) => {
    const position = parent === null ? nextRootPosition : nextChildPosition[parent]
    order[position] = node
    nextChildPosition[node] = position + 1
    if (parent === null) {
      nextRootPosition += sizes[node]
    } else {
      nextChildPosition[parent] += sizes[node]
      depths[node] = depths[parent] + 1
    }
  })
  return { order, depths, sizes }
}

/** Lists the nodes that an outline shows, in order, skipping the descendants of those that are not open. */
export function unfoldedNodes({ order, sizes }: Tree, isOpen: (node: number) => boolean): number[] {
  const rows: number[] = []
  let position = 0
  while (position < order.length) {
    const node = order[position]
    rows.push(node)
    position += isOpen(node) ? 1 : sizes[node]
  }
  return rows
}

/**
 * Finds each node of `before` again in `after`, a later save of the same file, by its path of names from the root.
 * Siblings with one name are matched in their order. A node that is gone gets null.
 */
export function matchNodes(before: readonly SceneNode[], after: readonly SceneNode[]): (number | null)[] {
  const keyOf = (parent: number | null, name: string): string => `${parent} ${name}`
  // Each list is in reverse order, so that `pop` takes the first node that is still unmatched.
  const unmatched = new Map<string, number[]>()
  for (let node = after.length - 1; node >= 0; node--) {
    const key = keyOf(after[node].parent, after[node].name)
    const namesakes = unmatched.get(key)
    if (namesakes) namesakes.push(node)
    else unmatched.set(key, [node])
  }
  const matches: (number | null)[] = []
  for (const { parent, name } of before) {
    const newParent = parent === null ? null : matches[parent]
    const isParentGone = parent !== null && newParent === null
    matches.push(isParentGone ? null : (unmatched.get(keyOf(newParent, name))?.pop() ?? null))
  }
  return matches
}
