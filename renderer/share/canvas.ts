// Conversions between pixels, 2D canvases and PNG files, for screenshots and videos.

/** Makes an off-screen canvas of a size in pixels, and returns its context. Throws if there is no memory for it. */
export function createBlankCanvas(width: number, height: number): CanvasRenderingContext2D {
  const canvas = document.createElement('canvas')
  canvas.width = width
  canvas.height = height
  const context = canvas.getContext('2d', { willReadFrequently: true })
  if (!context) throw new Error(`There is no memory for a picture of ${width}×${height} pixels.`)
  return context
}

/** Copies an image to a new canvas of the same size, and returns that canvas's context. */
export function imageToCanvas(image: ImageData): CanvasRenderingContext2D {
  const context = createBlankCanvas(image.width, image.height)
  context.putImageData(image, 0, 0)
  return context
}

/**
 * Encodes a canvas as a PNG. It goes through a data URL, because `toBlob` waits for an idle moment, which a hidden
 * window is slow to have.
 */
export async function canvasToPng({ canvas }: CanvasRenderingContext2D): Promise<Blob> {
  const binary = atob(canvas.toDataURL().split(',')[1])
  const bytes = new Uint8Array(binary.length).map((_, i) => binary.charCodeAt(i))
  return new Blob([bytes], { type: 'image/png' })
}

export const blobToBytes = async (blob: Blob): Promise<Uint8Array<ArrayBuffer>> =>
  new Uint8Array(await blob.arrayBuffer())
