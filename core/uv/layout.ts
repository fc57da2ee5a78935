// Where faces lie on a texture. A place is in the image's own space: after the map's transform, with v = 0 at the top.
import { computeFaceNormal } from '../checks/faces'
import { basisDeterminant } from '../math/mat4'
import type { Vec3 } from '../math/vec3'
import { createTextureUse, TEXTURE_SLOTS, type Material, type TextureUse } from '../scene/material'
import type { Part } from '../scene/parts'
import { elementCount, materialOf, vertexAtCorner, type Primitive, type Scene } from '../scene/scene'

export type Uv = readonly [number, number]

/** How UVs are laid on an image, and that image's size in texels. */
export interface UvMapping extends Pick<TextureUse, 'uvSet' | 'uvTransform'> {
  texels: Uv
}

/** A material without maps is judged as if it had one of this size. */
export const ASSUMED_TEXELS = 1024
/** Of a primitive, for figures that need not be exact. */
const MAX_SAMPLES = 300

/** Of a map, or else of the material's first. Another UV set than the map's own is taken as it is. */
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

export function uvOfVertex({ uvs }: Primitive, { uvSet, uvTransform: [across, down] }: UvMapping, vertex: number): Uv {
  const u = uvs[uvSet][2 * vertex]
  const v = uvs[uvSet][2 * vertex + 1]
  return [across[0] * u + across[1] * v + across[2], down[0] * u + down[1] * v + down[2]]
}

export function uvOnTriangle(primitive: Primitive, sheet: UvMapping, triangle: number, weights: Vec3): Uv {
  const corners = [0, 1, 2].map((k) => uvOfVertex(primitive, sheet, vertexAtCorner(primitive, 3 * triangle + k)))
  const along = (axis: number): number => corners.reduce((sum, corner, k) => sum + weights[k] * corner[axis], 0)
  return [along(0), along(1)]
}

export const hasUvs = ({ mode, uvs }: Primitive, { uvSet }: Pick<UvMapping, 'uvSet'>): boolean =>
  mode === 'triangles' && uvSet < uvs.length

const uvBoundsCache = new WeakMap<Float32Array, number[]>()

function untransformedUvBounds(uvs: Float32Array): number[] {
  const box = uvBoundsCache.get(uvs) ?? [Infinity, Infinity, -Infinity, -Infinity]
  for (let i = uvBoundsCache.has(uvs) ? uvs.length : 0; i < uvs.length; i++) {
    if (!Number.isFinite(uvs[i])) continue
    if (uvs[i] < box[i & 1]) box[i & 1] = uvs[i]
    if (uvs[i] > box[2 + (i & 1)]) box[2 + (i & 1)] = uvs[i]
  }
  uvBoundsCache.set(uvs, box)
  return box
}

/** It holds the layout, and the image itself. */
export function uvLayoutBounds(
  primitives: readonly Primitive[],
  { uvSet, uvTransform }: UvMapping,
): { min: Uv; max: Uv } {
  const min: [number, number] = [0, 0]
  const max: [number, number] = [1, 1]
  for (const box of primitives
    .map(({ uvs }) => untransformedUvBounds(uvs[uvSet]))
    .filter(([left, , right]) => left <= right))
    uvTransform.forEach(([a, b, c], axis) => {
      min[axis] = Math.min(min[axis], c + Math.min(a * box[0], a * box[2]) + Math.min(b * box[1], b * box[3]))
      max[axis] = Math.max(max[axis], c + Math.max(a * box[0], a * box[2]) + Math.max(b * box[1], b * box[3]))
    })
  return { min, max }
}

/** The areas of some triangles, on the image and in object space. */
function sampleTriangleAreas(primitive: Primitive, sheet: UvMapping): { onImage: number; inSpace: number }[] {
  const count = elementCount(primitive)
  const normal = new Float64Array(3)
  return Array.from({ length: Math.min(count, MAX_SAMPLES) }, (_, i) => {
    const triangle = count > MAX_SAMPLES ? Math.floor(((i * Math.SQRT2) % 1) * count) : i
    const [a, b, c] = [0, 1, 2].map((k) => uvOfVertex(primitive, sheet, vertexAtCorner(primitive, 3 * triangle + k)))
    computeFaceNormal(primitive, triangle, normal)
    return {
      onImage: Math.abs((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])) / 2,
      inSpace: Math.hypot(...normal) / 2,
    }
  }).filter(({ onImage, inSpace }) => onImage > 0 && inSpace > 0 && onImage + inSpace < Infinity)
}

/** How long an edge is on the image, roughly. */
export function typicalUvEdgeLength(primitive: Primitive, sheet: UvMapping): number {
  const areas = sampleTriangleAreas(primitive, sheet)
  return Math.sqrt((2 * areas.reduce((sum, { onImage }) => sum + onImage, 0)) / (areas.length || 1))
}

const texelDensityCache = new WeakMap<Scene, number>()

/** Texels along one of the model's units: the geometric mean over its surface. */
export function meanTexelDensity(scene: Scene, parts: readonly Part[]): number {
  const known = texelDensityCache.get(scene)
  if (known) return known
  let logs = 0
  let total = 0
  for (const { source, worldFromObject } of parts.filter((_, i) => i % Math.ceil(parts.length / MAX_SAMPLES) === 0)) {
    const sheet = uvMappingOf(scene, scene.materials[materialOf(source, null)])
    const grown = Math.abs(basisDeterminant(worldFromObject)) ** (2 / 3)
    for (const { onImage, inSpace } of hasUvs(source, sheet) && grown > 0 ? sampleTriangleAreas(source, sheet) : []) {
      const weight = grown * inSpace * Math.max(1, elementCount(source) / MAX_SAMPLES)
      logs += (weight * Math.log((onImage * sheet.texels[0] * sheet.texels[1]) / (grown * inSpace))) / 2
      total += weight
    }
  }
  const density = total > 0 ? Math.exp(logs / total) : ASSUMED_TEXELS
  texelDensityCache.set(scene, density)
  return density
}

/** The first triangle that covers a place. */
export function findTriangleAtUv(
  primitive: Primitive,
  sheet: UvMapping,
  [u, v]: Uv,
): { triangle: number; weights: Vec3 } | null {
  const [[a, b, right], [c, d, down]] = sheet.uvTransform
  const x = (d * (u - right) - b * (v - down)) / (a * d - b * c)
  const y = (a * (v - down) - c * (u - right)) / (a * d - b * c)
  const uvs = primitive.uvs[sheet.uvSet]
  const span = (from: number, to: number): number =>
    (uvs[from] - x) * (uvs[to + 1] - y) - (uvs[to] - x) * (uvs[from + 1] - y)
  for (let triangle = 0, count = elementCount(primitive); triangle < count; triangle++) {
    const p = 2 * vertexAtCorner(primitive, 3 * triangle)
    const q = 2 * vertexAtCorner(primitive, 3 * triangle + 1)
    const r = 2 * vertexAtCorner(primitive, 3 * triangle + 2)
    const first = span(q, r)
    const second = span(r, p)
    const third = span(p, q)
    const total = first + second + third
    if (total !== 0 && first * total >= 0 && second * total >= 0 && third * total >= 0)
      return { triangle, weights: [first / total, second / total, third / total] }
  }
  return null
}
