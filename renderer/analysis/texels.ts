import type { Texels } from '@core/flicker/palette'
import type { SceneImage } from '@core/scene/scene'

/** Null for an image that cannot be shown, of which the window has warned. */
export async function texelsOf({ bytes, mimeType, size, isDecoded }: SceneImage): Promise<Texels | null> {
  if (isDecoded && size) return { ...size, bytes }
  const file = new Blob([bytes.slice()], { type: mimeType })
  const options = { premultiplyAlpha: 'none', colorSpaceConversion: 'none' } as const
  const bitmap = await createImageBitmap(file, options).catch(() => null)
  if (!bitmap) return null
  // A canvas would lose the colours under a clear alpha, which an opaque material shows.
  const frame = new VideoFrame(bitmap, { timestamp: 0 })
  const texels = { width: bitmap.width, height: bitmap.height, bytes: new Uint8Array(frame.allocationSize()) }
  await frame.copyTo(texels.bytes)
  if (frame.format?.startsWith('BGR'))
    for (let at = 0; at < texels.bytes.length; at += 4) texels.bytes.subarray(at, at + 3).reverse()
  frame.close()
  bitmap.close()
  return texels
}
