// Reads the keys of an animation curve, which versions 7 and 6 of FBX store in different ways.
import { UserError } from '@core/basics/errors'
import { childNumbers, findChild, letterCode, type FbxRecord, type FbxValue } from '../record'
import { AnimationCurve } from './curve'
import { DEFAULT_TANGENT_WEIGHT, type CurveKeys, type KeyAttributes } from './tangents'

/** The bits of a KeyAttrFlags entry. */
const KEY_FLAGS = {
  constant: 0x2,
  cubic: 0x8,
  constantNext: 0x100,
  tcb: 0x200,
  user: 0x400,
  clamped: 0x1000,
  timeIndependent: 0x2000,
  neverOvershoots: 0x4000,
  leavingWeighted: 0x100_0000,
  arrivingWeighted: 0x200_0000,
}
/** Tangent weights are stored as whole numbers, of which this many make 1. */
const WEIGHT_SCALE = 10_000
const LINEAR: KeyAttributes = { mode: 'linear', data: [0, 0] }

/** Returns null for a curve without keys, and throws a `UserError` if a time or a value is missing or not finite. */
function createCurve(keys: CurveKeys, record: FbxRecord): AnimationCurve | null {
  const { times, values } = keys
  if (times.length === 0) return null
  if (!times.every((time, key) => Number.isFinite(time + values[key]))) throw new UserError('A curve is damaged.')
  return new AnimationCurve(keys, record)
}

/** Decodes an entry of KeyAttrFlags, and the four numbers of KeyAttrDataFloat that go with it. */
function decodeKeyAttributes(flags: number, data: Float32Array): KeyAttributes {
  const has = (flag: keyof typeof KEY_FLAGS): boolean => (flags & KEY_FLAGS[flag]) !== 0
  if (has('constant')) return { mode: has('constantNext') ? 'constantNext' : 'constant', data: [0, 0] }
  if (!has('cubic')) return LINEAR
  if (has('tcb')) return { mode: 'tcb', data: [...data] }
  // The third number is not a float: its bits hold the two weights, 16 bits each.
  const weightBits = new Uint32Array(data.slice().buffer)[2] ?? 0
  const leavingWeight = has('leavingWeighted') ? (weightBits & 0xffff) / WEIGHT_SCALE : DEFAULT_TANGENT_WEIGHT
  const arrivingWeight = has('arrivingWeighted') ? (weightBits >>> 16) / WEIGHT_SCALE : DEFAULT_TANGENT_WEIGHT
  return {
    mode: has('user') ? 'user' : 'auto',
    data: [data[0], data[1]],
    weights: has('leavingWeighted') || has('arrivingWeighted') ? [leavingWeight, arrivingWeight] : undefined,
    isClamped: has('clamped'),
    neverOvershoots: has('neverOvershoots'),
    isTimeIndependent: has('timeIndependent'),
  }
}

/**
 * Reads an AnimationCurve of version 7. It has arrays of times and values, and a shorter list of attributes, each of
 * which is shared by a run of keys. Returns null if there are no keys.
 */
export function readCurve(record: FbxRecord, ticksPerSecond: number): AnimationCurve | null {
  const times = Float64Array.from(childNumbers(record, 'KeyTime'), (ticks) => ticks / ticksPerSecond)
  const values = childNumbers(record, 'KeyValueFloat')
  const storedData = childNumbers(record, 'KeyAttrDataFloat')
  // An ASCII file writes the bits of these floats as whole numbers.
  const holdsBits = storedData instanceof Float64Array && storedData.every(Number.isInteger)
  const data = holdsBits ? new Float32Array(new Int32Array(storedData).buffer) : new Float32Array(storedData)
  const attributesByRun = Array.from(childNumbers(record, 'KeyAttrFlags'), (flags, run) =>
    decodeKeyAttributes(flags, data.subarray(4 * run, 4 * run + 4)),
  )
  const runOfKey = new Int32Array(times.length)
  let runStart = 0
  childNumbers(record, 'KeyAttrRefCount').forEach((runLength, run) => {
    runOfKey.fill(run, runStart, runStart + runLength)
    runStart += runLength
  })
  return createCurve({ times, values, attributesOf: (key) => attributesByRun[runOfKey[key]] ?? LINEAR }, record)
}

/** Reads through the Key record of version 6, in which letters say what the numbers after them mean. */
class Version6KeyReader {
  private position = 0

  constructor(private readonly values: readonly FbxValue[]) {}

  get hasMore(): boolean {
    return this.position < this.values.length
  }

  readNumber(): number {
    return Number(this.values[this.position++])
  }

  /** Reads what follows a key's time and value. The first letter is L for linear, C for constant or U for cubic. */
  readAttributes(): KeyAttributes {
    const interpolation = this.readLetter()
    if (interpolation === 'L') return LINEAR
    if (interpolation === 'C') return { mode: this.readLetter() === 'n' ? 'constantNext' : 'constant', data: [0, 0] }
    return interpolation === 'U' ? this.readCubicAttributes() : this.failUnknown()
  }

  /** The next letter is s or b for user tangents, t for TCB, a for automatic ones, and p for those with biases. */
  private readCubicAttributes(): KeyAttributes {
    const tangentMode = this.readLetter()
    if (tangentMode === 't') return { mode: 'tcb', data: [this.readNumber(), this.readNumber(), this.readNumber()] }
    if (tangentMode === 'a') {
      return { mode: 'auto', data: [0, 0], weights: this.readWeights(), neverOvershoots: true, isTimeIndependent: true }
    }
    if (tangentMode !== 's' && tangentMode !== 'b' && tangentMode !== 'p') this.failUnknown()
    const data = [this.readNumber(), this.readNumber()]
    const weights = this.readWeights()
    if (tangentMode !== 'p') return { mode: 'user', data, weights }
    // Velocities follow in the same form as the weights. They are skipped, since the weights already include them.
    this.readWeights()
    return { mode: 'auto', data, weights }
  }

  /**
   * The next letter says which weights follow: n or c for none, a for both, r for the leaving and l for the arriving.
   */
  private readWeights(): KeyAttributes['weights'] {
    const weightMode = this.readLetter()
    if (weightMode === 'n' || weightMode === 'c') return undefined
    if (weightMode !== 'a' && weightMode !== 'l' && weightMode !== 'r') this.failUnknown()
    const leaving = weightMode === 'l' ? DEFAULT_TANGENT_WEIGHT : this.readNumber()
    const arriving = weightMode === 'r' ? DEFAULT_TANGENT_WEIGHT : this.readNumber()
    return [leaving, arriving]
  }

  private readLetter(): string {
    return letterCode(this.values[this.position++])
  }

  private failUnknown(): never {
    throw new UserError('A curve has keys of an unknown kind.')
  }
}

/** Reads the curve of a Channel record of version 6. Returns null if there are no keys. */
export function readVersion6Curve(record: FbxRecord, ticksPerSecond: number): AnimationCurve | null {
  const reader = new Version6KeyReader(findChild(record, 'Key')?.values ?? [])
  const times: number[] = []
  const values: number[] = []
  const attributes: KeyAttributes[] = []
  while (reader.hasMore) {
    times.push(reader.readNumber() / ticksPerSecond)
    values.push(reader.readNumber())
    attributes.push(reader.readAttributes())
  }
  const attributesOf = (key: number): KeyAttributes => attributes[key] ?? LINEAR
  return createCurve({ times: Float64Array.from(times), values, attributesOf }, record)
}
