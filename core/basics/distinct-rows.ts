// Removes duplicates from a table of integers, as is needed to weld vertices or to find shared edges.
import { Growable } from './growable'

export interface DistinctRows {
  /** For each row, the id of the distinct row that it equals. Ids count up from 0 in order of first occurrence. */
  ids: Uint32Array
  /** For each id, the first row that has it. */
  firsts: Uint32Array
}

/** The hash table has at least this many slots for each row, which keeps its probes short. */
const SLOTS_PER_ROW = 1.3
/** 2³² divided by the golden ratio, the multiplier of Fibonacci hashing. */
const HASH_MULTIPLIER = 0x9e3779b1

/** Numbers the distinct rows of a table given by columns, such as the (position, UV, normal) of face corners. */
export function distinctRows(columns: readonly Int32Array[]): DistinctRows {
  const rowCount = columns[0].length
  const mask = 2 ** Math.ceil(Math.log2(rowCount * SLOTS_PER_ROW + 2)) - 1
  // The hash table uses linear probing. A slot holds an id plus one, or zero if it is free.
  const slots = new Uint32Array(mask + 1)
  const ids = new Uint32Array(rowCount)
  const firsts = new Growable(Uint32Array)

  const rowsEqual = (a: number, b: number): boolean => {
    for (const column of columns) if (column[a] !== column[b]) return false
    return true
  }
  for (let row = 0; row < rowCount; row++) {
    let hash = 0
    for (const column of columns) {
      hash = Math.imul(hash ^ column[row], HASH_MULTIPLIER)
      hash ^= hash >>> 15
    }
    let slot = hash & mask
    while (slots[slot] !== 0 && !rowsEqual(firsts.values[slots[slot] - 1], row)) slot = (slot + 1) & mask
    if (slots[slot] === 0) {
      firsts.push(row)
      slots[slot] = firsts.length
    }
    ids[row] = slots[slot] - 1
  }
  return { ids, firsts: firsts.view() }
}
