import { pointOnRay, rayThrough, toPixel, type Camera, type Pixel } from '../camera/camera'
import { heightAt } from '../camera/view'
import { sampleDepth } from '../depth/precision'
import { invertAffine, toRows, transform, transformDirection, transformPoint, type Vec4 } from '../math/mat4'
import { clamp } from '../math/scalar'
import { add, addScaled, cross, dot, normalize, subtract, tripleAt, ZERO, type Vec3 } from '../math/vec3'
import type { Part } from '../scene/parts'
import { vertexAtCorner } from '../scene/scene'
import { findDrawnTriangle } from '../spatial/ray-caster'

/** What the GPU drew at one pixel. */
export interface PixelReading {
  /** The part's index in the scene. */
  part: number
  /** In front of the eye, at the pixel's centre. */
  distance: number
  /** Read back from the depth buffer: the integer code, or the float. */
  measured: number
  /** It is the face of a section through the part. */
  isOnCap?: boolean
}

/** A point of a part, found exactly. */
export interface SurfacePoint {
  /** Within the part; null on lines, points and a section's cap. */
  triangle: number | null
  /** The share of each of the triangle's corners in the point. */
  weights: Vec3
  /** Null only where a part without triangles is flattened by its matrix. */
  object: Vec3 | null
  world: Vec3
  distance: number
}

const verticesOf = ({ primitive }: Part, triangle: number): number[] =>
  [0, 1, 2].map((k) => vertexAtCorner(primitive, triangle * 3 + k))

const blend = (values: Float32Array, vertices: readonly number[], weights: Vec3): Vec3 =>
  weights.reduce<Vec3>((sum, weight, k) => addScaled(sum, tripleAt(values, vertices[k]), weight), ZERO)

/** Finds in float64 what the GPU drew at a pixel's centre, given what it reported. */
export function locateSurfacePoint(
  camera: Camera,
  pixel: Pixel,
  part: Part,
  { distance: drawnDistance, isOnCap }: Omit<PixelReading, 'measured'>,
): SurfacePoint {
  const ray = rayThrough(camera, pixel)
  const crossing = isOnCap
    ? null
    : findDrawnTriangle(part, ray, drawnDistance, heightAt(camera.view.lens, drawnDistance) / camera.size.height)
  const distance = crossing?.distance ?? drawnDistance
  const world = pointOnRay(ray, distance)
  if (!crossing) {
    const objectFromWorld = invertAffine(part.worldFromObject)
    return {
      triangle: null,
      weights: ZERO,
      object: objectFromWorld && transformPoint(objectFromWorld, world),
      world,
      distance,
    }
  }
  const { triangle, weights } = crossing
  return { triangle, weights, object: objectPoint(part, { triangle, weights, object: null }), world, distance }
}

/** Where a point lies in the part's object space now. On a triangle it follows the part's deformation. */
export function objectPoint(
  part: Part,
  { triangle, weights, object }: Pick<SurfacePoint, 'triangle' | 'weights' | 'object'>,
): Vec3 | null {
  const { positions, origin } = part.primitive
  return triangle === null ? object : add(origin, blend(positions, verticesOf(part, triangle), weights))
}

/** The corner of the point's triangle that is nearest to it. On lines and points, the nearest of all vertices. */
export function nearestVertex(part: Part, point: SurfacePoint): { vertex: number; object: Vec3; weights: Vec3 } {
  const { positions, origin } = part.primitive
  const candidates = point.triangle === null ? null : verticesOf(part, point.triangle)
  const [x, y, z] = subtract(objectPoint(part, point) ?? origin, origin)
  let best = 0
  let least = Infinity
  for (let i = 0; i < (candidates?.length ?? positions.length / 3); i++) {
    const at = 3 * (candidates?.[i] ?? i)
    const offset = transformDirection(part.worldFromObject, [
      positions[at] - x,
      positions[at + 1] - y,
      positions[at + 2] - z,
    ])
    if (dot(offset, offset) < least) [best, least] = [i, dot(offset, offset)]
  }
  const vertex = candidates?.[best] ?? best
  return {
    vertex,
    object: add(origin, tripleAt(positions, vertex)),
    weights: [+(best === 0), +(best === 1), +(best === 2)],
  }
}

/** In object space: the one that is shaded with, or the face's own where the file has none. */
export function normalAt(part: Part, { triangle, weights }: SurfacePoint): Vec3 | null {
  if (triangle === null) return null
  const { positions, normals } = part.primitive
  const vertices = verticesOf(part, triangle)
  const smooth = normals ? blend(normals, vertices, weights) : ZERO
  const [a, b, c] = vertices.map((vertex) => tripleAt(positions, vertex))
  return normalize(dot(smooth, smooth) > 0 ? smooth : cross(subtract(b, a), subtract(c, a)))
}

/** The result of `clipspace probe` for a pixel on the model. */
export interface ProbeReport extends Pick<SurfacePoint, 'triangle' | 'object' | 'world'> {
  part: string
  view: Vec3
  clip: Vec4
  ndc: Vec3
  window: Vec3
  predicted: number
  step: number
  matrices: Record<'model' | 'view' | 'projection', number[][]>
}

export function createProbeReport(
  camera: Camera,
  part: Part,
  { triangle, object, world, distance }: SurfacePoint,
): ProbeReport {
  const { mapping, viewFromWorld, clipFromView, size } = camera
  const view = transformPoint(viewFromWorld, world)
  const clip = transform(clipFromView, [...view, 1])
  const { window, stored, step } = sampleDepth(mapping, clamp(distance, mapping.near, mapping.far))
  return {
    part: part.name,
    triangle,
    object,
    world,
    view,
    clip,
    ndc: [clip[0] / clip[3], clip[1] / clip[3], clip[2] / clip[3]],
    window: [...toPixel(size, clip), window],
    predicted: stored,
    step,
    matrices: { model: toRows(part.worldFromObject), view: toRows(viewFromWorld), projection: toRows(clipFromView) },
  }
}
