// Estimates how far a vertex may be from where its author meant it, since a gap within that error is no gap at all.
// The error comes from float32, and from the few decimals of a text format. A sample of the model's coordinates tells
// which of these the file went through.
import { float32Spacing } from '../math/scalar'
import type { Primitive } from '../scene/scene'
import type { SurfaceSet, SurfaceTriangle } from '../spatial/surfaces'

/** Twice float32's largest relative rounding error, since exporters round more than once. */
const EPSILON = 2 ** -23
/** Text formats are commonly written with four to six decimals. */
const DECIMAL_STEPS = [1e-4, 1e-5, 1e-6]
/** A decimal step above this share of the largest coordinate is too coarse to be taken for rounding. */
const MAX_DECIMAL_STEP_SHARE = 2e-4
const MAX_SAMPLED_PRIMITIVES = 500
const SAMPLES_PER_PRIMITIVE = 300
/** A node's move counts up to this many times the model's size. A larger one is shared by all the model's parts. */
const MAX_MOVE_IN_MODEL_SIZES = 4

interface CoordinateSample {
  /** The coordinate as the file gave it, with the primitive's origin added back. */
  value: number
  /** How much the importer may have changed the value by storing it. */
  storageError: number
}

function sampleCoordinates(primitives: readonly Primitive[]): CoordinateSample[] {
  return primitives.slice(0, MAX_SAMPLED_PRIMITIVES).flatMap(({ positions, origin }) => {
    // The stride is one more than a multiple of three, so that the samples go round the axes.
    const stride = 3 * Math.floor(positions.length / SAMPLES_PER_PRIMITIVE / 3) + 1
    const samples: CoordinateSample[] = []
    for (let at = 0; at < positions.length; at += stride) {
      const value = origin[at % 3] + positions[at]
      if (!Number.isFinite(value)) continue
      samples.push({ value, storageError: float32Spacing(positions[at]) + 1e-15 * Math.abs(value) })
    }
    return samples
  })
}

/** Returns the last decimal place that the samples seem to have been written with, such as 1e-6, or 0 if none. */
function detectDecimalStep(samples: readonly CoordinateSample[]): number {
  const largest = samples.reduce((max, { value }) => Math.max(max, Math.abs(value)), 0)
  const allAreMultiples = (step: number): boolean =>
    samples.every(({ value, storageError }) => Math.abs(value - Math.round(value / step) * step) <= storageError)
  // Where float32 is coarser than a step, any value would seem to be a multiple of it.
  const isDetectable = (step: number): boolean =>
    samples.some(({ value, storageError }) => value !== 0 && storageError < step / 4)
  const fits = (step: number): boolean =>
    step <= largest * MAX_DECIMAL_STEP_SHARE && allAreMultiples(step) && isDetectable(step)
  return DECIMAL_STEPS.find(fits) ?? 0
}

/** The rounding error of one model's coordinates. */
export class RoundingError {
  private readonly decimalStep: number
  /** Whether the coordinates were float32 before the importer stored them about an origin of their own. */
  private readonly wasFloat32: boolean

  constructor(private readonly set: SurfaceSet) {
    const samples = sampleCoordinates([...new Set(set.surfaces.map(({ part }) => part.primitive))])
    this.decimalStep = detectDecimalStep(samples)
    this.wasFloat32 = samples.every(
      ({ value, storageError }) => Math.abs(value - Math.fround(value)) <= storageError + 1e-6,
    )
  }

  /**
   * Returns how far rounding may have moved two triangles against each other, along one axis of a frame. `axes` holds
   * the frame's three unit axes in local space, and `axis` is 0, 1 or 2.
   */
  between(a: SurfaceTriangle, b: SurfaceTriangle, axes: Float64Array, axis: number): number {
    // Arithmetic in the authoring tool leaves a little even on coordinates that should be zero.
    const noise = 2 * EPSILON * Math.min(a.surface.size, b.surface.size)
    return noise + this.ofTriangle(a, axes, 3 * axis) + this.ofTriangle(b, axes, 3 * axis)
  }

  /** The error of one triangle along the unit direction that starts at `axes[at]`. */
  private ofTriangle({ surface, triangle }: SurfaceTriangle, axes: Float64Array, at: number): number {
    const { part, localFromPositions: m } = surface
    const { positions, indices, origin } = part.primitive
    const a = 3 * (indices ? indices[triangle * 3] : triangle * 3)
    const b = 3 * (indices ? indices[triangle * 3 + 1] : triangle * 3 + 1)
    const c = 3 * (indices ? indices[triangle * 3 + 2] : triangle * 3 + 2)
    let error = 0
    for (let k = 0; k < 3; k++) {
      const p = positions[a + k]
      const q = positions[b + k]
      const r = positions[c + k]
      let coordinateError = EPSILON * Math.max(Math.abs(p), Math.abs(q), Math.abs(r))
      // Equal coordinates are rounded alike, so a face along the axes keeps its plane however few digits it has.
      if (p !== q || p !== r) {
        coordinateError += this.decimalStep / 2 + (this.wasFloat32 ? EPSILON * Math.abs(origin[k]) : 0)
      }
      const alongDirection = axes[at] * m[k * 4] + axes[at + 1] * m[k * 4 + 1] + axes[at + 2] * m[k * 4 + 2]
      error += coordinateError * Math.abs(alongDirection)
      // A node's position is rounded too.
      const move = Math.min(Math.abs(part.worldFromObject[12 + k]), MAX_MOVE_IN_MODEL_SIZES * this.set.size)
      error += EPSILON * Math.abs(axes[at + k]) * move
    }
    return error
  }
}
