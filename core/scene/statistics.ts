// Statistics of a set of parts: their counts, area and volume, and what they cost to render.
import { shapesOf } from '../animation/morphs'
import { sumOf } from '../basics/collections'
import type { Body } from '../checks/bodies'
import { basisDeterminant } from '../math/mat4'
import { countOf, formatArea, formatBytes, formatCount, formatSize, formatVolume } from '../text/numbers'
import type { TextureUse } from './material'
import { summariseParts, type Part } from './parts'
import { countPolygons, type PolygonCounts } from './polygons'
import type { Primitive, Scene, SceneImage, SceneSummary } from './scene'
import { coverageOf, type Coverage } from './surface-area'

export interface Statistics extends SceneSummary {
  vertices: number
  polygons: PolygonCounts
  /** The surface area in world space, in the model's units squared. */
  area: number
  /** The enclosed volume, or null unless every surface is closed. Where solids overlap, both count. */
  volume: number | null
  /** The area that each material covers, by the material's index. */
  coverage: Map<number, Coverage>
}

/**
 * Sums the volumes of the bodies that the parts draw, once for each instance. Returns null if one of those bodies is
 * open, or if the parts include only some of its primitives.
 */
function volumeOf(surfaces: readonly Part[], bodies: readonly Body[]): number | null {
  // For each primitive, this sums the factors by which its instances scale its volume.
  const volumeScales = new Map<Primitive, number>()
  for (const { source, worldFromObject } of surfaces) {
    volumeScales.set(source, (volumeScales.get(source) ?? 0) + Math.abs(basisDeterminant(worldFromObject)))
  }
  const isDrawn = (primitive: Primitive): boolean => volumeScales.has(primitive)
  let sum = 0
  for (const { primitives, volume } of bodies) {
    if (!primitives.some(isDrawn)) continue
    if (volume === null || !primitives.every(isDrawn)) return null
    sum += volume * (volumeScales.get(primitives[0]) ?? 0)
  }
  return surfaces.length > 0 ? sum : null
}

/** Measures the parts as they are posed, except that a deformed part's volume is that of its saved shape. */
export function computeStatistics(
  parts: readonly Part[],
  bodies: readonly Body[],
  materialOf: (part: Part) => number,
): Statistics {
  const surfaces = parts.filter(({ primitive }) => primitive.mode === 'triangles')
  const coverage: Statistics['coverage'] = new Map()
  for (const part of surfaces) {
    const added = coverageOf(part)
    const sumSoFar = coverage.get(materialOf(part))
    const length = Math.max(added.uvAreas.length, sumSoFar?.uvAreas.length ?? 0)
    const uvAreas = Array.from({ length }, (_, set) => (added.uvAreas[set] ?? 0) + (sumSoFar?.uvAreas[set] ?? 0))
    coverage.set(materialOf(part), { area: added.area + (sumSoFar?.area ?? 0), uvAreas })
  }
  return {
    ...summariseParts(parts),
    polygons: countPolygons(parts),
    vertices: sumOf(parts, ({ primitive }) => primitive.positions.length / 3),
    area: sumOf([...coverage.values()], ({ area }) => area),
    volume: volumeOf(surfaces, bodies),
    coverage,
  }
}

/**
 * Returns a texture's mean number of texels along one of the model's units, over the surface that it covers. Returns
 * null if the image's size is unknown or either area is zero.
 */
export function texelDensity(
  { uvSet, uvTransform: [u, v] }: TextureUse,
  { size }: SceneImage,
  coverage?: Coverage,
): number | null {
  if (!size || !coverage) return null
  const texels = coverage.uvAreas[uvSet] * Math.abs(u[0] * v[1] - u[1] * v[0]) * size.width * size.height
  return texels > 0 && coverage.area > 0 ? Math.sqrt(texels / coverage.area) : null
}

/** Estimates an image's GPU memory as RGBA8 with mipmaps. An engine that compresses it needs a quarter to an eighth. */
export const textureBytes = ({ size }: SceneImage): number => (size ? (size.width * size.height * 4 * 4) / 3 : 0)

export interface RenderCost {
  /** The number of draw calls at one for each part. */
  drawCalls: number
  /** The number of draw calls if the engine instances the parts that share a primitive. */
  instancedDrawCalls: number
  geometryBytes: number
  textureBytes: number
}

type MaterialsAndImages = Pick<Scene, 'images' | 'materials'>

/** Lists the images that the parts' materials use, in any variant. */
export function imagesUsedBy(parts: readonly Part[], { images, materials }: MaterialsAndImages): SceneImage[] {
  const primitives = new Set(parts.map(({ source }) => source))
  const usedMaterials = new Set(
    [...primitives].flatMap(({ material, variants = {} }) => [material, ...Object.values(variants)]),
  )
  const uses = [...usedMaterials].flatMap((material) => Object.values(materials[material].textures))
  return [...new Set(uses.flatMap((use) => (use ? images[use.image] : [])))]
}

/** Estimates what the parts cost an engine to draw. Arrays and images that they share count once. */
export function computeRenderCost(parts: readonly Part[], scene: MaterialsAndImages): RenderCost {
  const primitives = new Set(parts.map(({ source }) => source))
  const arrays = new Set(
    [...primitives].flatMap(({ positions, indices, normals, tangents, colors, uvs, influences = [], targets = [] }) => [
      ...[positions, indices, normals, tangents, colors, ...uvs],
      ...influences.flatMap(({ joints, weights }) => [joints, weights]),
      ...targets.flatMap(shapesOf).flatMap((shape) => [shape.positions, shape.normals]),
    ]),
  )
  return {
    drawCalls: parts.length,
    instancedDrawCalls: primitives.size,
    geometryBytes: sumOf([...arrays], (array) => array?.byteLength ?? 0),
    textureBytes: sumOf(imagesUsedBy(parts, scene), textureBytes),
  }
}

/** Puts the numbers of elements into words, such as "1,200 triangles, 40 lines". */
export function describeCounts({
  triangles,
  lines,
  points,
  isSkeleton,
}: SceneSummary & Pick<Scene, 'isSkeleton'>): string {
  if (isSkeleton) return 'Bones alone'
  const others = [lines && countOf(lines, 'line'), points && countOf(points, 'point')].filter(Boolean)
  const showsTriangles = triangles > 0 || others.length === 0
  return (showsTriangles ? [countOf(triangles, 'triangle'), ...others] : others).join(', ')
}

/** Puts the numbers of faces into words, such as "6 quads, 2 triangles". */
export const describePolygons = ({ triangles, quads, ngons }: PolygonCounts): string =>
  Object.entries({ quad: quads, triangle: triangles, 'n-gon': ngons })
    .flatMap(([name, count]) => (count > 0 ? countOf(count, name) : []))
    .join(', ')

/** Formats the statistics and the cost as labelled rows, leaving out those that do not apply. */
export function describeStatistics(
  statistics: Statistics,
  cost: RenderCost,
  metresPerUnit: number | null,
): Record<string, string> {
  const { triangles, lines, points, vertices, polygons, bounds, area, volume } = statistics
  const { drawCalls, instancedDrawCalls, geometryBytes, textureBytes: imageBytes } = cost
  return {
    Triangles: formatCount(triangles),
    ...(polygons.quads + polygons.ngons > 0 && { Faces: describePolygons(polygons) }),
    ...(lines > 0 && { Lines: formatCount(lines) }),
    ...(points > 0 && { Points: formatCount(points) }),
    Vertices: formatCount(vertices),
    ...(bounds && { Size: formatSize(bounds, metresPerUnit) }),
    ...(triangles > 0 && {
      Area: formatArea(area, metresPerUnit),
      Volume: volume === null ? 'Not closed' : formatVolume(volume, metresPerUnit),
    }),
    'Draw calls':
      formatCount(drawCalls) +
      (instancedDrawCalls < drawCalls ? `, or ${formatCount(instancedDrawCalls)} instanced` : ''),
    'GPU memory':
      formatBytes(geometryBytes + imageBytes) + (imageBytes > 0 ? `, with ${formatBytes(imageBytes)} of textures` : ''),
  }
}
