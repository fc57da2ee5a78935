// Decodes, under plain Node, the images that the window leaves to Chromium. Each decoder is loaded when it is needed.
import { messageOf, UserError } from '@core/basics/errors'
import type { Texels, TexelSource } from '@core/flicker/color-sampler'
import type { SceneImage } from '@core/scene/scene'

interface Decoded {
  width: number
  height: number
  data: Uint8Array | Uint8ClampedArray
}
type Decoder = (bytes: Buffer) => Decoded | Promise<Decoded | null>

interface Codec {
  init(options: { wasmBinary: Uint8Array }): Promise<void>
  default(file: ArrayBuffer): Promise<Decoded | null>
}

async function fromCodec(codec: Promise<unknown>, wasm: Promise<{ default: string }>): Promise<Decoder> {
  const { init, default: decode } = (await codec) as Codec
  const uri = (await wasm).default
  await init({ wasmBinary: Buffer.from(uri.slice(uri.indexOf(',')), 'base64') })
  return (bytes) => decode(Uint8Array.from(bytes).buffer)
}

const LOADERS: Record<string, () => Promise<Decoder>> = {
  'image/png': async () => {
    const { PNG } = await import('pngjs')
    // Browsers show a file that has a wrong checksum, or bytes after its end.
    return (bytes) => PNG.sync.read(bytes.subarray(0, bytes.lastIndexOf('IEND') + 8), { checkCRC: false })
  },
  'image/bmp': async () => {
    const { decode } = await import('bmp-ts')
    return (bytes) => {
      const { width, height, data, bitPP } = decode(bytes, { toRGBA: true })
      return { width, height, data: bitPP === 32 ? data : data.map((value, at) => (at % 4 === 3 ? 255 : value)) }
    }
  },
  'image/jpeg': () =>
    fromCodec(import('@jsquash/jpeg/decode.js'), import('@jsquash/jpeg/codec/dec/mozjpeg_dec.wasm?url&inline')),
  'image/webp': () =>
    fromCodec(import('@jsquash/webp/decode.js'), import('@jsquash/webp/codec/dec/webp_dec.wasm?url&inline')),
  'image/avif': () =>
    fromCodec(import('@jsquash/avif/decode.js'), import('@jsquash/avif/codec/dec/avif_dec.wasm?url&inline')),
}
const decoders = new Map<string, Promise<Decoder>>()

async function decode({ bytes, mimeType, size, isDecoded }: SceneImage): Promise<Texels> {
  if (isDecoded && size) return { ...size, bytes }
  const decoder = decoders.get(mimeType) ?? LOADERS[mimeType]?.()
  if (!decoder) throw new UserError('Only the window reads its format.')
  decoders.set(mimeType, decoder)
  const decoded = await (await decoder)(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length))
  if (!decoded) throw new UserError('It is damaged.')
  return { width: decoded.width, height: decoded.height, bytes: decoded.data }
}

export const createTexelSource =
  (images: readonly SceneImage[], warn: (text: string) => void): TexelSource =>
  async (index) => {
    const image = images[index]
    // The importer has warned of one without bytes.
    if (image.bytes.length === 0) return null
    return decode(image).catch((error) => {
      warn(`Texture "${image.name}" could not be read, so its colours were not judged. ${messageOf(error)}`)
      return null
    })
  }
