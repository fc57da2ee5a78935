// Turns the places of a fault into parts of their own, which the window draws over the model and frames.
import { gather } from '../basics/growable'
import { buildEdgeLines } from '../scene/guides'
import type { Part } from '../scene/parts'
import { barePrimitive, type Primitive } from '../scene/scene'
import type { CheckId } from './catalogue'
import type { Fault } from './faults'
import type { MarkedElements } from './flaws'

const MAX_HIGHLIGHTED_PLACES = 2000

/** Copies the marked elements out of a primitive. */
function extractElements(id: CheckId, { positions, origin }: Primitive, elements: MarkedElements): Primitive[] {
  // A triangle without area would draw nothing, so its corners stand for it.
  const mode = id === 'degenerate-triangles' ? 'points' : elements.mode
  const extracted = barePrimitive(mode, gather(positions, 3, elements.vertices), origin)
  // Edges make even a face that is smaller than a pixel show.
  return mode === 'triangles' ? [extracted, buildEdgeLines(extracted)] : [extracted]
}

/** Returns parts that show a fault, in the pose of `parts`. A place that is a whole part gives that part itself. */
export function createHighlightParts({ id, places }: Pick<Fault, 'id' | 'places'>, parts: readonly Part[]): Part[] {
  // The instances of a primitive have the same elements marked, so they share the copies.
  const extractsByPrimitive = new Map<Primitive, Primitive[]>()
  return places.slice(0, MAX_HIGHLIGHTED_PLACES).flatMap(({ part: index, elements }) => {
    const part = parts[index]
    if (!elements) return part
    const extracts = extractsByPrimitive.get(part.primitive) ?? extractElements(id, part.primitive, elements)
    extractsByPrimitive.set(part.primitive, extracts)
    return extracts.map((primitive) => ({ ...part, primitive }))
  })
}
