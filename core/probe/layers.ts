// Lists every surface on a pixel's line of sight, and predicts what the depth buffer makes of each.
//
// The pixel's ray is intersected, in float64, with every part that it may meet. Each crossing's distance is put through
// the depth mapping. Among the surfaces that reach the depth test, those with the nearest stored value win or tie.
import { pointOnRay, rayThrough, type Camera, type Pixel } from '../camera/camera'
import { heightAt } from '../camera/view'
import { sampleDepth } from '../depth/precision'
import { basisDeterminant } from '../math/mat4'
import { clamp } from '../math/scalar'
import { add, cross, dot, length, normalize, subtract, tripleAt, type Vec3 } from '../math/vec3'
import type { Material } from '../scene/material'
import type { Part } from '../scene/parts'
import { materialOf } from '../scene/scene'
import { findPickCandidates } from '../spatial/pick-candidates'
import { RayCaster, type TriangleCrossing } from '../spatial/ray-caster'
import { readTriangle, triangleBvh } from '../spatial/surfaces'
import { isCutAway, type SectionPlane } from '../tools/section'

/**
 * What becomes of a surface at a pixel. It `wins` the depth test, `ties` in it, or is `hidden` by it. Or it never gets
 * there: it is a `culled` back face, is `clipped` by the near or far plane, or is `clear`, which means that it is not
 * opaque and lies in front of what was drawn.
 */
export type LayerOutcome = 'wins' | 'ties' | 'hidden' | 'culled' | 'clipped' | 'clear'

/** One surface on a line of sight. */
export interface ProbeLayer {
  /** An index into the parts. */
  part: number
  triangle: number
  /** The distance in front of the eye, along the view's axis. */
  distance: number
  /** The depth that the buffer would store: the integer code, or the float. */
  predicted: number
  /** The gap to the next layer, in the depth buffer's steps there. Null for the last layer. */
  gapSteps: number | null
  outcome: LayerOutcome
}

export interface LayerQuery {
  camera: Camera
  pixel: Pixel
  /** Has a 1 for each node that is not drawn. */
  hidden?: Uint8Array
  /** The plane of the section, if the model is cut open. */
  cut?: SectionPlane | null
  /** The material variant in use. */
  variant?: number | null
  /** The distance at which the GPU found a surface, if it is known. */
  drawnDistance?: number
}

const MAX_LAYERS = 1000
/** A layer's patch reaches this share of the picture's height from its point. */
const PATCH_RADIUS_SHARE = 0.12
const MAX_PATCH_TRIANGLES = 20_000
/** The triangles of a patch face within about 45° of the layer's own. This is that angle's cosine. */
const MIN_PATCH_COSINE = 0.7

/** Where the line of sight meets a triangle, before the depth buffer is considered. */
interface SurfaceHit extends Pick<ProbeLayer, 'part' | 'triangle' | 'distance'> {
  isCulled: boolean
  isOpaque: boolean
}

/**
 * A ray through an edge or a corner meets one surface in several triangles, of which this keeps the first. Triangles
 * that overlap each other are separate surfaces, and are all kept. A crossing within `slack` of an edge is on it.
 */
function withoutEdgeDuplicates(crossings: readonly TriangleCrossing[], slack: number): TriangleCrossing[] {
  const isOnEdge = ({ missDistance }: TriangleCrossing): boolean => missDistance > -slack
  const isSameSurface = (a: TriangleCrossing, b: TriangleCrossing): boolean =>
    isOnEdge(b) && a.isFront === b.isFront && Math.abs(b.distance - a.distance) <= 1e3 * slack
  const sorted = crossings.toSorted((a, b) => a.triangle - b.triangle)
  return sorted.filter(
    (crossing, i) => !isOnEdge(crossing) || !sorted.slice(0, i).some((earlier) => isSameSurface(crossing, earlier)),
  )
}

/** Lists the triangles on the line of sight that are neither hidden nor cut away by a section, nearest first. */
function findSurfaceHits(parts: readonly Part[], materials: readonly Material[], query: LayerQuery): SurfaceHit[] {
  const { camera, pixel, hidden, cut = null, variant = null } = query
  const { mapping } = camera
  const ray = rayThrough(camera, pixel)
  const directionLength = length(ray.direction)
  // The slack covers float64's rounding, so that no ray slips between two triangles.
  const slack = 1e-12 * (length(ray.origin) + heightAt(camera.view.lens, mapping.near))
  const caster = new RayCaster()
  // An orthographic camera can see behind its eye.
  caster.aim(ray, mapping.projection === 'ortho' ? -Number.MAX_VALUE : 0, Number.MAX_VALUE, slack)
  const hits = findPickCandidates(parts, camera, pixel, 1).flatMap(({ part }): SurfaceHit[] => {
    const { node, primitive, source, worldFromPositions } = parts[part]
    if (hidden?.[node] || primitive.mode !== 'triangles') return []
    const { sides, alphaMode } = materials[materialOf(source, variant)]
    const isMirrored = basisDeterminant(worldFromPositions) < 0
    const crossings = withoutEdgeDuplicates(caster.findCrossings(primitive, worldFromPositions), slack)
    return crossings.map(({ triangle, distance, isFront }) => ({
      part,
      triangle,
      distance: distance / directionLength,
      isCulled: sides === 'single' && isFront === isMirrored,
      isOpaque: alphaMode === 'opaque',
    }))
  })
  return hits
    .filter(({ distance }) => !isCutAway(cut, pointOnRay(ray, distance)))
    .sort((a, b) => a.distance - b.distance)
}

/** Lists the layers at a pixel, nearest first. Lines and points are not among them. */
export function findLayers(parts: readonly Part[], materials: readonly Material[], query: LayerQuery): ProbeLayer[] {
  const { camera, drawnDistance = -Infinity } = query
  const { mapping } = camera
  const outcomeBeforeDepthTest = ({ distance, isCulled, isOpaque }: SurfaceHit, step: number): LayerOutcome => {
    if (distance < mapping.near || distance > mapping.far) return 'clipped'
    if (isCulled) return 'culled'
    const isInFrontOfDrawn = distance < drawnDistance - step - 1e-5 * Math.abs(drawnDistance)
    return !isOpaque && isInFrontOfDrawn ? 'clear' : 'hidden'
  }
  const hits = findSurfaceHits(parts, materials, query).slice(0, MAX_LAYERS)
  const layers = hits.map((hit, i): ProbeLayer => {
    const { part, triangle, distance } = hit
    const { stored, step } = sampleDepth(mapping, clamp(distance, mapping.near, mapping.far))
    const gapSteps = hits[i + 1] ? (hits[i + 1].distance - distance) / step : null
    return { part, triangle, distance, predicted: stored, gapSteps, outcome: outcomeBeforeDepthTest(hit, step) }
  })

  // Every layer that reaches the depth test is `hidden` so far. Those with the nearest stored value are not.
  const tested = layers.filter(({ outcome }) => outcome === 'hidden')
  const nearest = tested.filter(({ predicted }) => predicted === tested[0].predicted)
  for (const layer of nearest) layer.outcome = nearest.length > 1 ? 'ties' : 'wins'
  return layers
}

/** Returns a layer's triangle, and those round it that continue its surface, to show which surface it is. */
export function findLayerPatch(
  { primitive, worldFromPositions }: Part,
  camera: Camera,
  pixel: Pixel,
  { triangle, distance }: ProbeLayer,
): number[] {
  const ray = rayThrough(camera, pixel)
  const distanceAlongRay = distance * length(ray.direction)
  const radius = PATCH_RADIUS_SHARE * heightAt(camera.view.lens, Math.abs(distance))
  const bvh = triangleBvh(primitive)
  const caster = new RayCaster()
  caster.aim(ray, distanceAlongRay - radius, distanceAlongRay + radius, radius)
  const { query } = caster
  query.setItemTransform(worldFromPositions)
  query.search(bvh)
  const nearby = Array.from(query.foundSlots.view().subarray(0, MAX_PATCH_TRIANGLES), (slot) => bvh.order[slot])

  const corners = new Float64Array(9)
  function planeOf(index: number): { normal: Vec3; point: Vec3 } {
    readTriangle(primitive, index, query.frameFromItems, corners)
    const [a, b, c] = [0, 1, 2].map((k) => tripleAt(corners, k))
    return { normal: normalize(cross(subtract(b, a), subtract(c, a))), point: a }
  }
  const layerPlane = planeOf(triangle)
  function continuesSurface(index: number): boolean {
    const { normal, point } = planeOf(index)
    // On one smooth surface, the chord between two points is nearly perpendicular to the sum of their normals.
    const chord = subtract(point, layerPlane.point)
    const isAlongSurface = Math.abs(dot(chord, add(normal, layerPlane.normal))) <= 0.1 * length(chord)
    return dot(normal, layerPlane.normal) > MIN_PATCH_COSINE && isAlongSurface
  }
  return [triangle, ...nearby.filter((index) => index !== triangle && continuesSurface(index))]
}
