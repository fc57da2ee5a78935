// The nodes as a tree. Nothing here recurses, since a hierarchy may be deeper than the call stack.
import type { SceneNode } from './scene'

/** 1 for each of the given nodes and all below them. */
export function withDescendants(nodes: readonly SceneNode[], roots: ReadonlySet<number>): Uint8Array {
  const flags = new Uint8Array(nodes.length)
  if (roots.size > 0)
    nodes.forEach(({ parent }, node) => (flags[node] = +roots.has(node) | (parent === null ? 0 : flags[parent])))
  return flags
}

/** The nodes that a file has switched off. */
export const nodesHiddenInFile = (nodes: readonly SceneNode[]): Set<number> =>
  new Set(nodes.flatMap(({ isHidden }, node) => (isHidden ? node : [])))

/** 1 for each of those, and for all below them. */
export const hiddenInFile = (nodes: readonly SceneNode[]): Uint8Array =>
  withDescendants(nodes, nodesHiddenInFile(nodes))

export interface Tree {
  /** Depth first. */
  order: Uint32Array
  depths: Uint32Array
  /** Of each node's subtree, itself included. */
  sizes: Uint32Array
}

export function buildTree(nodes: readonly SceneNode[]): Tree {
  const [order, depths, sizes, nextFree] = [0, 1, 2, 3].map(() => new Uint32Array(nodes.length))
  for (let node = nodes.length - 1; node >= 0; node--) {
    const { parent } = nodes[node]
    sizes[node]++
    if (parent !== null) sizes[parent] += sizes[node]
  }
  let nextRoot = 0
  nodes.forEach(({ parent }, node) => {
    const place = parent === null ? (nextRoot += sizes[node]) : (nextFree[parent] += sizes[node])
    order[place - sizes[node]] = node
    nextFree[node] = place - sizes[node] + 1
    depths[node] = parent === null ? 0 : depths[parent] + 1
  })
  return { order, depths, sizes }
}

/** The nodes that an outline lists, skipping what lies under those that are folded. */
export function unfoldedNodes({ order, sizes }: Tree, isOpen: (node: number) => boolean): number[] {
  const rows: number[] = []
  for (let at = 0; at < order.length; at += isOpen(order[at]) ? 1 : sizes[order[at]]) rows.push(order[at])
  return rows
}

/** For each node of a file as it was, the same node after the file was saved again, by its names from the root. */
export function matchNodes(before: readonly SceneNode[], after: readonly SceneNode[]): (number | null)[] {
  const keyOf = (parent: number | null, name: string): string => `${parent} ${name}`
  const free = new Map<string, number[]>()
  for (let node = after.length - 1; node >= 0; node--) {
    const key = keyOf(after[node].parent, after[node].name)
    if (!free.get(key)?.push(node)) free.set(key, [node])
  }
  const matches: (number | null)[] = []
  for (const { parent, name } of before) {
    const isLost = parent !== null && matches[parent] === null
    matches.push(isLost ? null : (free.get(keyOf(parent === null ? null : matches[parent], name))?.pop() ?? null))
  }
  return matches
}
