import { UserError } from '@core/basics/errors'
import { MAX_IMAGE_PIXELS } from '../limits'

/** RGBA bytes, the top row first. */
export interface Pixels {
  width: number
  height: number
  bytes: Uint8Array
}

export function checkImageSize(width: number, height: number): void {
  if (width * height > MAX_IMAGE_PIXELS) {
    throw new UserError(`At ${width}×${height} it has more pixels than 16,384², the most that can be shown.`)
  }
}
