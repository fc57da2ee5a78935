// Finds the exact point of the model at a pixel. The GPU reports which part it drew there, and roughly how far away.
// The triangle and the point are then found again in float64, and can be followed through each stage of the pipeline.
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
  /** The surface's distance in front of the eye, at the pixel's centre. */
  distance: number
  /** The value that was read back from the depth buffer: the integer code, or the float. */
  measured: number
  /** Whether the pixel shows the cap of a section through the part, and not one of its faces. */
  isOnCap?: boolean
}

/** A point of a part, found exactly. */
export interface SurfacePoint {
  /** The triangle's index within the part. It is null on lines, points and a section's cap. */
  triangle: number | null
  /** The point's barycentric coordinates in that triangle. */
  weights: Vec3
  /** The point in object space. It is null only without a triangle, on a part whose matrix has no inverse. */
  object: Vec3 | null
  world: Vec3
  /** The distance in front of the eye, along the view's axis. */
  distance: number
}

const verticesOf = ({ primitive }: Part, triangle: number): number[] =>
  [0, 1, 2].map((k) => vertexAtCorner(primitive, triangle * 3 + k))

/** Interpolates a vertex attribute of three components between a triangle's vertices. */
const interpolate = (values: Float32Array, vertices: readonly number[], weights: Vec3): Vec3 =>
  weights.reduce<Vec3>((sum, weight, k) => addScaled(sum, tripleAt(values, vertices[k]), weight), ZERO)

/** Finds in float64 the point that the GPU drew at a pixel's centre, given what it reported. */
export function locateSurfacePoint(
  camera: Camera,
  pixel: Pixel,
  part: Part,
  { distance: drawnDistance, isOnCap }: Omit<PixelReading, 'measured'>,
): SurfacePoint {
  const ray = rayThrough(camera, pixel)
  const pixelSize = heightAt(camera.view.lens, drawnDistance) / camera.size.height
  const crossing = isOnCap ? null : findDrawnTriangle(part, ray, drawnDistance, pixelSize)
  const distance = crossing?.distance ?? drawnDistance
  const world = pointOnRay(ray, distance)
  if (!crossing) {
    const objectFromWorld = invertAffine(part.worldFromObject)
    const object = objectFromWorld && transformPoint(objectFromWorld, world)
    return { triangle: null, weights: ZERO, object, world, distance }
  }
  const { triangle, weights } = crossing
  return { triangle, weights, object: objectPoint(part, { triangle, weights, object: null }), world, distance }
}

/** Returns a point in a part's object space. A point on a triangle follows the part's current deformation. */
export function objectPoint(
  part: Part,
  { triangle, weights, object }: Pick<SurfacePoint, 'triangle' | 'weights' | 'object'>,
): Vec3 | null {
  if (triangle === null) return object
  const { positions, origin } = part.primitive
  return add(origin, interpolate(positions, verticesOf(part, triangle), weights))
}

/**
 * Finds the corner of a point's triangle that is nearest to it in world space, or without a triangle, the nearest of
 * all the part's vertices. Returns the vertex's index, its position in object space, and its weights in the triangle.
 */
export function nearestVertex(part: Part, point: SurfacePoint): { vertex: number; object: Vec3; weights: Vec3 } {
  const { positions, origin } = part.primitive
  const triangleVertices = point.triangle === null ? null : verticesOf(part, point.triangle)
  const candidateCount = triangleVertices?.length ?? positions.length / 3
  const [x, y, z] = subtract(objectPoint(part, point) ?? origin, origin)
  let nearest = 0
  let minSquaredDistance = Infinity
  for (let i = 0; i < candidateCount; i++) {
    const at = 3 * (triangleVertices?.[i] ?? i)
    const objectOffset: Vec3 = [positions[at] - x, positions[at + 1] - y, positions[at + 2] - z]
    const worldOffset = transformDirection(part.worldFromObject, objectOffset)
    const squaredDistance = dot(worldOffset, worldOffset)
    if (squaredDistance < minSquaredDistance) {
      nearest = i
      minSquaredDistance = squaredDistance
    }
  }
  const vertex = triangleVertices?.[nearest] ?? nearest
  return {
    vertex,
    object: add(origin, tripleAt(positions, vertex)),
    weights: [Number(nearest === 0), Number(nearest === 1), Number(nearest === 2)],
  }
}

/** The unit shading normal at a point, in object space, or else its triangle's normal. Null without a triangle. */
export function normalAt(part: Part, { triangle, weights }: SurfacePoint): Vec3 | null {
  if (triangle === null) return null
  const { positions, normals } = part.primitive
  const vertices = verticesOf(part, triangle)
  const shadingNormal = normals ? interpolate(normals, vertices, weights) : ZERO
  if (dot(shadingNormal, shadingNormal) > 0) return normalize(shadingNormal)
  const [a, b, c] = vertices.map((vertex) => tripleAt(positions, vertex))
  return normalize(cross(subtract(b, a), subtract(c, a)))
}

/** The result of `clipspace probe` for a pixel on the model: one point in each space of the pipeline. */
export interface ProbeReport extends Pick<SurfacePoint, 'triangle' | 'object' | 'world'> {
  /** The part's name. */
  part: string
  view: Vec3
  clip: Vec4
  ndc: Vec3
  /** The point's x and y in pixels from the top left, and its depth from 0 to 1. */
  window: Vec3
  /** The depth that the buffer should store: the integer code, or the float. */
  predicted: number
  /** The length of the depth buffer's step at the point, in the model's units. */
  step: number
  /** Each matrix is given as four rows. */
  matrices: Record<'model' | 'view' | 'projection', number[][]>
}

/** Follows a point of a part through a camera's pipeline. */
export function createProbeReport(camera: Camera, part: Part, point: SurfacePoint): ProbeReport {
  const { triangle, object, world, distance } = point
  const { mapping, viewFromWorld, clipFromView, size } = camera
  const view = transformPoint(viewFromWorld, world)
  const clip = transform(clipFromView, [...view, 1])
  const depth = sampleDepth(mapping, clamp(distance, mapping.near, mapping.far))
  return {
    part: part.name,
    triangle,
    object,
    world,
    view,
    clip,
    ndc: [clip[0] / clip[3], clip[1] / clip[3], clip[2] / clip[3]],
    window: [...toPixel(size, clip), depth.window],
    predicted: depth.stored,
    step: depth.step,
    matrices: { model: toRows(part.worldFromObject), view: toRows(viewFromWorld), projection: toRows(clipFromView) },
  }
}
