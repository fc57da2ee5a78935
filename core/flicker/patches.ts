// Stage 3 of the finder: turns a candidate pair into a patch, the exact polygon that its two triangles share.
//
// One triangle is clipped to a thin prism over the other. The heights of the corners that remain tell the gap, the kind
// of fight, and which triangle is in front.
import { sumOf } from '../basics/collections'
import { boxAround, type Box } from '../math/box'
import { column } from '../math/mat4'
import { distance, dot, scale, tripleAt, type Vec3 } from '../math/vec3'
import type { RoundingError } from '../overlaps/rounding-error'
import { PARALLEL_SLOPE, TriangleClipper } from '../overlaps/triangle-clipper'
import { readLocalCorners, readTriangle, triangleArea, triangleNormal, type SurfaceTriangle } from '../spatial/surfaces'
import type { CandidatePair } from './candidate-pairs'
import type { PlaceKind } from './place'
import type { SurfaceSampler } from './surface-sampler'

/** An arbitrary direction to which hardly any normal is perpendicular. It tells a normal from its opposite. */
const OBLIQUE_DIRECTION: Vec3 = [0.31, 0.83, 0.46]
/** The relative error of a vertex that has been transformed in float32. */
const TRANSFORM_ERROR = 2 ** -22

export interface SidedTriangle extends SurfaceTriangle {
  /** 1 if the triangle's front is seen, and −1 if its back is. */
  side: number
}

/** The convex polygon over which two triangles fight, as seen from one side. It is in local space. */
export interface Patch {
  pair: CandidatePair
  /** The triangle that should be seen, and the one that may show through it. */
  front: SidedTriangle
  back: SidedTriangle
  kind: PlaceKind
  /** A number from 0 to 3 that differs between the two sides from which the same surfaces can be seen. */
  sideKey: number
  /** The polygon's corners, each on the surface that is in front there, and the gap at each. */
  corners: Vec3[]
  gaps: number[]
  centre: Vec3
  /** The unit normal on the side that is seen. */
  normal: Vec3
  box: Box
  polygonArea: number
  /** The polygon's area, plus an estimate for the patches that it stands for, which were missed or left out. */
  area: number
  minGap: number
  maxGap: number
  /** The tangent of the angle between the two triangles. */
  slope: number
  /** How far float32 may shift the corners in the vertex shader. The shift stays the same until the camera turns. */
  transformError: number
  /** Whether `back` may be drawn last, and so win a tie. Within one draw call, the file's order decides that. */
  backWinsTies: boolean
}

/** `tolerance` is the gap that rounding alone could make. */
function classify(minGap: number, maxGap: number, slope: number, tolerance: number): PlaceKind {
  if (maxGap <= tolerance) return 'coplanar'
  return slope > PARALLEL_SLOPE && minGap < maxGap / 10 ? 'crossing' : 'precision'
}

/** In one plane, a front is taken to lie on a back, and failing that, the smaller surface or triangle on the larger. */
const liesOnTop = (a: SidedTriangle, b: SidedTriangle): boolean =>
  (b.side - a.side || a.surface.size - b.surface.size || triangleArea(a) - triangleArea(b)) < 0

function sideKeyOf(a: SidedTriangle, b: SidedTriangle, normal: Vec3): number {
  if (a.side === b.side) return a.side < 0 ? 1 : 0
  // Triangles that face opposite ways show a front and a back from either side, so only the normal tells the sides
  // apart.
  return dot(normal, OBLIQUE_DIRECTION) < 0 ? 3 : 2
}

/** The distance from a point to the origin of the positions of a triangle's primitive. */
const distanceToOrigin = (point: Vec3, { surface }: SurfaceTriangle): number =>
  distance(point, column(surface.localFromPositions, 3))

export class PatchClipper {
  private readonly clipper = new TriangleClipper()
  private readonly otherCorners = new Float64Array(9)

  constructor(
    private readonly roundingError: RoundingError,
    private readonly sampler: SurfaceSampler,
  ) {}

  /** Returns the patch where a pair's gap is up to `gapLimit`, or null if there is no such area. */
  clip(pair: CandidatePair, gapLimit: number): Patch | null {
    const { clipper, otherCorners } = this
    const { query } = clipper
    const { base, other } = pair
    if (!clipper.setBase(readLocalCorners(base), gapLimit)) return null
    query.setItemTransform(other.surface.localFromPositions)
    readTriangle(other.surface.part.primitive, other.triangle, query.frameFromItems, otherCorners)
    if (!clipper.clip(otherCorners)) return null
    const polygonArea = clipper.polygonArea()
    if (!(polygonArea > 0)) return null

    // Find which way along the clipper's z the eye lies. That z follows the winding, which a mirror reverses.
    const eyeSign = pair.side * base.surface.winding
    const normal = scale(tripleAt(query.axes, 2), eyeSign)
    const polygon = clipper.polygonCorners()
    // A height is positive where `other` is nearer to the eye than `base`.
    const heights = polygon.map(([, , z]) => z * eyeSign)
    const minHeight = Math.min(...heights)
    const maxHeight = Math.max(...heights)
    const intersects = minHeight < 0 && maxHeight > 0
    const minGap = intersects ? 0 : Math.min(Math.abs(minHeight), Math.abs(maxHeight))
    const maxGap = Math.max(-minHeight, maxHeight)
    const kind = classify(minGap, maxGap, clipper.slope, this.roundingError.between(base, other, query.axes, 2))
    const isCoplanar = kind === 'coplanar'

    const otherSide = Math.sign(dot(triangleNormal(other), normal))
    const sidedBase = { surface: base.surface, triangle: base.triangle, side: pair.side }
    const sidedOther = { surface: other.surface, triangle: other.triangle, side: otherSide }
    const isBaseInFront = isCoplanar ? liesOnTop(sidedBase, sidedOther) : minHeight + maxHeight < 0
    const [front, back] = isBaseInFront ? [sidedBase, sidedOther] : [sidedOther, sidedBase]

    const onFrontSurface = ([x, y, z]: Vec3): Vec3 => clipper.pointFromFrame(x, y, eyeSign * Math.max(0, eyeSign * z))
    const mean = (k: number): number => sumOf(polygon, (corner) => corner[k]) / polygon.length
    const corners = polygon.map(onFrontSurface)
    return {
      pair,
      front,
      back,
      kind,
      sideKey: sideKeyOf(sidedBase, sidedOther, normal),
      corners,
      gaps: heights.map((height) => (isCoplanar ? 0 : Math.abs(height))),
      centre: onFrontSurface([mean(0), mean(1), mean(2)]),
      normal,
      box: boxAround(corners),
      polygonArea,
      area: (pair.multiplicity * polygonArea) / this.chanceOfFinding(pair, polygonArea),
      minGap: isCoplanar ? 0 : minGap,
      maxGap: isCoplanar ? 0 : maxGap,
      slope: clipper.slope,
      transformError:
        TRANSFORM_ERROR * Math.max(distanceToOrigin(corners[0], base), distanceToOrigin(corners[0], other)),
      backWinsTies: front.surface !== back.surface || back.triangle > front.triangle || intersects,
    }
  }

  /** The chance that at least one sample falls on a pair's polygon. Dividing by it makes the sum of areas unbiased. */
  private chanceOfFinding({ base, other, isSampled }: CandidatePair, polygonArea: number): number {
    if (!isSampled) return 1
    const density = this.sampler.densityOn(triangleArea(base)) + this.sampler.densityOn(triangleArea(other))
    return -Math.expm1(-(polygonArea * density))
  }
}
