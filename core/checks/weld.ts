// Welds vertices by position, so that topology can be followed across seams in UVs or normals, and across primitives.
// Each coordinate is turned into an integer key, and vertices with the same three keys get the same id.
import { keyIndexAt } from '../animation/clips'
import { sumOf } from '../basics/collections'
import { distinctRows } from '../basics/distinct-rows'
import { float32Spacing } from '../math/scalar'
import type { Primitive } from '../scene/scene'

/** Some of a primitive's vertices. */
export interface VertexSet {
  primitive: Primitive
  /** The indices of the vertices. Without it, the set has them all. */
  subset?: ArrayLike<number>
}

const sizeOf = ({ primitive, subset }: VertexSet): number => subset?.length ?? primitive.positions.length / 3

/** Fills `out` with one coordinate of every vertex, set after set. `addOrigin` adds that of each primitive's origin. */
function readCoordinates(
  sets: readonly VertexSet[],
  axis: number,
  addOrigin: boolean,
  out: Float32Array | Float64Array,
): void {
  let at = 0
  for (const set of sets) {
    const { positions, origin } = set.primitive
    const { subset } = set
    const count = sizeOf(set)
    // Adding zero also turns −0 into 0.
    const offset = addOrigin ? origin[axis] : 0
    for (let i = 0; i < count; i++) out[at++] = positions[3 * (subset ? subset[i] : i) + axis] + offset
  }
}

/** Numbers the clusters of some values, in each of which no step from one value to the next is over `tolerance`. */
function clusterIds(values: Float64Array, tolerance: number): Int32Array {
  const clusterStarts = values.toSorted().filter((value, i, sorted) => i === 0 || value - sorted[i - 1] > tolerance)
  return Int32Array.from(values, (value) => keyIndexAt(clusterStarts, value))
}

/** Gives each vertex an integer that is the same wherever the coordinate along `axis` is. */
function coordinateKeys(sets: readonly VertexSet[], axis: number): Int32Array {
  const count = sumOf(sets, sizeOf)
  const shareOrigin = sets.every(({ primitive }) => primitive.origin[axis] === sets[0].primitive.origin[axis])
  if (shareOrigin) {
    // The bits of each float serve as its key.
    const coordinates = new Float32Array(count)
    readCoordinates(sets, axis, false, coordinates)
    return new Int32Array(coordinates.buffer)
  }
  // Primitives with origins of their own were each rounded in their own way, so a difference within that is none.
  const coordinates = new Float64Array(count)
  readCoordinates(sets, axis, true, coordinates)
  const largest = sets.reduce((max, { primitive: { bounds } }) => Math.max(max, -bounds.min[axis], bounds.max[axis]), 0)
  return clusterIds(coordinates, float32Spacing(largest))
}

/** Numbers the `count` distinct positions of some vertices. `ids` has the number of each vertex, set after set. */
export function weld(sets: readonly VertexSet[]): { ids: Uint32Array; count: number } {
  const { ids, firsts } = distinctRows([0, 1, 2].map((axis) => coordinateKeys(sets, axis)))
  return { ids, count: firsts.length }
}
