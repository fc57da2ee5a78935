import { decodeImage, parseDDSHeader } from 'dds-ktx-parser'
import { UserError } from '@core/basics/errors'
import { dataViewOf } from '../bytes'
import { asBuffer } from '../text/encoding'
import { checkImageSize, type Pixels } from './pixels'

const HEADER_BYTES = 128
const LEVELS_AT = 28
const HAS_ALPHA = 0x1
const IS_NAMED = 0x4
const IS_GREY = 0x20000

/** Without compression, the header gives the bits of each channel as a mask. */
function unpack(file: Uint8Array, count: number): Uint8Array {
  const view = dataViewOf(file)
  const [flags, , bits, ...masks] = [80, 84, 88, 92, 96, 100, 104].map((at) => view.getUint32(at, true))
  if (flags & IS_NAMED || ![8, 16, 24, 32].includes(bits))
    throw new UserError('Of DDS files, BC1 to BC7 and plain 8-bit channels are read.')
  const size = bits / 8
  if (file.length < HEADER_BYTES + count * size) throw new UserError('It is cut short.')
  if (flags & IS_GREY) masks.fill(masks[0], 1, 3)
  if (!(flags & HAS_ALPHA)) masks[3] = 0
  const pixels = asBuffer(file).subarray(HEADER_BYTES)
  return new Uint8Array(count * 4).map((_, i) => {
    const mask = masks[i % 4]
    return mask
      ? Math.round((((pixels.readUIntLE((i >> 2) * size, size) & mask) >>> 0) / mask) * 255)
      : i % 4 === 3
        ? 255
        : 0
  })
}

/** BC5 holds two channels of a normal map. The third follows from its unit length. */
function restoreBlue(bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; at += 4) {
    const rest = 1 - (bytes[at] / 127.5 - 1) ** 2 - (bytes[at + 1] / 127.5 - 1) ** 2
    bytes[at + 2] = Math.round(127.5 * (1 + Math.sqrt(Math.max(0, rest))))
  }
}

export function decodeDds(file: Uint8Array): Pixels {
  const [height, width] = [12, 16].map((at) => dataViewOf(file).getUint32(at, true))
  checkImageSize(width, height)
  // Only the first level is wanted, and a file without mipmaps may count its levels as zero.
  const header = new Uint8Array(file.subarray(0, 2 * HEADER_BYTES))
  dataViewOf(header).setUint32(LEVELS_AT, 1, true)
  const info = dataViewOf(file).getUint32(80, true) & IS_NAMED ? parseDDSHeader(asBuffer(header)) : undefined
  if (!info) return { width, height, bytes: unpack(file, width * height) }
  const [layer] = info.layers
  if (layer.offset + layer.length > file.length) throw new UserError('It is cut short.')
  const bytes = new Uint8Array(decodeImage(asBuffer(file), info.format, layer))
  if (info.format === 'BC5') restoreBlue(bytes)
  return { width, height, bytes }
}
