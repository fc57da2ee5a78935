// Tells whether a point on a surface can be seen at all, and from where, by a few lines of sight round its normal.
//
// A ray that starts inside a solid leaves it, through the back of a face, without having entered it through a front. A
// point is sealed if that is so of all its lines. A ray from inside a room meets the fronts of the walls first, so a
// room is not sealed, and a camera can be there.
import { addScaled, scale, subtract, type Vec3 } from '../math/vec3'
import { isSeeThrough } from '../scene/material'
import type { Primitive } from '../scene/scene'
import { perpendicularAxes } from '../spatial/ray-caster'
import { RayTracer } from '../spatial/ray-tracer'
import type { Surface, SurfaceSet } from '../spatial/surfaces'
import type { Overlap } from './overlap'

const DIRECTION_COUNT = 9
const GOLDEN_ANGLE_RADIANS = Math.PI * (3 - Math.sqrt(5))
/** No direction is exactly along the normal, or along an axis across it, where it would often run through an edge. */
const MIN_TILT_RADIANS = 0.03
const FIRST_AZIMUTH_RADIANS = 0.7
const TILT_RANGE_RADIANS = 1.2
/** The lengths of the two rays on each line of sight, as shares of the model's size. */
const SHORT_RAY_SHARE = 1 / 200
const LONG_RAY_SHARE = 2
/** Faces are moved along a ray by this share of the model's size, so that a front comes before a back in one place. */
const FRONT_FIRST_BIAS = 1e-6

/** Returns unit directions on a spiral, from nearly along a unit normal out to 70° from it. */
function sampleViewDirections(normal: Vec3): Vec3[] {
  const [tangent, bitangent] = perpendicularAxes(normal)
  return Array.from({ length: DIRECTION_COUNT }, (_, i) => {
    const tilt = MIN_TILT_RADIANS + TILT_RANGE_RADIANS * Math.sqrt(i / (DIRECTION_COUNT - 1))
    const azimuth = FIRST_AZIMUTH_RADIANS + GOLDEN_ANGLE_RADIANS * i
    const sideways = addScaled(scale(tangent, Math.cos(azimuth)), bitangent, Math.sin(azimuth))
    return addScaled(scale(normal, Math.cos(tilt)), sideways, Math.sin(tilt))
  })
}

/** Returns the surfaces that hide what is behind them. Of exact copies in one place, one is enough. */
function findOccluders(surfaces: readonly Surface[]): Surface[] {
  const matricesByPrimitive = new Map<Primitive, Set<string>>()
  return surfaces.filter(({ material, part, localFromPositions }) => {
    if (isSeeThrough(material) || material.alphaMode === 'mask') return false
    const matrices = matricesByPrimitive.get(part.primitive) ?? new Set()
    const matrix = localFromPositions.join()
    if (matrices.has(matrix)) return false
    matricesByPrimitive.set(part.primitive, matrices.add(matrix))
    return true
  })
}

interface FaceOnRay {
  distance: number
  /** 1 where the ray leaves a solid, through the back of the face, and −1 where it enters one, through the front. */
  exits: number
}

/** Casts lines of sight through a model's opaque surfaces, in local space. */
export class OcclusionTest {
  readonly tracer: RayTracer

  constructor(private readonly set: SurfaceSet) {
    this.tracer = new RayTracer(findOccluders(set.surfaces))
  }

  /** Lists the faces on a ray between two distances, nearest first. */
  listFaces(origin: Vec3, direction: Vec3, from: number, to = LONG_RAY_SHARE * this.set.size): FaceOnRay[] {
    const { size } = this.set
    const faces: FaceOnRay[] = []
    this.tracer.cast(origin, direction, from, to, ({ distance, isFront }) => {
      const exits = isFront ? -1 : 1
      // A front and a back lie together on a sheet with two sides, which must not seal anything.
      faces.push({ distance: distance + exits * size * FRONT_FIRST_BIAS, exits })
      return to
    })
    return faces.sort((a, b) => a.distance - b.distance)
  }

  /** Whether a point just off a surface, on the side of its unit `normal`, is sealed inside other geometry. */
  isSealed(point: Vec3, normal: Vec3): boolean {
    const { size } = this.set
    // Most lines leave their solid soon, so a short ray spares going through the rest of the model.
    return sampleViewDirections(normal).every(
      (direction) =>
        this.leavesSolid(point, direction, SHORT_RAY_SHARE * size) ||
        this.leavesSolid(point, direction, LONG_RAY_SHARE * size),
    )
  }

  /** Whether a ray at some point has left more solids than it has entered. */
  private leavesSolid(origin: Vec3, direction: Vec3, rayLength: number): boolean {
    let netExits = 0
    for (const { distance, exits } of this.listFaces(origin, direction, 0, rayLength)) {
      netExits += exits
      // At the very end of the ray, the front that goes with a back may have been missed.
      if (netExits > 0 && distance < 0.99 * rayLength) return true
    }
    return false
  }
}

/** Where a camera can stand to see a point: this far from it, in this unit direction. */
export interface ClearView {
  direction: Vec3
  distance: number
}

/** A more slanted line of sight is preferred only if it is clear for this many times as far. */
const MIN_CLEARANCE_GAIN = 1.5

/**
 * Finds a view of a point in world space. The view is from straight in front and `idealDistance` away, unless something
 * is in the way. Then it is along the longest clear line.
 */
export function findClearView(set: SurfaceSet, { point, normal }: Overlap['spot'], idealDistance: number): ClearView {
  const occlusion = new OcclusionTest(set)
  const viewAlong = (direction: Vec3): ClearView => {
    const [obstacle] = occlusion.listFaces(subtract(point, set.origin), direction, idealDistance / 100)
    return { direction, distance: Math.min(idealDistance, 0.9 * (obstacle?.distance ?? Infinity)) }
  }
  return sampleViewDirections(normal)
    .map(viewAlong)
    .reduce((best, view) => (view.distance > MIN_CLEARANCE_GAIN * best.distance ? view : best))
}
