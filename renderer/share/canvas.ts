export function createBlankCanvas(width: number, height: number): CanvasRenderingContext2D {
  const context = Object.assign(document.createElement('canvas'), { width, height }).getContext('2d', {
    willReadFrequently: true,
  })
  if (!context) throw new Error(`There is no memory for a picture of ${width}×${height} pixels.`)
  return context
}

export function imageToCanvas(image: ImageData): CanvasRenderingContext2D {
  const context = createBlankCanvas(image.width, image.height)
  context.putImageData(image, 0, 0)
  return context
}

/** Through a data URL, because `toBlob` waits for an idle moment, which a hidden window is slow to have. */
export async function canvasToPng({ canvas }: CanvasRenderingContext2D): Promise<Blob> {
  const text = atob(canvas.toDataURL().split(',')[1])
  const bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i))
  return new Blob([bytes], { type: 'image/png' })
}

export const blobToBytes = async (blob: Blob): Promise<Uint8Array<ArrayBuffer>> =>
  new Uint8Array(await blob.arrayBuffer())
