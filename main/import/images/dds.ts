// Decodes DirectDraw Surface (DDS) images, both block-compressed and uncompressed.
import { decodeImage, parseDDSHeader } from 'dds-ktx-parser'
import { UserError } from '@core/basics/errors'
import { dataViewOf } from '../bytes'
import { asBuffer } from '../text/encoding'
import { checkImageSize, type Pixels } from './pixels'

const HEADER_BYTES = 128
/** The byte offsets of the header's fields, each a little-endian 32-bit integer. */
const OFFSETS = { height: 12, width: 16, mipCount: 28, formatFlags: 80, bitsPerPixel: 88, channelMasks: 92 }

// The flags of the pixel format, by their names in Direct3D. A FourCC code names a format, such as a compressed one.
const DDPF_ALPHAPIXELS = 0x1
const DDPF_FOURCC = 0x4
const DDPF_LUMINANCE = 0x20000

const readField = (file: Uint8Array, offset: number): number => dataViewOf(file).getUint32(offset, true)

/** Converts uncompressed pixels to RGBA bytes. The header gives the bits of each channel as a mask. */
function decodeUncompressed(file: Uint8Array, pixelCount: number): Uint8Array {
  const flags = readField(file, OFFSETS.formatFlags)
  const bitsPerPixel = readField(file, OFFSETS.bitsPerPixel)
  const masks = [0, 1, 2, 3].map((channel) => readField(file, OFFSETS.channelMasks + 4 * channel))
  if (flags & DDPF_FOURCC || ![8, 16, 24, 32].includes(bitsPerPixel)) {
    throw new UserError('Of DDS files, BC1 to BC7 and plain 8-bit channels are read.')
  }
  const bytesPerPixel = bitsPerPixel / 8
  if (file.length < HEADER_BYTES + pixelCount * bytesPerPixel) throw new UserError('It is cut short.')
  // A greyscale image has only a red mask, which green and blue then share.
  if (flags & DDPF_LUMINANCE) masks.fill(masks[0], 1, 3)
  if (!(flags & DDPF_ALPHAPIXELS)) masks[3] = 0

  const source = asBuffer(file).subarray(HEADER_BYTES)
  const rgba = new Uint8Array(pixelCount * 4)
  for (let pixel = 0; pixel < pixelCount; pixel++) {
    const bits = source.readUIntLE(pixel * bytesPerPixel, bytesPerPixel)
    for (let channel = 0; channel < 4; channel++) {
      const mask = masks[channel]
      // A colour channel that the file lacks stays at 0, and a missing alpha is opaque.
      if (mask) rgba[4 * pixel + channel] = Math.round((((bits & mask) >>> 0) / mask) * 255)
      else if (channel === 3) rgba[4 * pixel + channel] = 255
    }
  }
  return rgba
}

/** Fills in the blue channel of a BC5 normal map, which holds only X and Y. Z follows from a normal's unit length. */
function reconstructNormalZ(rgba: Uint8Array): void {
  for (let offset = 0; offset < rgba.length; offset += 4) {
    const x = rgba[offset] / 127.5 - 1
    const y = rgba[offset + 1] / 127.5 - 1
    const z = Math.sqrt(Math.max(0, 1 - x ** 2 - y ** 2))
    rgba[offset + 2] = Math.round(127.5 * (1 + z))
  }
}

/** Decodes the largest mip level of a DDS file. */
export function decodeDds(file: Uint8Array): Pixels {
  const height = readField(file, OFFSETS.height)
  const width = readField(file, OFFSETS.width)
  checkImageSize(width, height)
  // The parser gets a copy of the headers that counts one mip level, since a file without mipmaps may count zero.
  const header = new Uint8Array(file.subarray(0, 2 * HEADER_BYTES))
  dataViewOf(header).setUint32(OFFSETS.mipCount, 1, true)
  const hasFourCc = readField(file, OFFSETS.formatFlags) & DDPF_FOURCC
  const info = hasFourCc ? parseDDSHeader(asBuffer(header)) : undefined
  if (!info) return { width, height, bytes: decodeUncompressed(file, width * height) }
  const [level] = info.layers
  if (level.offset + level.length > file.length) throw new UserError('It is cut short.')
  const bytes = new Uint8Array(decodeImage(asBuffer(file), info.format, level))
  if (info.format === 'BC5') reconstructNormalZ(bytes)
  return { width, height, bytes }
}
