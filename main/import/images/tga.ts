import { TGALoader } from 'three/examples/jsm/loaders/TGALoader.js'
import { dataViewOf } from '../bytes'
import { checkImageSize, type Pixels } from './pixels'

export function decodeTga(file: Uint8Array): Pixels {
  const [width, height] = [12, 14].map((at) => dataViewOf(file).getUint16(at, true))
  checkImageSize(width, height)
  const { data } = new TGALoader().parse(file.slice().buffer) as unknown as { data: Uint8Array }
  // Many programs write 32 bits a pixel and leave the fourth byte at zero.
  const hasAlpha = data.some((value, i) => i % 4 === 3 && value > 0)
  if (!hasAlpha) for (let i = 3; i < data.length; i += 4) data[i] = 255
  return { width, height, bytes: data }
}
