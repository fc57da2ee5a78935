// Spreads a fixed number of points over a model. A triangle's share goes by the root of its area, so that small details
// are not drowned by the ground that they stand on.
import { diagonal } from '../math/box'
import { IDENTITY } from '../math/mat4'
import { createRandom } from '../math/random'
import { elementCount, type Primitive } from '../scene/scene'
import type { TrianglePoint } from '../spatial/ray-tracer'
import { triangleArea, type Surface, type SurfaceSet } from '../spatial/surfaces'

const SAMPLES = { least: 12_000, forEachTriangle: 12, most: 110_000 }
/** Of a larger mesh, only this many triangles are weighed. */
const MAX_WEIGHED = 300_000

interface Weights {
  /** Each entry stands for this many triangles. */
  stride: number
  running: Float64Array
}

function weigh(surface: Surface): Weights {
  const count = elementCount(surface.part.primitive)
  const stride = Math.ceil(count / MAX_WEIGHED)
  const running = new Float64Array(Math.ceil(count / stride))
  const unplaced = { ...surface, localFromPositions: IDENTITY }
  for (let i = 0, sum = 0; i < running.length; i++)
    running[i] = sum += stride * (Math.sqrt(triangleArea({ surface: unplaced, triangle: i * stride })) || 0)
  return { stride, running }
}

function firstAbove(running: Float64Array, value: number): number {
  let low = 0
  for (let high = running.length - 1; low < high;) {
    const middle = (low + high) >>> 1
    if (running[middle] > value) high = middle
    else low = middle + 1
  }
  return low
}

export class SurfaceSampler {
  readonly count: number
  private readonly weights = new Map<Primitive, Weights>()
  private readonly total: number

  constructor(private readonly set: SurfaceSet) {
    const triangles = set.surfaces.reduce((sum, surface) => sum + surface.triangleCount, 0)
    this.count = Math.min(SAMPLES.least + SAMPLES.forEachTriangle * triangles, SAMPLES.most)
    this.total = set.surfaces.reduce((sum, surface) => sum + this.weightOf(surface), 0)
  }

  /** The points to expect on each unit of area of a triangle of this area. */
  densityOn(area: number): number {
    return this.count / this.total / Math.sqrt(area)
  }

  *[Symbol.iterator](): Generator<TrianglePoint> {
    const random = createRandom(1)
    const spacing = this.total / this.count
    let next = spacing / 2
    for (const surface of spacing > 0 ? this.set.surfaces : []) {
      const weight = this.weightOf(surface)
      const { stride, running } = this.weightsOf(surface)
      for (; next < weight; next += spacing) {
        const entry = firstAbove(running, (next / weight) * running[running.length - 1])
        const triangle = Math.min(entry * stride + Math.floor(random() * stride), surface.triangleCount - 1)
        const outward = Math.sqrt(random())
        const v = outward * random()
        yield { surface, triangle, u: outward - v, v }
      }
      next -= weight
    }
  }

  private weightsOf(surface: Surface): Weights {
    const weights = this.weights.get(surface.part.primitive) ?? weigh(surface)
    this.weights.set(surface.part.primitive, weights)
    return weights
  }

  private weightOf(surface: Surface): number {
    const scale = surface.size / diagonal(surface.part.primitive.bounds)
    return scale * (this.weightsOf(surface).running.at(-1) ?? 0) || 0
  }
}
