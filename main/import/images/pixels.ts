// What the image decoders have in common.
import { UserError } from '@core/basics/errors'
import { MAX_IMAGE_PIXELS } from '../limits'

/** A decoded image: four RGBA bytes for each pixel, with the top row first. */
export interface Pixels {
  width: number
  height: number
  bytes: Uint8Array
}

/** Throws if an image has too many pixels to be shown. Decoders call it before they allocate memory. */
export function checkImageSize(width: number, height: number): void {
  if (width * height > MAX_IMAGE_PIXELS) {
    throw new UserError(`At ${width}×${height} it has more pixels than 16,384², the most that can be shown.`)
  }
}
