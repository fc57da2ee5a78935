// The exact piece that the two triangles of a contact share, as far as its gap is within reach.
import { boxAround, type Box } from '../math/box'
import { column } from '../math/mat4'
import { distance, dot, scale, tripleAt, type Vec3 } from '../math/vec3'
import type { RoundingError } from '../overlaps/rounding-error'
import { PARALLEL_SLOPE, TriangleClipper } from '../overlaps/triangle-clipper'
import { readLocalCorners, readTriangle, triangleArea, triangleNormal, type SurfaceTriangle } from '../spatial/surfaces'
import type { CandidatePair } from './candidate-pairs'
import type { PlaceKind } from './place'
import type { SurfaceSampler } from './surface-sampler'

/** A direction that hardly any face lies along. */
const ASKEW: Vec3 = [0.31, 0.83, 0.46]
const FLOAT_ERROR = 2 ** -22

/** A triangle with the side of it that is seen: 1 for its front, −1 for its back. */
export interface SidedTriangle extends SurfaceTriangle {
  side: number
}

/** In local space. */
export interface Patch {
  contact: CandidatePair
  front: SidedTriangle
  back: SidedTriangle
  kind: PlaceKind
  /** Tells the two sides of one pair of triangles apart. */
  aspect: number
  /** On the surface that is in front, each with the gap there. */
  corners: Vec3[]
  gaps: number[]
  middle: Vec3
  normal: Vec3
  box: Box
  /** Its own, and with that of the patches that it stands for. */
  ownArea: number
  area: number
  minGap: number
  maxGap: number
  slope: number
  /** How far float32 puts its corners out, which stays the same until the camera turns. */
  drift: number
  /** The face behind may be drawn last, so it wins a tie. Within one draw call the file's order decides that. */
  losesTies: boolean
}

export class PatchClipper {
  private readonly footprint = new TriangleClipper()
  private readonly corners = new Float64Array(9)

  constructor(
    private readonly rounding: RoundingError,
    private readonly samples: SurfaceSampler,
  ) {}

  cut(contact: CandidatePair, reach: number): Patch | null {
    const { footprint, corners } = this
    const { own, other } = contact
    const { axes, origin } = footprint.query
    if (!footprint.setBase(readLocalCorners(own), reach)) return null
    footprint.query.setItemTransform(other.surface.localFromPositions)
    readTriangle(other.surface.part.primitive, other.triangle, footprint.query.frameFromItems, corners)
    if (!footprint.clip(corners)) return null

    // The footprint's z follows the order of the corners, which a mirroring node turns round.
    const outward = contact.side * own.surface.winding
    const flat = Array.from({ length: footprint.cornerCount }, (_, i) => tripleAt(footprint.polygon, i))
    const heights = flat.map(([, , z]) => z * outward)
    const low = Math.min(...heights)
    const high = Math.max(...heights)
    const tolerance = this.rounding.between(own, other, axes, 6)
    const widest = Math.max(-low, high)
    const least = low < 0 && high > 0 ? 0 : Math.min(Math.abs(low), Math.abs(high))
    const meets = footprint.slope > PARALLEL_SLOPE && least < widest / 10
    const kind = widest <= tolerance ? 'coplanar' : meets ? 'crossing' : 'precision'

    const inFront = ([x, y, z]: Vec3): Vec3 => {
      const lift = outward * Math.max(0, outward * z)
      const along = (k: number): number => origin[k] + axes[k] * x + axes[k + 3] * y + axes[k + 6] * lift
      return [along(0), along(1), along(2)]
    }
    const mean = (k: number): number => flat.reduce((sum, corner) => sum + corner[k], 0) / flat.length
    const ownArea = footprint.polygonArea()
    if (!(ownArea > 0)) return null
    const normal = scale(tripleAt(axes, 2), outward)
    const first = { surface: own.surface, triangle: own.triangle, side: contact.side }
    const second = {
      surface: other.surface,
      triangle: other.triangle,
      side: Math.sign(dot(triangleNormal(other), normal)),
    }
    // In one plane, a front is taken to lie on a back, and the smaller surface on the larger.
    const isOnTop =
      (second.side - first.side || own.surface.size - other.surface.size || triangleArea(own) - triangleArea(other)) < 0
    const [front, back] = (kind === 'coplanar' ? isOnTop : low + high < 0) ? [first, second] : [second, first]
    const expected = ownArea * (this.samples.densityOn(triangleArea(own)) + this.samples.densityOn(triangleArea(other)))
    const placed = flat.map(inFront)
    return {
      contact,
      front,
      back,
      kind,
      aspect: first.side === second.side ? +(first.side < 0) : 2 + +(dot(normal, ASKEW) < 0),
      corners: placed,
      gaps: heights.map((height) => (kind === 'coplanar' ? 0 : Math.abs(height))),
      middle: inFront([mean(0), mean(1), mean(2)]),
      normal,
      box: boxAround(placed),
      ownArea,
      area: (contact.thinning * ownArea) / (contact.isSampled ? -Math.expm1(-expected) : 1),
      minGap: kind === 'coplanar' ? 0 : least,
      maxGap: kind === 'coplanar' ? 0 : widest,
      slope: footprint.slope,
      drift:
        FLOAT_ERROR *
        Math.max(...[own, other].map(({ surface }) => distance(placed[0], column(surface.localFromPositions, 3)))),
      losesTies: front.surface !== back.surface || back.triangle > front.triangle || (low < 0 && high > 0),
    }
  }
}
