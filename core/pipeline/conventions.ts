import type { Handedness } from '../camera/projection'
import { transposeRows, type Rows } from '../math/rows'

/** Ways of writing the same pipeline. They change the numbers and never the picture. */
export interface Conventions {
  /** Columns are multiplied as `M · v`, rows as `v · M`. */
  vectors: 'column' | 'row'
  /** Which way the matrix, as it is written, is laid out as a flat list. */
  memory: 'column-major' | 'row-major'
  hand: Handedness
  /** Vulkan's clip space has +Y down. */
  clipY: 'up' | 'down'
}

export const OPENGL_CONVENTIONS: Conventions = { vectors: 'column', memory: 'column-major', hand: 'right', clipY: 'up' }

/** Turns a matrix for column vectors into the one that is written, and back. */
export const toWrittenForm = (rows: Rows, { vectors }: Conventions): Rows =>
  vectors === 'row' ? transposeRows(rows) : rows

export function toMemoryOrder(rows: Rows, conventions: Conventions): number[] {
  const shown = toWrittenForm(rows, conventions)
  return (conventions.memory === 'column-major' ? transposeRows(shown) : shown).flat()
}

/** The factors of a product, given in the order that they act on a vector, as they are written. */
export const inWrittenOrder = <Factor>(factors: readonly Factor[], { vectors }: Conventions): Factor[] =>
  vectors === 'row' ? [...factors] : factors.toReversed()
