import type { Size } from '@core/camera/camera'
import type { GpuReport } from '@core/ipc/job'
import { splitIntoBands } from './bands'
import type { Device } from './device'
import { waitForGpu, type GpuTask } from './frames/gpu-task'
import type { Scheduler } from './frames/scheduler'
import { PictureRenderer } from './picture-renderer'
import { Refiner } from './refine/refiner'
import type { Background, RenderRequest } from './render-request'
import { RenderTarget } from './render-target'

/** Converts GL's pixels, whose rows run upward and whose colours are premultiplied by alpha, to an image's. */
function toImageData(pixels: Uint8Array, width: number, height: number): ImageData {
  const image = new ImageData(width, height)
  const { data } = image
  const rowBytes = 4 * width
  for (let row = 0; row < height; row++) {
    data.set(pixels.subarray(row * rowBytes, (row + 1) * rowBytes), (height - 1 - row) * rowBytes)
  }
  for (let offset = 0; offset < data.length; offset += 4) {
    const alpha = data[offset + 3]
    if (alpha === 0 || alpha === 255) continue
    for (let i = offset; i < offset + 3; i++) data[i] = (data[i] * 255) / alpha
  }
  return image
}

/** Reads an RGBA8 target back as an image. It waits for the GPU first, so that the reading blocks nothing. */
export function* readImage({ gl }: Device, target: RenderTarget, { width, height }: Size): GpuTask<ImageData> {
  yield waitForGpu(gl)
  const pixels = new Uint8Array(width * height * 4)
  gl.bindFramebuffer(gl.FRAMEBUFFER, target.framebuffer)
  gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, pixels)
  if (gl.isContextLost()) throw new Error('The graphics driver gave up while drawing.')
  return toImageData(pixels, width, height)
}

/** Draws fully refined pictures offscreen, one after another, in targets that the viewport's frames never touch. */
export class Capturer {
  private readonly pictureRenderer: PictureRenderer
  private readonly refiner: Refiner
  /** The whole picture, which the bands are copied into. */
  private readonly output: RenderTarget
  /** Resolves when the last capture that was requested has ended. */
  private queue: Promise<unknown> = Promise.resolve()

  constructor(
    private readonly device: Device,
    report: GpuReport,
    private readonly scheduler: Scheduler,
  ) {
    this.refiner = new Refiner(device, report)
    this.pictureRenderer = new PictureRenderer(device, report, this.refiner)
    this.output = new RenderTarget(device.gl)
  }

  /** Refines, draws and reads back a picture, after the captures that were requested before it. */
  capture(request: RenderRequest, background: Background, signal?: AbortSignal): Promise<ImageData> {
    const image = this.queue.then(() => this.scheduler.run(this.renderAndRead(request, background), 'capture', signal))
    this.queue = image.catch(() => {})
    return image
  }

  /** Draws a picture into the output target, band by band, without refining it. */
  *render(request: RenderRequest, background: Background): GpuTask {
    const { size } = request.camera
    const bands = splitIntoBands(size)
    // Glass refracts what lies in other bands too, so all bands but the last are drawn again once all are there.
    const hasGlass = request.model?.drawables.some(({ material }) => material.isGlass)
    for (const band of hasGlass ? [...bands, ...bands.slice(0, -1)] : bands) {
      const present = yield* this.pictureRenderer.render(request, background, band)
      this.output.bind({ ...size, color: this.device.gl.RGBA8 })
      present(this.output)
    }
  }

  private *renderAndRead(request: RenderRequest, background: Background): GpuTask<ImageData> {
    try {
      while (this.refiner.hasWork(request)) yield* this.refiner.advance(request)
      yield* this.render(request, background)
      return yield* readImage(this.device, this.output, request.camera.size)
    } finally {
      this.output.dispose()
      this.pictureRenderer.release()
      this.refiner.release()
    }
  }
}
