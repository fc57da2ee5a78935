// Turns any function of time into linear keys. Keys are added only where a straight blend would be off.
import { hermite, slerp, type Channel, type Keyframes } from '@core/animation/clips'
import type { AffineFactors } from '@core/math/decompose'

/** In seconds from the clip's start. */
export interface BakeTimes {
  /** Where the author set keys, the first and the last moment among them. In any order. */
  keys: readonly number[]
  /** Those of them at which a value may jump. */
  jumps?: readonly number[]
  /** No keys are added closer than this. */
  finest?: number
}

export const MIN_KEY_SPACING_SECONDS = 1 / 240
/** Of all that a value moves, and of a quaternion's length. */
const TOLERANCE = 1e-4
const QUATERNION_TOLERANCE = 3e-4
const MAX_SUBDIVISIONS = 10
/** Not the middle, where whole turns and S-curves would look straight. */
const PROBE_FRACTION = 0.382
/** A jump is set this far outside its key, so that a time typed with few decimals falls on the key's side. */
const JUMP_MARGIN_SECONDS = 5e-5

type Row = readonly number[]
type LinearityTest = (from: Row, to: Row, truth: Row) => boolean

/** `judge` is given the rows at the author's keys. */
function sampleAdaptively(
  at: (time: number) => Row,
  timing: BakeTimes,
  judge: (rows: Row[]) => LinearityTest,
): [number[], Row[]] {
  const given = [...new Set(timing.keys)].sort((a, b) => a - b)
  const jumps = new Set(timing.jumps)
  const own = given.map(at)
  const isStraight = judge(own)
  const times: number[] = []
  const rows: Row[] = []
  function add(time: number, row: Row, halvings = MAX_SUBDIVISIONS): void {
    const before = times[times.length - 1]
    const hasRoom = halvings > 0 && time - before > 2 * (timing.finest ?? MIN_KEY_SPACING_SECONDS)
    if (hasRoom && !isStraight(rows[rows.length - 1], row, at(before + PROBE_FRACTION * (time - before)))) {
      add((before + time) / 2, at((before + time) / 2), halvings - 1)
      return add(time, row, halvings - 1)
    }
    times.push(time < before ? before : time)
    rows.push(row)
  }
  given.forEach((time, i) => {
    if (!jumps.has(time)) return add(time, own[i])
    if (i > 0) add(time - JUMP_MARGIN_SECONDS, at(time - JUMP_MARGIN_SECONDS))
    add(i > 0 ? time - JUMP_MARGIN_SECONDS : time, own[i], 0)
    if (i === given.length - 1) return
    add(time + JUMP_MARGIN_SECONDS, own[i], 0)
    add(time + JUMP_MARGIN_SECONDS, at(time + JUMP_MARGIN_SECONDS), 0)
  })
  return [times, rows]
}

/** For the columns from `first` up to `end`, which are of one kind. */
function createLerpTest(rows: readonly Row[], first: number, end: number): LinearityTest {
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
      if (Math.abs(from[k] + PROBE_FRACTION * (to[k] - from[k]) - truth[k]) > allowed) return false
    return true
  }
}

const matchesSlerp: LinearityTest = (from, to, truth) => {
  const blend = slerp(from.slice(3, 7), to.slice(3, 7), PROBE_FRACTION)
  const cosine = blend.reduce((sum, value, k) => sum + value * truth[3 + k], 0) / Math.hypot(...blend)
  return !(Math.abs(cosine) < 1 - QUATERNION_TOLERANCE ** 2 / 2)
}

/** What never changes gets one key. */
function extractKeys(times: Float32Array, rows: readonly Row[], first: number, end: number): Keyframes {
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

export function bakeNumbers(at: (time: number) => Row, timing: BakeTimes): Keyframes {
  const [times, rows] = sampleAdaptively(at, timing, (own) => createLerpTest(own, 0, own[0].length))
  return extractKeys(Float32Array.from(times), rows, 0, rows[0].length)
}

const COLUMNS = [
  ['translation', 0, 3],
  ['rotation', 3, 7],
  ['scale', 7, 10],
  ['shear', 10, 13],
] as const

export function bakeTransform(node: number, at: (time: number) => AffineFactors, timing: BakeTimes): Channel[] {
  function rowAt(time: number): Row {
    const { translation, rotation, scale, shear } = at(time)
    return [...translation, ...rotation, ...scale, ...shear]
  }
  const [times, rows] = sampleAdaptively(rowAt, timing, (own) => {
    const tests = COLUMNS.map(([path, first, end]) =>
      path === 'rotation' ? matchesSlerp : createLerpTest(own, first, end),
    )
    return (from, to, truth) => tests.every((test) => test(from, to, truth))
  })
  const seconds = Float32Array.from(times)
  return COLUMNS.map(([path, first, end]) => ({ node, path, ...extractKeys(seconds, rows, first, end) })).filter(
    ({ path, values }) => path !== 'shear' || values.some((amount) => Math.abs(amount) > 1e-6),
  )
}

/** It changes only at the author's keys. */
export function bakeVisibility(node: number, isShown: (time: number) => boolean, keys: readonly number[]): Channel {
  const [times, rows] = sampleAdaptively(
    (time) => [Number(isShown(time))],
    { keys, jumps: keys, finest: Infinity },
    () => () => true,
  )
  return { node, path: 'visibility', ...extractKeys(Float32Array.from(times), rows, 0, 1), interpolation: 'step' }
}

/**
 * Handles of any length make time a cubic too. This is how far along it `share` of the time is reached. The handles'
 * lengths are shares of the time between the keys.
 */
export function solveBezierParameter(share: number, first: number, second: number): number {
  let low = 0
  let high = 1
  for (let step = 0; step < 30; step++) {
    const t = (low + high) / 2
    if (hermite(0, 3 * first, 1, 3 * second, t) < share) low = t
    else high = t
  }
  return (low + high) / 2
}
