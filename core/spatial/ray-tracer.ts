import { IDENTITY, invertAffine, toRows, transformPoint } from '../math/mat4'
import { tripleAt, type Vec3 } from '../math/vec3'
import { barePrimitive, type Primitive } from '../scene/scene'
import type { Bvh } from './bvh'
import { buildSurfaceBvh, triangleBvh, type Surface, type SurfaceTriangle } from './surfaces'

/** A point of a triangle. `u` and `v` are the shares of its second and third corners. */
export interface TrianglePoint extends SurfaceTriangle {
  u: number
  v: number
}

export interface RayHit extends TrianglePoint {
  /** In multiples of the ray's direction. */
  distance: number
  isFront: boolean
}

/** Is told of each face on a ray, roughly nearest first, and returns how far the ray still goes. */
export type HitVisitor = (hit: RayHit) => number

interface Instance {
  surface: Surface
  shape: Primitive
  bvh: Bvh
  /** Rows of the matrix that takes local space to the shape's own. */
  rows: Float64Array
}

/** No ray can be brought into a flattened node, so its triangles are brought out. */
function solidOf(surface: Surface): Instance {
  const { primitive } = surface.part
  const inverse = invertAffine(surface.localFromPositions)
  let shape = primitive
  if (!inverse) {
    const positions = new Float32Array(primitive.positions.length)
    for (let vertex = 0; vertex < positions.length / 3; vertex++)
      positions.set(transformPoint(surface.localFromPositions, tripleAt(primitive.positions, vertex)), 3 * vertex)
    shape = { ...barePrimitive('triangles', positions), indices: primitive.indices }
  }
  return { surface, shape, bvh: triangleBvh(shape), rows: Float64Array.from(toRows(inverse ?? IDENTITY).flat()) }
}

/** Walks a hierarchy along a ray, the nearer child first. */
class BvhTraversal {
  /** The origin, the direction, one over the direction, and the sizes of those. */
  readonly ray = new Float64Array(12)
  /** The slots of the leaf that `next` has reached. */
  first = 0
  end = 0
  private readonly nodes: number[] = []
  private waiting = 0

  start({ skips }: Bvh): void {
    const { ray } = this
    for (let k = 3; k < 6; k++) {
      // An infinite slope would give NaN at a box with no thickness.
      ray[k + 3] = 1 / (ray[k] || 1e-30)
      ray[k + 6] = Math.abs(ray[k + 3])
    }
    this.nodes[0] = 0
    this.waiting = Math.min(1, skips.length)
  }

  /** False when no leaf is left between `from` and `to`. */
  next({ boxes, skips, firstSlots: firsts }: Bvh, from: number, to: number): boolean {
    const { nodes, ray } = this
    const ox = ray[0]
    const oy = ray[1]
    const oz = ray[2]
    const dx = ray[3]
    const dy = ray[4]
    const dz = ray[5]
    const ix = ray[6]
    const iy = ray[7]
    const iz = ray[8]
    const ax = ray[9]
    const ay = ray[10]
    const az = ray[11]
    for (let { waiting } = this; waiting > 0;) {
      const node = nodes[--waiting]
      const at = 6 * node
      const x = (boxes[at] - ox) * ix
      const y = (boxes[at + 1] - oy) * iy
      const z = (boxes[at + 2] - oz) * iz
      const w = boxes[at + 3] * ax
      const h = boxes[at + 4] * ay
      const d = boxes[at + 5] * az
      // The ray's stretch in each of the box's three slabs must meet the other two, and its own.
      // prettier-ignore
      const misses =
        +(Math.abs(x - y) > w + h) | +(Math.abs(y - z) > h + d) | +(Math.abs(z - x) > d + w) |
        +(x + w < from) | +(y + h < from) | +(z + d < from) | +(x - w > to) | +(y - h > to) | +(z - d > to)
      if (misses) continue
      if (skips[node] === node + 1) {
        this.waiting = waiting
        this.first = firsts[node]
        this.end = firsts[node + 1]
        return true
      }
      const right = skips[node + 1]
      const other = 6 * right
      const isLeftNearer =
        (boxes[other] - boxes[at + 6]) * dx +
          (boxes[other + 1] - boxes[at + 7]) * dy +
          (boxes[other + 2] - boxes[at + 8]) * dz >
        0
      nodes[waiting++] = isLeftNearer ? right : node + 1
      nodes[waiting++] = isLeftNearer ? node + 1 : right
    }
    return false
  }
}

/** Casts many rays through a model, in its local space. */
export class RayTracer {
  /** Leaves and triangles tested so far: a measure of effort that does not depend on the machine. */
  work = 0
  private readonly surfaces: Surface[]
  private readonly bvh: Bvh
  /** Each is made when a ray first comes near. */
  private readonly solids: (Instance | undefined)[]
  private readonly outer = new BvhTraversal()
  private readonly inner = new BvhTraversal()

  constructor(surfaces: Iterable<Surface>) {
    this.surfaces = [...surfaces]
    this.bvh = buildSurfaceBvh(this.surfaces, 1)
    this.solids = this.surfaces.map(() => undefined)
  }

  /** `from` and `to` are finite. */
  cast(origin: Vec3, direction: Vec3, from: number, to: number, visit: HitVisitor): void {
    const { outer, inner, surfaces, bvh } = this
    const { ray } = outer
    for (let k = 0; k < 3; k++) {
      ray[k] = origin[k]
      ray[k + 3] = direction[k]
    }
    for (outer.start(bvh); outer.next(bvh, from, to);) {
      for (let slot = outer.first; slot < outer.end && from <= to; slot++) {
        const solid = (this.solids[slot] ??= solidOf(surfaces[bvh.order[slot]]))
        const { rows: m } = solid
        for (let k = 0, at = 0; k < 3; k++, at += 4) {
          inner.ray[k] = m[at] * ray[0] + m[at + 1] * ray[1] + m[at + 2] * ray[2] + m[at + 3]
          inner.ray[k + 3] = m[at] * ray[3] + m[at + 1] * ray[4] + m[at + 2] * ray[5]
        }
        this.work++
        for (inner.start(solid.bvh); inner.next(solid.bvh, from, to);) to = this.crossLeaf(solid, from, to, visit)
      }
    }
  }

  /** Möller and Trumbore's test of each triangle. */
  private crossLeaf({ surface, shape, bvh }: Instance, from: number, to: number, visit: HitVisitor): number {
    const { positions: p, indices } = shape
    const { ray, first, end } = this.inner
    const dx = ray[3]
    const dy = ray[4]
    const dz = ray[5]
    this.work += end - first
    for (let slot = first; slot < end; slot++) {
      const triangle = bvh.order[slot]
      const corner = 3 * triangle
      const a = 3 * (indices ? indices[corner] : corner)
      const b = 3 * (indices ? indices[corner + 1] : corner + 1)
      const c = 3 * (indices ? indices[corner + 2] : corner + 2)
      const bx = p[b] - p[a]
      const by = p[b + 1] - p[a + 1]
      const bz = p[b + 2] - p[a + 2]
      const cx = p[c] - p[a]
      const cy = p[c + 1] - p[a + 1]
      const cz = p[c + 2] - p[a + 2]
      const ox = ray[0] - p[a]
      const oy = ray[1] - p[a + 1]
      const oz = ray[2] - p[a + 2]
      const sx = dy * cz - dz * cy
      const sy = dz * cx - dx * cz
      const sz = dx * cy - dy * cx
      const facing = bx * sx + by * sy + bz * sz
      const u = (ox * sx + oy * sy + oz * sz) / facing
      if (!(u >= 0 && u <= 1)) continue
      const tx = oy * bz - oz * by
      const ty = oz * bx - ox * bz
      const tz = ox * by - oy * bx
      const v = (dx * tx + dy * ty + dz * tz) / facing
      const distance = (cx * tx + cy * ty + cz * tz) / facing
      if (v >= 0 && u + v <= 1 && distance >= from && distance <= to)
        to = visit({ surface, triangle, u, v, distance, isFront: facing > 0 })
    }
    return to
  }
}
