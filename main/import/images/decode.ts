// Images that Chromium cannot decode are decoded here. The others stay as they are, which is far smaller to send.
import { imageSize } from 'image-size'
import { messageOf, UserError } from '@core/basics/errors'
import type { SceneImage } from '@core/scene/scene'
import type { ImportContext } from '../context'
import { checkImageSize, type Pixels } from './pixels'

const DECODERS: Record<string, () => Promise<(bytes: Uint8Array) => Pixels | Promise<Pixels>>> = {
  'image/ktx2': async () => (await import('./ktx2')).decodeKtx2,
  'image/vnd-ms.dds': async () => (await import('./dds')).decodeDds,
  'image/tiff': async () => (await import('./tiff')).decodeTiff,
  'image/x-tga': async () => (await import('./tga')).decodeTga,
}

function declaredSize(bytes: Uint8Array): [number, number] {
  try {
    const { width, height } = imageSize(bytes)
    return [width, height]
  } catch {
    // The decoder will say what is wrong with it.
    return [0, 0]
  }
}

/** An image that fails is left without bytes, so that the others keep their numbers. Its size still counts. */
export async function decodeImages(images: readonly SceneImage[], { warn }: ImportContext): Promise<SceneImage[]> {
  const decoded: SceneImage[] = []
  for (const image of images) {
    if (image.isDecoded) {
      decoded.push(image)
      continue
    }
    try {
      const decode = await DECODERS[image.mimeType]?.()
      const pixels = await decode?.(image.bytes)
      const [width, height] = pixels ? [pixels.width, pixels.height] : declaredSize(image.bytes)
      checkImageSize(width, height)
      if (pixels && (pixels.bytes.length === 0 || pixels.bytes.length !== width * height * 4))
        throw new UserError('It is cut short.')
      decoded.push({
        ...image,
        ...(width > 0 && { size: { width, height } }),
        ...(pixels && { bytes: pixels.bytes, isDecoded: true }),
      })
    } catch (error) {
      warn(
        `Texture "${image.name}" is not shown. ${error instanceof UserError ? '' : 'It is damaged: '}${messageOf(error)}`,
      )
      const [width, height] = declaredSize(image.bytes)
      decoded.push({ ...image, ...(width > 0 && { size: { width, height } }), bytes: new Uint8Array() })
    }
  }
  return decoded
}
