// Measures the area of a part's triangles, in world space and in its UV sets.
import { computeFaceNormal } from '../checks/faces'
import { column } from '../math/mat4'
import { dot } from '../math/vec3'
import type { Part } from './parts'
import { elementCount, vertexAtCorner, type Primitive } from './scene'

/** A surface's area in world space, and in each UV set. */
export interface Coverage {
  area: number
  uvAreas: number[]
}

/**
 * The metric of a transform that keeps lengths. A metric holds the dot products of the axes: xx, yy, zz, yz, zx, xy.
 */
const IDENTITY_METRIC = [1, 1, 1, 0, 0, 0]

/**
 * Sums the triangles' areas after a transform, without transforming a vertex. A triangle's area is half the length of
 * its unnormalised normal, and that length is measured with the cofactors of the transform's metric.
 */
function areaUnderMetric(primitive: Primitive, [xx, yy, zz, yz, zx, xy]: readonly number[]): number {
  const cofactorXx = yy * zz - yz * yz
  const cofactorYy = zz * xx - zx * zx
  const cofactorZz = xx * yy - xy * xy
  const cofactorYz = zx * xy - xx * yz
  const cofactorZx = xy * yz - yy * zx
  const cofactorXy = yz * zx - zz * xy
  const normal = new Float64Array(3)
  let sum = 0
  for (let triangle = 0, count = elementCount(primitive); triangle < count; triangle++) {
    computeFaceNormal(primitive, triangle, normal)
    const x = normal[0]
    const y = normal[1]
    const z = normal[2]
    const squareTerms = cofactorXx * x ** 2 + cofactorYy * y ** 2 + cofactorZz * z ** 2
    const mixedTerms = cofactorYz * y * z + cofactorZx * z * x + cofactorXy * x * y
    sum += Math.sqrt(squareTerms + 2 * mixedTerms) || 0
  }
  return sum / 2
}

/** Sums the triangles' areas in one UV set. Triangles that overlap each count in full. */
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

/**
 * Measures a part made of triangles. Instances that are only moved, turned and uniformly scaled share one measurement.
 */
export function coverageOf({ primitive, worldFromObject }: Part): Coverage {
  const local = localCoverageCache.get(primitive) ?? {
    area: areaUnderMetric(primitive, IDENTITY_METRIC),
    uvAreas: primitive.uvs.map((set) => uvArea(primitive, set)),
  }
  localCoverageCache.set(primitive, local)
  const [x, y, z] = [0, 1, 2].map((index) => column(worldFromObject, index))
  const metric = [dot(x, x), dot(y, y), dot(z, z), dot(y, z), dot(z, x), dot(x, y)]
  const scaleSquared = metric[0]
  const isUniform = metric.every((value, i) => Math.abs(value - (i < 3 ? scaleSquared : 0)) <= 1e-6 * scaleSquared)
  return { ...local, area: isUniform ? local.area * scaleSquared : areaUnderMetric(primitive, metric) }
}
