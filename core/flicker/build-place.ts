// Turns the spots that a witness has confirmed into a place.
import { groupBy, sumOf } from '../basics/collections'
import { stepAt } from '../depth/steps'
import { diagonal, padBox, type Box } from '../math/box'
import { add, distance, type Vec3 } from '../math/vec3'
import type { OverlapMarks } from '../overlaps/overlap'
import { isSeeThrough } from '../scene/material'
import { triangleArea, type Surface } from '../spatial/surfaces'
import { measureCureLimits } from './cure-limits'
import type { Patch, SidedTriangle } from './patches'
import type { Place, PlaceLayer } from './place'
import type { Spot } from './spots'
import { FOCAL_PIXELS, maxSafeDistance, type Viewing } from './viewing'
import type { Viewpoint } from './viewpoint-search'
import type { Visibility } from './visibility'
import type { WrongPixelCount } from './wrong-pixels'

/** A greater difference of colour than this is no worse. */
const STARK = 50
/** Players seldom come nearer than this share of their farthest, so what needs such a view counts for less. */
const CLOSE_UP = 1 / 16
const COVERED_SHARE = 0.9

function marksOf(patches: readonly Patch[], from: Vec3, origin: Vec3): OverlapMarks {
  const corners = new Float32Array(12 * sumOf(patches, (patch) => patch.corners.length - 2))
  let at = 0
  for (const patch of patches) {
    for (let last = 2; last < patch.corners.length; last++) {
      for (const i of [0, last - 1, last]) {
        for (let k = 0; k < 3; k++) corners[at++] = patch.corners[i][k] - from[k]
        corners[at++] = patch.gaps[i]
      }
    }
  }
  return { origin: add(from, origin), corners }
}

function layerOf({ index, part, material }: Surface, faces: readonly SidedTriangle[], sharedArea: number): PlaceLayer {
  const distinct = groupBy(faces, ({ surface, side }) => side * (surface.index + 1)).map((alike) => ({
    ...alike[0],
    triangles: Uint32Array.from(new Set(alike.map(({ triangle }) => triangle))),
  }))
  const area = sumOf(distinct, ({ surface, triangles }) =>
    sumOf([...triangles], (triangle) => triangleArea({ surface, triangle })),
  )
  return {
    part: index,
    node: part.node,
    name: part.name,
    material: material.name,
    faces: distinct.map(({ surface, side, triangles }) => ({ part: surface.index, side, triangles })),
    isOpaque: material.alphaMode === 'opaque' && !isSeeThrough(material),
    showsBacks: material.sides !== 'single' && sumOf(faces, ({ side }) => side) < -0.8 * faces.length,
    isCovered: sharedArea >= COVERED_SHARE * area,
  }
}

/** Where the band of wrong pixels along a crossing is one pixel wide. */
function crossingDistance({ mapping, farthest }: Viewing, slope: number): number {
  let range = farthest
  while (range > mapping.near && stepAt(mapping, range) * FOCAL_PIXELS > slope * range) range *= 0.98
  return range > mapping.near ? range : 0
}

export function buildPlace(
  spots: readonly Spot[],
  lookout: Viewpoint,
  count: WrongPixelCount,
  viewing: Viewing,
  sight: Visibility,
): Place {
  const { origin } = sight.set
  const { spot, patch } = lookout
  const { kind, gap } = spot
  const inWorld = ({ min, max }: Box): Box => ({ min: add(min, origin), max: add(max, origin) })
  const patches = spots.flatMap((each) => each.patches)
  const sharedArea = sumOf(patches, ({ ownArea }) => ownArea)
  // Across a crossing, each surface is in front of the other in turn.
  const pairs = spots.flatMap(({ patches: own, front: surface }) =>
    own.map(({ front, back }) => (front.surface === surface ? [front, back] : [back, front])),
  )
  const [front, back] = [spot.front, spot.back].map((surface, i) =>
    layerOf(
      surface,
      pairs.map((pair) => pair[i]),
      sharedArea,
    ),
  )
  const slope = kind === 'crossing' ? (spot.patches.find((each) => each.kind === kind)?.slope ?? 0) : 0
  const exposure = Math.min(1, distance(lookout.eye, lookout.point) / (CLOSE_UP * viewing.farthest))
  const point = add(lookout.point, origin)
  return {
    layers: [front, back],
    kind,
    point,
    normal: patch.normal,
    spotBounds: inWorld(spot.box),
    spotBoxes: spots.map(({ box }) => inWorld(padBox(box, diagonal(box) / 1000))),
    area: sumOf(spots, ({ area }) => area),
    cureLimits: measureCureLimits(sight, spots, lookout, viewing.up),
    gap,
    minGap: spots.reduce((least, each) => (each.kind === kind ? Math.min(least, each.gap) : least), gap),
    slope,
    safeDistance: kind === 'crossing' ? crossingDistance(viewing, slope) : maxSafeDistance(viewing.mapping, gap),
    witness: { eye: add(lookout.eye, origin), target: point },
    clearance: lookout.clearance,
    pixels: Math.round(count.pixels),
    contrast: count.contrast,
    score: count.pixels * count.boldness * Math.sqrt(Math.min(1, count.contrast / STARK) * exposure),
    marks: marksOf(patches, lookout.point, origin),
  }
}
