// Decodes, under plain Node, the image formats that the window leaves to Chromium, for the analyses that read a
// texture's colours. Each decoder is loaded when it is first needed.
import { messageOf, UserError } from '@core/basics/errors'
import type { Texels, TexelSource } from '@core/flicker/color-sampler'
import type { SceneImage } from '@core/scene/scene'

interface RgbaImage {
  width: number
  height: number
  data: Uint8Array | Uint8ClampedArray
}
type Decoder = (bytes: Buffer) => RgbaImage | Promise<RgbaImage | null>

/** The module of one of jSquash's WebAssembly decoders. */
interface Codec {
  init(options: { wasmBinary: Uint8Array }): Promise<void>
  default(file: ArrayBuffer): Promise<RgbaImage | null>
}

/** Initialises a jSquash decoder with its WebAssembly, which is bundled as a base64 data URI. */
async function loadWasmDecoder(codec: Promise<unknown>, wasm: Promise<{ default: string }>): Promise<Decoder> {
  const { init, default: decode } = (await codec) as Codec
  const dataUri = (await wasm).default
  await init({ wasmBinary: Buffer.from(dataUri.slice(dataUri.indexOf(',')), 'base64') })
  return (bytes) => decode(Uint8Array.from(bytes).buffer)
}

const DECODER_LOADERS: Record<string, () => Promise<Decoder>> = {
  'image/png': async () => {
    const { PNG } = await import('pngjs')
    // Browsers accept a wrong checksum, and bytes after the IEND chunk and its checksum, so this does too.
    return (bytes) => PNG.sync.read(bytes.subarray(0, bytes.lastIndexOf('IEND') + 8), { checkCRC: false })
  },
  'image/bmp': async () => {
    const { decode } = await import('bmp-ts')
    return (bytes) => {
      const { width, height, data, bitPP } = decode(bytes, { toRGBA: true })
      // Only a 32-bit file has an alpha channel. Any other is made opaque.
      return {
        width,
        height,
        data: bitPP === 32 ? data : data.map((value, offset) => (offset % 4 === 3 ? 255 : value)),
      }
    }
  },
  'image/jpeg': () =>
    loadWasmDecoder(import('@jsquash/jpeg/decode.js'), import('@jsquash/jpeg/codec/dec/mozjpeg_dec.wasm?url&inline')),
  'image/webp': () =>
    loadWasmDecoder(import('@jsquash/webp/decode.js'), import('@jsquash/webp/codec/dec/webp_dec.wasm?url&inline')),
  'image/avif': () =>
    loadWasmDecoder(import('@jsquash/avif/decode.js'), import('@jsquash/avif/codec/dec/avif_dec.wasm?url&inline')),
}
const decodersByMimeType = new Map<string, Promise<Decoder>>()

async function decodeTexels({ bytes, mimeType, size, isDecoded }: SceneImage): Promise<Texels> {
  if (isDecoded && size) return { ...size, bytes }
  const decoderPromise = decodersByMimeType.get(mimeType) ?? DECODER_LOADERS[mimeType]?.()
  if (!decoderPromise) throw new UserError('Only the window reads its format.')
  decodersByMimeType.set(mimeType, decoderPromise)
  const decode = await decoderPromise
  const decoded = await decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length))
  if (!decoded) throw new UserError('It is damaged.')
  return { width: decoded.width, height: decoded.height, bytes: decoded.data }
}

/** Returns a function that decodes one of `images` by its index. For an image that fails, it warns and gives null. */
export const createTexelSource =
  (images: readonly SceneImage[], warn: (text: string) => void): TexelSource =>
  async (index) => {
    const image = images[index]
    // The importer has already warned of an image without bytes.
    if (image.bytes.length === 0) return null
    return decodeTexels(image).catch((error) => {
      warn(`Texture "${image.name}" could not be read, so its colours were not judged. ${messageOf(error)}`)
      return null
    })
  }
