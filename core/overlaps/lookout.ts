import { subtract, type Vec3 } from '../math/vec3'
import type { SurfaceSet } from '../spatial/surfaces'
import type { Overlap } from './overlap'
import { Sight, sightLines } from './sight'

/** Where a camera can stand to see an overlap: this far from its spot, in this direction. */
export interface Lookout {
  direction: Vec3
  distance: number
}

/** Straight in front of it and `wanted` away, unless something is in the way. Then the longest clear line is taken. */
export function findLookout(set: SurfaceSet, { point, normal }: Overlap['spot'], wanted: number): Lookout {
  const sight = new Sight(set)
  const clear = (direction: Vec3): Lookout => {
    const [first] = sight.along(subtract(point, set.origin), direction, wanted / 100)
    return { direction, distance: Math.min(wanted, 0.9 * (first?.distance ?? Infinity)) }
  }
  return sightLines(normal)
    .map(clear)
    .reduce((best, each) => (each.distance > 1.5 * best.distance ? each : best))
}
