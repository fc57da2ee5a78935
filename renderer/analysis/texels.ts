// Decodes a scene's images in the worker, so that the search for flicker can compare the colours of surfaces.
import type { Texels } from '@core/flicker/color-sampler'
import type { SceneImage } from '@core/scene/scene'

/**
 * Reads RGBA bytes without multiplying them by alpha. A 2D canvas cannot: it loses the colours under a clear alpha,
 * which an opaque material shows. Returns null where there is no WebGL.
 */
function readStraightAlphaPixels(bitmap: ImageBitmap): Uint8Array | null {
  const gl = new OffscreenCanvas(1, 1).getContext('webgl2')
  if (!gl) return null
  const texture = gl.createTexture()
  const bytes = new Uint8Array(4 * bitmap.width * bitmap.height)
  gl.bindTexture(gl.TEXTURE_2D, texture)
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE, bitmap)
  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer())
  gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0)
  gl.readPixels(0, 0, bitmap.width, bitmap.height, gl.RGBA, gl.UNSIGNED_BYTE, bytes)
  const isRead = gl.getError() === gl.NO_ERROR
  gl.getExtension('WEBGL_lose_context')?.loseContext()
  return isRead ? bytes : null
}

function readCanvasPixels(bitmap: ImageBitmap): Uint8ClampedArray | undefined {
  const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext('2d', { willReadFrequently: true })
  context?.drawImage(bitmap, 0, 0)
  return context?.getImageData(0, 0, bitmap.width, bitmap.height).data
}

function isOpaque(bytes: Uint8ClampedArray): boolean {
  for (let at = 3; at < bytes.length; at += 4) if (bytes[at] < 255) return false
  return true
}

/** Resolves to null for an image that cannot be decoded. The window has warned of it already. */
export async function decodeTexels({ bytes, mimeType, size, isDecoded }: SceneImage): Promise<Texels | null> {
  if (isDecoded && size) return { ...size, bytes }
  const file = new Blob([bytes.slice()], { type: mimeType })
  const options = { premultiplyAlpha: 'none', colorSpaceConversion: 'none' } as const
  const bitmap = await createImageBitmap(file, options).catch(() => null)
  if (!bitmap) return null
  const { width, height } = bitmap
  const canvasPixels = readCanvasPixels(bitmap)
  const isExact = canvasPixels && isOpaque(canvasPixels)
  const pixels = isExact ? canvasPixels : (readStraightAlphaPixels(bitmap) ?? canvasPixels)
  bitmap.close()
  return pixels ? { width, height, bytes: pixels } : null
}
