// What the checks find in geometry, before it is known which parts draw it. faults.ts turns these flaws into faults.
import { VERTICES_PER_ELEMENT, type Primitive, type PrimitiveMode } from '../scene/scene'
import type { CheckId } from './catalogue'

/** Points, lines or triangles that show where a flaw is. */
export interface MarkedElements {
  mode: PrimitiveMode
  /** Indices of the primitive's own vertices: one, two or three for each element. */
  vertices: number[]
}

/** What one check has found in one piece of geometry. */
export interface Flaw {
  count: number
  /** Null stands for the whole primitive. */
  elementsByPrimitive: Map<Primitive, MarkedElements | null>
}

/** Everything is counted, but only this many elements of a primitive are marked for each check. */
const MAX_MARKED_ELEMENTS = 50_000

/** Collects the flaws of one piece of geometry. */
export class Flaws {
  readonly byId = new Map<CheckId, Flaw>()

  /** Returns a check's flaw, which is created empty if there is none yet. */
  of(id: CheckId): Flaw {
    const flaw = this.byId.get(id) ?? { count: 0, elementsByPrimitive: new Map() }
    this.byId.set(id, flaw)
    return flaw
  }

  countOf(id: CheckId): number {
    return this.byId.get(id)?.count ?? 0
  }

  /** Counts one finding, and marks its element. */
  add(id: CheckId, primitive: Primitive, mode: PrimitiveMode, vertices: readonly number[]): void {
    this.of(id).count++
    this.mark(id, primitive, mode, vertices)
  }

  /** Counts one finding that has no element to mark, and so marks the whole primitive. */
  addWhole(id: CheckId, primitive: Primitive): void {
    const flaw = this.of(id)
    flaw.count++
    flaw.elementsByPrimitive.set(primitive, null)
  }

  /** Marks an element without counting it. All the elements of one check must have the same mode. */
  mark(id: CheckId, primitive: Primitive, mode: PrimitiveMode, vertices: readonly number[]): void {
    const { elementsByPrimitive } = this.of(id)
    const elements = elementsByPrimitive.get(primitive) ?? { mode, vertices: [] }
    elementsByPrimitive.set(primitive, elements)
    if (elements.vertices.length < MAX_MARKED_ELEMENTS * VERTICES_PER_ELEMENT[mode]) elements.vertices.push(...vertices)
  }
}
