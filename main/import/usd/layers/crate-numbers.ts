// The numeric values of a crate: scalars, vectors, quaternions and matrices. Each is stored uncompressed, compressed,
// or inlined in the payload of its `ValueRep`.
import { CrateCursor } from './crate-cursor'
import type { NumberArray } from './layer'

/** Decodes an IEEE 754 half-precision float, which has a sign bit, 5 bits of exponent and 10 bits of fraction. */
function readHalfFloat(view: DataView, byteOffset: number): number {
  const bits = view.getUint16(byteOffset, true)
  const sign = bits >> 15 ? -1 : 1
  const exponent = (bits >> 10) & 31
  const fraction = (bits & 1023) / 1024
  if (exponent === 31) return fraction ? NaN : sign * Infinity
  if (exponent === 0) return sign * fraction * 2 ** -14
  return sign * (1 + fraction) * 2 ** (exponent - 15)
}

interface ScalarType {
  byteSize: number
  /** The typed array that values of this type are read into. */
  ArrayType: new (length: number) => NumberArray
  read(view: DataView, byteOffset: number): number
  /** Marks the types whose compressed arrays are delta-coded integers. */
  isInteger?: true
}

const BYTE: ScalarType = { byteSize: 1, ArrayType: Int32Array, read: (view, offset) => view.getUint8(offset) }
const INT: ScalarType = {
  byteSize: 4,
  ArrayType: Int32Array,
  read: (view, offset) => view.getInt32(offset, true),
  isInteger: true,
}
const INT64: ScalarType = {
  byteSize: 8,
  ArrayType: Float64Array,
  read: (view, offset) => Number(view.getBigInt64(offset, true)),
  isInteger: true,
}
const HALF: ScalarType = { byteSize: 2, ArrayType: Float32Array, read: readHalfFloat }
const FLOAT: ScalarType = {
  byteSize: 4,
  ArrayType: Float32Array,
  read: (view, offset) => view.getFloat32(offset, true),
}
export const DOUBLE: ScalarType = {
  byteSize: 8,
  ArrayType: Float64Array,
  read: (view, offset) => view.getFloat64(offset, true),
}

/** A value type that is made of one or more scalars. */
export interface NumericType {
  scalar: ScalarType
  componentCount: number
  /** Marks the types whose layout differs from that of a vector. */
  shape?: 'matrix' | 'quaternion'
}

export const singleScalar = (scalar: ScalarType): NumericType => ({ scalar, componentCount: 1 })
const vector = (scalar: ScalarType, componentCount: number): NumericType => ({ scalar, componentCount })
const quaternion = (scalar: ScalarType): NumericType => ({ scalar, componentCount: 4, shape: 'quaternion' })
const matrix = (size: number): NumericType => ({ scalar: DOUBLE, componentCount: size * size, shape: 'matrix' })

/** The numeric types by their ids in the crate format. Unsigned integers are read as signed ones. */
export const NUMERIC_TYPES: Record<number, NumericType | undefined> = {
  1: singleScalar(BYTE), // bool
  2: singleScalar(BYTE), // uchar
  3: singleScalar(INT),
  4: singleScalar(INT), // uint
  5: singleScalar(INT64),
  6: singleScalar(INT64), // uint64
  7: singleScalar(HALF),
  8: singleScalar(FLOAT),
  9: singleScalar(DOUBLE),
  13: matrix(2),
  14: matrix(3),
  15: matrix(4),
  16: quaternion(DOUBLE),
  17: quaternion(FLOAT),
  18: quaternion(HALF),
  19: vector(DOUBLE, 2),
  20: vector(FLOAT, 2),
  21: vector(HALF, 2),
  22: vector(INT, 2),
  23: vector(DOUBLE, 3),
  24: vector(FLOAT, 3),
  25: vector(HALF, 3),
  26: vector(INT, 3),
  27: vector(DOUBLE, 4),
  28: vector(FLOAT, 4),
  29: vector(HALF, 4),
  30: vector(INT, 4),
  56: singleScalar(DOUBLE), // timecode
}

/** Reads `count` values of a type into one flat array. */
export function readUncompressedNumbers(cursor: CrateCursor, type: NumericType, count: number): NumberArray {
  const { scalar, componentCount, shape } = type
  const start = cursor.advance(count * componentCount * scalar.byteSize)
  const values = new scalar.ArrayType(count * componentCount)
  for (let i = 0; i < values.length; i++) values[i] = scalar.read(cursor.view, start + i * scalar.byteSize)
  if (shape === 'quaternion') {
    // A crate stores the real part last, but a `UsdValue` has it first, as a text layer does.
    for (let i = 0; i < values.length; i += 4) values.set([values[i + 3], values[i], values[i + 1], values[i + 2]], i)
  }
  return values
}

/** Decodes a single value that is stored in the low four bytes of its `ValueRep`'s payload. */
export function decodeInlinedNumbers(payload: number, type: NumericType): NumberArray {
  const { scalar, componentCount, shape } = type
  const cursor = new CrateCursor(new Uint8Array(Uint32Array.of(payload).buffer))
  if (componentCount * scalar.byteSize <= 4) return readUncompressedNumbers(cursor, type, 1)
  // A 64-bit scalar is inlined as its 32-bit counterpart.
  if (componentCount === 1) return readUncompressedNumbers(cursor, singleScalar(scalar === INT64 ? INT : FLOAT), 1)
  // A vector's components, or the diagonal of a matrix that is otherwise zero, are inlined as signed bytes.
  const stride = shape === 'matrix' ? Math.sqrt(componentCount) + 1 : 1
  return Float64Array.from({ length: componentCount }, (_, i) =>
    i % stride === 0 ? cursor.view.getInt8(i / stride) : 0,
  )
}

/**
 * Reads a compressed array of `count` scalars. An array of floats starts with a letter: "t" for a lookup table that is
 * followed by compressed indices into it, or "i" for whole numbers that are stored as compressed integers.
 */
export function readCompressedNumbers(cursor: CrateCursor, type: NumericType, count: number): NumberArray {
  const { isInteger, byteSize, ArrayType } = type.scalar
  if (isInteger && byteSize === 4) return cursor.readCompressedIntegers(count, Int32Array)
  if (isInteger) return cursor.readCompressedIntegers(count, Float64Array, 8)
  const hasTable = String.fromCharCode(cursor.readByte()) === 't'
  const table = hasTable ? readUncompressedNumbers(cursor, type, cursor.readUint32()) : null
  const integers = cursor.readCompressedIntegers(count, Int32Array)
  const values = new ArrayType(count)
  for (let i = 0; i < count; i++) values[i] = table ? table[integers[i]] : integers[i]
  return values
}
