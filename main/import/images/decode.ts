// Decodes the images that Chromium cannot, and measures all of them. The others stay encoded, which is far smaller to
// send to the page.
import { imageSize } from 'image-size'
import { messageOf, UserError } from '@core/basics/errors'
import type { SceneImage } from '@core/scene/scene'
import type { ImportContext } from '../context'
import { checkImageSize, type Pixels } from './pixels'

/** Loads the decoder of each MIME type that Chromium lacks. */
const DECODERS: Record<string, () => Promise<(bytes: Uint8Array) => Pixels | Promise<Pixels>>> = {
  'image/ktx2': async () => (await import('./ktx2')).decodeKtx2,
  'image/vnd-ms.dds': async () => (await import('./dds')).decodeDds,
  'image/tiff': async () => (await import('./tiff')).decodeTiff,
  'image/x-tga': async () => (await import('./tga')).decodeTga,
}

/** Returns the width and the height that an image's header gives, or zeros if it cannot be read. */
function declaredSize(bytes: Uint8Array): [number, number] {
  try {
    const { width, height } = imageSize(bytes)
    return [width, height]
  } catch {
    // The decoder will say what is wrong with it.
    return [0, 0]
  }
}

/** Returns an image with its size, and with RGBA bytes if it needs one of `DECODERS`. It throws if it is unusable. */
async function decodeImage(image: SceneImage): Promise<SceneImage> {
  const decode = await DECODERS[image.mimeType]?.()
  const pixels = await decode?.(image.bytes)
  const [width, height] = pixels ? [pixels.width, pixels.height] : declaredSize(image.bytes)
  checkImageSize(width, height)
  if (pixels && (pixels.bytes.length === 0 || pixels.bytes.length !== width * height * 4)) {
    throw new UserError('It is cut short.')
  }
  return {
    ...image,
    ...(width > 0 && { size: { width, height } }),
    ...(pixels && { bytes: pixels.bytes, isDecoded: true }),
  }
}

/**
 * Prepares a model's images for the page. An image that fails gives a warning and stays in the list without its bytes,
 * so that the others keep their indices. It keeps its size, which still counts in the model's statistics.
 */
export async function decodeImages(images: readonly SceneImage[], { warn }: ImportContext): Promise<SceneImage[]> {
  const results: SceneImage[] = []
  for (const image of images) {
    try {
      results.push(image.isDecoded ? image : await decodeImage(image))
    } catch (error) {
      const cause = error instanceof UserError ? error.message : `It is damaged: ${messageOf(error)}`
      warn(`Texture "${image.name}" is not shown. ${cause}`)
      const [width, height] = declaredSize(image.bytes)
      results.push({ ...image, ...(width > 0 && { size: { width, height } }), bytes: new Uint8Array() })
    }
  }
  return results
}
