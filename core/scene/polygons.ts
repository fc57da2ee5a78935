// Keeps track of faces as they were authored, before triangulation. A face's triangles follow one another, so a
// primitive only needs `faceRuns`, the number of triangles in each face.
import { Growable } from '../basics/growable'
import type { Part } from './parts'
import { elementCount, vertexAtCorner, type Primitive } from './scene'

/** How many faces have three sides, four, and more. */
export interface PolygonCounts {
  triangles: number
  quads: number
  ngons: number
}

/** Builds `faceRuns`, a face at a time. For as long as every face is a triangle, it stores nothing but a count. */
export class FaceRuns {
  /** The number of faces before the first that is not a triangle. */
  private leadingTriangles = 0
  private runs: Growable<Uint32Array> | null = null

  /** Adds a face with the given number of triangles. A face with none is ignored. */
  add(triangles: number): void {
    if (triangles === 1 && !this.runs) this.leadingTriangles++
    else if (triangles > 0) {
      this.runs ??= new Growable(Uint32Array)
      this.runs.padTo(this.leadingTriangles, 1)
      this.runs.push(triangles)
    }
  }

  /** Returns the runs, or undefined if every face is a triangle. */
  list(): Uint32Array | undefined {
    return this.runs?.view()
  }
}

/** Builds `faceRuns` from the face that each corner belongs to, or with a `stride` of 1, each triangle. */
export function faceRunsOf(faces: ArrayLike<number>, stride = 3): Uint32Array | undefined {
  const runs = new FaceRuns()
  for (let first = 0, next = stride; next <= faces.length; next += stride) {
    if (faces[next] === faces[first]) continue
    runs.add((next - first) / stride)
    first = next
  }
  return runs.list()
}

/** Returns the corner that follows `corner` round its triangle. */
export const nextCorner = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1)

/** Calls `visit` with each face's first triangle and its number of triangles. */
export function forEachFace(primitive: Primitive, visit: (first: number, triangles: number) => void): void {
  for (let face = 0, first = 0, count = elementCount(primitive); first < count; face++) {
    const triangles = primitive.faceRuns?.[face] ?? 1
    visit(first, triangles)
    first += triangles
  }
}

const polygonCountsCache = new WeakMap<Primitive, PolygonCounts>()

function countPrimitivePolygons(primitive: Primitive): PolygonCounts {
  if (!primitive.faceRuns) {
    return { triangles: primitive.mode === 'triangles' ? elementCount(primitive) : 0, quads: 0, ngons: 0 }
  }
  const cached = polygonCountsCache.get(primitive)
  if (cached) return cached
  const counts = { triangles: 0, quads: 0, ngons: 0 }
  for (const run of primitive.faceRuns) {
    if (run === 1) counts.triangles++
    else if (run === 2) counts.quads++
    else counts.ngons++
  }
  polygonCountsCache.set(primitive, counts)
  return counts
}

/** Counts the parts' faces by their number of sides. Every instance counts. */
export function countPolygons(parts: readonly Part[]): PolygonCounts {
  const sum = { triangles: 0, quads: 0, ngons: 0 }
  for (const counts of parts.map(({ source }) => countPrimitivePolygons(source))) {
    sum.triangles += counts.triangles
    sum.quads += counts.quads
    sum.ngons += counts.ngons
  }
  return sum
}

/** A face with more triangles than this has its inner edges found through a set, not by trying each pair. */
const MAX_PAIRWISE_TRIANGLES = 8

/**
 * Returns line indices for the borders of the faces that have at least `minTriangles` triangles. An edge of a triangle
 * is on the border unless the same face also has that edge in the opposite direction.
 */
export function borderIndices(primitive: Primitive, minTriangles = 1): Uint32Array {
  const borders = new Growable(Uint32Array, minTriangles > 1 ? 0 : 6 * elementCount(primitive))
  const { positions } = primitive
  const edgeStart = (corner: number): number => vertexAtCorner(primitive, corner)
  const edgeEnd = (corner: number): number => vertexAtCorner(primitive, nextCorner(corner))
  // Vertices are compared by position, since a face's triangles need not share their vertices.
  const coincide = (a: number, b: number): boolean =>
    a === b ||
    (positions[3 * a] === positions[3 * b] &&
      positions[3 * a + 1] === positions[3 * b + 1] &&
      positions[3 * a + 2] === positions[3 * b + 2])
  const edgeKey = (a: number, b: number): string =>
    `${positions.subarray(3 * a, 3 * a + 3)} ${positions.subarray(3 * b, 3 * b + 3)}`

  function collectEdgeKeys(firstCorner: number, endCorner: number): Set<string> {
    const keys = new Set<string>()
    for (let corner = firstCorner; corner < endCorner; corner++) keys.add(edgeKey(edgeStart(corner), edgeEnd(corner)))
    return keys
  }
  function hasEdge(from: number, to: number, firstCorner: number, endCorner: number): boolean {
    for (let corner = firstCorner; corner < endCorner; corner++) {
      if (coincide(to, edgeEnd(corner)) && coincide(from, edgeStart(corner))) return true
    }
    return false
  }

  forEachFace(primitive, (firstTriangle, triangles) => {
    if (triangles < minTriangles) return
    const firstCorner = 3 * firstTriangle
    const endCorner = 3 * (firstTriangle + triangles)
    const edgeKeys = triangles > MAX_PAIRWISE_TRIANGLES ? collectEdgeKeys(firstCorner, endCorner) : null
    for (let corner = firstCorner; corner < endCorner; corner++) {
      const start = edgeStart(corner)
      const end = edgeEnd(corner)
      const isInner = edgeKeys
        ? edgeKeys.has(edgeKey(end, start))
        : triangles > 1 && hasEdge(end, start, firstCorner, endCorner)
      if (isInner) continue
      borders.push(start)
      borders.push(end)
    }
  })
  return borders.view()
}
