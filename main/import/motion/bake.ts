// Bakes animation that is any function of time into linear keyframes, for the readers whose formats have curves, pivots
// or layers that a clip does not. Keys are added between the authored ones only where a linear blend would be off.
import { hermite, slerp, type Channel, type Keyframes } from '@core/animation/clips'
import type { AffineFactors } from '@core/math/decompose'

/** When to sample a function. All times are in seconds from the start of the clip. */
export interface BakeTimes {
  /** The times of the authored keys, in any order. They must include the first and the last moment to bake. */
  keys: readonly number[]
  /** The times among `keys` at which the value may be discontinuous. */
  jumps?: readonly number[]
  /** The smallest spacing of added keys. It defaults to `MIN_KEY_SPACING_SECONDS`, and Infinity adds none. */
  finest?: number
}

export const MIN_KEY_SPACING_SECONDS = 1 / 240
/** The error allowed in a value, as a share of the range that it moves over. */
const RANGE_TOLERANCE = 1e-4
/** The further error allowed as a share of a value's magnitude, which is about the precision of a 32-bit float. */
const ROUNDING_TOLERANCE = 1e-7
/** The distance allowed between two unit quaternions. */
const QUATERNION_TOLERANCE = 3e-4
/** A transform whose shear stays below this gets no shear channel. */
const MIN_SHEAR = 1e-6
const MAX_SUBDIVISIONS = 10
/** Where an interval is tested. This is not the middle, at which whole turns and S-curves would look linear. */
const PROBE_FRACTION = 0.382
/** A jump is put this far outside its key, so that a time typed with few decimals falls on the key's side of it. */
const JUMP_MARGIN_SECONDS = 5e-5

/** All the components of a value at one time. */
type Sample = readonly number[]

/** Whether blending two samples at `PROBE_FRACTION` comes close enough to the actual sample there. */
type LinearityTest = (from: Sample, to: Sample, actual: Sample) => boolean

/**
 * Samples a function at the authored keys, and halves each interval until it passes a linearity test or is too short.
 * A jump becomes two keys at the same time. `createTest` is given the samples at the authored keys, to size its
 * tolerance by. Returns the keys in ascending order of time.
 */
function sampleAdaptively(
  sampleAt: (seconds: number) => Sample,
  bakeTimes: BakeTimes,
  createTest: (authoredSamples: Sample[]) => LinearityTest,
): { times: Float32Array; samples: Sample[] } {
  const authoredTimes = [...new Set(bakeTimes.keys)].sort((a, b) => a - b)
  const jumpTimes = new Set(bakeTimes.jumps)
  const minSpacing = bakeTimes.finest ?? MIN_KEY_SPACING_SECONDS
  const authoredSamples = authoredTimes.map(sampleAt)
  const isLinear = createTest(authoredSamples)
  const times: number[] = []
  const samples: Sample[] = []

  /** Appends a key, after as many others as the interval since the previous key needs. */
  function addKey(time: number, sample: Sample, subdivisionsLeft = MAX_SUBDIVISIONS): void {
    // Before the first key there is no previous time, which makes both comparisons with it false.
    const previousTime = times[times.length - 1]
    const canSubdivide = subdivisionsLeft > 0 && time - previousTime > 2 * minSpacing
    const probeTime = previousTime + PROBE_FRACTION * (time - previousTime)
    if (canSubdivide && !isLinear(samples[samples.length - 1], sample, sampleAt(probeTime))) {
      const middleTime = (previousTime + time) / 2
      addKey(middleTime, sampleAt(middleTime), subdivisionsLeft - 1)
      addKey(time, sample, subdivisionsLeft - 1)
      return
    }
    times.push(time < previousTime ? previousTime : time)
    samples.push(sample)
  }

  authoredTimes.forEach((time, i) => {
    const sample = authoredSamples[i]
    if (!jumpTimes.has(time)) return addKey(time, sample)
    // The value may jump on either side of the key, so the key's own value is held from just before it to just after.
    const justBefore = time - JUMP_MARGIN_SECONDS
    const justAfter = time + JUMP_MARGIN_SECONDS
    if (i > 0) addKey(justBefore, sampleAt(justBefore))
    addKey(i > 0 ? justBefore : time, sample, 0)
    if (i === authoredTimes.length - 1) return
    addKey(justAfter, sample, 0)
    addKey(justAfter, sampleAt(justAfter), 0)
  })
  return { times: Float32Array.from(times), samples }
}

/**
 * Creates a test for the components from `start` up to `end`, which must have the same unit, as they share a tolerance.
 */
function createLerpTest(authoredSamples: readonly Sample[], start: number, end: number): LinearityTest {
  let range = 0
  let magnitude = 0
  for (const sample of authoredSamples) {
    for (let k = start; k < end; k++) {
      range = Math.max(range, Math.abs(sample[k] - authoredSamples[0][k]))
      magnitude = Math.max(magnitude, Math.abs(sample[k]))
    }
  }
  const tolerance = RANGE_TOLERANCE * range + ROUNDING_TOLERANCE * (magnitude + 1)
  return (from, to, actual) => {
    for (let k = start; k < end; k++) {
      const blended = from[k] + PROBE_FRACTION * (to[k] - from[k])
      if (Math.abs(blended - actual[k]) > tolerance) return false
    }
    return true
  }
}

/** Creates a test for the unit quaternion in the components from `start` up to `end`. */
function createSlerpTest(start: number, end: number): LinearityTest {
  return (from, to, actual) => {
    const blended = slerp(from.slice(start, end), to.slice(start, end), PROBE_FRACTION)
    const cosine = blended.reduce((sum, value, k) => sum + value * actual[start + k], 0) / Math.hypot(...blended)
    // A sample that is not a number passes, since more keys would not help it.
    const isOff = Math.abs(cosine) < 1 - QUATERNION_TOLERANCE ** 2 / 2
    return !isOff
  }
}

/** Returns the components from `start` up to `end` as keyframes. A value that never changes gets a single key. */
function extractKeys(times: Float32Array, samples: readonly Sample[], start: number, end: number): Keyframes {
  const width = end - start
  const values = new Float32Array(samples.length * width)
  samples.forEach((sample, key) => {
    for (let k = 0; k < width; k++) values[key * width + k] = sample[start + k]
  })
  const isConstant = values.every((value, i) => value === values[i % width])
  return isConstant
    ? { interpolation: 'linear', times: times.slice(0, 1), values: values.slice(0, width) }
    : { interpolation: 'linear', times, values }
}

/** Bakes a list of numbers that have the same unit, such as the weights of morph targets. */
export function bakeNumbers(sampleAt: (seconds: number) => Sample, bakeTimes: BakeTimes): Keyframes {
  const createTest = (authored: Sample[]): LinearityTest => createLerpTest(authored, 0, authored[0].length)
  const { times, samples } = sampleAdaptively(sampleAt, bakeTimes, createTest)
  return extractKeys(times, samples, 0, samples[0].length)
}

/** Where each channel lies among the components of a transform's sample. */
const TRANSFORM_LAYOUT = [
  { path: 'translation', start: 0, end: 3 },
  { path: 'rotation', start: 3, end: 7 },
  { path: 'scale', start: 7, end: 10 },
  { path: 'shear', start: 10, end: 13 },
] as const

/** Bakes the local transform of `node` into channels for its translation, rotation and scale, and any shear. */
export function bakeTransform(
  node: number,
  transformAt: (seconds: number) => AffineFactors,
  bakeTimes: BakeTimes,
): Channel[] {
  function sampleAt(seconds: number): Sample {
    const { translation, rotation, scale, shear } = transformAt(seconds)
    return [...translation, ...rotation, ...scale, ...shear]
  }
  function createTest(authored: Sample[]): LinearityTest {
    const tests = TRANSFORM_LAYOUT.map(({ path, start, end }) =>
      path === 'rotation' ? createSlerpTest(start, end) : createLerpTest(authored, start, end),
    )
    return (from, to, actual) => tests.every((test) => test(from, to, actual))
  }
  const { times, samples } = sampleAdaptively(sampleAt, bakeTimes, createTest)
  const channels = TRANSFORM_LAYOUT.map(({ path, start, end }) => ({
    node,
    path,
    ...extractKeys(times, samples, start, end),
  }))
  return channels.filter(({ path, values }) => path !== 'shear' || values.some((shear) => Math.abs(shear) > MIN_SHEAR))
}

/**
 * Bakes whether `node` is visible into a stepped channel. The visibility must change only at `keyTimes`, in seconds.
 */
export function bakeVisibility(
  node: number,
  isVisibleAt: (seconds: number) => boolean,
  keyTimes: readonly number[],
): Channel {
  const sampleAt = (seconds: number): Sample => [Number(isVisibleAt(seconds))]
  const alwaysPasses: LinearityTest = () => true
  const bakeTimes = { keys: keyTimes, jumps: keyTimes, finest: Infinity }
  const { times, samples } = sampleAdaptively(sampleAt, bakeTimes, () => alwaysPasses)
  return { node, path: 'visibility', ...extractKeys(times, samples, 0, 1), interpolation: 'step' }
}

/** This many halvings find a parameter to within 1e-9. */
const BISECTION_STEPS = 30

/**
 * Finds the parameter (0 to 1) at which a Bézier segment of an animation curve reaches a time. Where its handles are
 * not a third of the segment long, time is itself a cubic of the parameter, which is solved here by bisection. The time
 * and the lengths of the two handles are all fractions of the segment's duration.
 */
export function solveBezierParameter(timeFraction: number, startHandle: number, endHandle: number): number {
  let low = 0
  let high = 1
  for (let step = 0; step < BISECTION_STEPS; step++) {
    const middle = (low + high) / 2
    if (hermite(0, 3 * startHandle, 1, 3 * endHandle, middle) < timeFraction) low = middle
    else high = middle
  }
  return (low + high) / 2
}
