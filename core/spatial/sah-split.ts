// Where to divide items so that a ray or a box meets the fewest: the surface area heuristic, over a few bins.
const BINS = 8
const FLOATS = 7

/** For each bin: its box's least x, y, z, its greatest, and its count. The last is a running one. */
const bins = new Float64Array(FLOATS * (BINS + 1))
const costsAbove = new Float64Array(BINS)

function empty(at: number): void {
  for (let k = 0; k < 3; k++) {
    bins[at + k] = Infinity
    bins[at + k + 3] = -Infinity
  }
  bins[at + 6] = 0
}

/** Adds a bin to the running one, and returns the cost of that: its box's area times its count. */
function gathered(bin: number): number {
  const from = FLOATS * bin
  const to = FLOATS * BINS
  for (let k = 0; k < 3; k++) {
    if (bins[from + k] < bins[to + k]) bins[to + k] = bins[from + k]
    if (bins[from + k + 3] > bins[to + k + 3]) bins[to + k + 3] = bins[from + k + 3]
  }
  const x = bins[to + 3] - bins[to]
  const y = bins[to + 4] - bins[to + 1]
  const z = bins[to + 5] - bins[to + 2]
  return (bins[to + 6] += bins[from + 6]) > 0 ? (x * y + y * z + z * x) * bins[to + 6] : Infinity
}

/**
 * `centres` has a triple for each slot, `halves` one for each item, and `cell` holds the centres from `start` to `end`.
 * Null if no plane has items on both sides.
 */
export function findSahSplit(
  order: Uint32Array,
  centres: Float32Array,
  halves: Float32Array,
  cell: Float64Array,
  start: number,
  end: number,
): { axis: number; plane: number } | null {
  let best = null
  let least = Infinity
  for (let axis = 0; axis < 3; axis++) {
    const width = (cell[axis + 3] - cell[axis]) / BINS
    if (!(width > 0)) continue
    for (let bin = 0; bin <= BINS; bin++) empty(FLOATS * bin)
    for (let slot = start; slot < end; slot++) {
      const at = FLOATS * Math.min(BINS - 1, Math.floor((centres[3 * slot + axis] - cell[axis]) / width))
      for (let k = 0, item = 3 * order[slot]; k < 3; k++) {
        const low = centres[3 * slot + k] - halves[item + k]
        const high = centres[3 * slot + k] + halves[item + k]
        if (low < bins[at + k]) bins[at + k] = low
        if (high > bins[at + k + 3]) bins[at + k + 3] = high
      }
      bins[at + 6]++
    }
    for (let bin = BINS - 1; bin > 0; bin--) costsAbove[bin] = gathered(bin)
    empty(FLOATS * BINS)
    for (let bin = 1; bin < BINS; bin++) {
      const cost = gathered(bin - 1) + costsAbove[bin]
      if (cost < least) best = { axis, plane: cell[axis] + bin * width }
      least = Math.min(least, cost)
    }
  }
  return best
}
