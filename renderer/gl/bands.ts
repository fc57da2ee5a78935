// ANGLE refuses any one allocation of over 1.25 GiB. With four samples and a depth format that takes 8 bytes, a picture
// of 8,192² would need 2 GiB, so a large one is drawn in bands.
import type { Size } from '@core/camera/camera'

/** Rows of a picture, counted from its bottom. */
export interface Band {
  start: number
  height: number
}

/** A 4K picture is one band, of 256 MiB at most. */
const MAX_BAND_PIXELS = 2 ** 23

/** All are of one height, so that they share a target. The last may reach past the top. */
export function splitIntoBands({ width, height }: Size): Band[] {
  const count = Math.ceil(height / Math.floor(MAX_BAND_PIXELS / width))
  const each = Math.ceil(height / count)
  return Array.from({ length: count }, (_, i) => ({ start: i * each, height: each }))
}
