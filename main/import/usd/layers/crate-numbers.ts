// The numbers of a binary layer: scalars, vectors and matrices, stored plainly, inside their word, or compressed.
import { CrateBytes } from './crate-bytes'
import type { Numbers } from './layer'

function halfAt(view: DataView, at: number): number {
  const bits = view.getUint16(at, true)
  const exponent = (bits >> 10) & 31
  const fraction = (bits & 1023) / 1024
  const size =
    exponent === 31 ? (fraction ? NaN : Infinity) : (+(exponent > 0) + fraction) * 2 ** (Math.max(exponent, 1) - 15)
  return bits >> 15 ? -size : size
}

interface Scalar {
  size: number
  Type: new (length: number) => Numbers
  read(view: DataView, at: number): number
  isWhole?: true
}
const BYTE: Scalar = { size: 1, Type: Int32Array, read: (view, at) => view.getUint8(at) }
const INT: Scalar = { size: 4, Type: Int32Array, read: (view, at) => view.getInt32(at, true), isWhole: true }
const LONG: Scalar = {
  size: 8,
  Type: Float64Array,
  read: (view, at) => Number(view.getBigInt64(at, true)),
  isWhole: true,
}
const HALF: Scalar = { size: 2, Type: Float32Array, read: halfAt }
const FLOAT: Scalar = { size: 4, Type: Float32Array, read: (view, at) => view.getFloat32(at, true) }
export const DOUBLE: Scalar = { size: 8, Type: Float64Array, read: (view, at) => view.getFloat64(at, true) }

export interface Numeric {
  scalar: Scalar
  width: number
  shape?: 'matrix' | 'quaternion'
}
export const single = (scalar: Scalar): Numeric => ({ scalar, width: 1 })
/** By their numbers in the format. */
export const NUMERIC: Record<number, Numeric | undefined> = {
  ...[undefined, ...[BYTE, BYTE, INT, INT, LONG, LONG, HALF, FLOAT, DOUBLE].map(single)],
  ...Object.fromEntries([
    ...[4, 9, 16].map((width, i) => [13 + i, { scalar: DOUBLE, width, shape: 'matrix' }]),
    ...[DOUBLE, FLOAT, HALF].map((scalar, i) => [16 + i, { scalar, width: 4, shape: 'quaternion' }]),
    ...[2, 3, 4].flatMap((width) =>
      [DOUBLE, FLOAT, HALF, INT].map((scalar, i) => [11 + 4 * width + i, { scalar, width }]),
    ),
  ]),
  56: single(DOUBLE),
}

export function plain(from: CrateBytes, { scalar, width, shape }: Numeric, count: number): Numbers {
  const start = from.advance(count * width * scalar.size)
  const values = new scalar.Type(count * width)
  for (let i = 0; i < values.length; i++) values[i] = scalar.read(from.view, start + i * scalar.size)
  for (let at = 0; shape === 'quaternion' && at < values.length; at += 4)
    values.set([values[at + 3], values[at], values[at + 1], values[at + 2]], at)
  return values
}

export function inline(payload: number, numeric: Numeric): Numbers {
  const { scalar, width, shape } = numeric
  const own = new CrateBytes(new Uint8Array(Uint32Array.of(payload).buffer))
  if (width * scalar.size <= 4) return plain(own, numeric, 1)
  if (width === 1) return plain(own, single(scalar === LONG ? INT : FLOAT), 1)
  // Small whole numbers: a vector's, or a matrix's diagonal.
  const stride = shape === 'matrix' ? Math.sqrt(width) + 1 : 1
  return Float64Array.from({ length: width }, (_, i) => (i % stride === 0 ? own.view.getInt8(i / stride) : 0))
}

export function compressed(from: CrateBytes, numeric: Numeric, count: number): Numbers {
  const { isWhole, size, Type } = numeric.scalar
  if (isWhole) return size === 4 ? from.integers(count, Int32Array) : from.integers(count, Float64Array, 8)
  const table = String.fromCharCode(from.byte()) === 't' ? plain(from, numeric, from.uint32()) : null
  const integers = from.integers(count, Int32Array)
  const values = new Type(count)
  for (let i = 0; i < count; i++) values[i] = table ? table[integers[i]] : integers[i]
  return values
}
