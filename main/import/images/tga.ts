import { TGALoader } from 'three/examples/jsm/loaders/TGALoader.js'
import { dataViewOf } from '../bytes'
import { checkImageSize, type Pixels } from './pixels'

/** The byte offsets of the size in a TGA header. */
const WIDTH_OFFSET = 12
const HEIGHT_OFFSET = 14

/** Decodes a TGA file, with the loader of three.js. */
export function decodeTga(file: Uint8Array): Pixels {
  const width = dataViewOf(file).getUint16(WIDTH_OFFSET, true)
  const height = dataViewOf(file).getUint16(HEIGHT_OFFSET, true)
  checkImageSize(width, height)
  const { data } = new TGALoader().parse(file.slice().buffer) as unknown as { data: Uint8Array }
  // Many programs write 32 bits a pixel and leave the fourth byte at zero. Such an image is meant to be opaque.
  const hasAlpha = data.some((value, i) => i % 4 === 3 && value > 0)
  if (!hasAlpha) for (let i = 3; i < data.length; i += 4) data[i] = 255
  return { width, height, bytes: data }
}
