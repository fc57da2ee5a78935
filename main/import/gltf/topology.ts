// Expands glTF's strips, loops and fans into plain lists.
import { VERTICES_PER_ELEMENT, type Indices, type PrimitiveMode } from '@core/scene/scene'

// These are the values of a primitive's `mode`.
const POINTS = 0
const LINES = 1
const LINE_LOOP = 2
const LINE_STRIP = 3
export const TRIANGLES = 4
const TRIANGLE_STRIP = 5

function toPrimitiveMode(gltfMode: number): PrimitiveMode {
  if (gltfMode === POINTS) return 'points'
  return gltfMode < TRIANGLES ? 'lines' : 'triangles'
}

/**
 * Turns each of glTF's seven modes into a plain list of points, lines or triangles. An incomplete element at the end is
 * dropped. Null indices, given or returned, mean the vertices in order.
 */
export function expandTopology(
  gltfMode: number,
  indices: Indices | null,
  vertexCount: number,
): { mode: PrimitiveMode; indices: Indices | null } {
  const mode = toPrimitiveMode(gltfMode)
  const size = VERTICES_PER_ELEMENT[mode]
  const count = indices ? indices.length : vertexCount
  /** `sourceCornerOf` says where in the file's list a corner of an element is. */
  const buildList = (elementCount: number, sourceCornerOf: (element: number, corner: number) => number): Indices =>
    new Uint32Array(Math.max(elementCount, 0) * size).map((_, i) => {
      const sourceCorner = sourceCornerOf(Math.floor(i / size), i % size)
      return indices ? indices[sourceCorner] : sourceCorner
    })

  switch (gltfMode) {
    case POINTS:
    case LINES:
    case TRIANGLES:
      if (count % size === 0) return { mode, indices }
      return { mode, indices: buildList(Math.floor(count / size), (i, corner) => i * size + corner) }
    case LINE_LOOP:
      return { mode, indices: buildList(count > 1 ? count : 0, (i, corner) => (i + corner) % count) }
    case LINE_STRIP:
      return { mode, indices: buildList(count - 1, (i, corner) => i + corner) }
    case TRIANGLE_STRIP:
      // Every other triangle swaps its last two corners, so that all keep the same winding.
      return { mode, indices: buildList(count - 2, (i, corner) => i + (i % 2 && corner > 0 ? 3 - corner : corner)) }
    default:
      // The only mode left is TRIANGLE_FAN.
      return { mode, indices: buildList(count - 2, (i, corner) => (corner === 2 ? 0 : i + corner + 1)) }
  }
}
