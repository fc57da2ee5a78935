// The numbers of a binary layer: scalars, vectors and matrices, stored plainly, inside their word, or compressed.
import { CrateCursor } from './crate-cursor'
import type { NumberArray } from './layer'

function readHalfFloat(view: DataView, at: number): number {
  const bits = view.getUint16(at, true)
  const exponent = (bits >> 10) & 31
  const fraction = (bits & 1023) / 1024
  const size =
    exponent === 31 ? (fraction ? NaN : Infinity) : (+(exponent > 0) + fraction) * 2 ** (Math.max(exponent, 1) - 15)
  return bits >> 15 ? -size : size
}

interface ScalarType {
  byteSize: number
  ArrayType: new (length: number) => NumberArray
  read(view: DataView, at: number): number
  isInteger?: true
}
const BYTE: ScalarType = { byteSize: 1, ArrayType: Int32Array, read: (view, at) => view.getUint8(at) }
const INT: ScalarType = {
  byteSize: 4,
  ArrayType: Int32Array,
  read: (view, at) => view.getInt32(at, true),
  isInteger: true,
}
const INT64: ScalarType = {
  byteSize: 8,
  ArrayType: Float64Array,
  read: (view, at) => Number(view.getBigInt64(at, true)),
  isInteger: true,
}
const HALF: ScalarType = { byteSize: 2, ArrayType: Float32Array, read: readHalfFloat }
const FLOAT: ScalarType = { byteSize: 4, ArrayType: Float32Array, read: (view, at) => view.getFloat32(at, true) }
export const DOUBLE: ScalarType = {
  byteSize: 8,
  ArrayType: Float64Array,
  read: (view, at) => view.getFloat64(at, true),
}

export interface NumericType {
  scalar: ScalarType
  componentCount: number
  shape?: 'matrix' | 'quaternion'
}
export const singleScalar = (scalar: ScalarType): NumericType => ({ scalar, componentCount: 1 })
/** By their numbers in the format. */
export const NUMERIC_TYPES: Record<number, NumericType | undefined> = {
  ...[undefined, ...[BYTE, BYTE, INT, INT, INT64, INT64, HALF, FLOAT, DOUBLE].map(singleScalar)],
  ...Object.fromEntries([
    ...[4, 9, 16].map((width, i) => [13 + i, { scalar: DOUBLE, componentCount: width, shape: 'matrix' }]),
    ...[DOUBLE, FLOAT, HALF].map((scalar, i) => [16 + i, { scalar, componentCount: 4, shape: 'quaternion' }]),
    ...[2, 3, 4].flatMap((width) =>
      [DOUBLE, FLOAT, HALF, INT].map((scalar, i) => [11 + 4 * width + i, { scalar, componentCount: width }]),
    ),
  ]),
  56: singleScalar(DOUBLE),
}

export function readUncompressedNumbers(
  from: CrateCursor,
  { scalar, componentCount: width, shape }: NumericType,
  count: number,
): NumberArray {
  const start = from.advance(count * width * scalar.byteSize)
  const values = new scalar.ArrayType(count * width)
  for (let i = 0; i < values.length; i++) values[i] = scalar.read(from.view, start + i * scalar.byteSize)
  for (let at = 0; shape === 'quaternion' && at < values.length; at += 4)
    values.set([values[at + 3], values[at], values[at + 1], values[at + 2]], at)
  return values
}

export function decodeInlinedNumbers(payload: number, numeric: NumericType): NumberArray {
  const { scalar, componentCount: width, shape } = numeric
  const own = new CrateCursor(new Uint8Array(Uint32Array.of(payload).buffer))
  if (width * scalar.byteSize <= 4) return readUncompressedNumbers(own, numeric, 1)
  if (width === 1) return readUncompressedNumbers(own, singleScalar(scalar === INT64 ? INT : FLOAT), 1)
  // Small whole numbers: a vector's, or a matrix's diagonal.
  const stride = shape === 'matrix' ? Math.sqrt(width) + 1 : 1
  return Float64Array.from({ length: width }, (_, i) => (i % stride === 0 ? own.view.getInt8(i / stride) : 0))
}

export function readCompressedNumbers(from: CrateCursor, numeric: NumericType, count: number): NumberArray {
  const { isInteger: isWhole, byteSize: size, ArrayType: Type } = numeric.scalar
  if (isWhole)
    return size === 4
      ? from.readCompressedIntegers(count, Int32Array)
      : from.readCompressedIntegers(count, Float64Array, 8)
  const table =
    String.fromCharCode(from.readByte()) === 't' ? readUncompressedNumbers(from, numeric, from.readUint32()) : null
  const integers = from.readCompressedIntegers(count, Int32Array)
  const values = new Type(count)
  for (let i = 0; i < count; i++) values[i] = table ? table[integers[i]] : integers[i]
  return values
}
