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

/** GL's rows run upward and its colours are multiplied by alpha. An image's do neither. */
function toImage(drawn: Uint8Array, width: number, height: number): ImageData {
  const image = new ImageData(width, height)
  const { data } = image
  for (let row = 0; row < height; row++) {
    data.set(drawn.subarray(row * width * 4, (row + 1) * width * 4), (height - 1 - row) * width * 4)
  }
  for (let at = 0; at < data.length; at += 4) {
    const alpha = data[at + 3]
    if (alpha > 0 && alpha < 255) for (let k = at; k < at + 3; k++) data[k] = (data[k] * 255) / alpha
  }
  return image
}

/** It waits for the GPU first, so that reading blocks nothing. */
export function* readImage({ gl }: Device, target: RenderTarget, { width, height }: Size): GpuTask<ImageData> {
  yield waitForGpu(gl)
  const drawn = new Uint8Array(width * height * 4)
  gl.bindFramebuffer(gl.FRAMEBUFFER, target.framebuffer)
  gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, drawn)
  if (gl.isContextLost()) throw new Error('The graphics driver gave up while drawing.')
  return toImage(drawn, width, height)
}

/** Draws finished pictures offscreen, one after another, in targets that the viewport's frames never touch. */
export class Capturer {
  private readonly pictureRenderer: PictureRenderer
  private readonly refiner: Refiner
  private readonly resolved: RenderTarget
  private queue: Promise<unknown> = Promise.resolve()

  constructor(
    private readonly device: Device,
    report: GpuReport,
    private readonly scheduler: Scheduler,
  ) {
    this.refiner = new Refiner(device, report)
    this.pictureRenderer = new PictureRenderer(device, report, this.refiner)
    this.resolved = new RenderTarget(device.gl)
  }

  capture(shot: RenderRequest, background: Background, signal?: AbortSignal): Promise<ImageData> {
    const image = this.queue.then(() => this.scheduler.run(this.read(shot, background), 'capture', signal))
    this.queue = image.catch(() => {})
    return image
  }

  *render(shot: RenderRequest, background: Background): GpuTask {
    const { size } = shot.camera
    const bands = splitIntoBands(size)
    // Glass shows what lies in other bands too, which is all drawn only after the first round.
    const hasGlass = shot.model?.drawables.some(({ material: look }) => look.isGlass)
    for (const band of hasGlass ? [...bands, ...bands.slice(0, -1)] : bands) {
      const present = yield* this.pictureRenderer.render(shot, background, band)
      this.resolved.bind({ ...size, color: this.device.gl.RGBA8 })
      present(this.resolved)
    }
  }

  private *read(shot: RenderRequest, background: Background): GpuTask<ImageData> {
    try {
      while (this.refiner.hasWork(shot)) yield* this.refiner.advance(shot)
      yield* this.render(shot, background)
      return yield* readImage(this.device, this.resolved, shot.camera.size)
    } finally {
      this.resolved.dispose()
      this.pictureRenderer.release()
      this.refiner.release()
    }
  }
}
