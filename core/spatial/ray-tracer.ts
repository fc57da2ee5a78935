// Casts rays through a whole model, with a BVH of two levels. The top level holds the surfaces' boxes. At each of its
// leaves, the ray is taken into the primitive's own space, and goes on through the BVH of its triangles, which all
// instances of the primitive share.
import { IDENTITY, invertAffine, toRows, transformPoint } from '../math/mat4'
import { tripleAt, type Vec3 } from '../math/vec3'
import { barePrimitive, type Primitive } from '../scene/scene'
import type { Bvh } from './bvh'
import { buildSurfaceBvh, triangleBvh, type Surface, type SurfaceTriangle } from './surfaces'

/** A point on a triangle. `u` and `v` are the barycentric weights of its second and third corners. */
export interface TrianglePoint extends SurfaceTriangle {
  u: number
  v: number
}

/** Where a ray meets a triangle. */
export interface RayHit extends TrianglePoint {
  /** The distance from the ray's origin, in multiples of its direction. */
  distance: number
  /** Whether the ray meets the triangle's front. */
  isFront: boolean
}

/** Is called for each hit on a ray, roughly nearest first, and returns the distance up to which the ray goes on. */
export type HitVisitor = (hit: RayHit) => number

/** A surface with all that is needed to trace it. */
interface Instance {
  surface: Surface
  primitive: Primitive
  bvh: Bvh
  /** The matrix from local space to the primitive's positions, as three rows of four. */
  positionsFromLocal: Float64Array
}

/** A copy of a surface's triangles with their positions in local space. */
function bakeTransform({ part: { primitive }, localFromPositions }: Surface): Primitive {
  const positions = new Float32Array(primitive.positions.length)
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    positions.set(transformPoint(localFromPositions, tripleAt(primitive.positions, vertex)), 3 * vertex)
  }
  return { ...barePrimitive('triangles', positions), indices: primitive.indices }
}

function createInstance(surface: Surface): Instance {
  const inverse = invertAffine(surface.localFromPositions)
  // A node that is scaled flat has no inverse to take the ray in, so its triangles are brought out instead.
  const primitive = inverse ? surface.part.primitive : bakeTransform(surface)
  const positionsFromLocal = Float64Array.from(toRows(inverse ?? IDENTITY).flat())
  return { surface, primitive, bvh: triangleBvh(primitive), positionsFromLocal }
}

/** Steps through the leaves of a BVH that a ray meets, taking the nearer child of each node first. */
class BvhTraversal {
  /**
   * Four vectors: the ray's origin and direction, which the caller sets, and then the reciprocal of the direction and
   * its absolute value, which `start` derives.
   */
  readonly ray = new Float64Array(12)
  /** The range of slots in the leaf that `nextLeaf` has reached. */
  firstSlot = 0
  endSlot = 0
  /** The nodes that are still to be visited. */
  private readonly stack: number[] = []
  private stackSize = 0

  start({ skips }: Bvh): void {
    const { ray } = this
    for (let k = 3; k < 6; k++) {
      // An infinite reciprocal would give NaN at a box with no thickness.
      ray[k + 3] = 1 / (ray[k] || 1e-30)
      ray[k + 6] = Math.abs(ray[k + 3])
    }
    this.stack[0] = 0
    this.stackSize = Math.min(1, skips.length)
  }

  /** Advances to the next leaf that the ray meets between two distances. Returns false when none is left. */
  nextLeaf({ boxes, skips, firstSlots }: Bvh, from: number, to: number): boolean {
    const { stack, ray } = this
    const ox = ray[0]
    const oy = ray[1]
    const oz = ray[2]
    const dx = ray[3]
    const dy = ray[4]
    const dz = ray[5]
    const inverseX = ray[6]
    const inverseY = ray[7]
    const inverseZ = ray[8]
    const absInverseX = ray[9]
    const absInverseY = ray[10]
    const absInverseZ = ray[11]
    let { stackSize } = this
    while (stackSize > 0) {
      const node = stack[--stackSize]
      const at = 6 * node
      // The slab test. The ray is within the box's x slab at the distances x ± hx, and likewise for y and z. These
      // three intervals must meet each other and the ray's own. Bitwise "or" keeps the test free of branches.
      const x = (boxes[at] - ox) * inverseX
      const y = (boxes[at + 1] - oy) * inverseY
      const z = (boxes[at + 2] - oz) * inverseZ
      const hx = boxes[at + 3] * absInverseX
      const hy = boxes[at + 4] * absInverseY
      const hz = boxes[at + 5] * absInverseZ
      // prettier-ignore
      const misses =
        +(Math.abs(x - y) > hx + hy) | +(Math.abs(y - z) > hy + hz) | +(Math.abs(z - x) > hz + hx) |
        +(x + hx < from) | +(y + hy < from) | +(z + hz < from) | +(x - hx > to) | +(y - hy > to) | +(z - hz > to)
      if (misses) continue
      const isLeaf = skips[node] === node + 1
      if (isLeaf) {
        this.stackSize = stackSize
        this.firstSlot = firstSlots[node]
        this.endSlot = firstSlots[node + 1]
        return true
      }
      const left = node + 1
      const right = skips[left]
      const leftToRightAlongRay =
        (boxes[6 * right] - boxes[at + 6]) * dx +
        (boxes[6 * right + 1] - boxes[at + 7]) * dy +
        (boxes[6 * right + 2] - boxes[at + 8]) * dz
      const isLeftNearer = leftToRightAlongRay > 0
      stack[stackSize++] = isLeftNearer ? right : left
      stack[stackSize++] = isLeftNearer ? left : right
    }
    return false
  }
}

/** Casts rays through some surfaces, in their local space. A visitor must not cast another ray with the same tracer. */
export class RayTracer {
  /** The instances and triangles tested so far: a measure of effort that is the same on any machine. */
  work = 0
  private readonly surfaces: Surface[]
  private readonly surfaceBvh: Bvh
  /** The instance in each slot of `surfaceBvh`. Each is made when a ray first meets its box. */
  private readonly instances: (Instance | undefined)[]
  private readonly topLevel = new BvhTraversal()
  private readonly bottomLevel = new BvhTraversal()

  constructor(surfaces: Iterable<Surface>) {
    this.surfaces = [...surfaces]
    this.surfaceBvh = buildSurfaceBvh(this.surfaces, 1)
    this.instances = this.surfaces.map(() => undefined)
  }

  /** Calls `visit` for the hits between `from` and `to`, which must be finite, and are in multiples of `direction`. */
  cast(origin: Vec3, direction: Vec3, from: number, to: number, visit: HitVisitor): void {
    const { topLevel, bottomLevel, surfaceBvh } = this
    const { ray } = topLevel
    for (let k = 0; k < 3; k++) {
      ray[k] = origin[k]
      ray[k + 3] = direction[k]
    }
    topLevel.start(surfaceBvh)
    while (topLevel.nextLeaf(surfaceBvh, from, to)) {
      for (let slot = topLevel.firstSlot; slot < topLevel.endSlot && from <= to; slot++) {
        const instance = this.instanceIn(slot)
        const m = instance.positionsFromLocal
        for (let k = 0; k < 3; k++) {
          const at = 4 * k
          bottomLevel.ray[k] = m[at] * ray[0] + m[at + 1] * ray[1] + m[at + 2] * ray[2] + m[at + 3]
          bottomLevel.ray[k + 3] = m[at] * ray[3] + m[at + 1] * ray[4] + m[at + 2] * ray[5]
        }
        this.work++
        bottomLevel.start(instance.bvh)
        while (bottomLevel.nextLeaf(instance.bvh, from, to)) to = this.intersectLeaf(instance, from, to, visit)
      }
    }
  }

  private instanceIn(slot: number): Instance {
    this.instances[slot] ??= createInstance(this.surfaces[this.surfaceBvh.order[slot]])
    return this.instances[slot]
  }

  /** Runs the Möller–Trumbore test on each triangle of the current leaf, and returns the ray's new end. */
  private intersectLeaf({ surface, primitive, bvh }: Instance, from: number, to: number, visit: HitVisitor): number {
    const { positions, indices } = primitive
    const { ray, firstSlot, endSlot } = this.bottomLevel
    const dx = ray[3]
    const dy = ray[4]
    const dz = ray[5]
    this.work += endSlot - firstSlot
    for (let slot = firstSlot; slot < endSlot; slot++) {
      const triangle = bvh.order[slot]
      const corner = 3 * triangle
      const a = 3 * (indices ? indices[corner] : corner)
      const b = 3 * (indices ? indices[corner + 1] : corner + 1)
      const c = 3 * (indices ? indices[corner + 2] : corner + 2)
      // As in the paper: the edges e1 and e2 and the ray's origin t are taken from corner a, p = d × e2, and q = t ×
      // e1.
      const e1x = positions[b] - positions[a]
      const e1y = positions[b + 1] - positions[a + 1]
      const e1z = positions[b + 2] - positions[a + 2]
      const e2x = positions[c] - positions[a]
      const e2y = positions[c + 1] - positions[a + 1]
      const e2z = positions[c + 2] - positions[a + 2]
      const tx = ray[0] - positions[a]
      const ty = ray[1] - positions[a + 1]
      const tz = ray[2] - positions[a + 2]
      const px = dy * e2z - dz * e2y
      const py = dz * e2x - dx * e2z
      const pz = dx * e2y - dy * e2x
      const determinant = e1x * px + e1y * py + e1z * pz
      const u = (tx * px + ty * py + tz * pz) / determinant
      if (!(u >= 0 && u <= 1)) continue
      const qx = ty * e1z - tz * e1y
      const qy = tz * e1x - tx * e1z
      const qz = tx * e1y - ty * e1x
      const v = (dx * qx + dy * qy + dz * qz) / determinant
      const distance = (e2x * qx + e2y * qy + e2z * qz) / determinant
      if (v >= 0 && u + v <= 1 && distance >= from && distance <= to) {
        to = visit({ surface, triangle, u, v, distance, isFront: determinant > 0 })
      }
    }
    return to
  }
}
