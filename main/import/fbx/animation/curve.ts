// One animated number: its keys, the way from each to the next, and what it does beyond them.
import { hermite, keyIndexAt } from '@core/animation/clips'
import { solveBezierParameter } from '../../motion/bake'
import { findChild, letterCode, type FbxRecord } from '../record'
import { slopeAt, type CurveKeys } from './tangents'

const MAX_CYCLED_KEYS = 100_000

interface Extrapolation {
  /** C holds, K keeps the slope, R repeats, M mirrors, and A repeats from where the last round ended. */
  kind: string
  repetitions: number
}

function readExtrapolation(record: FbxRecord | undefined): Extrapolation {
  const rounds = Number(findChild(record, 'Repetition')?.values[0] ?? -1)
  return {
    kind: rounds === 0 ? 'C' : letterCode(findChild(record, 'Type')?.values[0]),
    repetitions: rounds > 0 ? rounds : Infinity,
  }
}

export class AnimationCurve {
  readonly start: number
  readonly end: number
  private readonly before: Extrapolation
  private readonly after: Extrapolation

  constructor(
    private readonly keys: CurveKeys,
    record: FbxRecord,
  ) {
    this.start = keys.times[0]
    this.end = keys.times[keys.times.length - 1]
    this.before = readExtrapolation(findChild(record, 'Pre-Extrapolation'))
    this.after = readExtrapolation(findChild(record, 'Post-Extrapolation'))
  }

  /** It holds one value at all times. */
  get isFlat(): boolean {
    const { times, values } = this.keys
    const isLevel = (key: number): boolean =>
      values[key] === values[0] &&
      (key === 0 || (slopeAt(this.keys, key - 1, 'leaving') === 0 && slopeAt(this.keys, key, 'arriving') === 0))
    return times.every((_, key) => isLevel(key))
  }

  valueAt(time: number): number {
    if (time >= this.start && time <= this.end) return this.interpolate(time)
    const { keys, start, end } = this
    const last = keys.times.length - 1
    const isEarly = time < start
    const { kind, repetitions: rounds } = isEarly ? this.before : this.after
    const edge = isEarly ? 0 : last
    if (kind === 'K' && last > 0)
      return keys.values[edge] + (time - keys.times[edge]) * slopeAt(keys, edge, isEarly ? 'leaving' : 'arriving')
    if (!this.isCyclic(kind)) return keys.values[edge]
    const away = Math.min(Math.abs(time - keys.times[edge]) / (end - start), rounds)
    const round = Math.min(Math.floor(away), rounds - 1)
    const isBackward = isEarly !== (kind === 'M' && round % 2 === 0)
    const value = this.interpolate(start + (end - start) * (isBackward ? 1 - (away - round) : away - round))
    return kind === 'A' ? value + (isEarly ? -1 : 1) * (round + 1) * (keys.values[last] - keys.values[0]) : value
  }

  /** Visits the times of its keys in a span, those of its repeats too, and says where the value may jump. */
  forEachKey(from: number, to: number, visit: (time: number, mayJump: boolean) => void): void {
    const { keys, start, end } = this
    const { times, values } = keys
    const period = end - start
    const most = Math.ceil(MAX_CYCLED_KEYS / times.length)
    const roundsTo = (reach: number, { kind, repetitions: rounds }: Extrapolation): number =>
      this.isCyclic(kind) ? Math.max(0, Math.min(Math.ceil(reach / period), rounds, most)) : 0
    const isHeld = (key: number): boolean =>
      key >= 0 &&
      key < times.length - 1 &&
      values[key] !== values[key + 1] &&
      keys.attributesOf(key).way.startsWith('hold')
    for (let round = -roundsTo(start - from, this.before); round <= roundsTo(to - end, this.after); round++) {
      const { kind } = round < 0 ? this.before : this.after
      times.forEach((own, key) => {
        const time = round * period + (kind === 'M' && round % 2 ? start + end - own : own)
        const isSeam = round !== 0 && kind === 'R' && (key === 0 || key === times.length - 1)
        if (time >= from && time <= to) visit(time, isSeam || isHeld(key - 1) || isHeld(key))
      })
    }
  }

  private isCyclic(kind: string): boolean {
    return /^[RMA]$/.test(kind) && this.end > this.start
  }

  private interpolate(time: number): number {
    const { keys } = this
    const { times, values } = keys
    // A key's time comes back a little off from a clip's seconds.
    const key = keyIndexAt(times, time + 1e-9)
    if (key === times.length - 1 || time <= times[key] + 1e-9) return values[key]
    const { way, handles } = keys.attributesOf(key)
    if (way === 'hold' || way === 'holdNext') return values[way === 'hold' ? key : key + 1]
    const span = times[key + 1] - times[key]
    const share = (time - times[key]) / span
    if (way === 'linear') return values[key] + (values[key + 1] - values[key]) * share
    const [first, second] = handles ?? [1 / 3, 1 / 3]
    return hermite(
      values[key],
      3 * first * span * slopeAt(keys, key, 'leaving'),
      values[key + 1],
      3 * second * span * slopeAt(keys, key + 1, 'arriving'),
      handles ? solveBezierParameter(share, first, second) : share,
    )
  }
}
