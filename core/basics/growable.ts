type NumberArray = Float64Array | Float32Array | Int32Array | Uint32Array | Uint16Array | Uint8Array

/** A typed array that can be appended to. */
export class Growable<Values extends NumberArray> {
  /** Longer than `length`, and replaced as it grows. */
  values: Values
  length = 0

  constructor(
    private readonly Type: new (length: number) => Values,
    expected = 0,
  ) {
    this.values = new Type(Math.max(16, expected))
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      // Memory that is not yet written costs nothing, and copying does.
      const larger = new this.Type(this.length * (this.length > 2 ** 16 && this.length < 2 ** 25 ? 4 : 2))
      larger.set(this.values)
      this.values = larger
    }
    this.values[this.length++] = value
  }

  padTo(length: number, value: number): void {
    while (this.length < length) this.push(value)
  }

  view(): Values {
    return this.values.subarray(0, this.length) as Values
  }
}

/** Copies rows of `size` values in the order given. A negative row is left as zeros. */
export function gather<Values extends NumberArray>(source: Values, size: number, rows: ArrayLike<number>): Values {
  const result = new (source.constructor as new (length: number) => Values)(rows.length * size)
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] >= 0) for (let k = 0; k < size; k++) result[i * size + k] = source[rows[i] * size + k]
  }
  return result
}
