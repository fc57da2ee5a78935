import type { Ray } from '../camera/camera'
import type { Mat4 } from '../math/mat4'
import { cross, length, normalize, type Vec3 } from '../math/vec3'
import type { Part } from '../scene/parts'
import type { Primitive } from '../scene/scene'
import { BoxQuery } from './box-query'
import { readTriangle, triangleBvh } from './surfaces'

export interface TriangleCrossing {
  triangle: number
  /** From the ray's origin. */
  distance: number
  /** The share of each corner in the crossing point. */
  weights: Vec3
  /** The ray meets the side from which the corners run counter-clockwise. */
  isFront: boolean
  /** How far outside the triangle the ray passes; zero or less inside. */
  missDistance: number
}

/** Two unit axes that make a right-handed frame with `unit` as the third. */
export function perpendicularAxes(unit: Vec3): [Vec3, Vec3] {
  const first = normalize(cross(Math.abs(unit[0]) < 0.7 ? [1, 0, 0] : [0, 1, 0], unit))
  return [first, cross(unit, first)]
}

/** Finds the triangles that a ray passes through. The ray is the z axis of a region's frame. */
export class RayCaster {
  readonly query = new BoxQuery()
  private readonly corners = new Float64Array(9)

  /** `slack` is how far outside a triangle the ray may pass and still count. */
  aim({ origin, direction }: Ray, from: number, to: number, slack = 0): void {
    const unit = normalize(direction)
    const [x, y] = perpendicularAxes(unit)
    this.query.axes.set([...x, ...y, ...unit])
    this.query.origin.set(origin)
    this.query.box.set([-slack, -slack, from, slack, slack, to])
  }

  /** `spaceFromPositions` takes the primitive into the ray's space. */
  findCrossings(primitive: Primitive, spaceFromPositions: Mat4): TriangleCrossing[] {
    const { query: region, corners: c } = this
    const bvh = triangleBvh(primitive)
    const result: TriangleCrossing[] = []
    region.setItemTransform(spaceFromPositions)
    region.search(bvh)
    for (let i = 0; i < region.foundSlots.length; i++) {
      const triangle = bvh.order[region.foundSlots.values[i]]
      readTriangle(primitive, triangle, region.frameFromItems, c)
      // Twice the area between the ray and the edge opposite each corner.
      const first = c[3] * c[7] - c[4] * c[6]
      const second = c[6] * c[1] - c[7] * c[0]
      const third = c[0] * c[4] - c[1] * c[3]
      const total = first + second + third
      const side = -Math.sign(total)
      const miss = Math.max(
        (side * first) / this.edge(3, 6),
        (side * second) / this.edge(6, 0),
        (side * third) / this.edge(0, 3),
      )
      if (total === 0 || !(miss <= region.box[3])) continue
      const distance = (first * c[2] + second * c[5] + third * c[8]) / total
      if (distance < region.box[2] || distance > region.box[5]) continue
      result.push({
        triangle,
        distance,
        weights: [first / total, second / total, third / total],
        isFront: total < 0,
        missDistance: miss,
      })
    }
    return result
  }

  private edge(from: number, to: number): number {
    const c = this.corners
    return Math.sqrt((c[to] - c[from]) ** 2 + (c[to + 1] - c[from + 1]) ** 2)
  }
}

/** A rasteriser snaps corners to a grid this fine, in pixels, so it may cover a pixel that the exact ray just misses. */
const SNAP = 1 / 16

/**
 * The triangle that the GPU drew on a pixel's ray, found again in float64. `depth` is where the GPU found it, in
 * multiples of the ray's direction as the result's is, and `pixelSize` is a pixel's width there.
 */
export function findDrawnTriangle(part: Part, ray: Ray, depth: number, pixelSize: number): TriangleCrossing | null {
  if (part.primitive.mode !== 'triangles') return null
  const caster = new RayCaster()
  const stretch = length(ray.direction)
  const expected = depth * stretch
  const leeway = 16 * pixelSize + Math.abs(depth * stretch) * 1e-5
  caster.aim(ray, expected - leeway, expected + leeway, SNAP * pixelSize)
  const error = ({ distance, missDistance: miss }: TriangleCrossing): number =>
    Math.abs(distance - expected) + 16 * Math.max(0, miss)
  const [best] = caster.findCrossings(part.primitive, part.worldFromPositions).sort((a, b) => error(a) - error(b))
  return best ? { ...best, distance: best.distance / stretch } : null
}
