// Chooses where to split a BVH node, by the binned surface area heuristic (SAH). Along each axis, the items are put
// into a few bins by their centres. Each boundary between two bins is a candidate plane, whose cost is the sum, over
// its two sides, of the area of that side's box times its number of items. The cheapest plane is the one that leaves a
// ray or a box the fewest items to test.

const BIN_COUNT = 8
/** A bin is stored as its box (min x, y, z, then max x, y, z), followed by its number of items. */
const FLOATS_PER_BIN = 7
const COUNT_OFFSET = 6
/** The index of an extra bin, which holds the sum of the bins that a sweep has passed. */
const RUNNING_BIN = BIN_COUNT

// Scratch arrays, shared by all calls so that building a BVH allocates nothing here.
const bins = new Float64Array(FLOATS_PER_BIN * (BIN_COUNT + 1))
/** For each bin, the cost of that bin and all those above it, taken together. */
const costsAbove = new Float64Array(BIN_COUNT)

function clearBin(bin: number): void {
  const at = FLOATS_PER_BIN * bin
  for (let k = 0; k < 3; k++) {
    bins[at + k] = Infinity
    bins[at + k + 3] = -Infinity
  }
  bins[at + COUNT_OFFSET] = 0
}

/** Adds a bin to the running bin, and returns the running bin's cost, which is infinite while it is empty. */
function addToRunningBin(bin: number): number {
  const from = FLOATS_PER_BIN * bin
  const to = FLOATS_PER_BIN * RUNNING_BIN
  for (let k = 0; k < 3; k++) {
    if (bins[from + k] < bins[to + k]) bins[to + k] = bins[from + k]
    if (bins[from + k + 3] > bins[to + k + 3]) bins[to + k + 3] = bins[from + k + 3]
  }
  bins[to + COUNT_OFFSET] += bins[from + COUNT_OFFSET]
  const count = bins[to + COUNT_OFFSET]
  const x = bins[to + 3] - bins[to]
  const y = bins[to + 4] - bins[to + 1]
  const z = bins[to + 5] - bins[to + 2]
  return count > 0 ? (x * y + y * z + z * x) * count : Infinity
}

/**
 * Returns the cheapest plane through the slots from `start` up to `end`, or null if no plane has items on both sides.
 * `order` gives the item in each slot. `centres` has x, y, z for each slot, and `halfSizes` has them for each item.
 * `centreBounds` is the box round the centres of these slots: min x, y, z, then max.
 */
export function findSahSplit(
  order: Uint32Array,
  centres: Float32Array,
  halfSizes: Float32Array,
  centreBounds: Float64Array,
  start: number,
  end: number,
): { axis: number; plane: number } | null {
  let best = null
  let minCost = Infinity
  for (let axis = 0; axis < 3; axis++) {
    const binWidth = (centreBounds[axis + 3] - centreBounds[axis]) / BIN_COUNT
    if (!(binWidth > 0)) continue

    for (let bin = 0; bin <= RUNNING_BIN; bin++) clearBin(bin)
    for (let slot = start; slot < end; slot++) {
      const bin = Math.min(BIN_COUNT - 1, Math.floor((centres[3 * slot + axis] - centreBounds[axis]) / binWidth))
      const at = FLOATS_PER_BIN * bin
      const itemAt = 3 * order[slot]
      for (let k = 0; k < 3; k++) {
        const low = centres[3 * slot + k] - halfSizes[itemAt + k]
        const high = centres[3 * slot + k] + halfSizes[itemAt + k]
        if (low < bins[at + k]) bins[at + k] = low
        if (high > bins[at + k + 3]) bins[at + k + 3] = high
      }
      bins[at + COUNT_OFFSET]++
    }

    // A sweep downwards gives the cost above each plane, and a sweep upwards adds the cost below it.
    for (let bin = BIN_COUNT - 1; bin > 0; bin--) costsAbove[bin] = addToRunningBin(bin)
    clearBin(RUNNING_BIN)
    for (let bin = 1; bin < BIN_COUNT; bin++) {
      const cost = addToRunningBin(bin - 1) + costsAbove[bin]
      if (cost < minCost) best = { axis, plane: centreBounds[axis] + bin * binWidth }
      minCost = Math.min(minCost, cost)
    }
  }
  return best
}
