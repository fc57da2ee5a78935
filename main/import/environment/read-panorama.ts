// Reads an environment map from a Radiance HDR or an OpenEXR file, with the loaders of three.js.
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

const EXR_MAGIC = 'v/1\x01'
const RADIANCE_MAGIC = '#?'
/** The name and type of the EXR attribute that holds the image's bounds. A 4-byte size and four int32s follow it. */
const EXR_DATA_WINDOW = 'dataWindow\0box2i\0'
const MAX_HEADER_BYTES = 1 << 16
const MAX_RADIANCE = 1e6

/** Returns the width and height in pixels that the header declares, or zeros if it declares none. */
function readDeclaredSize(bytes: Uint8Array, header: string): [number, number] {
  const resolutionLine = /\n-Y\s+(\d+)\s+\+X\s+(\d+)/.exec(header)
  if (resolutionLine) return [Number(resolutionLine[2]), Number(resolutionLine[1])]
  const attributeStart = header.indexOf(EXR_DATA_WINDOW)
  if (attributeStart < 0) return [0, 0]
  const boxStart = attributeStart + EXR_DATA_WINDOW.length + 4
  const [xMin, yMin, xMax, yMax] = [0, 1, 2, 3].map((i) => dataViewOf(bytes).getInt32(boxStart + 4 * i, true))
  return [xMax - xMin + 1, yMax - yMin + 1]
}

function decodeHdrImage(bytes: Uint8Array): DecodedImage & { isExr: boolean } {
  const header = latin1(bytes.subarray(0, MAX_HEADER_BYTES))
  const isExr = header.startsWith(EXR_MAGIC)
  if (!isExr && !header.startsWith(RADIANCE_MAGIC)) {
    throw new UserError('It is neither a Radiance HDR nor an OpenEXR image.')
  }
  try {
    checkImageSize(...readDeclaredSize(bytes, header))
    const loader = isExr ? new EXRLoader() : new HDRLoader()
    const image = loader.setDataType(FloatType).parse(new Uint8Array(bytes).buffer) as DecodedImage
    return { ...image, isExr }
  } catch (error) {
    if (error instanceof UserError) throw error
    throw new UserError(`It is damaged or cut short: ${messageOf(error).replace(/^THREE\.\w+: /, '')}`)
  }
}

/** Decodes an equirectangular panorama into linear RGB, with the top row first. */
export function readPanorama(bytes: Uint8Array): Panorama {
  const { width, height, data, isExr } = decodeHdrImage(bytes)
  if (Math.abs(width / height - 2) > 0.5) {
    throw new UserError(`At ${width}×${height} it is no panorama, which is twice as wide as it is high.`)
  }
  const channels = Math.floor(data.length / (width * height))
  // An EXR image may be grey, while the HDR loader always gives RGBA.
  if (channels < (isExr ? 1 : 4)) throw new UserError('It is cut short.')
  const isGrey = channels < 3
  const values = new Float32Array(width * height * 3)
  let filled = 0
  for (let row = 0; row < height; row++) {
    // The EXR loader gives the bottom row first.
    const rowStart = (isExr ? height - 1 - row : row) * width * channels
    for (let column = 0; column < width; column++) {
      for (let k = 0; k < 3; k++) {
        const value = data[rowStart + column * channels + (isGrey ? 0 : k)]
        // Lossy compression leaves negative values beside bright lamps, and a sun may overflow a half float.
        values[filled++] = value > 0 ? Math.min(value, MAX_RADIANCE) : 0
      }
    }
  }
  return { width, height, values }
}
