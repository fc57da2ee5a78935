// Joins the triangles of several primitives into one welded surface, and checks each triangle on its own: whether it
// has an area, and whether another has the same three corners. topology.ts goes on from there to the edges between
// them.
import { keyIndexAt } from '../animation/clips'
import { distinctRows } from '../basics/distinct-rows'
import { subtract } from '../math/vec3'
import { elementCount, vertexAtCorner, type Primitive } from '../scene/scene'
import type { CheckId } from './catalogue'
import type { Flaws } from './flaws'
import { weld } from './weld'

// The states of a triangle.
export const REGULAR = 0
/** The triangle has a twin that faces the other way, as on a card. */
export const TWO_SIDED = 1
/** The triangle has three distinct corners but no area. It may still close a gap between others. */
export const SLIVER = 2
/** The triangle is such a twin or a duplicate, or lacks three distinct and finite corners. */
export const IGNORED = 3

const FLOAT32_EPSILON = 2 ** -23

/**
 * Writes a triangle's normal to `out`, in the space of its positions, with a length of twice its area. Returns whether
 * that area is more than rounding to float32 could make.
 */
export function computeFaceNormal(primitive: Primitive, triangle: number, out: Float64Array): boolean {
  const p = primitive.positions
  const a = 3 * vertexAtCorner(primitive, 3 * triangle)
  const b = 3 * vertexAtCorner(primitive, 3 * triangle + 1)
  const c = 3 * vertexAtCorner(primitive, 3 * triangle + 2)
  let hasArea = false
  for (let k = 0; k < 3; k++) {
    // Component k of the cross product of the edges u and v comes from the other two axes, i and j.
    const i = (k + 1) % 3
    const j = (k + 2) % 3
    const ui = p[b + i] - p[a + i]
    const uj = p[b + j] - p[a + j]
    const vi = p[c + i] - p[a + i]
    const vj = p[c + j] - p[a + j]
    out[k] = ui * vj - uj * vi
    // A coordinate's error grows with its magnitude, and is multiplied by the triangle's extent along the other axis.
    const extentI = Math.max(Math.abs(ui), Math.abs(vi))
    const extentJ = Math.max(Math.abs(uj), Math.abs(vj))
    const errorScale = (Math.abs(p[a + i]) + extentI) * extentJ + (Math.abs(p[a + j]) + extentJ) * extentI
    hasArea ||= Math.abs(out[k]) > FLOAT32_EPSILON * errorScale
  }
  return hasArea
}

/**
 * The triangles of some primitives that are in one space, numbered in one sequence. Triangle t has the corners 3t to
 * 3t + 2. Constructing it adds the degenerate and duplicate triangles to `flaws`.
 */
export class WeldedFaces {
  readonly triangleCount: number
  /** The number of vertices after welding. */
  readonly vertexCount: number
  /** The welded vertex at each corner. */
  readonly vertexIds: Uint32Array
  /** The state of each triangle: one of the constants above. */
  readonly states: Uint8Array
  /** The signed volume from one shared apex to each triangle. Over a closed surface, they sum to its volume. */
  readonly volumes: Float64Array
  /** The first triangle of each primitive. */
  private readonly firstTriangles: number[] = []

  constructor(
    private readonly primitives: readonly Primitive[],
    private readonly flaws: Flaws,
  ) {
    let triangleCount = 0
    for (const primitive of primitives) {
      this.firstTriangles.push(triangleCount)
      triangleCount += elementCount(primitive)
    }
    const welded = weld(primitives.map((primitive) => ({ primitive })))
    this.triangleCount = triangleCount
    this.vertexCount = welded.count
    this.vertexIds = new Uint32Array(3 * triangleCount)
    this.states = new Uint8Array(triangleCount)
    this.volumes = new Float64Array(triangleCount)
    let firstVertex = 0
    for (const [i, primitive] of primitives.entries()) {
      this.addPrimitive(primitive, this.firstTriangles[i], welded.ids.subarray(firstVertex))
      firstVertex += primitive.positions.length / 3
    }
    this.findDuplicates()
  }

  /** Returns the primitive that some corners of one triangle belong to, and their vertices in it. */
  locate(...corners: number[]): { primitive: Primitive; vertices: number[] } {
    const index = keyIndexAt(this.firstTriangles, Math.floor(corners[0] / 3))
    const primitive = this.primitives[index]
    const firstCorner = 3 * this.firstTriangles[index]
    return { primitive, vertices: corners.map((corner) => vertexAtCorner(primitive, corner - firstCorner)) }
  }

  /** Marks a triangle for a check, without counting it. */
  markTriangle(id: CheckId, triangle: number): void {
    const { primitive, vertices } = this.locate(3 * triangle, 3 * triangle + 1, 3 * triangle + 2)
    this.flaws.mark(id, primitive, 'triangles', vertices)
  }

  private reject(id: CheckId, triangle: number, state: number): void {
    this.states[triangle] = state
    this.flaws.of(id).count++
    this.markTriangle(id, triangle)
  }

  /** Fills in a primitive's triangles. `weldedIds` has the welded vertex for each of its own. */
  private addPrimitive(primitive: Primitive, firstTriangle: number, weldedIds: Uint32Array): void {
    const { vertexIds: ids } = this
    const [first] = this.primitives
    // The apex is a corner of the first primitive's bounds, given in the space of this primitive's positions.
    const apex = subtract(first.bounds.min, subtract(primitive.origin, first.origin))
    const normal = new Float64Array(3)
    const count = elementCount(primitive)
    for (let i = 0; i < count; i++) {
      const triangle = firstTriangle + i
      const at = 3 * triangle
      for (let k = 0; k < 3; k++) ids[at + k] = weldedIds[vertexAtCorner(primitive, 3 * i + k)]
      const repeatsVertex = ids[at] === ids[at + 1] || ids[at] === ids[at + 2] || ids[at + 1] === ids[at + 2]
      const hasArea = computeFaceNormal(primitive, i, normal)
      const positionAt = 3 * vertexAtCorner(primitive, 3 * i)
      let volume = 0
      for (let k = 0; k < 3; k++) volume += (normal[k] * (primitive.positions[positionAt + k] - apex[k])) / 6

      if (!Number.isFinite(volume)) this.states[triangle] = IGNORED
      else if (repeatsVertex) this.reject('degenerate-triangles', triangle, IGNORED)
      else if (!hasArea) this.reject('degenerate-triangles', triangle, SLIVER)
      else this.volumes[triangle] = volume
    }
  }

  /** Finds triangles with the same three vertices: duplicates if they are wound alike, and twins if they are not. */
  private findDuplicates(): void {
    const { vertexIds, states, triangleCount } = this
    const lowIds = new Int32Array(triangleCount)
    const middleIds = new Int32Array(triangleCount)
    const highIds = new Int32Array(triangleCount)
    const windingBits = new Uint8Array(triangleCount)
    for (let triangle = 0; triangle < triangleCount; triangle++) {
      const a = vertexIds[3 * triangle]
      const b = vertexIds[3 * triangle + 1]
      const c = vertexIds[3 * triangle + 2]
      lowIds[triangle] = Math.min(a, b, c)
      highIds[triangle] = Math.max(a, b, c)
      middleIds[triangle] = a + b + c - lowIds[triangle] - highIds[triangle]
      // Going round the triangle, the id rises once for one winding and twice for the other, which gives each a bit.
      windingBits[triangle] = Number(a < b) + Number(b < c) + Number(c < a)
    }
    const { ids: groups, firsts: firstOfGroup } = distinctRows([lowIds, middleIds, highIds])
    const seenWindings = new Uint8Array(firstOfGroup.length)
    for (let triangle = 0; triangle < triangleCount; triangle++) {
      if (states[triangle] !== REGULAR) continue
      const group = groups[triangle]
      if (seenWindings[group] & windingBits[triangle]) {
        this.reject('duplicate-triangles', triangle, IGNORED)
      } else if (seenWindings[group]) {
        states[triangle] = IGNORED
        states[firstOfGroup[group]] = TWO_SIDED
      }
      seenWindings[group] |= windingBits[triangle]
    }
  }
}
