import { addScaled, scale, subtract, type Vec3 } from '../math/vec3'
import { isSeeThrough } from '../scene/material'
import type { Primitive } from '../scene/scene'
import { perpendicularAxes } from '../spatial/ray-caster'
import { RayTracer } from '../spatial/ray-tracer'
import type { Surface, SurfaceSet } from '../spatial/surfaces'
import type { Overlap } from './overlap'

const LINE_COUNT = 9
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5))

/** Directions out to 70° from a normal. None is exactly along it, where it would often run through an edge. */
export function sampleViewDirections(normal: Vec3): Vec3[] {
  const [across, along] = perpendicularAxes(normal)
  return Array.from({ length: LINE_COUNT }, (_, i) => {
    const tilt = 0.03 + 1.2 * Math.sqrt(i / (LINE_COUNT - 1))
    const turn = 0.7 + GOLDEN_ANGLE * i
    const aside = addScaled(scale(across, Math.cos(turn)), along, Math.sin(turn))
    return addScaled(scale(normal, Math.cos(tilt)), aside, Math.sin(tilt))
  })
}

/** Those that hide what is behind them. Of exact copies, one is enough. */
function blockersAmong(surfaces: readonly Surface[]): Surface[] {
  const places = new Map<Primitive, Set<string>>()
  return surfaces.filter(({ material, part, localFromPositions }) => {
    if (isSeeThrough(material) || material.alphaMode === 'mask') return false
    const taken = places.get(part.primitive) ?? new Set()
    const before = taken.size
    places.set(part.primitive, taken.add(localFromPositions.join()))
    return taken.size > before
  })
}

/** What can be seen from where, in local space. */
export class OcclusionTest {
  readonly tracer: RayTracer

  constructor(private readonly set: SurfaceSet) {
    this.tracer = new RayTracer(blockersAmong(set.surfaces))
  }

  /** The faces on a ray, nearest first. `exits` is 1 through the back of one, and −1 through its front. */
  along(origin: Vec3, direction: Vec3, from: number, to = 2 * this.set.size): { distance: number; exits: number }[] {
    const { size } = this.set
    const faces: { distance: number; exits: number }[] = []
    this.tracer.cast(origin, direction, from, to, ({ distance, isFront }) => {
      const exits = isFront ? -1 : 1
      // Where a front and a back lie together, as on a sheet with two sides, the front counts first.
      faces.push({ distance: distance + exits * size * 1e-6, exits })
      return to
    })
    return faces.sort((a, b) => a.distance - b.distance)
  }

  /**
   * Whether a point just off a surface is sealed inside other geometry. A ray from inside a solid leaves it without
   * having entered. A ray from inside a room meets the fronts of its walls, and a camera can be there.
   */
  isSealed(point: Vec3, normal: Vec3): boolean {
    // Most lines leave their solid soon, which spares going through the rest of the model.
    const leavesWithin = (direction: Vec3, share: number): boolean => {
      let solidsLeft = 0
      const to = share * this.set.size
      return this.along(point, direction, 0, to).some(
        ({ exits, distance }) => (solidsLeft += exits) > 0 && distance < 0.99 * to,
      )
    }
    return sampleViewDirections(normal).every(
      (direction) => leavesWithin(direction, 1 / 200) || leavesWithin(direction, 2),
    )
  }
}

/** Where a camera can stand to see an overlap: this far from its spot, in this direction. */
export interface ClearView {
  direction: Vec3
  distance: number
}

/** Straight in front of it and `wanted` away, unless something is in the way. Then the longest clear line is taken. */
export function findClearView(set: SurfaceSet, { point, normal }: Overlap['spot'], wanted: number): ClearView {
  const sight = new OcclusionTest(set)
  const clear = (direction: Vec3): ClearView => {
    const [first] = sight.along(subtract(point, set.origin), direction, wanted / 100)
    return { direction, distance: Math.min(wanted, 0.9 * (first?.distance ?? Infinity)) }
  }
  return sampleViewDirections(normal)
    .map(clear)
    .reduce((best, each) => (each.distance > 1.5 * best.distance ? each : best))
}
