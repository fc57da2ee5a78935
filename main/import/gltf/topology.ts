import { VERTICES_PER_ELEMENT, type Indices, type PrimitiveMode } from '@core/scene/scene'

const POINTS = 0
const LINES = 1
const LINE_LOOP = 2
const LINE_STRIP = 3
const TRIANGLES = 4
const TRIANGLE_STRIP = 5

/** Turns each of glTF's seven modes into a plain list of points, lines or triangles. */
export function expandTopology(
  gltfMode: number,
  indices: Indices | null,
  vertexCount: number,
): { mode: PrimitiveMode; indices: Indices | null } {
  const mode = gltfMode === POINTS ? 'points' : gltfMode < TRIANGLES ? 'lines' : 'triangles'
  const size = VERTICES_PER_ELEMENT[mode]
  const count = indices ? indices.length : vertexCount
  const build = (elements: number, placeOf: (element: number, corner: number) => number): Indices =>
    new Uint32Array(Math.max(elements, 0) * size).map((_, i) => {
      const place = placeOf(Math.floor(i / size), i % size)
      return indices ? indices[place] : place
    })

  switch (gltfMode) {
    case POINTS:
    case LINES:
    case TRIANGLES:
      return { mode, indices: count % size === 0 ? indices : build(Math.floor(count / size), (i, k) => i * size + k) }
    case LINE_LOOP:
      return { mode, indices: build(count > 1 ? count : 0, (i, k) => (i + k) % count) }
    case LINE_STRIP:
      return { mode, indices: build(count - 1, (i, k) => i + k) }
    case TRIANGLE_STRIP:
      // Every other triangle swaps two corners, so that all keep the same winding.
      return { mode, indices: build(count - 2, (i, k) => i + (i % 2 && k ? 3 - k : k)) }
    default:
      return { mode, indices: build(count - 2, (i, k) => (k === 2 ? 0 : i + k + 1)) }
  }
}
