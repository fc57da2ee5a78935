/** Items in groups that are joined two at a time. Each item also knows whether it is turned over from its group's root. */
export class UnionFind {
  private readonly parents: Uint32Array
  private readonly turns: Uint8Array

  constructor(count: number) {
    this.parents = new Uint32Array(count).map((_, item) => item)
    this.turns = new Uint8Array(count)
  }

  rootOf(item: number): number {
    const { parents, turns } = this
    let root = item
    let turn = 0
    for (; parents[root] !== root; root = parents[root]) turn ^= turns[root]
    for (let at = item; at !== root;) {
      const next = parents[at]
      const own = turns[at]
      parents[at] = root
      turns[at] = turn
      turn ^= own
      at = next
    }
    return root
  }

  isFlipped(item: number): boolean {
    return this.rootOf(item) !== item && this.turns[item] === 1
  }

  join(a: number, b: number, areOpposed = false): void {
    const first = this.rootOf(a)
    const second = this.rootOf(b)
    if (first === second) return
    this.turns[Math.max(first, second)] = this.turns[a] ^ this.turns[b] ^ +areOpposed
    this.parents[Math.max(first, second)] = Math.min(first, second)
  }
}
