// The two ways in which FBX stores a curve's keys.
import { UserError } from '@core/basics/errors'
import { childNumbers, findChild, letterCode, type FbxRecord } from '../record'
import { AnimationCurve } from './curve'
import type { CurveKeys, KeyAttributes } from './tangents'

const KEY_FLAGS = {
  constant: 0x2,
  cubic: 0x8,
  constantNext: 0x100,
  tcb: 0x200,
  user: 0x400,
  clamped: 0x1000,
  timeIndependent: 0x2000,
  neverOvershoots: 0x4000,
  leavingHandle: 0x100_0000,
  arrivingHandle: 0x200_0000,
}
const LINEAR: KeyAttributes = { way: 'linear', data: [0, 0] }

function createCurve(keys: CurveKeys, record: FbxRecord): AnimationCurve | null {
  const { times, values } = keys
  if (times.length === 0) return null
  if (!times.every((time, key) => Number.isFinite(time + values[key]))) throw new UserError('A curve is damaged.')
  return new AnimationCurve(keys, record)
}

/** The third of a style's four numbers holds the lengths of two handles in its bits, in ten-thousandths. */
function decodeKeyAttributes(flags: number, data: Float32Array): KeyAttributes {
  const has = (flag: keyof typeof KEY_FLAGS): boolean => (flags & KEY_FLAGS[flag]) !== 0
  if (has('constant')) return { way: has('constantNext') ? 'holdNext' : 'hold', data: [0, 0] }
  if (!has('cubic')) return LINEAR
  if (has('tcb')) return { way: 'tcb', data: [...data] }
  const [, , bits = 0] = new Uint32Array(data.slice().buffer)
  const leaving = has('leavingHandle') ? (bits & 0xffff) / 1e4 : 1 / 3
  const arriving = has('arrivingHandle') ? (bits >>> 16) / 1e4 : 1 / 3
  return {
    way: has('user') ? 'user' : 'auto',
    data: [data[0], data[1]],
    ...((has('leavingHandle') || has('arrivingHandle')) && { handles: [leaving, arriving] }),
    isClamped: has('clamped'),
    neverOvershoots: has('neverOvershoots'),
    isTimeIndependent: has('timeIndependent'),
  }
}

/** Version 7: arrays of times and values, and runs of keys that share a style. */
export function readCurve(record: FbxRecord, ticksPerSecond: number): AnimationCurve | null {
  const times = Float64Array.from(childNumbers(record, 'KeyTime'), (ticks) => ticks / ticksPerSecond)
  const stored = childNumbers(record, 'KeyAttrDataFloat')
  // Text files write these floats' bits as whole numbers.
  const areBits = stored instanceof Float64Array && stored.every(Number.isInteger)
  const data = areBits ? new Float32Array(new Int32Array(stored).buffer) : new Float32Array(stored)
  const styles = Array.from(childNumbers(record, 'KeyAttrFlags'), (flags, i) =>
    decodeKeyAttributes(flags, data.subarray(4 * i, 4 * i + 4)),
  )
  const runs = childNumbers(record, 'KeyAttrRefCount')
  const styleOfKey = new Int32Array(times.length)
  for (let style = 0, first = 0; style < runs.length; first += runs[style++])
    styleOfKey.fill(style, first, first + runs[style])
  const values = childNumbers(record, 'KeyValueFloat')
  return createCurve({ times, values, attributesOf: (key) => styles[styleOfKey[key]] ?? LINEAR }, record)
}

/** Version 6: one list, in which each key's time and value are followed by letters that say what else follows. */
export function readVersion6Curve(record: FbxRecord, ticksPerSecond: number): AnimationCurve | null {
  const list = findChild(record, 'Key')?.values ?? []
  let at = 0
  const number = (): number => Number(list[at++])
  const letter = (): string => letterCode(list[at++])
  function handles(): KeyAttributes['handles'] {
    const kind = letter()
    if (kind === 'n' || kind === 'c') return undefined
    if (!/^[alr]$/.test(kind)) throw new UserError('A curve has keys of an unknown kind.')
    return [kind === 'l' ? 1 / 3 : number(), kind === 'r' ? 1 / 3 : number()]
  }
  function style(): KeyAttributes {
    const way = letter()
    if (way === 'L') return LINEAR
    if (way === 'C') return { way: letter() === 'n' ? 'holdNext' : 'hold', data: [0, 0] }
    const slopes = way === 'U' ? letter() : ''
    if (slopes === 's' || slopes === 'b') return { way: 'user', data: [number(), number()], handles: handles() }
    if (slopes === 't') return { way: 'tcb', data: [number(), number(), number()] }
    if (slopes !== 'a' && slopes !== 'p') throw new UserError('A curve has keys of an unknown kind.')
    const data = slopes === 'p' ? [number(), number()] : [0, 0]
    const lengths = handles()
    // The second pair is of velocities, which the lengths already take in.
    if (slopes === 'p') handles()
    return { way: 'auto', data, handles: lengths, neverOvershoots: slopes === 'a', isTimeIndependent: slopes === 'a' }
  }
  const times: number[] = []
  const values: number[] = []
  const styles: KeyAttributes[] = []
  while (at < list.length) {
    times.push(number() / ticksPerSecond)
    values.push(number())
    styles.push(style())
  }
  return createCurve({ times: Float64Array.from(times), values, attributesOf: (key) => styles[key] ?? LINEAR }, record)
}
