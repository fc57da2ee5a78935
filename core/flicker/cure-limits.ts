// The room that a place leaves for a cure: how wide it is, what else lies over it, and how far off it can be seen.
import { groupBy, sumOf } from '../basics/collections'
import { addScaled, distance, dot, lerp, normalize, subtract, tripleAt, type Vec3 } from '../math/vec3'
import { perpendicularAxes } from '../spatial/ray-caster'
import { readLocalCorners, triangleArea, triangleNormal, type SurfaceTriangle } from '../spatial/surfaces'
import type { Patch } from './patches'
import type { CureLimits } from './place'
import type { Spot } from './spots'
import { listViewDirections, samplePatches, type Viewpoint } from './viewpoint-search'
import { isDrawn, MIN_LAYER_COSINE, type Visibility } from './visibility'

const MAX_SPOTS = 100
const MAX_MEASURED = 2000
/** An outline is traced only where the patches that were found are nearly all that there are. */
const WHOLE_SHARE = 0.9
const MAX_PATCHES_PROBED = 8
const MAX_SPOTS_LOOKED_FROM = 8
/** No gap is offered that is wider than half this share of the width, so layers farther off are not in the way. */
const LAYERS_WITHIN = 0.2
/** A few lines of sight do not find the very longest. */
const SIGHT_MARGIN = 1.5

/** The short side of the rectangle with the same area and outline. */
function strokeOf(faces: readonly SurfaceTriangle[]): number {
  const triangles = groupBy(faces, ({ surface, triangle }) => `${surface.index} ${triangle}`).map(([face]) => face)
  const edges = triangles.flatMap((face) => {
    const corners = [0, 1, 2].map((k) => tripleAt(readLocalCorners(face), k))
    return corners.map((from, k): [Vec3, Vec3] => [from, corners[(k + 1) % 3]])
  })
  const outline = groupBy(edges, (ends) => ends.map(String).sort().join()).filter((alike) => alike.length === 1)
  const quarter = sumOf(outline, ([ends]) => distance(...ends)) / 4
  return quarter > 0 ? quarter - Math.sqrt(Math.max(0, quarter ** 2 - sumOf(triangles, triangleArea))) : Infinity
}

/** Across the narrowest way of a spot, near enough. */
function widthOf({ patches, area }: Spot): number {
  const [first, second] = perpendicularAxes(patches[0].normal)
  const stride = Math.ceil(patches.length / MAX_MEASURED)
  const corners = patches.flatMap((patch, i) => (i % stride === 0 ? patch.corners : []))
  const extents = Array.from({ length: 12 }, (_, i) => {
    const cos = Math.cos((i * Math.PI) / 12)
    const sin = Math.sin((i * Math.PI) / 12)
    let low = Infinity
    let high = -Infinity
    for (const corner of corners) {
      const along = cos * dot(corner, first) + sin * dot(corner, second)
      low = Math.min(low, along)
      high = Math.max(high, along)
    }
    return high - low
  })
  const isWhole = stride === 1 && sumOf(patches, ({ ownArea }) => ownArea) >= WHOLE_SHARE * area
  // A ring, a grid of lines or a letter is narrower than its extent.
  const stroke = isWhole ? strokeOf(patches.map(({ front }) => front)) : Infinity
  return Math.min(...extents, (1.5 * area) / Math.max(...extents), stroke)
}

const pointsIn = ({ middle, corners }: Patch): Vec3[] => [
  middle,
  ...corners.flatMap((corner, i) => [
    lerp(middle, corner, 0.7),
    lerp(middle, lerp(corner, corners[(i + 1) % corners.length], 0.5), 0.8),
  ]),
]

function otherLayers(
  sight: Visibility,
  spot: Spot,
  reach: number,
): Pick<CureLimits, 'clearanceAbove' | 'topLayerBetween'> {
  const room = { clearanceAbove: Infinity, topLayerBetween: 0 }
  const slack = 50 * sight.touching
  for (const { patch } of samplePatches(spot, MAX_PATCHES_PROBED)) {
    const gap = (patch.minGap + patch.maxGap) / 2
    for (const hit of pointsIn(patch).flatMap((point) => sight.around(point, patch.normal, reach))) {
      if (!isDrawn(hit) || Math.abs(dot(triangleNormal(hit), patch.normal)) < MIN_LAYER_COSINE) continue
      if (hit.distance < -slack) room.clearanceAbove = Math.min(room.clearanceAbove, -hit.distance)
      else if (hit.distance > slack && hit.distance < patch.minGap - slack)
        room.topLayerBetween = Math.max(room.topLayerBetween, gap - hit.distance)
    }
  }
  return room
}

function longestSight(sight: Visibility, spots: readonly Spot[], { patch, point, eye }: Viewpoint, up: Vec3): number {
  const outside = 2 * sight.set.size
  if (spots.length > MAX_SPOTS_LOOKED_FROM) return Infinity
  const starts = spots.flatMap((spot) => samplePatches(spot, MAX_PATCHES_PROBED)).map(({ patch }) => patch)
  let longest = 0
  for (const [turn, { middle, normal }] of [{ middle: point, normal: patch.normal }, ...starts].entries()) {
    const from = addScaled(middle, normal, 2 * sight.touching)
    for (const direction of [normalize(subtract(eye, point)), ...listViewDirections(normal, up, 2.4 * turn)]) {
      if (dot(direction, normal) > 0) longest = Math.max(longest, sight.clearance(from, direction, outside))
      if (longest === outside) return Infinity
    }
  }
  return SIGHT_MARGIN * longest
}

export function measureCureLimits(sight: Visibility, spots: readonly Spot[], witness: Viewpoint, up: Vec3): CureLimits {
  const stride = Math.ceil(spots.length / MAX_SPOTS)
  const width = Math.min(...spots.filter((spot, i) => spot === witness.spot || i % stride === 0).map(widthOf))
  return {
    width,
    ...otherLayers(sight, witness.spot, LAYERS_WITHIN * width),
    maxViewDistance: longestSight(sight, spots, witness, up),
  }
}
