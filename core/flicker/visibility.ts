// What is drawn along a line, by the rules that the window draws by. All is in local space.
import { toRadians } from '../math/scalar'
import { addScaled, dot, scale, type Vec3 } from '../math/vec3'
import { isSeeThrough } from '../scene/material'
import { RayTracer, type RayHit } from '../spatial/ray-tracer'
import { triangleNormal, type SurfaceSet } from '../spatial/surfaces'
import type { ColorSampler } from './color-sampler'

/** Surfaces at more than 20° to each other meet in a clean line. */
export const MIN_LAYER_COSINE = Math.cos(toRadians(20))
/** Of the model's size: closer than this, two faces are in one place. */
const TOUCHING = 2e-7
const CLOSE_BY = 0.01
/** A pixel with more layers than this under it is judged by the first that are met. */
const MAX_LAYERS = 12

export const isDrawn = ({ surface, isFront }: RayHit): boolean => isFront || surface.material.sides !== 'single'

/** Where a format has no sidedness, opaque backs are drawn but give way to fronts. They can still fight each other. */
const givesWay = ({ surface, isFront }: RayHit): boolean =>
  !isFront && surface.material.sides === 'unspecified' && !isSeeThrough(surface.material)

/** Whether two drawn faces, seen from one side, are decided between by the depth test alone. */
export const canFight = (a: RayHit, b: RayHit): boolean =>
  (a.surface !== b.surface || a.triangle !== b.triangle) &&
  givesWay(a) === givesWay(b) &&
  !(isSeeThrough(a.surface.material) && isSeeThrough(b.surface.material)) &&
  Math.abs(dot(triangleNormal(a), triangleNormal(b))) > MIN_LAYER_COSINE

export class Visibility {
  readonly tracer: RayTracer
  readonly touching: number

  constructor(
    readonly set: SurfaceSet,
    readonly palette: ColorSampler,
  ) {
    this.tracer = new RayTracer(set.surfaces)
    this.touching = TOUCHING * set.size
  }

  /** The nearest face that writes depth, and those within `reach` of it that may be drawn in its place. */
  layers(eye: Vec3, ray: Vec3, from: number, to: number, reach: (depth: number) => number): [RayHit, RayHit[]] | null {
    const met: RayHit[] = []
    let front = null as RayHit | null
    let nearest = to
    let end = to + reach(to)
    this.tracer.cast(eye, ray, from, end, (hit) => {
      if (!isDrawn(hit) || this.palette.isCutOut(hit)) return end
      met.push(hit)
      const depth = hit.distance + (givesWay(hit) ? this.touching : 0)
      if (depth < nearest && !isSeeThrough(hit.surface.material)) {
        front = hit
        nearest = depth
        end = depth + reach(depth)
      }
      // Among a heap of copies, only a face well in front of them is still news.
      return met.length < MAX_LAYERS || !front ? end : Math.min(end, 2 * nearest - end)
    })
    const shown = front
    if (!shown) return null
    return [shown, met.filter((hit) => Math.abs(hit.distance - nearest) <= end - nearest && canFight(shown, hit))]
  }

  /**
   * How far from a point, up to `most`, an eye in a unit direction can stand and still see it. One that may not go
   * through floors is also stopped by the faces that are not drawn for it.
   */
  clearance(point: Vec3, direction: Vec3, most: number, isSolid = false): number {
    const blocks = (hit: RayHit): boolean => isSolid || !hit.isFront || hit.surface.material.sides !== 'single'
    return this.first(point, direction, most, blocks)?.distance ?? most
  }

  /** The first face under a point, with how much its front faces up. */
  floorUnder(point: Vec3, up: Vec3, most: number): { distance: number; rise: number } | null {
    const hit = this.first(point, scale(up, -1), most, () => true)
    return hit && { distance: hit.distance, rise: dot(triangleNormal(hit), up) }
  }

  /** Whether the first face over a point, or another in the same place, has its front on top. */
  isUnderGround(point: Vec3, up: Vec3, most: number): boolean {
    const first = this.first(point, up, most, () => true)
    if (!first?.isFront) return first !== null
    return this.around(addScaled(point, up, first.distance), up, 10 * this.touching).some(({ isFront }) => isFront)
  }

  /** The faces within `reach` of a point along a unit normal, as they are seen from that side. */
  around(point: Vec3, normal: Vec3, reach: number): RayHit[] {
    const met: RayHit[] = []
    this.tracer.cast(addScaled(point, normal, reach), scale(normal, -1), 0, 2 * reach, (hit) => {
      hit.distance -= reach
      return met.push(hit) < 4 * MAX_LAYERS ? 2 * reach : -1
    })
    return met
  }

  private first(point: Vec3, direction: Vec3, most: number, counts: (hit: RayHit) => boolean): RayHit | null {
    let first = null as RayHit | null
    const visit = (hit: RayHit): number => {
      if (counts(hit) && !isSeeThrough(hit.surface.material) && !this.palette.isCutOut(hit)) first = hit
      return first === hit ? hit.distance * (1 - 1e-9) : (first?.distance ?? most)
    }
    // Most lines end close by, and a short ray spares the way through every large part that a long one meets.
    const close = Math.min(most, CLOSE_BY * this.set.size)
    this.tracer.cast(point, direction, this.touching, close, (hit) => Math.min(visit(hit), close))
    if (!first && close < most) this.tracer.cast(point, direction, close, most, visit)
    return first
  }
}
