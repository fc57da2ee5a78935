import { resolveCamera, type Camera, type Pixel, type Size } from '@core/camera/camera'
import { DEFAULT_VIEW } from '@core/camera/view'
import type { GpuReport } from '@core/ipc/job'
import type { Observation } from '@core/pipeline/observer'
import type { PixelReading } from '@core/probe/probe'
import { barePrimitive, type Scene } from '@core/scene/scene'
import { sceneOfPrimitive } from '@core/scene/scene-defaults'
import { Capturer } from './capturer'
import { depthModeFor } from './depth-mode'
import { createDevice, type Device } from './device'
import { waitForGpu, type GpuTask } from './frames/gpu-task'
import { Scheduler } from './frames/scheduler'
import { GeometryStore } from './geometry'
import { retainAll } from './gpu-resource'
import { GpuScene, resourcesOf, savedArrangement } from './gpu-scene'
import { PictureRenderer } from './picture-renderer'
import { Prober, type ProbeOptions } from './prober'
import { Refiner } from './refine/refiner'
import type { Background, RenderRequest, SceneView } from './render-request'
import { testDepthSupport } from './self-test'
import { TexelReader } from './texel-reader'
import { uploadScene, type UploadOptions } from './upload'
import { UvRenderer, type UvRenderRequest } from './uv/uv-renderer'

/** A request of any kind, as far as it names models. */
type ModelRequest = Pick<RenderRequest, 'model' | 'wipe'>

const retainModels = ({ model, wipe }: ModelRequest): (() => void) =>
  retainAll([...resourcesOf(model), ...resourcesOf(wipe?.model)])

/** Starts some work at once, and keeps the GL objects of a request's models until that work settles. */
async function whileRetained<Result>(request: ModelRequest, work: () => Promise<Result>): Promise<Result> {
  const release = retainModels(request)
  try {
    return await work()
  } finally {
    release()
  }
}

/** Draws models on a canvas, and measures what it drew. */
export class Renderer {
  readonly report: GpuReport
  private readonly device: Device
  private readonly scheduler: Scheduler
  private readonly pictureRenderer: PictureRenderer
  private readonly refiner: Refiner
  private readonly prober: Prober
  private readonly capturer: Capturer
  private readonly uvRenderer: UvRenderer
  private hasWarmedUp = false

  constructor(readonly canvas: HTMLCanvasElement) {
    const device = (this.device = createDevice(canvas))
    const reader = new TexelReader(device)
    this.report = testDepthSupport(device, reader)
    this.scheduler = new Scheduler(device)
    this.refiner = new Refiner(device, this.report)
    this.pictureRenderer = new PictureRenderer(device, this.report, this.refiner)
    this.prober = new Prober(device, this.report, reader, this.scheduler)
    this.capturer = new Capturer(device, this.report, this.scheduler)
    this.uvRenderer = new UvRenderer(device)
  }

  upload(scene: Scene, options: UploadOptions = {}): Promise<GpuScene> {
    return uploadScene(this.device.gl, this.scheduler, scene, options)
  }

  /** For a small scene without images. */
  uploadNow(scene: Scene): GpuScene {
    const uploaded = new GpuScene(this.device.gl, scene)
    this.scheduler.runNow(uploaded.prepare())
    return uploaded
  }

  /** For geometry that is in no scene. The caller disposes of it. */
  createGeometry(): GeometryStore {
    return new GeometryStore(this.device.gl)
  }

  /** Draws on the canvas in one go, resizing it to the camera's picture. */
  show(shot: RenderRequest, background: Background): void {
    this.drawNow(shot, this.drawToCanvas(shot, background))
  }

  /** The canvas keeps its last picture until this one is complete, which `onComplete` hears of. */
  showInSlices(
    shot: RenderRequest,
    background: Background,
    signal: AbortSignal,
    onComplete: () => void,
  ): Promise<void> {
    return whileRetained(shot, () =>
      this.scheduler.run(this.drawToCanvas(shot, background, onComplete), 'frame', signal),
    )
  }

  /** Whether the viewport's picture of a shot can still be improved. */
  canRefine(shot: RenderRequest): boolean {
    return this.refiner.hasWork(shot)
  }

  /** Does the next stage of that and shows it. The canvas has the whole model already, so even this frame gives way. */
  refine(shot: RenderRequest, background: Background, signal: AbortSignal, onComplete: () => void): Promise<void> {
    return whileRetained(shot, async () => {
      await this.scheduler.run(this.refiner.advance(shot), 'refine', signal)
      await this.scheduler.run(this.drawToCanvas(shot, background, onComplete), 'refine', signal)
    })
  }

  /** Draws on the canvas what an observer sees of the shot, on a transparent background. */
  showObserved(shot: RenderRequest, observation: Observation): void {
    this.resize(observation.size)
    this.drawNow(shot, this.pictureRenderer.renderObserved(shot, observation))
  }

  /** Gives the context up, with all that it holds. */
  close(): void {
    this.device.gl.getExtension('WEBGL_lose_context')?.loseContext()
  }

  /** Draws offscreen and returns the pixels. */
  capture(shot: RenderRequest, background: Background, signal?: AbortSignal): Promise<ImageData> {
    return whileRetained(shot, () => this.capturer.capture(shot, background, signal))
  }

  /** One at a time. */
  captureUvs(shot: UvRenderRequest, signal: AbortSignal): Promise<ImageData> {
    return whileRetained(shot, () => this.scheduler.run(this.uvRenderer.render(shot), 'readout', signal))
  }

  releaseUvs(): void {
    this.uvRenderer.release()
  }

  probe(sight: SceneView, pixel: Pixel, options: ProbeOptions = {}): Promise<PixelReading | null> {
    return whileRetained(sight, () => this.prober.probe(sight, pixel, options))
  }

  /** Draws a speck of plain clay, flat and smooth, so that the driver has compiled the usual shaders before a model comes. */
  warmUp({ camera, lightSetup: stage, pixelRatio }: RenderRequest, background: Background): void {
    if (this.hasWarmedUp) return
    const flat = barePrimitive('triangles', Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 1))
    const small = resolveCamera({ ...DEFAULT_VIEW, depth: camera.view.depth }, flat.bounds, { width: 16, height: 16 })
    for (const primitive of [flat, { ...flat, normals: flat.positions }]) {
      const uploaded = this.uploadNow(sceneOfPrimitive(primitive))
      const model = uploaded.pose(savedArrangement(uploaded.scene))
      for (const isDraft of [true, false])
        this.scheduler.runNow(
          this.capturer.render({ model, lightSetup: stage, pixelRatio, camera: small, isDraft }, background),
        )
      uploaded.dispose()
    }
    this.hasWarmedUp = true
  }

  /** Resolves when all that has been asked for is drawn. */
  waitForGpu(): Promise<void> {
    return waitForGpu(this.device.gl)
  }

  isEmulated(camera: Camera): boolean {
    return depthModeFor(camera.mapping, this.report).emulated
  }

  /** Runs a task in one go. An outdated model uploads its geometry again, and the release deletes that. */
  private drawNow(request: ModelRequest, task: GpuTask): void {
    const release = retainModels(request)
    try {
      this.scheduler.runNow(task)
    } finally {
      release()
    }
  }

  private *drawToCanvas(shot: RenderRequest, background: Background, onComplete?: () => void): GpuTask {
    const present = yield* this.pictureRenderer.render(shot, background)
    this.resize(shot.camera.size)
    onComplete?.()
    present(null)
  }

  private resize({ width, height }: Size): void {
    if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, { width, height })
  }
}
