// An attribute's value at a time, from the strongest layer that gives it one.
import { keyAt, slerp } from '@core/animation/clips'
import { isNumbers, type PropertySpec, type Timing, type Value } from '../layers/layer'
import type { Layer } from '../layers/library'

const INTERPOLATED = /^(float|double|half|timecode|point|normal|vector|color|texCoord|matrix|frame|quat)/

function between(from: Value, to: Value, share: number, typeName: string): Value {
  if (typeof from === 'number' && typeof to === 'number') return from + (to - from) * share
  if (!isNumbers(from) || !isNumbers(to) || from.length !== to.length) return from
  const mixed = from.map((value, i) => value + (to[i] - value) * share)
  for (let at = 0; typeName.startsWith('quat') && at + 4 <= mixed.length; at += 4)
    mixed.set(slerp([...from.subarray(at, at + 4)], [...to.subarray(at, at + 4)], share), at)
  return mixed
}

export class Attribute {
  constructor(
    readonly spec: PropertySpec,
    readonly layer: Layer,
    readonly timing: Timing,
  ) {}

  /** Of its samples, in the stage's time codes. None if it does not change. */
  get times(): number[] {
    const { offset, scale } = this.timing
    const times = this.spec.samples?.times ?? []
    return times.length > 1 ? Array.from(times, (time) => offset + scale * time) : []
  }

  at(stageTime: number): Value {
    const { samples, value, typeName } = this.spec
    if (!samples?.values.length) return value?.() ?? null
    const { times, values } = samples
    const time = (stageTime - this.timing.offset) / this.timing.scale
    const key = keyAt(times, time + 1e-9)
    const share = (time - times[key]) / (times[key + 1] - times[key])
    const isBetween = share > 1e-9 && INTERPOLATED.test(typeName)
    return isBetween ? between(values[key](), values[key + 1](), share, typeName) : values[key]()
  }
}
