// Turns any function of time into linear keys. Keys are added only where a straight blend would be off.
import { slerp, type Channel, type Keys } from '@core/animation/clips'
import type { Factors } from '@core/math/decompose'

/** In seconds from the clip's start. */
export interface Timing {
  /** Where the author set keys, the first and the last moment among them. In any order. */
  keys: readonly number[]
  /** Those of them at which a value may jump. */
  jumps?: readonly number[]
  /** No keys are added closer than this. */
  finest?: number
}

export const FINEST_SECONDS = 1 / 240
/** Of all that a value moves, and of a quaternion's length. */
const TOLERANCE = 1e-4
const TURN_TOLERANCE = 3e-4
const MOST_HALVINGS = 10
/** Not the middle, where whole turns and S-curves would look straight. */
const TRIAL_SHARE = 0.382
/** A jump is set this far outside its key, so that a time typed with few decimals falls on the key's side. */
const LEEWAY_SECONDS = 5e-5

type Row = readonly number[]
type IsStraight = (from: Row, to: Row, truth: Row) => boolean

/** `judge` is given the rows at the author's keys. */
function refine(at: (time: number) => Row, timing: Timing, judge: (rows: Row[]) => IsStraight): [number[], Row[]] {
  const given = [...new Set(timing.keys)].sort((a, b) => a - b)
  const jumps = new Set(timing.jumps)
  const own = given.map(at)
  const isStraight = judge(own)
  const times: number[] = []
  const rows: Row[] = []
  function add(time: number, row: Row, halvings = MOST_HALVINGS): void {
    const before = times[times.length - 1]
    const hasRoom = halvings > 0 && time - before > 2 * (timing.finest ?? FINEST_SECONDS)
    if (hasRoom && !isStraight(rows[rows.length - 1], row, at(before + TRIAL_SHARE * (time - before)))) {
      add((before + time) / 2, at((before + time) / 2), halvings - 1)
      return add(time, row, halvings - 1)
    }
    times.push(time < before ? before : time)
    rows.push(row)
  }
  given.forEach((time, i) => {
    if (!jumps.has(time)) return add(time, own[i])
    if (i > 0) add(time - LEEWAY_SECONDS, at(time - LEEWAY_SECONDS))
    add(i > 0 ? time - LEEWAY_SECONDS : time, own[i], 0)
    if (i === given.length - 1) return
    add(time + LEEWAY_SECONDS, own[i], 0)
    add(time + LEEWAY_SECONDS, at(time + LEEWAY_SECONDS), 0)
  })
  return [times, rows]
}

/** For the columns from `first` up to `end`, which are of one kind. */
function alongLine(rows: readonly Row[], first: number, end: number): IsStraight {
  let range = 0
  let size = 0
  for (const row of rows) {
    for (let k = first; k < end; k++) {
      range = Math.max(range, Math.abs(row[k] - rows[0][k]))
      size = Math.max(size, Math.abs(row[k]))
    }
  }
  const allowed = TOLERANCE * range + 1e-7 * (size + 1)
  return (from, to, truth) => {
    for (let k = first; k < end; k++)
      if (Math.abs(from[k] + TRIAL_SHARE * (to[k] - from[k]) - truth[k]) > allowed) return false
    return true
  }
}

const alongArc: IsStraight = (from, to, truth) => {
  const blend = slerp(from.slice(3, 7), to.slice(3, 7), TRIAL_SHARE)
  const cosine = blend.reduce((sum, value, k) => sum + value * truth[3 + k], 0) / Math.hypot(...blend)
  return !(Math.abs(cosine) < 1 - TURN_TOLERANCE ** 2 / 2)
}

/** What never changes gets one key. */
function keysOf(times: Float32Array, rows: readonly Row[], first: number, end: number): Keys {
  const size = end - first
  const values = new Float32Array(rows.length * size)
  rows.forEach((row, key) => {
    for (let k = 0; k < size; k++) values[key * size + k] = row[first + k]
  })
  const isConstant = values.every((value, i) => value === values[i % size])
  return isConstant
    ? { interpolation: 'linear', times: times.slice(0, 1), values: values.slice(0, size) }
    : { interpolation: 'linear', times, values }
}

export function bakeNumbers(at: (time: number) => Row, timing: Timing): Keys {
  const [times, rows] = refine(at, timing, (own) => alongLine(own, 0, own[0].length))
  return keysOf(Float32Array.from(times), rows, 0, rows[0].length)
}

const COLUMNS = [
  ['translation', 0, 3],
  ['rotation', 3, 7],
  ['scale', 7, 10],
  ['shear', 10, 13],
] as const

export function bakeTransform(node: number, at: (time: number) => Factors, timing: Timing): Channel[] {
  function rowAt(time: number): Row {
    const { translation, rotation, scale, shear } = at(time)
    return [...translation, ...rotation, ...scale, ...shear]
  }
  const [times, rows] = refine(rowAt, timing, (own) => {
    const tests = COLUMNS.map(([path, first, end]) => (path === 'rotation' ? alongArc : alongLine(own, first, end)))
    return (from, to, truth) => tests.every((test) => test(from, to, truth))
  })
  const seconds = Float32Array.from(times)
  return COLUMNS.map(([path, first, end]) => ({ node, path, ...keysOf(seconds, rows, first, end) })).filter(
    ({ path, values }) => path !== 'shear' || values.some((amount) => Math.abs(amount) > 1e-6),
  )
}

/** It changes only at the author's keys. */
export function bakeVisibility(node: number, isShown: (time: number) => boolean, keys: readonly number[]): Channel {
  const [times, rows] = refine(
    (time) => [Number(isShown(time))],
    { keys, jumps: keys, finest: Infinity },
    () => () => true,
  )
  return { node, path: 'visibility', ...keysOf(Float32Array.from(times), rows, 0, 1), interpolation: 'step' }
}
