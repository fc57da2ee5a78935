// Every surface on a line of sight, and what the depth buffer makes of each.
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

/** `clear` is a cut-out that lies in front of what was drawn. */
export type LayerOutcome = 'wins' | 'ties' | 'hidden' | 'culled' | 'clipped' | 'clear'

export interface ProbeLayer {
  /** An index into the parts. */
  part: number
  triangle: number
  /** In front of the eye. */
  distance: number
  /** The stored depth: the integer code, or the float. */
  predicted: number
  /** To the next layer, in the depth buffer's steps there. Null for the last. */
  gapSteps: number | null
  outcome: LayerOutcome
}

export interface LayerQuery {
  camera: Camera
  pixel: Pixel
  /** 1 for each node that is not drawn. */
  hidden?: Uint8Array
  cut?: SectionPlane | null
  variant?: number | null
  /** The distance at which the GPU found a surface, if it is known. */
  drawnAt?: number
}

const MAX_LAYERS = 1000
/** Of the picture's height: how much of a surface round its point stands for it. */
const PATCH_SHARE = 0.12
const MAX_PATCH_TRIANGLES = 20_000

/** A ray through an edge or a corner meets one surface in several triangles. Two that overlap are two surfaces. */
function distinct(crossings: TriangleCrossing[], slack: number): TriangleCrossing[] {
  const isOnEdge = ({ missDistance: miss }: TriangleCrossing): boolean => miss > -slack
  return crossings
    .sort((a, b) => a.triangle - b.triangle)
    .filter(
      (each, i) =>
        !isOnEdge(each) ||
        !crossings
          .slice(0, i)
          .some(
            (other) =>
              isOnEdge(other) &&
              other.isFront === each.isFront &&
              Math.abs(other.distance - each.distance) <= 1e3 * slack,
          ),
    )
}

/** Nearest first. Lines and points are no surfaces. */
export function findLayers(parts: readonly Part[], materials: readonly Material[], question: LayerQuery): ProbeLayer[] {
  const { camera, pixel, hidden, cut = null, variant = null, drawnAt = -Infinity } = question
  const { mapping } = camera
  const ray = rayThrough(camera, pixel)
  const stretch = length(ray.direction)
  const slack = 1e-12 * (length(ray.origin) + heightAt(camera.view.lens, mapping.near))
  const caster = new RayCaster()
  const met = findPickCandidates(parts, camera, pixel, 1)
    .flatMap(({ part }) => {
      const { node, primitive, source, worldFromPositions } = parts[part]
      if (hidden?.[node] || primitive.mode !== 'triangles') return []
      const material = materials[materialOf(source, variant)]
      caster.aim(ray, mapping.projection === 'ortho' ? -Number.MAX_VALUE : 0, Number.MAX_VALUE, slack)
      return distinct(caster.findCrossings(primitive, worldFromPositions), slack).map(
        ({ triangle, distance, isFront }) => {
          const isCulled = material.sides === 'single' && isFront === basisDeterminant(worldFromPositions) < 0
          return { part, triangle, distance: distance / stretch, isCulled, mayBeClear: material.alphaMode !== 'opaque' }
        },
      )
    })
    .filter(({ distance }) => !isCutAway(cut, pointOnRay(ray, distance)))
    .sort((a, b) => a.distance - b.distance)
    .slice(0, MAX_LAYERS)

  const layers = met.map(({ part, triangle, distance, isCulled, mayBeClear }, i): ProbeLayer => {
    const { stored, step } = sampleDepth(mapping, clamp(distance, mapping.near, mapping.far))
    const isClipped = distance < mapping.near || distance > mapping.far
    const isClear = mayBeClear && distance < drawnAt - step - 1e-5 * Math.abs(drawnAt)
    const gapSteps = met[i + 1] ? (met[i + 1].distance - distance) / step : null
    return {
      part,
      triangle,
      distance,
      predicted: stored,
      gapSteps,
      outcome: isClipped ? 'clipped' : isCulled ? 'culled' : isClear ? 'clear' : 'hidden',
    }
  })
  const tested = layers.filter(({ outcome }) => outcome === 'hidden')
  const front = tested.filter(({ predicted }) => predicted === tested[0].predicted)
  for (const layer of front) layer.outcome = front.length > 1 ? 'ties' : 'wins'
  return layers
}

/** The triangles round a layer's point that lie as it does, to show which surface it is. */
export function findLayerPatch(
  { primitive, worldFromPositions }: Part,
  camera: Camera,
  pixel: Pixel,
  { triangle, distance }: ProbeLayer,
): number[] {
  const ray = rayThrough(camera, pixel)
  const along = distance * length(ray.direction)
  const reach = PATCH_SHARE * heightAt(camera.view.lens, Math.abs(distance))
  const caster = new RayCaster()
  const { query: region } = caster
  const bvh = triangleBvh(primitive)
  caster.aim(ray, along - reach, along + reach, reach)
  region.setItemTransform(worldFromPositions)
  region.search(bvh)
  const corners = new Float64Array(9)
  function planeOf(index: number): { normal: Vec3; corner: Vec3 } {
    readTriangle(primitive, index, region.frameFromItems, corners)
    const [a, b, c] = [0, 1, 2].map((k) => tripleAt(corners, k))
    return { normal: normalize(cross(subtract(b, a), subtract(c, a))), corner: a }
  }
  const own = planeOf(triangle)
  const liesAlike = (index: number): boolean => {
    const { normal, corner } = planeOf(index)
    const away = subtract(corner, own.corner)
    return dot(normal, own.normal) > 0.7 && Math.abs(dot(away, add(normal, own.normal))) <= 0.1 * length(away)
  }
  const near = Array.from(region.foundSlots.view().subarray(0, MAX_PATCH_TRIANGLES), (item) => bvh.order[item])
  return [triangle, ...near.filter((index) => index !== triangle && liesAlike(index))]
}
