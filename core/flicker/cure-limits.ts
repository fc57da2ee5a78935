// Measures what limits the cures of a place: how wide it is, since a gap that is wide beside that would be seen; which
// other surfaces lie over and within it, which a moved layer must keep clear of; and from how far off it can be seen,
// since a gap need only hold up to there. Each is estimated from a sample of the place's spots and patches.
import { groupBy, sumOf } from '../basics/collections'
import { distance, dot, lerp, normalize, subtract, tripleAt, type Vec3 } from '../math/vec3'
import { perpendicularAxes } from '../spatial/ray-caster'
import { readLocalCorners, triangleArea, triangleNormal, type SurfaceTriangle } from '../spatial/surfaces'
import type { Patch } from './patches'
import type { CureLimits } from './place'
import { midGapOf, samplePatches, type Spot } from './spots'
import { listViewDirections, type Viewpoint } from './viewpoint-search'
import { isDrawn, MIN_LAYER_COSINE, type Visibility } from './visibility'

const MAX_MEASURED_SPOTS = 100
const MAX_MEASURED_PATCHES = 2000
/** A spot's extent is measured in this many directions within its plane. */
const EXTENT_DIRECTIONS = 12
/** A spot's outline is traced only where the patches that were found make up this share of its estimated area. */
const MIN_FOUND_SHARE = 0.9
/** Rays are cast from this many patches of a spot. */
const MAX_PROBED_PATCHES = 8
/** A place with more spots than this is taken to be seen from any distance. */
const MAX_SPOTS_FOR_VIEW_DISTANCE = 8
/** Other surfaces are looked for within this share of the width. No gap is offered that is wider than half of that. */
const LAYER_SEARCH_WIDTH_SHARE = 0.2
/** The longest line of sight that was found is multiplied by this, since a few rays do not find the very longest. */
const VIEW_DISTANCE_MARGIN = 1.5

/** The short side of the rectangle that has the same area and perimeter as some triangles, taken together. */
function strokeWidth(faces: readonly SurfaceTriangle[]): number {
  const triangles = groupBy(faces, ({ surface, triangle }) => `${surface.index} ${triangle}`).map(([face]) => face)
  const edges = triangles.flatMap((face) => {
    const corners = [0, 1, 2].map((k) => tripleAt(readLocalCorners(face), k))
    return corners.map((from, k): [Vec3, Vec3] => [from, corners[(k + 1) % 3]])
  })
  const edgesByEnds = groupBy(edges, (ends) => ends.map(String).sort().join())
  const outline = edgesByEnds.filter((copies) => copies.length === 1).map(([edge]) => edge)
  // The two sides are the roots of side² − 2·meanSide·side + area = 0.
  const meanSide = sumOf(outline, ([from, to]) => distance(from, to)) / 4
  const area = sumOf(triangles, triangleArea)
  return meanSide > 0 ? meanSide - Math.sqrt(Math.max(0, meanSide ** 2 - area)) : Infinity
}

/** The extent of some points along each of a fan of directions that are perpendicular to `normal`. */
function measureExtents(points: readonly Vec3[], normal: Vec3): number[] {
  const [tangent, bitangent] = perpendicularAxes(normal)
  return Array.from({ length: EXTENT_DIRECTIONS }, (_, i) => {
    const angle = (i * Math.PI) / EXTENT_DIRECTIONS
    const cos = Math.cos(angle)
    const sin = Math.sin(angle)
    let min = Infinity
    let max = -Infinity
    for (const point of points) {
      const along = cos * dot(point, tangent) + sin * dot(point, bitangent)
      min = Math.min(min, along)
      max = Math.max(max, along)
    }
    return max - min
  })
}

/** Estimates the width of a spot in its narrowest direction. */
function spotWidth({ patches, area }: Spot): number {
  const stride = Math.ceil(patches.length / MAX_MEASURED_PATCHES)
  const corners = patches.flatMap((patch, i) => (i % stride === 0 ? patch.corners : []))
  const extents = measureExtents(corners, patches[0].normal)
  // A ring, a grid of lines or a letter is narrower than its extent, which its area and its outline reveal.
  const widthByArea = (1.5 * area) / Math.max(...extents)
  const isWhole = stride === 1 && sumOf(patches, ({ polygonArea }) => polygonArea) >= MIN_FOUND_SHARE * area
  const widthByOutline = isWhole ? strokeWidth(patches.map(({ front }) => front)) : Infinity
  return Math.min(...extents, widthByArea, widthByOutline)
}

/** A patch's centre, and points towards each of its corners and edges. */
const probePoints = ({ centre, corners }: Patch): Vec3[] => [
  centre,
  ...corners.flatMap((corner, i) => {
    const edgeMiddle = lerp(corner, corners[(i + 1) % corners.length], 0.5)
    return [lerp(centre, corner, 0.7), lerp(centre, edgeMiddle, 0.8)]
  }),
]

/** Looks for other surfaces, roughly parallel to a spot, within `maxGap` of its front layer. */
function measureOtherLayers(
  visibility: Visibility,
  spot: Spot,
  maxGap: number,
): Pick<CureLimits, 'clearanceAbove' | 'topLayerBetween'> {
  const { surfaceTolerance } = visibility
  let clearanceAbove = Infinity
  let topLayerBetween = 0
  for (const { patch } of samplePatches(spot, MAX_PROBED_PATCHES)) {
    const hits = probePoints(patch).flatMap((point) => visibility.hitsAlongNormal(point, patch.normal, maxGap))
    for (const hit of hits) {
      if (!isDrawn(hit) || Math.abs(dot(triangleNormal(hit), patch.normal)) < MIN_LAYER_COSINE) continue
      const belowFront = hit.distance
      if (belowFront < -surfaceTolerance) {
        clearanceAbove = Math.min(clearanceAbove, -belowFront)
      } else if (belowFront > surfaceTolerance && belowFront < patch.minGap - surfaceTolerance) {
        topLayerBetween = Math.max(topLayerBetween, midGapOf(patch) - belowFront)
      }
    }
  }
  return { clearanceAbove, topLayerBetween }
}

/** Estimates the longest line of sight to some spots. It is infinite if one line leaves the model. */
function measureMaxViewDistance(visibility: Visibility, spots: readonly Spot[], witness: Viewpoint, up: Vec3): number {
  if (spots.length > MAX_SPOTS_FOR_VIEW_DISTANCE) return Infinity
  const beyondModel = 2 * visibility.set.size
  const towardsWitness = normalize(subtract(witness.eye, witness.point))
  const patches = spots.flatMap((spot) => samplePatches(spot, MAX_PROBED_PATCHES)).map(({ patch }) => patch)
  const starts = [{ centre: witness.point, normal: witness.patch.normal }, ...patches]
  let longest = 0
  for (const [i, { centre, normal }] of starts.entries()) {
    const rayStart = visibility.offsetFromSurface(centre, normal)
    for (const direction of [towardsWitness, ...listViewDirections(normal, up, i)]) {
      if (!(dot(direction, normal) > 0)) continue
      longest = Math.max(longest, visibility.clearance(rayStart, direction, beyondModel))
      if (longest === beyondModel) return Infinity
    }
  }
  return VIEW_DISTANCE_MARGIN * longest
}

/** Measures the limits of the place that some spots make. `witness` looks at one of them. */
export function measureCureLimits(
  visibility: Visibility,
  spots: readonly Spot[],
  witness: Viewpoint,
  up: Vec3,
): CureLimits {
  const stride = Math.ceil(spots.length / MAX_MEASURED_SPOTS)
  const measuredSpots = spots.filter((spot, i) => spot === witness.spot || i % stride === 0)
  const width = Math.min(...measuredSpots.map(spotWidth))
  return {
    width,
    ...measureOtherLayers(visibility, witness.spot, LAYER_SEARCH_WIDTH_SHARE * width),
    maxViewDistance: measureMaxViewDistance(visibility, spots, witness, up),
  }
}
