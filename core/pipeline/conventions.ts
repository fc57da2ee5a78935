// The notations in which the pipeline's matrices can be shown. They change the numbers, and never the picture.
import type { Handedness } from '../camera/projection'
import { transposeRows, type Rows } from '../math/rows'

/** One way of writing the pipeline. */
export interface Conventions {
  /** Column vectors are multiplied as `M · v`, and row vectors as `v · M`. */
  vectors: 'column' | 'row'
  /** Which way the matrix, as it is written, is laid out as a flat list. */
  memory: 'column-major' | 'row-major'
  /** The handedness of view space. */
  hand: Handedness
  /** Which way +Y points in clip space. In Vulkan it points down. */
  clipY: 'up' | 'down'
}

export const OPENGL_CONVENTIONS: Conventions = { vectors: 'column', memory: 'column-major', hand: 'right', clipY: 'up' }

/** Turns a matrix for column vectors into the one that is written, and back. */
export const toWrittenForm = (rows: Rows, { vectors }: Conventions): Rows =>
  vectors === 'row' ? transposeRows(rows) : rows

/** Flattens a matrix for column vectors into the list that the conventions would store. */
export function toMemoryOrder(rows: Rows, conventions: Conventions): number[] {
  const shown = toWrittenForm(rows, conventions)
  return (conventions.memory === 'column-major' ? transposeRows(shown) : shown).flat()
}

/** Takes the factors of a product in the order in which they act on a vector, and returns them from left to right. */
export const inWrittenOrder = <Factor>(factors: readonly Factor[], { vectors }: Conventions): Factor[] =>
  vectors === 'row' ? [...factors] : factors.toReversed()
