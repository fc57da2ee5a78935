// One animated number: its keys, the way from each to the next, and what it does beyond them.
import { hermite, keyAt } from '@core/animation/clips'
import { alongBezier } from '../../motion/bezier'
import { child, letterOf, type FbxRecord } from '../record'
import { slopeAt, type CurveKeys } from './tangents'

const MOST_CYCLED_KEYS = 100_000

interface Beyond {
  /** C holds, K keeps the slope, R repeats, M mirrors, and A repeats from where the last round ended. */
  kind: string
  rounds: number
}

function beyondOf(record: FbxRecord | undefined): Beyond {
  const rounds = Number(child(record, 'Repetition')?.values[0] ?? -1)
  return {
    kind: rounds === 0 ? 'C' : letterOf(child(record, 'Type')?.values[0]),
    rounds: rounds > 0 ? rounds : Infinity,
  }
}

export class Curve {
  readonly start: number
  readonly end: number
  private readonly before: Beyond
  private readonly after: Beyond

  constructor(
    private readonly keys: CurveKeys,
    record: FbxRecord,
  ) {
    this.start = keys.times[0]
    this.end = keys.times[keys.times.length - 1]
    this.before = beyondOf(child(record, 'Pre-Extrapolation'))
    this.after = beyondOf(child(record, 'Post-Extrapolation'))
  }

  /** It holds one value at all times. */
  get isFlat(): boolean {
    const { times, values } = this.keys
    const isLevel = (key: number): boolean =>
      values[key] === values[0] &&
      (key === 0 || (slopeAt(this.keys, key - 1, 'leaving') === 0 && slopeAt(this.keys, key, 'arriving') === 0))
    return times.every((_, key) => isLevel(key))
  }

  at(time: number): number {
    if (time >= this.start && time <= this.end) return this.within(time)
    const { keys, start, end } = this
    const last = keys.times.length - 1
    const isEarly = time < start
    const { kind, rounds } = isEarly ? this.before : this.after
    const edge = isEarly ? 0 : last
    if (kind === 'K' && last > 0)
      return keys.values[edge] + (time - keys.times[edge]) * slopeAt(keys, edge, isEarly ? 'leaving' : 'arriving')
    if (!this.cycles(kind)) return keys.values[edge]
    const away = Math.min(Math.abs(time - keys.times[edge]) / (end - start), rounds)
    const round = Math.min(Math.floor(away), rounds - 1)
    const isBackward = isEarly !== (kind === 'M' && round % 2 === 0)
    const value = this.within(start + (end - start) * (isBackward ? 1 - (away - round) : away - round))
    return kind === 'A' ? value + (isEarly ? -1 : 1) * (round + 1) * (keys.values[last] - keys.values[0]) : value
  }

  /** Visits the times of its keys in a span, those of its repeats too, and says where the value may jump. */
  forEachKey(from: number, to: number, visit: (time: number, mayJump: boolean) => void): void {
    const { keys, start, end } = this
    const { times, values } = keys
    const period = end - start
    const most = Math.ceil(MOST_CYCLED_KEYS / times.length)
    const roundsTo = (reach: number, { kind, rounds }: Beyond): number =>
      this.cycles(kind) ? Math.max(0, Math.min(Math.ceil(reach / period), rounds, most)) : 0
    const isHeld = (key: number): boolean =>
      key >= 0 && key < times.length - 1 && values[key] !== values[key + 1] && keys.styleOf(key).way.startsWith('hold')
    for (let round = -roundsTo(start - from, this.before); round <= roundsTo(to - end, this.after); round++) {
      const { kind } = round < 0 ? this.before : this.after
      times.forEach((own, key) => {
        const time = round * period + (kind === 'M' && round % 2 ? start + end - own : own)
        const isSeam = round !== 0 && kind === 'R' && (key === 0 || key === times.length - 1)
        if (time >= from && time <= to) visit(time, isSeam || isHeld(key - 1) || isHeld(key))
      })
    }
  }

  private cycles(kind: string): boolean {
    return /^[RMA]$/.test(kind) && this.end > this.start
  }

  private within(time: number): number {
    const { keys } = this
    const { times, values } = keys
    // A key's time comes back a little off from a clip's seconds.
    const key = keyAt(times, time + 1e-9)
    if (key === times.length - 1 || time <= times[key] + 1e-9) return values[key]
    const { way, handles } = keys.styleOf(key)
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
      handles ? alongBezier(share, first, second) : share,
    )
  }
}
