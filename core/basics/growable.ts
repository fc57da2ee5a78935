// Helpers for typed arrays: one that grows, and the copying of rows by index.

type NumberArray = Float64Array | Float32Array | Int32Array | Uint32Array | Uint16Array | Uint8Array

const MIN_CAPACITY = 16
/** Between these lengths an array grows fourfold, not twofold: unwritten memory costs nothing, and copying does. */
const FAST_GROWTH = { from: 2 ** 16, to: 2 ** 25 }

/** A typed array that can be appended to. */
export class Growable<Values extends NumberArray> {
  /** The backing array. Only its first `length` values are in use, and it is replaced when it is full. */
  values: Values
  length = 0

  constructor(
    private readonly Type: new (length: number) => Values,
    expectedLength = 0,
  ) {
    this.values = new Type(Math.max(MIN_CAPACITY, expectedLength))
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const growth = this.length > FAST_GROWTH.from && this.length < FAST_GROWTH.to ? 4 : 2
      const larger = new this.Type(this.length * growth)
      larger.set(this.values)
      this.values = larger
    }
    this.values[this.length++] = value
  }

  /** Appends `value` until there are at least `length` values. */
  padTo(length: number, value: number): void {
    while (this.length < length) this.push(value)
  }

  /** Returns the values in use, without copying them. */
  view(): Values {
    return this.values.subarray(0, this.length) as Values
  }
}

/** Copies the listed rows of `source`, of `size` values each, into a new array. A negative row number gives zeros. */
export function gather<Values extends NumberArray>(source: Values, size: number, rows: ArrayLike<number>): Values {
  const result = new (source.constructor as new (length: number) => Values)(rows.length * size)
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] >= 0) for (let k = 0; k < size; k++) result[i * size + k] = source[rows[i] * size + k]
  }
  return result
}
