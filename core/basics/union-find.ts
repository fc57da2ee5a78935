/**
 * Disjoint sets of the items from 0 up to a count, with path compression. Each set is known by its root, which is its
 * lowest item.
 *
 * Each item also has a parity: whether it is flipped relative to its root. Joining triangles with the parity of each
 * shared edge tells which of them are wound the other way.
 */
export class UnionFind {
  private readonly parents: Uint32Array
  /** Has a 1 for each item that is flipped relative to its parent. */
  private readonly flips: Uint8Array

  constructor(count: number) {
    this.parents = new Uint32Array(count).map((_, item) => item)
    this.flips = new Uint8Array(count)
  }

  /** Returns the root of an item's set. Afterwards, that root is the parent of every item on the way to it. */
  rootOf(item: number): number {
    const { parents, flips } = this
    let root = item
    let flipToRoot = 0
    while (parents[root] !== root) {
      flipToRoot ^= flips[root]
      root = parents[root]
    }
    let current = item
    while (current !== root) {
      const parent = parents[current]
      const flipToParent = flips[current]
      parents[current] = root
      flips[current] = flipToRoot
      flipToRoot ^= flipToParent
      current = parent
    }
    return root
  }

  /** Whether an item is flipped relative to its root. */
  isFlipped(item: number): boolean {
    return this.rootOf(item) !== item && this.flips[item] === 1
  }

  /** Merges the sets of two items. `areOpposed` says that one is flipped relative to the other. */
  join(a: number, b: number, areOpposed = false): void {
    const rootA = this.rootOf(a)
    const rootB = this.rootOf(b)
    if (rootA === rootB) return
    const child = Math.max(rootA, rootB)
    this.flips[child] = this.flips[a] ^ this.flips[b] ^ Number(areOpposed)
    this.parents[child] = Math.min(rootA, rootB)
  }
}
