import { FloatType } from 'three'
import { EXRLoader } from 'three/examples/jsm/loaders/EXRLoader.js'
import { HDRLoader } from 'three/examples/jsm/loaders/HDRLoader.js'
import { messageOf, UserError } from '@core/basics/errors'
import type { Panorama } from '@core/light/prefilter'
import { dataViewOf } from '../bytes'
import { checkImageSize } from '../images/pixels'
import { latin1 } from '../text/encoding'

interface DecodedImage {
  width: number
  height: number
  data: Float32Array
}

const EXR_DATA_WINDOW = 'dataWindow\0box2i\0'

/** As the header declares it. */
function readDeclaredSize(bytes: Uint8Array, header: string): [number, number] {
  const radiance = /\n-Y\s+(\d+)\s+\+X\s+(\d+)/.exec(header)
  if (radiance) return [Number(radiance[2]), Number(radiance[1])]
  const at = header.indexOf(EXR_DATA_WINDOW)
  if (at < 0) return [0, 0]
  const [x0, y0, x1, y1] = [4, 8, 12, 16].map((offset) =>
    dataViewOf(bytes).getInt32(at + EXR_DATA_WINDOW.length + offset, true),
  )
  return [x1 - x0 + 1, y1 - y0 + 1]
}

function decodeHdrImage(bytes: Uint8Array): DecodedImage & { isBottomUp: boolean } {
  const header = latin1(bytes.subarray(0, 1 << 16))
  const isExr = header.startsWith('v/1\x01')
  if (!isExr && !header.startsWith('#?')) throw new UserError('It is neither a Radiance HDR nor an OpenEXR image.')
  try {
    checkImageSize(...readDeclaredSize(bytes, header))
    const loader = isExr ? new EXRLoader() : new HDRLoader()
    return { ...(loader.setDataType(FloatType).parse(new Uint8Array(bytes).buffer) as DecodedImage), isBottomUp: isExr }
  } catch (error) {
    if (error instanceof UserError) throw error
    throw new UserError(`It is damaged or cut short: ${messageOf(error).replace(/^THREE\.\w+: /, '')}`)
  }
}

export function readPanorama(bytes: Uint8Array): Panorama {
  const { width, height, data, isBottomUp } = decodeHdrImage(bytes)
  if (Math.abs(width / height - 2) > 0.5)
    throw new UserError(`At ${width}×${height} it is no panorama, which is twice as wide as it is high.`)
  const channels = Math.floor(data.length / (width * height))
  if (channels < (isBottomUp ? 1 : 4)) throw new UserError('It is cut short.')
  const values = new Float32Array(width * height * 3)
  for (let row = 0, to = 0; row < height; row++) {
    for (let column = 0, from = (isBottomUp ? height - 1 - row : row) * width * channels; column < width; column++) {
      for (let k = 0; k < 3; k++) {
        const value = data[from + column * channels + (channels < 3 ? 0 : k)]
        // Lossy compression leaves negative values beside bright lamps, and a sun may overflow a half float.
        values[to++] = value > 0 ? Math.min(value, 1e6) : 0
      }
    }
  }
  return { width, height, values }
}
