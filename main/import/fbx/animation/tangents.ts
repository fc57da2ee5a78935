// A key's slopes. Only those set by the user are in the file; the others follow from the neighbouring keys.

/** How a curve leaves a key. */
export interface KeyAttributes {
  way: 'hold' | 'holdNext' | 'linear' | 'user' | 'auto' | 'tcb'
  /** By the way: the slopes that leave it and reach the next key; the biases of those; or tension, continuity and bias. */
  data: readonly number[]
  /** The lengths of the same two handles, as shares of the time between the keys. Without them, a third. */
  handles?: readonly [number, number]
  /** An automatic slope is level beside a key of the same value, */
  isClamped?: boolean
  /** never carries the curve past a neighbour's value, */
  neverOvershoots?: boolean
  /** or runs parallel to the line between its neighbours. */
  isTimeIndependent?: boolean
}

export interface CurveKeys {
  /** Seconds. */
  times: Float64Array
  values: ArrayLike<number>
  attributesOf(key: number): KeyAttributes
}

type Side = 'arriving' | 'leaving'

/** The slope of the line from a key to the next. Null where there is none. */
function chordSlope({ times, values }: CurveKeys, key: number): number | null {
  return times[key + 1] > times[key] ? (values[key + 1] - values[key]) / (times[key + 1] - times[key]) : null
}

/** Kochanek and Bartels. At an end, the one chord that there is counts in full. */
function tcbSlope(before: number | null, after: number | null, { data }: KeyAttributes, side: Side): number {
  const [tension, continuity, bias] = data
  const kink = side === 'arriving' ? -continuity : continuity
  const sum = (1 + bias) * (1 + kink) * (before ?? 0) + (1 - bias) * (1 - kink) * (after ?? 0)
  return ((1 - tension) * sum) / (before === null || after === null ? 1 : 2)
}

/** A bias of over 500% steepens a slope by a sum of its own. */
const steepening = (bias: number): number => 40 * Math.max(0, Math.abs(bias) - 5) ** 2

function autoSlope(keys: CurveKeys, key: number, side: Side): number {
  const { isClamped, neverOvershoots, isTimeIndependent, data, handles } = keys.attributesOf(key)
  const earlier = key > 0 ? keys.attributesOf(key - 1) : undefined
  const before = chordSlope(keys, key - 1)
  const after = chordSlope(keys, key)
  if (isClamped && (before === 0 || after === 0)) return 0
  const percent = side === 'leaving' && after !== null ? data[0] : -(earlier?.data[1] ?? 0)
  const bias = isTimeIndependent ? 0 : percent / 100
  if (before === null || after === null)
    return neverOvershoots ? 0 : (before ?? after ?? 0) + Math.sign(bias) * steepening(bias)

  const { times } = keys
  // Blended by the times between the keys, the chords give the line between the neighbours. Otherwise they count equally.
  const share = isTimeIndependent ? (times[key + 1] - times[key]) / (times[key + 1] - times[key - 1]) : 0.5
  const plain = before + share * (after - before)
  const pull = (bias > 0 ? after : before) - plain
  const slope = plain + Math.abs(bias) * pull + Math.sign(Math.abs(pull) > 1e-5 ? pull : bias) * steepening(bias)
  if (!neverOvershoots) return slope
  const sign = Math.sign(slope)
  const limits = [before / (earlier?.handles?.[1] ?? 1 / 3), after / (handles?.[0] ?? 1 / 3)]
  return sign * Math.max(0, Math.min(sign * slope, sign * limits[0], sign * limits[1]))
}

/** In units a second, on one side of a key. */
export function slopeAt(keys: CurveKeys, key: number, side: Side): number {
  const segment = side === 'leaving' ? key : key - 1
  const { way, data } = keys.attributesOf(segment)
  if (way === 'hold' || way === 'holdNext') return 0
  if (way === 'linear') return chordSlope(keys, segment) ?? 0
  const own = keys.attributesOf(key)
  if (own.way === 'auto') return autoSlope(keys, key, side) || 0
  if (own.way === 'tcb') return tcbSlope(chordSlope(keys, key - 1), chordSlope(keys, key), own, side) || 0
  return way === 'tcb' ? 0 : data[side === 'leaving' ? 0 : 1] || 0
}
