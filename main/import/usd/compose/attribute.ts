// Evaluates an attribute at a time code of the stage.
import { keyIndexAt, slerp } from '@core/animation/clips'
import { isNumberArray, type LayerOffset, type PropertySpec, type UsdValue } from '../layers/layer'
import type { UsdLayer } from '../layers/layer-registry'

/** The value types that USD interpolates between samples. A value of any other type is held until the next sample. */
const INTERPOLATED_TYPES = /^(float|double|half|timecode|point|normal|vector|color|texCoord|matrix|frame|quat)/
/** Converting a sample's time to the stage's and back may round it. Within this much, it still hits the sample. */
const TIME_EPSILON = 1e-9

/** Blends two samples linearly, or spherically if they are quaternions. Returns `from` where they do not match. */
function interpolate(from: UsdValue, to: UsdValue, fraction: number, typeName: string): UsdValue {
  if (typeof from === 'number' && typeof to === 'number') return from + (to - from) * fraction
  if (!isNumberArray(from) || !isNumberArray(to) || from.length !== to.length) return from
  const blended = from.map((value, i) => value + (to[i] - value) * fraction)
  if (typeName.startsWith('quat')) {
    for (let i = 0; i + 4 <= blended.length; i += 4) {
      blended.set(slerp([...from.subarray(i, i + 4)], [...to.subarray(i, i + 4)], fraction), i)
    }
  }
  return blended
}

/** The strongest opinion that gives an attribute a value. */
export class Attribute {
  constructor(
    readonly spec: PropertySpec,
    /** The layer that holds the opinion. An asset path in the value is relative to that layer. */
    readonly layer: UsdLayer,
    /** Maps the layer's time codes to those of the stage. */
    readonly layerOffset: LayerOffset,
  ) {}

  /** The times of the samples, in the stage's time codes. The list is empty unless there are at least two. */
  get sampleTimes(): number[] {
    const { offset, scale } = this.layerOffset
    const times = this.spec.timeSamples?.times ?? []
    return times.length > 1 ? Array.from(times, (time) => offset + scale * time) : []
  }

  /** Returns the value at a time code of the stage. The first and last samples are held beyond their times. */
  valueAt(timeCode: number): UsdValue {
    const { timeSamples, readDefault, typeName } = this.spec
    if (!timeSamples?.values.length) return readDefault?.() ?? null
    const { times, values } = timeSamples
    const layerTime = (timeCode - this.layerOffset.offset) / this.layerOffset.scale
    const index = keyIndexAt(times, layerTime + TIME_EPSILON)
    // The fraction is negative before the first sample, and NaN from the last one on.
    const fraction = (layerTime - times[index]) / (times[index + 1] - times[index])
    const shouldInterpolate = fraction > TIME_EPSILON && INTERPOLATED_TYPES.test(typeName)
    return shouldInterpolate ? interpolate(values[index](), values[index + 1](), fraction, typeName) : values[index]()
  }

  /** Whether any two samples differ. Exporters often write a sample for each frame of what stands still. */
  hasDifferingSamples(): boolean {
    const samples = this.spec.timeSamples?.values ?? []
    if (samples.length < 2) return false
    const first = samples[0]()
    return samples.some((readSample) => {
      const value = readSample()
      if (!isNumberArray(first) || !isNumberArray(value)) return String(value) !== String(first)
      return value.length !== first.length || value.some((component, i) => component !== first[i])
    })
  }
}
