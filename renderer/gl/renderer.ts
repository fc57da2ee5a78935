import { resolveCamera, type Camera, type Pixel, type Size } from '@core/camera/camera'
import { DEFAULT_VIEW } from '@core/camera/view'
import type { GpuReport } from '@core/ipc/job'
import type { Observation } from '@core/pipeline/observer'
import type { Reading } from '@core/probe/probe'
import { barePrimitive, type Scene } from '@core/scene/scene'
import { sceneOf } from '@core/scene/scene-of'
import { Capturer } from './capturer'
import { depthModeFor } from './depth-mode'
import { createDevice, type Device } from './device'
import { gpuCaughtUp } from './frames/pause'
import { Scheduler } from './frames/scheduler'
import type { Work } from './frames/work'
import { GeometryStore } from './geometry'
import { asSaved, GpuScene } from './gpu-scene'
import { Painter } from './painter'
import { Prober, type ProbeOptions } from './prober'
import { Refiner } from './refine/refiner'
import { selfTest } from './self-test'
import type { Background, Shot, Sight } from './shot'
import { TexelReader } from './texel-reader'
import { upload, type UploadOptions } from './upload'
import { UvPainter, type UvShot } from './uv/uv-painter'

/** Draws models on a canvas, and measures what it drew. */
export class Renderer {
  readonly report: GpuReport
  private readonly device: Device
  private readonly scheduler: Scheduler
  private readonly painter: Painter
  private readonly refiner: Refiner
  private readonly prober: Prober
  private readonly capturer: Capturer
  private readonly uvPainter: UvPainter

  constructor(readonly canvas: HTMLCanvasElement) {
    const device = (this.device = createDevice(canvas))
    const reader = new TexelReader(device)
    this.report = selfTest(device, reader)
    this.scheduler = new Scheduler(device)
    this.refiner = new Refiner(device, this.report)
    this.painter = new Painter(device, this.report, this.refiner)
    this.prober = new Prober(device, this.report, reader, this.scheduler)
    this.capturer = new Capturer(device, this.report, this.scheduler)
    this.uvPainter = new UvPainter(device)
  }

  upload(scene: Scene, options: UploadOptions = {}): Promise<GpuScene> {
    return upload(this.device.gl, this.scheduler, scene, options)
  }

  /** For a small scene without images. */
  uploadNow(scene: Scene): GpuScene {
    const uploaded = new GpuScene(this.device.gl, scene)
    this.scheduler.now(uploaded.arrange())
    return uploaded
  }

  /** For geometry that is in no scene. The caller disposes of it. */
  createGeometry(): GeometryStore {
    return new GeometryStore(this.device.gl)
  }

  /** Draws on the canvas in one go, resizing it to the camera's picture. */
  show(shot: Shot, background: Background): void {
    this.scheduler.now(this.showing(shot, background))
  }

  /** The canvas keeps its last picture until this one is complete, which `onComplete` hears of. */
  showInSlices(shot: Shot, background: Background, signal: AbortSignal, onComplete: () => void): Promise<void> {
    return this.scheduler.run(this.showing(shot, background, onComplete), 'frame', signal)
  }

  /** Whether the viewport's picture of a shot can still be improved. */
  canRefine(shot: Shot): boolean {
    return this.refiner.hasWork(shot)
  }

  /** Does the next stage of that and shows it. The canvas has the whole model already, so even this frame gives way. */
  async refine(shot: Shot, background: Background, signal: AbortSignal, onComplete: () => void): Promise<void> {
    await this.scheduler.run(this.refiner.advance(shot), 'refine', signal)
    await this.scheduler.run(this.showing(shot, background, onComplete), 'refine', signal)
  }

  /** Draws on the canvas what an observer sees of the shot, on a transparent background. */
  showObserved(shot: Shot, observation: Observation): void {
    this.resize(observation.size)
    this.scheduler.now(this.painter.paintObserved(shot, observation))
  }

  /** Gives the context up, with all that it holds. */
  close(): void {
    this.device.gl.getExtension('WEBGL_lose_context')?.loseContext()
  }

  /** Draws offscreen and returns the pixels. */
  capture(shot: Shot, background: Background, signal?: AbortSignal): Promise<ImageData> {
    return this.capturer.capture(shot, background, signal)
  }

  /** One at a time. */
  captureUvs(shot: UvShot, signal: AbortSignal): Promise<ImageData> {
    return this.scheduler.run(this.uvPainter.paint(shot), 'readout', signal)
  }

  releaseUvs(): void {
    this.uvPainter.release()
  }

  probe(sight: Sight, pixel: Pixel, options: ProbeOptions = {}): Promise<Reading | null> {
    return this.prober.probe(sight, pixel, options)
  }

  /** Draws a speck of plain clay, flat and smooth, so that the driver has compiled the usual shaders before a model comes. */
  warmUp({ camera, stage, pixelRatio }: Shot, background: Background): void {
    const flat = barePrimitive('triangles', Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 1))
    const small = resolveCamera({ ...DEFAULT_VIEW, depth: camera.view.depth }, flat.bounds, { width: 16, height: 16 })
    for (const primitive of [flat, { ...flat, normals: flat.positions }]) {
      const uploaded = this.uploadNow(sceneOf(primitive))
      const model = uploaded.posed(asSaved(uploaded.scene))
      for (const isDraft of [true, false])
        this.scheduler.now(this.capturer.paint({ model, stage, pixelRatio, camera: small, isDraft }, background))
      uploaded.dispose()
    }
  }

  /** Resolves when all that has been asked for is drawn. */
  finished(): Promise<void> {
    return gpuCaughtUp(this.device.gl)
  }

  isEmulated(camera: Camera): boolean {
    return depthModeFor(camera.mapping, this.report).emulated
  }

  private *showing(shot: Shot, background: Background, onComplete?: () => void): Work {
    const present = yield* this.painter.paint(shot, background)
    this.resize(shot.camera.size)
    onComplete?.()
    present(null)
  }

  private resize({ width, height }: Size): void {
    if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, { width, height })
  }
}
