// Small functions of single numbers.

export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value))
export const toRadians = (degrees: number): number => (degrees * Math.PI) / 180
export const toDegrees = (radians: number): number => (radians * 180) / Math.PI

/** Returns the gap from a float32 of this magnitude to the next larger one (one ULP). */
export function float32Spacing(value: number): number {
  const magnitude = Math.max(Math.abs(value), 2 ** -126)
  const exponent = Math.floor(Math.log2(magnitude))
  // log2 rounds up to a whole number just below a power of two.
  return 2 ** ((2 ** exponent > magnitude ? exponent - 1 : exponent) - 23)
}

/** Encodes a linear value in 0..1 with the sRGB transfer function. */
export const srgbFromLinear = (value: number): number =>
  value <= 0.0031308 ? 12.92 * value : 1.055 * value ** (1 / 2.4) - 0.055

/** Decodes an sRGB value in 0..1 to linear light. */
export const linearFromSrgb = (value: number): number =>
  value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4

/**
 * Rounds a value to the decimal place of the first significant digit of `step`, or to a whole number if that is finer.
 */
export const roundToStep = (value: number, step: number): number =>
  Number(value.toFixed(clamp(Math.ceil(-Math.log10(step) - 1e-9), 0, 20))) + 0

/** Returns the largest power of ten that is not above a positive value. */
export const decadeBelow = (value: number): number => 10 ** Math.floor(Math.log10(value))
