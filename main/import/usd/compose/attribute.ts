// An attribute's value at a time, from the strongest layer that gives it one.
import { keyIndexAt, slerp } from '@core/animation/clips'
import { isNumberArray, type LayerOffset, type PropertySpec, type UsdValue } from '../layers/layer'
import type { UsdLayer } from '../layers/layer-registry'

const INTERPOLATED_TYPES = /^(float|double|half|timecode|point|normal|vector|color|texCoord|matrix|frame|quat)/

function interpolate(from: UsdValue, to: UsdValue, share: number, typeName: string): UsdValue {
  if (typeof from === 'number' && typeof to === 'number') return from + (to - from) * share
  if (!isNumberArray(from) || !isNumberArray(to) || from.length !== to.length) return from
  const mixed = from.map((value, i) => value + (to[i] - value) * share)
  for (let at = 0; typeName.startsWith('quat') && at + 4 <= mixed.length; at += 4)
    mixed.set(slerp([...from.subarray(at, at + 4)], [...to.subarray(at, at + 4)], share), at)
  return mixed
}

export class Attribute {
  constructor(
    readonly spec: PropertySpec,
    readonly layer: UsdLayer,
    readonly timing: LayerOffset,
  ) {}

  /** Of its samples, in the stage's time codes. None if it does not change. */
  get sampleTimes(): number[] {
    const { offset, scale } = this.timing
    const times = this.spec.timeSamples?.times ?? []
    return times.length > 1 ? Array.from(times, (time) => offset + scale * time) : []
  }

  valueAt(stageTime: number): UsdValue {
    const { timeSamples: samples, readDefault: value, typeName } = this.spec
    if (!samples?.values.length) return value?.() ?? null
    const { times, values } = samples
    const time = (stageTime - this.timing.offset) / this.timing.scale
    const key = keyIndexAt(times, time + 1e-9)
    const share = (time - times[key]) / (times[key + 1] - times[key])
    const isBetween = share > 1e-9 && INTERPOLATED_TYPES.test(typeName)
    return isBetween ? interpolate(values[key](), values[key + 1](), share, typeName) : values[key]()
  }
}
