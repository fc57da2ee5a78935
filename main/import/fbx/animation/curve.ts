// Evaluates an FBX animation curve, which animates one number: between its keys, and by extrapolation beyond them.
import { hermite, keyIndexAt } from '@core/animation/clips'
import { solveBezierParameter } from '../../motion/bake'
import { findChild, letterCode, type FbxRecord } from '../record'
import { DEFAULT_TANGENT_WEIGHT, isStepped, slopeAt, type CurveKeys } from './tangents'

/** About this many keys of a cyclic curve's repetitions are listed on each side of it, at most. */
const MAX_CYCLED_KEYS = 100_000
/** A key's time comes back a little off from a clip's seconds. Within this much, it still hits the key. */
const TIME_EPSILON_SECONDS = 1e-9

// The modes of extrapolation, by the letters that the file has for them. An unknown letter acts as CONSTANT.
const CONSTANT = 'C'
const KEEP_SLOPE = 'K'
const REPEAT = 'R'
/** Every other repetition runs backwards. */
const MIRROR = 'M'
/** Each repetition starts from the value at which the previous one ended. */
const REPEAT_RELATIVE = 'A'
const CYCLIC_MODES = [REPEAT, MIRROR, REPEAT_RELATIVE]

/** What a curve does before its first key, or after its last. */
interface Extrapolation {
  mode: string
  /** How often a cyclic mode repeats the curve before the value is held. This may be Infinity. */
  repetitions: number
}

function readExtrapolation(record: FbxRecord | undefined): Extrapolation {
  // A negative count means no limit.
  const repetitions = Number(findChild(record, 'Repetition')?.values[0] ?? -1)
  return {
    mode: repetitions === 0 ? CONSTANT : letterCode(findChild(record, 'Type')?.values[0]),
    repetitions: repetitions > 0 ? repetitions : Infinity,
  }
}

/** All times are in seconds on the file's own timeline. */
export class AnimationCurve {
  /** The time of the first key. */
  readonly start: number
  /** The time of the last key. */
  readonly end: number
  private readonly preExtrapolation: Extrapolation
  private readonly postExtrapolation: Extrapolation

  /** `keys` must hold at least one key. `record` is the curve's own, which states its extrapolation. */
  constructor(
    private readonly keys: CurveKeys,
    record: FbxRecord,
  ) {
    this.start = keys.times[0]
    this.end = keys.times[keys.times.length - 1]
    this.preExtrapolation = readExtrapolation(findChild(record, 'Pre-Extrapolation'))
    this.postExtrapolation = readExtrapolation(findChild(record, 'Post-Extrapolation'))
  }

  /** Whether the curve has the same value at all times. */
  get isConstant(): boolean {
    const { keys } = this
    const isLevelBefore = (key: number): boolean =>
      slopeAt(keys, key - 1, 'leaving') === 0 && slopeAt(keys, key, 'arriving') === 0
    return keys.times.every((_, key) => keys.values[key] === keys.values[0] && (key === 0 || isLevelBefore(key)))
  }

  valueAt(time: number): number {
    return time >= this.start && time <= this.end ? this.interpolate(time) : this.extrapolate(time)
  }

  /**
   * Calls `visit` with the time of each key from `from` to `to`, including the keys of the curve's repetitions.
   * `mayJump` says that the value may be discontinuous there.
   */
  forEachKey(from: number, to: number, visit: (time: number, mayJump: boolean) => void): void {
    const { keys, start, end } = this
    const { times, values } = keys
    const lastKey = times.length - 1
    const period = end - start
    const maxCycles = Math.ceil(MAX_CYCLED_KEYS / times.length)
    const countCycles = (seconds: number, { mode, repetitions }: Extrapolation): number =>
      this.isCyclic(mode) ? Math.max(0, Math.min(Math.ceil(seconds / period), repetitions, maxCycles)) : 0
    const startsStep = (key: number): boolean =>
      key >= 0 && key < lastKey && values[key] !== values[key + 1] && isStepped(keys.attributesOf(key))

    // Cycle 0 is the curve itself, and negative cycles lie before it.
    const firstCycle = -countCycles(start - from, this.preExtrapolation)
    const lastCycle = countCycles(to - end, this.postExtrapolation)
    for (let cycle = firstCycle; cycle <= lastCycle; cycle++) {
      const { mode } = cycle < 0 ? this.preExtrapolation : this.postExtrapolation
      const isMirrored = mode === MIRROR && cycle % 2 !== 0
      times.forEach((keyTime, key) => {
        const time = cycle * period + (isMirrored ? start + end - keyTime : keyTime)
        const isLoopSeam = cycle !== 0 && mode === REPEAT && (key === 0 || key === lastKey)
        if (time >= from && time <= to) visit(time, isLoopSeam || startsStep(key - 1) || startsStep(key))
      })
    }
  }

  private isCyclic(mode: string): boolean {
    return CYCLIC_MODES.includes(mode) && this.end > this.start
  }

  /** Returns the value at a time before the first key or after the last. */
  private extrapolate(time: number): number {
    const { keys, start, end } = this
    const { times, values } = keys
    const lastKey = times.length - 1
    const isBefore = time < start
    const { mode, repetitions } = isBefore ? this.preExtrapolation : this.postExtrapolation
    const nearestKey = isBefore ? 0 : lastKey
    const secondsFromKey = time - times[nearestKey]
    if (mode === KEEP_SLOPE && lastKey > 0) {
      return values[nearestKey] + secondsFromKey * slopeAt(keys, nearestKey, isBefore ? 'leaving' : 'arriving')
    }
    if (!this.isCyclic(mode)) return values[nearestKey]

    // Cycles are counted outward from the curve, the first being 0, and so is the fraction within one.
    const cyclesAway = Math.min(Math.abs(secondsFromKey) / (end - start), repetitions)
    const cycle = Math.min(Math.floor(cyclesAway), repetitions - 1)
    const fraction = cyclesAway - cycle
    const isMirrored = mode === MIRROR && cycle % 2 === 0
    const startsFromEnd = isBefore !== isMirrored
    const value = this.interpolate(start + (end - start) * (startsFromEnd ? 1 - fraction : fraction))
    if (mode !== REPEAT_RELATIVE) return value
    const direction = isBefore ? -1 : 1
    return value + direction * (cycle + 1) * (values[lastKey] - values[0])
  }

  /** Returns the value at a time from the first key to the last. */
  private interpolate(time: number): number {
    const { keys } = this
    const { times, values } = keys
    const key = keyIndexAt(times, time + TIME_EPSILON_SECONDS)
    if (key === times.length - 1 || time <= times[key] + TIME_EPSILON_SECONDS) return values[key]
    const { mode, weights } = keys.attributesOf(key)
    if (mode === 'constant') return values[key]
    if (mode === 'constantNext') return values[key + 1]
    const duration = times[key + 1] - times[key]
    const fraction = (time - times[key]) / duration
    if (mode === 'linear') return values[key] + (values[key + 1] - values[key]) * fraction

    // A cubic Bézier segment is a Hermite one whose tangents are three times as long as its handles.
    const [leavingWeight, arrivingWeight] = weights ?? [DEFAULT_TANGENT_WEIGHT, DEFAULT_TANGENT_WEIGHT]
    const leavingTangent = 3 * leavingWeight * duration * slopeAt(keys, key, 'leaving')
    const arrivingTangent = 3 * arrivingWeight * duration * slopeAt(keys, key + 1, 'arriving')
    const parameter = weights ? solveBezierParameter(fraction, leavingWeight, arrivingWeight) : fraction
    return hermite(values[key], leavingTangent, values[key + 1], arrivingTangent, parameter)
  }
}
