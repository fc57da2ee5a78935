// Faces as they were authored. A face's triangles follow one another, so all that is kept is how many each has.
import { Growable } from '../basics/growable'
import type { Part } from './parts'
import { elementCount, vertexAtCorner, type Primitive } from './scene'

export interface PolygonCounts {
  triangles: number
  quads: number
  ngons: number
}

/** Collects `faceRuns`. It keeps nothing but a count for as long as every face is a triangle. */
export class FaceRuns {
  private plain = 0
  private runs: Growable<Uint32Array> | null = null

  add(triangles: number): void {
    if (triangles === 1 && !this.runs) this.plain++
    else if (triangles > 0) {
      this.runs ??= new Growable(Uint32Array)
      this.runs.padTo(this.plain, 1)
      this.runs.push(triangles)
    }
  }

  list(): Uint32Array | undefined {
    return this.runs?.view()
  }
}

/** From the number of the face that each triangle, or with a stride of 3 each corner, belongs to. */
export function faceRunsOf(faces: ArrayLike<number>, stride = 3): Uint32Array | undefined {
  const runs = new FaceRuns()
  for (let first = 0, at = stride; at <= faces.length; at += stride) {
    if (faces[at] === faces[first]) continue
    runs.add((at - first) / stride)
    first = at
  }
  return runs.list()
}

/** Calls `visit` with each face's first triangle, and its number of them. */
export function forEachFace(primitive: Primitive, visit: (first: number, triangles: number) => void): void {
  for (let face = 0, first = 0, count = elementCount(primitive); first < count; face++) {
    const triangles = primitive.faceRuns?.[face] ?? 1
    visit(first, triangles)
    first += triangles
  }
}

const polygonCountsCache = new WeakMap<Primitive, PolygonCounts>()

function countPrimitivePolygons(primitive: Primitive): PolygonCounts {
  if (!primitive.faceRuns)
    return { triangles: primitive.mode === 'triangles' ? elementCount(primitive) : 0, quads: 0, ngons: 0 }
  const counts = polygonCountsCache.get(primitive) ?? { triangles: 0, quads: 0, ngons: 0 }
  if (!polygonCountsCache.has(primitive))
    for (const run of primitive.faceRuns) counts[run === 1 ? 'triangles' : run === 2 ? 'quads' : 'ngons']++
  polygonCountsCache.set(primitive, counts)
  return counts
}

/** Every instance counts. */
export function countPolygons(parts: readonly Part[]): PolygonCounts {
  const sum = { triangles: 0, quads: 0, ngons: 0 }
  for (const own of parts.map(({ source }) => countPrimitivePolygons(source))) {
    sum.triangles += own.triangles
    sum.quads += own.quads
    sum.ngons += own.ngons
  }
  return sum
}

/** A face with more triangles than this has its inner edges found by a table, not by trying each pair. */
const MAX_PAIRWISE_TRIANGLES = 8

/** Pairs of vertices: the borders of the faces that have at least so many triangles. */
export function borderIndices(primitive: Primitive, leastTriangles = 1): Uint32Array {
  const borders = new Growable(Uint32Array, leastTriangles > 1 ? 0 : 6 * elementCount(primitive))
  const { positions: p } = primitive
  const from = (corner: number): number => vertexAtCorner(primitive, corner)
  const to = (corner: number): number => vertexAtCorner(primitive, corner % 3 === 2 ? corner - 2 : corner + 1)
  // By place, since a face's triangles need not share their vertices.
  const meet = (a: number, b: number): boolean =>
    a === b || (p[3 * a] === p[3 * b] && p[3 * a + 1] === p[3 * b + 1] && p[3 * a + 2] === p[3 * b + 2])
  const keyOf = (a: number, b: number): string => `${p.subarray(3 * a, 3 * a + 3)} ${p.subarray(3 * b, 3 * b + 3)}`
  forEachFace(primitive, (first, triangles) => {
    if (triangles < leastTriangles) return
    const end = 3 * (first + triangles)
    const table = triangles > MAX_PAIRWISE_TRIANGLES ? new Set<string>() : null
    for (let corner = 3 * first; table && corner < end; corner++) table.add(keyOf(from(corner), to(corner)))
    for (let corner = 3 * first; corner < end; corner++) {
      let isInner = table?.has(keyOf(to(corner), from(corner))) ?? false
      for (let other = 3 * first; !table && triangles > 1 && other < end; other++)
        isInner ||= meet(from(corner), to(other)) && meet(to(corner), from(other))
      if (isInner) continue
      borders.push(from(corner))
      borders.push(to(corner))
    }
  })
  return borders.view()
}
