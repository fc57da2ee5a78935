// Spreads a fixed number of points over a model, for the survey of candidate-pairs.ts.
//
// A triangle's weight is the square root of its area, so that small details are not drowned by the ground that they
// stand on. The triangles are chosen at even intervals of their cumulative weight (systematic sampling), and each point
// is then placed at random within its triangle.
import { sumOf } from '../basics/collections'
import { diagonal } from '../math/box'
import { IDENTITY } from '../math/mat4'
import { createRandom } from '../math/random'
import type { Primitive } from '../scene/scene'
import type { TrianglePoint } from '../spatial/ray-tracer'
import { triangleArea, type Surface, type SurfaceSet } from '../spatial/surfaces'

const SAMPLE_COUNT = { base: 12_000, perTriangle: 12, max: 110_000 }
/** In a primitive with more triangles than this, one triangle's weight stands for a run of them. */
const MAX_WEIGHTS = 300_000
const RANDOM_SEED = 1

/** The weights of one primitive's triangles, in the space of its positions, so that its instances can share them. */
interface WeightTable {
  /** How many triangles each entry stands for. */
  stride: number
  /** For each entry, the sum of the weights up to and including its own. */
  cumulative: Float64Array
}

function buildWeightTable(surface: Surface): WeightTable {
  const stride = Math.ceil(surface.triangleCount / MAX_WEIGHTS)
  const cumulative = new Float64Array(Math.ceil(surface.triangleCount / stride))
  const untransformed = { ...surface, localFromPositions: IDENTITY }
  let sum = 0
  for (let i = 0; i < cumulative.length; i++) {
    const area = triangleArea({ surface: untransformed, triangle: i * stride })
    sum += stride * (Math.sqrt(area) || 0)
    cumulative[i] = sum
  }
  return { stride, cumulative }
}

/** The index of the first of some ascending values that is above `value`, or the last index if none is. */
function firstIndexAbove(ascending: Float64Array, value: number): number {
  let low = 0
  let high = ascending.length - 1
  while (low < high) {
    const middle = (low + high) >>> 1
    if (ascending[middle] > value) high = middle
    else low = middle + 1
  }
  return low
}

/** Iterating over a sampler gives its points, which are the same each time. */
export class SurfaceSampler {
  /** The number of points. */
  readonly count: number
  private readonly tables = new Map<Primitive, WeightTable>()
  private readonly totalWeight: number

  constructor(private readonly set: SurfaceSet) {
    const triangles = sumOf(set.surfaces, ({ triangleCount }) => triangleCount)
    this.count = Math.min(SAMPLE_COUNT.base + SAMPLE_COUNT.perTriangle * triangles, SAMPLE_COUNT.max)
    this.totalWeight = sumOf(set.surfaces, (surface) => this.weightOf(surface))
  }

  /** The number of points to expect on each unit of area, on a triangle with the given area. */
  densityOn(area: number): number {
    return this.count / this.totalWeight / Math.sqrt(area)
  }

  *[Symbol.iterator](): Generator<TrianglePoint> {
    const random = createRandom(RANDOM_SEED)
    const spacing = this.totalWeight / this.count
    if (!(spacing > 0)) return
    // The next point's position along the cumulative weight, counted from the start of the current surface.
    let position = spacing / 2
    for (const surface of this.set.surfaces) {
      const weight = this.weightOf(surface)
      const { stride, cumulative } = this.tableOf(surface)
      for (; position < weight; position += spacing) {
        const entry = firstIndexAbove(cumulative, (position / weight) * cumulative[cumulative.length - 1])
        const triangle = Math.min(entry * stride + Math.floor(random() * stride), surface.triangleCount - 1)
        // The square root makes the points uniform over the triangle's area.
        const fromFirstCorner = Math.sqrt(random())
        const v = fromFirstCorner * random()
        yield { surface, triangle, u: fromFirstCorner - v, v }
      }
      position -= weight
    }
  }

  private tableOf(surface: Surface): WeightTable {
    const table = this.tables.get(surface.part.primitive) ?? buildWeightTable(surface)
    this.tables.set(surface.part.primitive, table)
    return table
  }

  /** The weight of all of a surface's triangles, at the scale of this instance. */
  private weightOf(surface: Surface): number {
    const scale = surface.size / diagonal(surface.part.primitive.bounds)
    const unscaledWeight = this.tableOf(surface).cumulative.at(-1) ?? 0
    return scale * unscaledWeight || 0
  }
}
