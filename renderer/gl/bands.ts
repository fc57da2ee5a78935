// Splits a large picture into bands that are drawn one after another. ANGLE refuses any one allocation of over 1.25
// GiB, and with four samples and a depth format that takes 8 bytes, a picture of 8,192² would need 2 GiB.
import type { Size } from '@core/camera/camera'

/** Some rows of a picture, counted from its bottom. */
export interface Band {
  start: number
  height: number
}

/** A 4K picture is one band, of 256 MiB at most. */
const MAX_BAND_PIXELS = 2 ** 23

/** The bands are all of one height, so that they can share a target. The last may reach past the picture's top. */
export function splitIntoBands({ width, height }: Size): Band[] {
  const count = Math.ceil(height / Math.floor(MAX_BAND_PIXELS / width))
  const bandHeight = Math.ceil(height / count)
  return Array.from({ length: count }, (_, i) => ({ start: i * bandHeight, height: bandHeight }))
}
