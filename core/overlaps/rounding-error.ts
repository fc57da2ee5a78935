// How far a vertex may be from where its author meant it. A gap within that is no gap at all.
import { float32Spacing } from '../math/scalar'
import type { Primitive } from '../scene/scene'
import type { Surface, SurfaceSet, SurfaceTriangle } from '../spatial/surfaces'

/** Twice float32's largest relative rounding error: exporters round more than once. */
const EPSILON = 2 ** -23
/** Text formats are commonly written with four to six decimals. */
const DECIMAL_STEPS = [1e-4, 1e-5, 1e-6]
const SAMPLED_PRIMITIVES = 500
const SAMPLED_VALUES = 300

interface Sample {
  value: number
  /** How much storing it here may have changed it. */
  slack: number
}

function sampleCoordinates(primitives: readonly Primitive[]): Sample[] {
  return primitives.slice(0, SAMPLED_PRIMITIVES).flatMap(({ positions, origin }) => {
    // One more than a multiple of three, so that the samples go round the axes.
    const stride = 3 * Math.floor(positions.length / SAMPLED_VALUES / 3) + 1
    const samples: Sample[] = []
    for (let at = 0; at < positions.length; at += stride) {
      const value = origin[at % 3] + positions[at]
      if (Number.isFinite(value))
        samples.push({ value, slack: float32Spacing(positions[at]) + 1e-15 * Math.abs(value) })
    }
    return samples
  })
}

export class RoundingError {
  /** The last decimal that the file's coordinates seem to have, or 0. */
  private readonly decimalStep: number
  /** Whether coordinates were float32 before they were stored about an origin of their own. */
  private readonly wasFloat32: boolean

  constructor(private readonly set: SurfaceSet) {
    const samples = sampleCoordinates([...new Set(set.surfaces.map(({ part }) => part.primitive))])
    const largest = samples.reduce((most, { value }) => Math.max(most, Math.abs(value)), 0)
    const fits = (step: number): boolean =>
      step <= largest * 2e-4 &&
      samples.every(({ value, slack }) => Math.abs(value - Math.round(value / step) * step) <= slack)
    // Where float32 is coarser than a step, anything would seem to fit it.
    const isTelling = (step: number): boolean => samples.some(({ value, slack }) => value !== 0 && slack < step / 4)
    this.decimalStep = DECIMAL_STEPS.find((step) => fits(step) && isTelling(step)) ?? 0
    this.wasFloat32 = samples.every(({ value, slack }) => Math.abs(value - Math.fround(value)) <= slack + 1e-6)
  }

  /** The error between two triangles along a unit direction in local space, which starts at `axes[first]`. */
  between(a: SurfaceTriangle, b: SurfaceTriangle, axes: Float64Array, first: number): number {
    // Arithmetic in the authoring tool leaves a little even on coordinates that should be zero.
    const noise = 2 * EPSILON * Math.min(a.surface.size, b.surface.size)
    return noise + this.along(a.surface, a.triangle, axes, first) + this.along(b.surface, b.triangle, axes, first)
  }

  private along({ part, localFromPositions: m }: Surface, triangle: number, axes: Float64Array, first: number): number {
    const { positions, indices, origin } = part.primitive
    const a = 3 * (indices ? indices[triangle * 3] : triangle * 3)
    const b = 3 * (indices ? indices[triangle * 3 + 1] : triangle * 3 + 1)
    const c = 3 * (indices ? indices[triangle * 3 + 2] : triangle * 3 + 2)
    let error = 0
    for (let k = 0; k < 3; k++) {
      const p = positions[a + k]
      const q = positions[b + k]
      const r = positions[c + k]
      let own = EPSILON * Math.max(Math.abs(p), Math.abs(q), Math.abs(r))
      // Equal coordinates are rounded alike, so a face along the axes keeps its plane however few digits it has.
      if (p !== q || p !== r) own += this.decimalStep / 2 + (this.wasFloat32 ? EPSILON * Math.abs(origin[k]) : 0)
      error += own * Math.abs(axes[first] * m[k * 4] + axes[first + 1] * m[k * 4 + 1] + axes[first + 2] * m[k * 4 + 2])
      // A node's position is rounded too. A move far larger than the model is one that all its parts share.
      error += EPSILON * Math.abs(axes[first + k]) * Math.min(Math.abs(part.worldFromObject[12 + k]), 4 * this.set.size)
    }
    return error
  }
}
