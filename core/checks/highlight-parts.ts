import { gather } from '../basics/growable'
import { buildEdgeLines } from '../scene/guides'
import type { Part } from '../scene/parts'
import { barePrimitive, type Primitive } from '../scene/scene'
import type { Fault } from './faults'

const MAX_PLACES = 2000

/** Edges make even a face smaller than a pixel show. */
const outlined = (shape: Primitive): Primitive[] =>
  shape.mode === 'triangles' ? [shape, buildEdgeLines(shape)] : [shape]

/** A fault's places as parts of their own, to draw and to frame. */
export function createHighlightParts({ id, places }: Pick<Fault, 'id' | 'places'>, parts: readonly Part[]): Part[] {
  const cut = new Map<Primitive, Primitive[]>()
  return places.slice(0, MAX_PLACES).flatMap(({ part: index, elements: spot }) => {
    const part = parts[index]
    const { positions, origin } = part.primitive
    if (!spot) return part
    // A triangle without area would draw nothing, so its corners stand for it.
    const mode = id === 'degenerate-triangles' ? 'points' : spot.mode
    const shapes = cut.get(part.primitive) ?? outlined(barePrimitive(mode, gather(positions, 3, spot.vertices), origin))
    cut.set(part.primitive, shapes)
    return shapes.map((primitive) => ({ ...part, primitive }))
  })
}
