// Stage 7 of the finder: turns the spots that a witness has confirmed into a place, in world space.
import { groupBy, sumOf } from '../basics/collections'
import { stepAt } from '../depth/steps'
import { diagonal, padBox, type Box } from '../math/box'
import { add, distance, type Vec3 } from '../math/vec3'
import { FLOATS_PER_MARK, type OverlapMarks } from '../overlaps/overlap'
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

/** A greater difference of colour than this ranks no worse. */
const MAX_RANKED_DELTA_E = 50
/** Players seldom come nearer than this share of their farthest distance, so what needs such a view ranks lower. */
const CLOSE_UP_SHARE = 1 / 16
/** A layer is covered if the patches make up this share of its triangles' area. */
const MIN_COVERED_SHARE = 0.9
/** A layer shows its backs if the mean side of its faces, 1 for a front and −1 for a back, is below this. */
const BACKS_MEAN_SIDE = -0.8

/** Makes a fan of triangles of each patch, with their corners measured from `pivot`, a point in local space. */
function buildMarks(patches: readonly Patch[], pivot: Vec3, localOrigin: Vec3): OverlapMarks {
  const corners = new Float32Array(FLOATS_PER_MARK * sumOf(patches, (patch) => patch.corners.length - 2))
  let at = 0
  for (const patch of patches) {
    for (let last = 2; last < patch.corners.length; last++) {
      for (const i of [0, last - 1, last]) {
        for (let k = 0; k < 3; k++) corners[at++] = patch.corners[i][k] - pivot[k]
        corners[at++] = patch.gaps[i]
      }
    }
  }
  return { origin: add(pivot, localOrigin), corners }
}

/** Builds a layer that is named after one surface. `faces` has its triangle of each patch, and may repeat them. */
function buildLayer(
  { index, part, material }: Surface,
  faces: readonly SidedTriangle[],
  patchArea: number,
): PlaceLayer {
  const facesByPartAndSide = groupBy(faces, ({ surface, side }) => side * (surface.index + 1))
  const groups = facesByPartAndSide.map((group) => ({
    surface: group[0].surface,
    side: group[0].side,
    triangles: Uint32Array.from(new Set(group.map(({ triangle }) => triangle))),
  }))
  const faceArea = sumOf(groups, ({ surface, triangles }) =>
    sumOf([...triangles], (triangle) => triangleArea({ surface, triangle })),
  )
  return {
    part: index,
    node: part.node,
    name: part.name,
    material: material.name,
    faces: groups.map(({ surface, side, triangles }) => ({ part: surface.index, side, triangles })),
    isOpaque: material.alphaMode === 'opaque' && !isSeeThrough(material),
    showsBacks: material.sides !== 'single' && sumOf(faces, ({ side }) => side) < BACKS_MEAN_SIDE * faces.length,
    isCovered: patchArea >= MIN_COVERED_SHARE * faceArea,
  }
}

/** Builds the front and back layers of some spots, which are named after the surfaces of `mainSpot`. */
function buildLayers(spots: readonly Spot[], mainSpot: Spot): [PlaceLayer, PlaceLayer] {
  const frontFaces: SidedTriangle[] = []
  const backFaces: SidedTriangle[] = []
  let patchArea = 0
  for (const spot of spots) {
    for (const { front, back, polygonArea } of spot.patches) {
      // Across a crossing, each surface is in front in turn, so a patch's front may be the spot's back.
      const isSameOrder = front.surface === spot.front
      frontFaces.push(isSameOrder ? front : back)
      backFaces.push(isSameOrder ? back : front)
      patchArea += polygonArea
    }
  }
  return [buildLayer(mainSpot.front, frontFaces, patchArea), buildLayer(mainSpot.back, backFaces, patchArea)]
}

/** The distance at which the band of wrong pixels along a crossing is one pixel wide, or 0 if it is always wider. */
function safeDistanceOfCrossing({ mapping, farthest }: Viewing, slope: number): number {
  // The band is step / slope wide, and a pixel is distance / FOCAL_PIXELS wide.
  const isBandWide = (at: number): boolean => stepAt(mapping, at) * FOCAL_PIXELS > slope * at
  let safe = farthest
  while (safe > mapping.near && isBandWide(safe)) safe *= 0.98
  return safe > mapping.near ? safe : 0
}

/** The score is pixels × √contrast, lowered for thin lines and for a place that shows only from close by. */
function scorePlace({ pixels, meanWeight, contrast }: WrongPixelCount, witness: Viewpoint, viewing: Viewing): number {
  const contrastFactor = Math.min(1, contrast / MAX_RANKED_DELTA_E)
  const distanceFactor = Math.min(1, distance(witness.eye, witness.point) / (CLOSE_UP_SHARE * viewing.farthest))
  return pixels * meanWeight * Math.sqrt(contrastFactor * distanceFactor)
}

/** Builds the place of a fault's spots. `witness` looks at one of them, and `count` was taken from there. */
export function buildPlace(
  spots: readonly Spot[],
  witness: Viewpoint,
  count: WrongPixelCount,
  viewing: Viewing,
  visibility: Visibility,
): Place {
  const { origin } = visibility.set
  const { spot: mainSpot } = witness
  const { kind, gap } = mainSpot
  const toWorld = ({ min, max }: Box): Box => ({ min: add(min, origin), max: add(max, origin) })
  const isCrossing = kind === 'crossing'
  const slope = isCrossing ? (mainSpot.patches.find((patch) => patch.kind === kind)?.slope ?? 0) : 0
  const point = add(witness.point, origin)
  const patches = spots.flatMap((spot) => spot.patches)
  return {
    layers: buildLayers(spots, mainSpot),
    kind,
    point,
    normal: witness.patch.normal,
    spotBounds: toWorld(mainSpot.box),
    spotBoxes: spots.map(({ box }) => toWorld(padBox(box, diagonal(box) / 1000))),
    area: sumOf(spots, ({ area }) => area),
    cureLimits: measureCureLimits(visibility, spots, witness, viewing.up),
    gap,
    minGap: spots.reduce((min, spot) => (spot.kind === kind ? Math.min(min, spot.gap) : min), gap),
    slope,
    safeDistance: isCrossing ? safeDistanceOfCrossing(viewing, slope) : maxSafeDistance(viewing.mapping, gap),
    witness: { eye: add(witness.eye, origin), target: point },
    clearance: witness.clearance,
    pixels: Math.round(count.pixels),
    contrast: count.contrast,
    score: scorePlace(count, witness, viewing),
    marks: buildMarks(patches, witness.point, origin),
  }
}
