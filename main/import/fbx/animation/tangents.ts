// Computes the slopes of a curve at its keys. Only user tangents are stored in the file. Automatic and TCB tangents
// follow from the neighbouring keys.

/** The weight of a tangent that states none. With this weight at both its ends, a segment's time runs evenly. */
export const DEFAULT_TANGENT_WEIGHT = 1 / 3

/** How a curve runs from one key to the next. */
export interface KeyAttributes {
  /** "constant" holds this key's value, and "constantNext" the next key's. The last three modes are cubic. */
  mode: 'constant' | 'constantNext' | 'linear' | 'user' | 'auto' | 'tcb'
  /**
   * For "user", the slope that leaves this key and the one that arrives at the next, in units per second. For "auto",
   * the biases of those two, in percent. For "tcb", this key's tension, continuity and bias.
   */
  data: readonly number[]
  /** The lengths of the leaving and the arriving handle, as fractions of the time to the next key. */
  weights?: readonly [leaving: number, arriving: number]
  /** Makes an automatic tangent level beside a key of the same value. */
  isClamped?: boolean
  /** Limits an automatic tangent so that the curve never passes a neighbour's value. FBX calls it clamp progressive. */
  neverOvershoots?: boolean
  /** Makes an automatic tangent parallel to the line between the two neighbours, with no bias. */
  isTimeIndependent?: boolean
}

export interface CurveKeys {
  /** The time of each key, in seconds. */
  times: Float64Array
  values: ArrayLike<number>
  attributesOf(key: number): KeyAttributes
}

/** The two sides of a key, which may have different slopes. */
type Side = 'arriving' | 'leaving'

/** Whether the value stays constant between a key and the next. */
export const isStepped = ({ mode }: KeyAttributes): boolean => mode === 'constant' || mode === 'constantNext'

/**
 * Returns the slope of the straight line from a key to the next, or null if either is missing or no time parts them.
 */
function chordSlope({ times, values }: CurveKeys, key: number): number | null {
  return times[key + 1] > times[key] ? (values[key + 1] - values[key]) / (times[key + 1] - times[key]) : null
}

/** Returns the slope of a Kochanek–Bartels spline. At an end of the curve, the only chord counts in full. */
function tcbSlope(keys: CurveKeys, key: number, side: Side): number {
  const [tension, continuity, bias] = keys.attributesOf(key).data
  const chordBefore = chordSlope(keys, key - 1)
  const chordAfter = chordSlope(keys, key)
  const sideContinuity = side === 'arriving' ? -continuity : continuity
  const termBefore = (1 + bias) * (1 + sideContinuity) * (chordBefore ?? 0)
  const termAfter = (1 - bias) * (1 - sideContinuity) * (chordAfter ?? 0)
  const chordCount = chordBefore === null || chordAfter === null ? 1 : 2
  return ((1 - tension) * (termBefore + termAfter)) / chordCount
}

/** Returns the further slope that a bias adds once it exceeds 5, which is 500%. */
const extraSlopeOfBias = (bias: number): number => 40 * Math.max(0, Math.abs(bias) - 5) ** 2

/** A chord that differs from the unbiased slope by no more than this gives no direction for the extra slope. */
const MIN_SLOPE_DIFFERENCE = 1e-5

/**
 * Returns the slope of an automatic tangent. That is an average of the chords on the two sides of the key, which a
 * positive bias moves towards the chord after the key, and a negative one towards the chord before it.
 */
function autoSlope(keys: CurveKeys, key: number, side: Side): number {
  const { isClamped, neverOvershoots, isTimeIndependent, data, weights } = keys.attributesOf(key)
  const previous = key > 0 ? keys.attributesOf(key - 1) : undefined
  const chordBefore = chordSlope(keys, key - 1)
  const chordAfter = chordSlope(keys, key)
  if (isClamped && (chordBefore === 0 || chordAfter === 0)) return 0
  // The bias of the arriving side is stored with the previous key, and with the opposite sign.
  const biasPercent = side === 'leaving' && chordAfter !== null ? data[0] : -(previous?.data[1] ?? 0)
  const bias = isTimeIndependent ? 0 : biasPercent / 100
  if (chordBefore === null || chordAfter === null) {
    const onlyChord = chordBefore ?? chordAfter ?? 0
    return neverOvershoots ? 0 : onlyChord + Math.sign(bias) * extraSlopeOfBias(bias)
  }

  const { times } = keys
  // Weighting the chords by their durations gives the line between the neighbours. Otherwise they count equally.
  const shareAfter = isTimeIndependent ? (times[key + 1] - times[key]) / (times[key + 1] - times[key - 1]) : 0.5
  const unbiased = chordBefore + shareAfter * (chordAfter - chordBefore)
  const toFavouredChord = (bias > 0 ? chordAfter : chordBefore) - unbiased
  const extraDirection = Math.sign(Math.abs(toFavouredChord) > MIN_SLOPE_DIFFERENCE ? toFavouredChord : bias)
  const slope = unbiased + Math.abs(bias) * toFavouredChord + extraDirection * extraSlopeOfBias(bias)
  if (!neverOvershoots) return slope

  // At each of these slopes, the handle on one side just reaches the neighbour's value. A peak or a dip becomes level.
  const limitBefore = chordBefore / (previous?.weights?.[1] ?? DEFAULT_TANGENT_WEIGHT)
  const limitAfter = chordAfter / (weights?.[0] ?? DEFAULT_TANGENT_WEIGHT)
  const sign = Math.sign(slope)
  return sign * Math.max(0, Math.min(sign * slope, sign * limitBefore, sign * limitAfter))
}

/** Returns the slope of a curve on one side of a key, in units per second. */
export function slopeAt(keys: CurveKeys, key: number, side: Side): number {
  const segmentStart = side === 'leaving' ? key : key - 1
  const segment = keys.attributesOf(segmentStart)
  if (isStepped(segment)) return 0
  if (segment.mode === 'linear') return chordSlope(keys, segmentStart) ?? 0
  // A cubic segment takes the tangent at each end from the key at that end. A slope that is not a number counts as 0.
  const keyMode = keys.attributesOf(key).mode
  if (keyMode === 'auto') return autoSlope(keys, key, side) || 0
  if (keyMode === 'tcb') return tcbSlope(keys, key, side) || 0
  // The data of a TCB segment holds no slopes.
  if (segment.mode === 'tcb') return 0
  return segment.data[side === 'leaving' ? 0 : 1] || 0
}
