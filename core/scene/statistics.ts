// Figures of a set of parts.
import { shapesOf } from '../animation/morphs'
import type { Body } from '../checks/bodies'
import { computeFaceNormal } from '../checks/faces'
import { basisDeterminant, column } from '../math/mat4'
import { dot } from '../math/vec3'
import { countOf, formatArea, formatBytes, formatCount, formatSize, formatVolume } from '../text/numbers'
import type { TextureUse } from './material'
import { summariseParts, type Part } from './parts'
import { countPolygons, type PolygonCounts } from './polygons'
import { elementCount, vertexAtCorner, type Primitive, type Scene, type SceneImage, type SceneSummary } from './scene'

/** A surface's area in world space, and in each UV set. */
export interface Coverage {
  area: number
  uvAreas: number[]
}

export interface Statistics extends SceneSummary {
  vertices: number
  polygons: PolygonCounts
  area: number
  /** Null unless every surface is closed. Solids that overlap are counted twice. */
  volume: number | null
  /** By material. */
  coverage: Map<number, Coverage>
}

/** `metric` holds the dot products of the axes: xx, yy, zz, yz, zx, xy. */
function areaUnderMetric(primitive: Primitive, [xx, yy, zz, yz, zx, xy]: readonly number[]): number {
  // A normal is measured by the metric's cofactors.
  const a = yy * zz - yz * yz
  const b = zz * xx - zx * zx
  const c = xx * yy - xy * xy
  const d = zx * xy - xx * yz
  const e = xy * yz - yy * zx
  const f = yz * zx - zz * xy
  const n = new Float64Array(3)
  let sum = 0
  for (let triangle = 0, count = elementCount(primitive); triangle < count; triangle++) {
    computeFaceNormal(primitive, triangle, n)
    sum +=
      Math.sqrt(
        a * n[0] ** 2 + b * n[1] ** 2 + c * n[2] ** 2 + 2 * (d * n[1] * n[2] + e * n[2] * n[0] + f * n[0] * n[1]),
      ) || 0
  }
  return sum / 2
}

function uvArea(primitive: Primitive, uvs: Float32Array): number {
  let sum = 0
  for (let corner = 0, count = 3 * elementCount(primitive); corner < count; corner += 3) {
    const a = 2 * vertexAtCorner(primitive, corner)
    const b = 2 * vertexAtCorner(primitive, corner + 1)
    const c = 2 * vertexAtCorner(primitive, corner + 2)
    sum += Math.abs((uvs[b] - uvs[a]) * (uvs[c + 1] - uvs[a + 1]) - (uvs[c] - uvs[a]) * (uvs[b + 1] - uvs[a + 1])) || 0
  }
  return sum / 2
}

const localCoverageCache = new WeakMap<Primitive, Coverage>()

/** Instances that are only moved, turned and evenly scaled share one measurement. */
function coverageOf({ primitive, worldFromObject }: Part): Coverage {
  const own = localCoverageCache.get(primitive) ?? {
    area: areaUnderMetric(primitive, [1, 1, 1, 0, 0, 0]),
    uvAreas: primitive.uvs.map((set) => uvArea(primitive, set)),
  }
  localCoverageCache.set(primitive, own)
  const [x, y, z] = [0, 1, 2].map((index) => column(worldFromObject, index))
  const metric = [dot(x, x), dot(y, y), dot(z, z), dot(y, z), dot(z, x), dot(x, y)]
  const isEven = metric.every((value, i) => Math.abs(value - (i < 3 ? metric[0] : 0)) <= 1e-6 * metric[0])
  return { ...own, area: isEven ? own.area * metric[0] : areaUnderMetric(primitive, metric) }
}

function volumeOf(surfaces: readonly Part[], bodies: readonly Body[]): number | null {
  const scales = new Map<Primitive, number>()
  for (const { source, worldFromObject } of surfaces)
    scales.set(source, (scales.get(source) ?? 0) + Math.abs(basisDeterminant(worldFromObject)))
  let sum = 0
  for (const { primitives, volume } of bodies) {
    if (!primitives.some((each) => scales.has(each))) continue
    if (volume === null || !primitives.every((each) => scales.has(each))) return null
    sum += volume * (scales.get(primitives[0]) ?? 0)
  }
  return surfaces.length > 0 ? sum : null
}

/** A deformed part's volume is that of its saved shape. */
export function computeStatistics(
  parts: readonly Part[],
  bodies: readonly Body[],
  materialOf: (part: Part) => number,
): Statistics {
  const surfaces = parts.filter(({ primitive }) => primitive.mode === 'triangles')
  const coverage: Statistics['coverage'] = new Map()
  for (const part of surfaces) {
    const own = coverageOf(part)
    const before = coverage.get(materialOf(part))
    const length = Math.max(own.uvAreas.length, before?.uvAreas.length ?? 0)
    const uvAreas = Array.from({ length }, (_, set) => (own.uvAreas[set] ?? 0) + (before?.uvAreas[set] ?? 0))
    coverage.set(materialOf(part), { area: own.area + (before?.area ?? 0), uvAreas })
  }
  return {
    ...summariseParts(parts),
    polygons: countPolygons(parts),
    vertices: parts.reduce((sum, { primitive }) => sum + primitive.positions.length / 3, 0),
    area: [...coverage.values()].reduce((sum, { area }) => sum + area, 0),
    volume: volumeOf(surfaces, bodies),
    coverage,
  }
}

/** Texels along one of the model's units, on average. Null where it has no meaning. */
export function texelDensity(
  { uvSet, uvTransform: [u, v] }: TextureUse,
  { size }: SceneImage,
  covered?: Coverage,
): number | null {
  if (!size || !covered) return null
  const texels = covered.uvAreas[uvSet] * Math.abs(u[0] * v[1] - u[1] * v[0]) * size.width * size.height
  return texels > 0 && covered.area > 0 ? Math.sqrt(texels / covered.area) : null
}

/** As RGBA8 with mipmaps. An engine that compresses it needs a quarter to an eighth of that. */
export const textureBytes = ({ size }: SceneImage): number => (size ? (size.width * size.height * 4 * 4) / 3 : 0)

export interface RenderCost {
  /** One for each part, and one for each distinct part if the engine instances them. */
  drawCalls: number
  instancedDrawCalls: number
  geometryBytes: number
  textureBytes: number
}

type MaterialsAndImages = Pick<Scene, 'images' | 'materials'>

/** Those that the parts' materials use, in any variant. */
export function imagesUsedBy(parts: readonly Part[], { images, materials }: MaterialsAndImages): SceneImage[] {
  const primitives = new Set(parts.map(({ source }) => source))
  const used = new Set([...primitives].flatMap(({ material, variants = {} }) => [material, ...Object.values(variants)]))
  const uses = [...used].flatMap((material) => Object.values(materials[material].textures))
  return [...new Set(uses.flatMap((use) => (use ? images[use.image] : [])))]
}

export function computeRenderCost(parts: readonly Part[], looks: MaterialsAndImages): RenderCost {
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
    geometryBytes: [...arrays].reduce((sum, array) => sum + (array?.byteLength ?? 0), 0),
    textureBytes: imagesUsedBy(parts, looks).reduce((sum, image) => sum + textureBytes(image), 0),
  }
}

export function describeCounts({
  triangles,
  lines,
  points,
  isSkeleton,
}: SceneSummary & Pick<Scene, 'isSkeleton'>): string {
  if (isSkeleton) return 'Bones alone'
  const others = [lines && countOf(lines, 'line'), points && countOf(points, 'point')].filter(Boolean)
  return [...(triangles > 0 || others.length === 0 ? [countOf(triangles, 'triangle')] : []), ...others].join(', ')
}

export const describePolygons = ({ triangles, quads, ngons }: PolygonCounts): string =>
  Object.entries({ quad: quads, triangle: triangles, 'n-gon': ngons })
    .flatMap(([name, count]) => (count > 0 ? countOf(count, name) : []))
    .join(', ')

/** Labels and values. */
export function describeStatistics(
  statistics: Statistics,
  cost: RenderCost,
  metresPerUnit: number | null,
): Record<string, string> {
  const { triangles, lines, points, vertices, polygons, bounds, area, volume } = statistics
  const { drawCalls, instancedDrawCalls, geometryBytes, textureBytes: maps } = cost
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
    'GPU memory': formatBytes(geometryBytes + maps) + (maps > 0 ? `, with ${formatBytes(maps)} of textures` : ''),
  }
}
