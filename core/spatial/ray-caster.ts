// Intersects one ray with one primitive, in float64, for picking and probing. The triangles are brought into a frame
// whose z axis is the ray, where the test is whether a 2D triangle holds the origin. That also tells by how much a ray
// misses, so a near miss can count. For many rays through a whole model, see ray-tracer.ts.
import type { Ray } from '../camera/camera'
import type { Mat4 } from '../math/mat4'
import { cross, length, normalize, type Vec3 } from '../math/vec3'
import type { Part } from '../scene/parts'
import type { Primitive } from '../scene/scene'
import { BoxQuery } from './box-query'
import { readTriangle, triangleBvh } from './surfaces'

/** Where a ray passes through, or just beside, a triangle. */
export interface TriangleCrossing {
  triangle: number
  /** The distance from the ray's origin. */
  distance: number
  /** The barycentric coordinates of the crossing point. */
  weights: Vec3
  /** Whether the ray meets the side from which the corners run counter-clockwise. */
  isFront: boolean
  /** How far outside the triangle the ray passes. It is zero or less for a ray that passes inside. */
  missDistance: number
}

/** Returns two unit axes that make a right-handed frame with the unit vector `third`. */
export function perpendicularAxes(third: Vec3): [Vec3, Vec3] {
  const notParallel: Vec3 = Math.abs(third[0]) < 0.7 ? [1, 0, 0] : [0, 1, 0]
  const first = normalize(cross(notParallel, third))
  return [first, cross(third, first)]
}

/** Finds the triangles that a ray passes through. Call `aim`, and then `findCrossings` for each primitive. */
export class RayCaster {
  /** A thin box round the ray, which runs along the z axis of its frame. */
  readonly query = new BoxQuery()
  private readonly corners = new Float64Array(9)

  /**
   * Sets the ray, and the range of distances along it that count. `slack` is how far outside a triangle the ray may
   * pass and still cross it.
   */
  aim({ origin, direction }: Ray, from: number, to: number, slack = 0): void {
    const z = normalize(direction)
    const [x, y] = perpendicularAxes(z)
    this.query.axes.set([...x, ...y, ...z])
    this.query.origin.set(origin)
    this.query.box.set([-slack, -slack, from, slack, slack, to])
  }

  /** Returns the crossings in no particular order. `spaceFromPositions` takes the primitive into the ray's space. */
  findCrossings(primitive: Primitive, spaceFromPositions: Mat4): TriangleCrossing[] {
    const { query, corners: c } = this
    const [, , from, slack, , to] = query.box
    const bvh = triangleBvh(primitive)
    const crossings: TriangleCrossing[] = []
    query.setItemTransform(spaceFromPositions)
    query.search(bvh)
    for (let i = 0; i < query.foundSlots.length; i++) {
      const triangle = bvh.order[query.foundSlots.values[i]]
      readTriangle(primitive, triangle, query.frameFromItems, c)
      // Each is twice the signed area between the ray and the edge opposite one corner.
      const area0 = c[3] * c[7] - c[4] * c[6]
      const area1 = c[6] * c[1] - c[7] * c[0]
      const area2 = c[0] * c[4] - c[1] * c[3]
      const total = area0 + area1 + area2
      const outward = -Math.sign(total)
      const missDistance = Math.max(
        (outward * area0) / this.edgeLength(1, 2),
        (outward * area1) / this.edgeLength(2, 0),
        (outward * area2) / this.edgeLength(0, 1),
      )
      if (total === 0 || !(missDistance <= slack)) continue
      const distance = (area0 * c[2] + area1 * c[5] + area2 * c[8]) / total
      if (distance < from || distance > to) continue
      const weights: Vec3 = [area0 / total, area1 / total, area2 / total]
      crossings.push({ triangle, distance, weights, isFront: total < 0, missDistance })
    }
    return crossings
  }

  /** The distance between two corners of the current triangle, as seen along the ray. */
  private edgeLength(from: number, to: number): number {
    const c = this.corners
    return Math.sqrt((c[3 * to] - c[3 * from]) ** 2 + (c[3 * to + 1] - c[3 * from + 1]) ** 2)
  }
}

/** A rasteriser snaps corners to a grid this fine, so it may cover a pixel that the exact ray just misses. */
const SNAP_PIXELS = 1 / 16
/** The exact depth may differ from the GPU's by this many pixel widths, plus a share of the depth for float32. */
const DEPTH_TOLERANCE = { pixels: 16, share: 1e-5 }
/** In choosing among triangles, missing one sideways counts this many times as much as an error in depth. */
const MISS_PENALTY = 16

/**
 * Finds again, in float64, the triangle that the GPU drew on a pixel's ray. `depth` is where the GPU found it, and
 * `pixelSize` is a pixel's width there. `depth` and the result's distance are in multiples of the ray's direction.
 */
export function findDrawnTriangle(part: Part, ray: Ray, depth: number, pixelSize: number): TriangleCrossing | null {
  if (part.primitive.mode !== 'triangles') return null
  const directionLength = length(ray.direction)
  const expected = depth * directionLength
  const tolerance = DEPTH_TOLERANCE.pixels * pixelSize + Math.abs(expected) * DEPTH_TOLERANCE.share
  const caster = new RayCaster()
  caster.aim(ray, expected - tolerance, expected + tolerance, SNAP_PIXELS * pixelSize)
  const errorOf = ({ distance, missDistance }: TriangleCrossing): number =>
    Math.abs(distance - expected) + MISS_PENALTY * Math.max(0, missDistance)
  const [best] = caster.findCrossings(part.primitive, part.worldFromPositions).sort((a, b) => errorOf(a) - errorOf(b))
  return best ? { ...best, distance: best.distance / directionLength } : null
}
