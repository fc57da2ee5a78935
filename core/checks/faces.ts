// The triangles of several primitives as one welded surface, each judged on its own.
import { keyIndexAt } from '../animation/clips'
import { distinctRows } from '../basics/distinct-rows'
import { subtract } from '../math/vec3'
import { elementCount, vertexAtCorner, type Primitive } from '../scene/scene'
import type { CheckId } from './catalogue'
import type { Flaws } from './flaws'
import { weld } from './weld'

/**
 * `SLIVER` has three places but no area, and may close a gap. `TWO_SIDED` has a twin that faces the other way, as on a
 * card. That twin, copies, and triangles without three places are `IGNORED`.
 */
export const SOUND = 0
export const TWO_SIDED = 1
export const SLIVER = 2
export const IGNORED = 3

const FLOAT32_EPSILON = 2 ** -23

/** Writes a triangle's normal, twice as long as its area, and returns whether that is more than rounding could make. */
export function computeFaceNormal(primitive: Primitive, triangle: number, out: Float64Array): boolean {
  const p = primitive.positions
  const a = 3 * vertexAtCorner(primitive, 3 * triangle)
  const b = 3 * vertexAtCorner(primitive, 3 * triangle + 1)
  const c = 3 * vertexAtCorner(primitive, 3 * triangle + 2)
  let hasArea = false
  for (let k = 0; k < 3; k++) {
    const i = (k + 1) % 3
    const j = (k + 2) % 3
    const ui = p[b + i] - p[a + i]
    const uj = p[b + j] - p[a + j]
    const vi = p[c + i] - p[a + i]
    const vj = p[c + j] - p[a + j]
    out[k] = ui * vj - uj * vi
    const alongI = Math.max(Math.abs(ui), Math.abs(vi))
    const alongJ = Math.max(Math.abs(uj), Math.abs(vj))
    const doubt = (Math.abs(p[a + i]) + alongI) * alongJ + (Math.abs(p[a + j]) + alongJ) * alongI
    hasArea ||= Math.abs(out[k]) > FLOAT32_EPSILON * doubt
  }
  return hasArea
}

export class WeldedFaces {
  readonly count: number
  readonly placeCount: number
  /** The place of each corner. */
  readonly places: Uint32Array
  readonly states: Uint8Array
  /** Of the cone from the first primitive's first vertex to each triangle. */
  readonly volumes: Float64Array
  /** Each primitive's first triangle. */
  private readonly starts: number[] = []

  constructor(
    private readonly primitives: readonly Primitive[],
    private readonly flaws: Flaws,
  ) {
    this.count = primitives.reduce((sum, primitive) => (this.starts.push(sum), sum + elementCount(primitive)), 0)
    const { ids, count } = weld(primitives.map((primitive) => ({ primitive })))
    this.placeCount = count
    this.places = new Uint32Array(3 * this.count)
    this.states = new Uint8Array(this.count)
    this.volumes = new Float64Array(this.count)
    let firstVertex = 0
    primitives.forEach((primitive, i) => {
      this.add(primitive, this.starts[i], ids.subarray(firstVertex))
      firstVertex += primitive.positions.length / 3
    })
    this.findCopies()
  }

  /** The primitive that some corners of one triangle belong to, and their vertices in it. */
  locate(...corners: number[]): { primitive: Primitive; vertices: number[] } {
    const index = keyIndexAt(this.starts, Math.floor(corners[0] / 3))
    const primitive = this.primitives[index]
    return { primitive, vertices: corners.map((corner) => vertexAtCorner(primitive, corner - 3 * this.starts[index])) }
  }

  markTriangle(id: CheckId, triangle: number): void {
    const { primitive, vertices } = this.locate(3 * triangle, 3 * triangle + 1, 3 * triangle + 2)
    this.flaws.mark(id, primitive, 'triangles', vertices)
  }

  private reject(id: CheckId, triangle: number, state: number): void {
    this.states[triangle] = state
    this.flaws.of(id).count++
    this.markTriangle(id, triangle)
  }

  private add(primitive: Primitive, start: number, ids: Uint32Array): void {
    const { places } = this
    const [first] = this.primitives
    const apex = subtract(first.bounds.min, subtract(primitive.origin, first.origin))
    const normal = new Float64Array(3)
    for (let own = 0, count = elementCount(primitive); own < count; own++) {
      const triangle = start + own
      const at = 3 * triangle
      for (let k = 0; k < 3; k++) places[at + k] = ids[vertexAtCorner(primitive, 3 * own + k)]
      const hasArea = computeFaceNormal(primitive, own, normal)
      const corner = 3 * vertexAtCorner(primitive, 3 * own)
      let volume = 0
      for (let k = 0; k < 3; k++) volume += (normal[k] * (primitive.positions[corner + k] - apex[k])) / 6
      if (!Number.isFinite(volume)) this.states[triangle] = IGNORED
      else if (places[at] === places[at + 1] || places[at] === places[at + 2] || places[at + 1] === places[at + 2])
        this.reject('degenerate-triangles', triangle, IGNORED)
      else if (!hasArea) this.reject('degenerate-triangles', triangle, SLIVER)
      else this.volumes[triangle] = volume
    }
  }

  private findCopies(): void {
    const { places, states, count } = this
    const [least, middle, most] = [0, 1, 2].map(() => new Int32Array(count))
    const sides = new Uint8Array(count)
    for (let triangle = 0; triangle < count; triangle++) {
      const a = places[3 * triangle]
      const b = places[3 * triangle + 1]
      const c = places[3 * triangle + 2]
      least[triangle] = Math.min(a, b, c)
      most[triangle] = Math.max(a, b, c)
      middle[triangle] = a + b + c - least[triangle] - most[triangle]
      // One or two, by which way round the three places come.
      sides[triangle] = +(a < b) + +(b < c) + +(c < a)
    }
    const { ids, firsts } = distinctRows([least, middle, most])
    const seen = new Uint8Array(firsts.length)
    for (let triangle = 0; triangle < count; triangle++) {
      const id = ids[triangle]
      if (states[triangle] !== SOUND) continue
      if (seen[id] & sides[triangle]) this.reject('duplicate-triangles', triangle, IGNORED)
      else if (seen[id]) [states[triangle], states[firsts[id]]] = [IGNORED, TWO_SIDED]
      seen[id] |= sides[triangle]
    }
  }
}
