import { keyIndexAt } from '../animation/clips'
import { distinctRows } from '../basics/distinct-rows'
import { float32Spacing } from '../math/scalar'
import type { Primitive } from '../scene/scene'

/** Some of a primitive's vertices; all of them without a list. */
export interface VertexSet {
  primitive: Primitive
  only?: ArrayLike<number>
}

const sizeOf = ({ primitive, only }: VertexSet): number => only?.length ?? primitive.positions.length / 3

function coordinates<Values extends Float32Array | Float64Array>(
  sets: readonly VertexSet[],
  axis: number,
  out: Values,
  withOrigin: boolean,
): Values {
  let at = 0
  for (const set of sets) {
    const { positions, origin } = set.primitive
    // Adding zero also turns −0 into 0.
    const offset = withOrigin ? origin[axis] : 0
    for (let i = 0, count = sizeOf(set); i < count; i++)
      out[at++] = positions[3 * (set.only ? set.only[i] : i) + axis] + offset
  }
  return out
}

/** Gives values that lie within `slack` of each other one number. */
function snapped(values: Float64Array, slack: number): Int32Array {
  const starts = values.toSorted().filter((value, i, sorted) => i === 0 || value - sorted[i - 1] > slack)
  return Int32Array.from(values, (value) => keyIndexAt(starts, value))
}

/**
 * Numbers the distinct places of the vertices, set after set. Primitives with origins of their own were each rounded in
 * their own way, so between them places that differ by that rounding are one.
 */
export function weld(sets: readonly VertexSet[]): { ids: Uint32Array; count: number } {
  const total = sets.reduce((sum, set) => sum + sizeOf(set), 0)
  const columns = [0, 1, 2].map((axis) => {
    if (sets.every(({ primitive }) => primitive.origin[axis] === sets[0].primitive.origin[axis]))
      return new Int32Array(coordinates(sets, axis, new Float32Array(total), false).buffer)
    const reach = sets.reduce(
      (most, { primitive: { bounds } }) => Math.max(most, -bounds.min[axis], bounds.max[axis]),
      0,
    )
    return snapped(coordinates(sets, axis, new Float64Array(total), true), float32Spacing(reach))
  })
  const { ids, firsts } = distinctRows(columns)
  return { ids, count: firsts.length }
}
