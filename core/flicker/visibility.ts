// The finder's ray queries. They follow the rules that the window draws by: back faces of single-sided materials are
// culled, cut-outs have holes, and see-through surfaces write no depth. Everything is in local space.
import { toRadians } from '../math/scalar'
import { addScaled, dot, scale, type Vec3 } from '../math/vec3'
import { isSeeThrough } from '../scene/material'
import { RayTracer, type RayHit } from '../spatial/ray-tracer'
import { triangleNormal, type SurfaceSet } from '../spatial/surfaces'
import type { ColorSampler } from './color-sampler'

/** Surfaces at more than 20° to each other are not layers: they meet in a clean line. This is that angle's cosine. */
export const MIN_LAYER_COSINE = Math.cos(toRadians(20))
/** `Visibility.epsilon` as a share of the model's size. */
const EPSILON_SHARE = 2e-7
/** A search for the first hit starts with a short ray, of this share of the model's size. */
const SHORT_RAY_SHARE = 0.01
/** A pixel with more layers than this under it is judged by the first that are met. */
const MAX_LAYERS = 12
const MAX_HITS_ALONG_NORMAL = 4 * MAX_LAYERS

/** Whether the side of a face that a ray has hit is drawn, and not culled. */
export const isDrawn = ({ surface, isFront }: RayHit): boolean => isFront || surface.material.sides !== 'single'

/** Where a format has no sidedness, opaque backs are drawn, but give way to fronts. They can still fight each other. */
const givesWay = ({ surface, isFront }: RayHit): boolean =>
  !isFront && surface.material.sides === 'unspecified' && !isSeeThrough(surface.material)

/** Whether two drawn faces, seen from one side, are layers between which the depth test alone decides. */
export const canFight = (a: RayHit, b: RayHit): boolean =>
  (a.surface !== b.surface || a.triangle !== b.triangle) &&
  givesWay(a) === givesWay(b) &&
  !(isSeeThrough(a.surface.material) && isSeeThrough(b.surface.material)) &&
  Math.abs(dot(triangleNormal(a), triangleNormal(b))) > MIN_LAYER_COSINE

/** The faces that compete for one pixel. */
export interface PixelLayers {
  /** The nearest face that writes depth, which is the one that should be seen. */
  shown: RayHit
  /** The faces that are close enough to be drawn in its place. */
  rivals: RayHit[]
}

export class Visibility {
  readonly tracer: RayTracer
  /** Two faces that are closer than this are in the same place. */
  readonly epsilon: number
  /** How far a point that was derived from a surface, such as a mark's, may lie off it. */
  readonly surfaceTolerance: number

  constructor(
    readonly set: SurfaceSet,
    readonly colors: ColorSampler,
  ) {
    this.tracer = new RayTracer(set.surfaces)
    this.epsilon = EPSILON_SHARE * set.size
    this.surfaceTolerance = 50 * this.epsilon
  }

  /** Moves a point of a surface just far enough along its unit normal that a ray from there cannot hit that surface. */
  offsetFromSurface(point: Vec3, normal: Vec3): Vec3 {
    return addScaled(point, normal, 2 * this.epsilon)
  }

  /**
   * Finds the layers on a pixel's ray, between the depths `from` and `to`, or null if it meets nothing that writes
   * depth. `maxGapAt` says how far a rival may lie from a face at some depth. Depths are in multiples of `direction`.
   */
  findLayers(
    eye: Vec3,
    direction: Vec3,
    from: number,
    to: number,
    maxGapAt: (depth: number) => number,
  ): PixelLayers | null {
    const hits: RayHit[] = []
    let nearestHit = null as RayHit | null
    let nearestDepth = to
    let rayEnd = to + maxGapAt(to)
    this.tracer.cast(eye, direction, from, rayEnd, (hit) => {
      if (!isDrawn(hit) || this.colors.isCutOut(hit)) return rayEnd
      hits.push(hit)
      const depth = hit.distance + (givesWay(hit) ? this.epsilon : 0)
      if (depth < nearestDepth && !isSeeThrough(hit.surface.material)) {
        nearestHit = hit
        nearestDepth = depth
        rayEnd = depth + maxGapAt(depth)
      }
      if (hits.length < MAX_LAYERS || !nearestHit) return rayEnd
      // In a heap of copies, only a face that is more than the gap in front of them could still change the result.
      return Math.min(rayEnd, 2 * nearestDepth - rayEnd)
    })
    const shown = nearestHit
    if (!shown) return null
    const maxGap = rayEnd - nearestDepth
    const rivals = hits.filter((hit) => Math.abs(hit.distance - nearestDepth) <= maxGap && canFight(shown, hit))
    return { shown, rivals }
  }

  /**
   * How far an eye can go from a point, in a unit direction and up to `maxDistance`, and still see that point. With
   * `stopsAtCulledFaces`, as for an eye that may not go through floors, even the faces that it cannot see stop it.
   */
  clearance(point: Vec3, direction: Vec3, maxDistance: number, stopsAtCulledFaces = false): number {
    // The ray runs towards the eye, so a face whose front it meets has its back to the eye.
    const blocks = (hit: RayHit): boolean =>
      stopsAtCulledFaces || !hit.isFront || hit.surface.material.sides !== 'single'
    return this.findFirstHit(point, direction, maxDistance, blocks)?.distance ?? maxDistance
  }

  /** Finds the first face under a point. `cosine` is that of the angle between the face's front normal and `up`. */
  findFloor(point: Vec3, up: Vec3, maxDistance: number): { distance: number; cosine: number } | null {
    const hit = this.findFirstHit(point, scale(up, -1), maxDistance, () => true)
    return hit && { distance: hit.distance, cosine: dot(triangleNormal(hit), up) }
  }

  /** Whether the first face over a point, or another in the same place, has its front on top. */
  isUnderGround(point: Vec3, up: Vec3, maxDistance: number): boolean {
    const overhead = this.findFirstHit(point, up, maxDistance, () => true)
    if (!overhead) return false
    if (!overhead.isFront) return true
    const coincident = this.hitsAlongNormal(addScaled(point, up, overhead.distance), up, 10 * this.epsilon)
    return coincident.some(({ isFront }) => isFront)
  }

  /**
   * Lists the faces, drawn or not, within `maxGap` of a point along a unit normal, as they are seen from the normal's
   * side. Each `distance` is from the point: negative for a face over it, and positive for one under it.
   */
  hitsAlongNormal(point: Vec3, normal: Vec3, maxGap: number): RayHit[] {
    const hits: RayHit[] = []
    const rayEnd = 2 * maxGap
    this.tracer.cast(addScaled(point, normal, maxGap), scale(normal, -1), 0, rayEnd, (hit) => {
      hit.distance -= maxGap
      hits.push(hit)
      // An end that lies before the ray's start stops it.
      return hits.length < MAX_HITS_ALONG_NORMAL ? rayEnd : -1
    })
    return hits
  }

  /** Finds the nearest hit that `blocks` accepts, and that is neither see-through nor cut out. */
  private findFirstHit(
    point: Vec3,
    direction: Vec3,
    maxDistance: number,
    blocks: (hit: RayHit) => boolean,
  ): RayHit | null {
    let first = null as RayHit | null
    const visit = (hit: RayHit): number => {
      if (!blocks(hit) || isSeeThrough(hit.surface.material) || this.colors.isCutOut(hit)) {
        return first?.distance ?? maxDistance
      }
      first = hit
      // The ray now ends just short of the hit, so that other faces in the same place are not visited.
      return hit.distance * (1 - 1e-9)
    }
    // Most lines end close by, and a short ray spares the way through every large part that a long one meets.
    const shortEnd = Math.min(maxDistance, SHORT_RAY_SHARE * this.set.size)
    this.tracer.cast(point, direction, this.epsilon, shortEnd, (hit) => Math.min(visit(hit), shortEnd))
    if (!first && shortEnd < maxDistance) this.tracer.cast(point, direction, shortEnd, maxDistance, visit)
    return first
  }
}
