import { Growable } from './growable'

export interface DistinctRows {
  /** For each row, the number of the distinct row that it equals. */
  ids: Uint32Array
  /** For each distinct row, where it first occurs. */
  firsts: Uint32Array
}

/** Numbers the distinct rows of a table given by columns, such as the (position, UV, normal) of face corners. */
export function distinctRows(columns: readonly Int32Array[]): DistinctRows {
  const count = columns[0].length
  const mask = 2 ** Math.ceil(Math.log2(count * 1.3 + 2)) - 1
  // An open-addressed hash table of ids plus one; zero is a free slot.
  const slots = new Uint32Array(mask + 1)
  const ids = new Uint32Array(count)
  const firsts = new Growable(Uint32Array)

  const isSame = (a: number, b: number): boolean => {
    for (const column of columns) if (column[a] !== column[b]) return false
    return true
  }
  for (let row = 0; row < count; row++) {
    let hash = 0
    for (const column of columns) {
      hash = Math.imul(hash ^ column[row], 0x9e3779b1)
      hash ^= hash >>> 15
    }
    let slot = hash & mask
    while (slots[slot] !== 0 && !isSame(firsts.values[slots[slot] - 1], row)) slot = (slot + 1) & mask
    if (slots[slot] === 0) {
      firsts.push(row)
      slots[slot] = firsts.length
    }
    ids[row] = slots[slot] - 1
  }
  return { ids, firsts: firsts.view() }
}
