import { VERTICES_PER_ELEMENT, type Primitive, type PrimitiveMode } from '../scene/scene'
import type { CheckId } from './catalogue'

/** Elements made of a primitive's own vertices. */
export interface MarkedElements {
  mode: PrimitiveMode
  vertices: number[]
}

/** One kind of fault in one piece of geometry. A null spot is the whole primitive. */
export interface Flaw {
  count: number
  spots: Map<Primitive, MarkedElements | null>
}

/** All are counted, but only so many of a primitive's are marked. */
const MAX_MARKED = 50_000

export class Flaws {
  readonly byId = new Map<CheckId, Flaw>()

  of(id: CheckId): Flaw {
    const flaw = this.byId.get(id) ?? { count: 0, spots: new Map() }
    this.byId.set(id, flaw)
    return flaw
  }

  countOf(id: CheckId): number {
    return this.byId.get(id)?.count ?? 0
  }

  mark(id: CheckId, primitive: Primitive, mode: PrimitiveMode, vertices: readonly number[]): void {
    const { spots } = this.of(id)
    const spot = spots.get(primitive) ?? { mode, vertices: [] }
    spots.set(primitive, spot)
    if (spot.vertices.length < MAX_MARKED * VERTICES_PER_ELEMENT[mode]) spot.vertices.push(...vertices)
  }
}
