import UTIF from 'utif2'
import { UserError } from '@core/basics/errors'
import { checkImageSize, type Pixels } from './pixels'

// These are UTIF's keys for the TIFF tags ImageWidth and ImageLength.
const WIDTH_TAG = 't256'
const HEIGHT_TAG = 't257'

/** Decodes the first page of a TIFF file. */
export function decodeTiff(file: Uint8Array): Pixels {
  const { buffer } = file.slice()
  const [page] = UTIF.decode(buffer)
  const [width, height] = [WIDTH_TAG, HEIGHT_TAG].map((tag) => Number((page?.[tag] as number[] | undefined)?.[0]))
  if (!(width > 0 && height > 0)) throw new UserError('It holds no image.')
  checkImageSize(width, height)
  UTIF.decodeImage(buffer, page)
  return { width, height, bytes: UTIF.toRGBA8(page) }
}
