// Finds where faces lie on a texture. A Uv here is in the image's own space: after the map's transform, from 0 to 1
// across the image, and with v = 0 at the top.
import { sumOf } from '../basics/collections'
import { computeFaceNormal } from '../checks/faces'
import { basisDeterminant } from '../math/mat4'
import type { Vec3 } from '../math/vec3'
import { createTextureUse, TEXTURE_SLOTS, type Material, type TextureUse } from '../scene/material'
import type { Part } from '../scene/parts'
import { elementCount, materialOf, vertexAtCorner, type Primitive, type Scene } from '../scene/scene'

export type Uv = readonly [number, number]

/** How a primitive's UVs are laid on an image. */
export interface UvMapping extends Pick<TextureUse, 'uvSet' | 'uvTransform'> {
  /** The image's width and height in texels. */
  texels: Uv
}

/** A material without maps is judged as if it had a square one with this many texels a side. */
export const ASSUMED_TEXELS = 1024
/** Estimates look at no more than this many triangles of a primitive, and this many parts of a model. */
const MAX_SAMPLES = 300

/**
 * Returns the mapping of `map`, or else of the material's most important map. If `uvSet` names another set than the
 * map's own, that set is taken without a transform.
 */
export function uvMappingOf(
  { images }: Pick<Scene, 'images'>,
  { textures }: Material,
  map?: TextureUse,
  uvSet?: number | null,
): UvMapping {
  const use = map ?? TEXTURE_SLOTS.map((slot) => textures[slot]).find(Boolean)
  const { width = ASSUMED_TEXELS, height = ASSUMED_TEXELS } = images[use?.image ?? -1]?.size ?? {}
  const set = uvSet ?? use?.uvSet ?? 0
  return {
    uvSet: set,
    uvTransform: (use?.uvSet === set ? use : createTextureUse(0)).uvTransform,
    texels: [width, height],
  }
}

/** Returns where a vertex lies on the image. */
export function uvOfVertex({ uvs }: Primitive, { uvSet, uvTransform: [uRow, vRow] }: UvMapping, vertex: number): Uv {
  const u = uvs[uvSet][2 * vertex]
  const v = uvs[uvSet][2 * vertex + 1]
  return [uRow[0] * u + uRow[1] * v + uRow[2], vRow[0] * u + vRow[1] * v + vRow[2]]
}

/** Returns where a point of a triangle, given by its barycentric weights, lies on the image. */
export function uvOnTriangle(primitive: Primitive, mapping: UvMapping, triangle: number, weights: Vec3): Uv {
  const corners = [0, 1, 2].map((k) => uvOfVertex(primitive, mapping, vertexAtCorner(primitive, 3 * triangle + k)))
  const interpolate = (axis: number): number => corners.reduce((sum, corner, k) => sum + weights[k] * corner[axis], 0)
  return [interpolate(0), interpolate(1)]
}

/** Tells whether a primitive is made of triangles that have the mapping's UV set. */
export const hasUvs = ({ mode, uvs }: Primitive, { uvSet }: Pick<UvMapping, 'uvSet'>): boolean =>
  mode === 'triangles' && uvSet < uvs.length

const uvBoundsCache = new WeakMap<Float32Array, number[]>()

/** Returns the bounds of a UV set's finite values, as [minU, minV, maxU, maxV]. */
function untransformedUvBounds(uvs: Float32Array): number[] {
  const cached = uvBoundsCache.get(uvs)
  if (cached) return cached
  const bounds = [Infinity, Infinity, -Infinity, -Infinity]
  for (let i = 0; i < uvs.length; i++) {
    if (!Number.isFinite(uvs[i])) continue
    const axis = i & 1
    if (uvs[i] < bounds[axis]) bounds[axis] = uvs[i]
    if (uvs[i] > bounds[2 + axis]) bounds[2 + axis] = uvs[i]
  }
  uvBoundsCache.set(uvs, bounds)
  return bounds
}

/** Returns a rectangle that contains the primitives' UV layout and the image itself. */
export function uvLayoutBounds(
  primitives: readonly Primitive[],
  { uvSet, uvTransform }: UvMapping,
): { min: Uv; max: Uv } {
  const min: [number, number] = [0, 0]
  const max: [number, number] = [1, 1]
  for (const { uvs } of primitives) {
    const [minU, minV, maxU, maxV] = untransformedUvBounds(uvs[uvSet])
    if (minU > maxU) continue
    uvTransform.forEach(([perU, perV, offset], axis) => {
      const lowest = offset + Math.min(perU * minU, perU * maxU) + Math.min(perV * minV, perV * maxV)
      const highest = offset + Math.max(perU * minU, perU * maxU) + Math.max(perV * minV, perV * maxV)
      min[axis] = Math.min(min[axis], lowest)
      max[axis] = Math.max(max[axis], highest)
    })
  }
  return { min, max }
}

/** Measures a sample of the triangles on the image and in object space, leaving out those without a finite area. */
function sampleTriangleAreas(primitive: Primitive, mapping: UvMapping): { onImage: number; inSpace: number }[] {
  const count = elementCount(primitive)
  const normal = new Float64Array(3)
  return Array.from({ length: Math.min(count, MAX_SAMPLES) }, (_, i) => {
    // An irrational stride keeps the samples from all falling on one line of a regular mesh.
    const triangle = count > MAX_SAMPLES ? Math.floor(((i * Math.SQRT2) % 1) * count) : i
    const [a, b, c] = [0, 1, 2].map((k) => uvOfVertex(primitive, mapping, vertexAtCorner(primitive, 3 * triangle + k)))
    computeFaceNormal(primitive, triangle, normal)
    return {
      onImage: Math.abs((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])) / 2,
      inSpace: Math.hypot(...normal) / 2,
    }
  }).filter(({ onImage, inSpace }) => onImage > 0 && inSpace > 0 && onImage + inSpace < Infinity)
}

/** Estimates the length of a triangle's edge on the image, where the image is 1 wide. */
export function typicalUvEdgeLength(primitive: Primitive, mapping: UvMapping): number {
  const areas = sampleTriangleAreas(primitive, mapping)
  return Math.sqrt((2 * sumOf(areas, ({ onImage }) => onImage)) / (areas.length || 1))
}

const texelDensityCache = new WeakMap<Scene, number>()

/**
 * Estimates the texels along one of the model's units, as the geometric mean over its surface, weighted by area. The
 * result is cached for each scene.
 */
export function meanTexelDensity(scene: Scene, parts: readonly Part[]): number {
  const cached = texelDensityCache.get(scene)
  if (cached) return cached
  let logSum = 0
  let weightSum = 0
  const stride = Math.ceil(parts.length / MAX_SAMPLES)
  for (const { source, worldFromObject } of parts.filter((_, i) => i % stride === 0)) {
    const mapping = uvMappingOf(scene, scene.materials[materialOf(source, null)])
    const areaScale = Math.abs(basisDeterminant(worldFromObject)) ** (2 / 3)
    if (!hasUvs(source, mapping) || !(areaScale > 0)) continue
    const trianglesPerSample = Math.max(1, elementCount(source) / MAX_SAMPLES)
    for (const { onImage, inSpace } of sampleTriangleAreas(source, mapping)) {
      const worldArea = areaScale * inSpace
      const texelCount = onImage * mapping.texels[0] * mapping.texels[1]
      const weight = worldArea * trianglesPerSample
      // Halving the logarithm turns texels per area into texels per length.
      logSum += (weight * Math.log(texelCount / worldArea)) / 2
      weightSum += weight
    }
  }
  const density = weightSum > 0 ? Math.exp(logSum / weightSum) : ASSUMED_TEXELS
  texelDensityCache.set(scene, density)
  return density
}

/** Finds the first triangle that covers a point of the image, and the point's barycentric weights in it. */
export function findTriangleAtUv(
  primitive: Primitive,
  mapping: UvMapping,
  [u, v]: Uv,
): { triangle: number; weights: Vec3 } | null {
  // Undo the map's transform, so that the point can be compared with the stored UVs.
  const [[a, b, offsetU], [c, d, offsetV]] = mapping.uvTransform
  const determinant = a * d - b * c
  const x = (d * (u - offsetU) - b * (v - offsetV)) / determinant
  const y = (a * (v - offsetV) - c * (u - offsetU)) / determinant
  const uvs = primitive.uvs[mapping.uvSet]
  /** Returns twice the signed area between the point and an edge, whose ends are offsets into `uvs`. */
  const edgeFunction = (from: number, to: number): number =>
    (uvs[from] - x) * (uvs[to + 1] - y) - (uvs[to] - x) * (uvs[from + 1] - y)
  for (let triangle = 0, count = elementCount(primitive); triangle < count; triangle++) {
    const p = 2 * vertexAtCorner(primitive, 3 * triangle)
    const q = 2 * vertexAtCorner(primitive, 3 * triangle + 1)
    const r = 2 * vertexAtCorner(primitive, 3 * triangle + 2)
    const weightP = edgeFunction(q, r)
    const weightQ = edgeFunction(r, p)
    const weightR = edgeFunction(p, q)
    const total = weightP + weightQ + weightR
    const isInside = total !== 0 && weightP * total >= 0 && weightQ * total >= 0 && weightR * total >= 0
    if (isInside) return { triangle, weights: [weightP / total, weightQ / total, weightR / total] }
  }
  return null
}
