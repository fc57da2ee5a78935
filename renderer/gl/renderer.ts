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

const WARM_UP_SIZE = { width: 16, height: 16 }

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

/**
 * Draws models on a canvas, and measures what it drew. Each piece of work retains the models that it draws, so a caller
 * may pose a scene anew, or dispose of it, at any time.
 */
export class Renderer {
  /** What the self-test found of this driver. */
  readonly report: GpuReport
  private readonly device: Device
  private readonly scheduler: Scheduler
  private readonly pictureRenderer: PictureRenderer
  private readonly refiner: Refiner
  private readonly prober: Prober
  private readonly capturer: Capturer
  private readonly uvRenderer: UvRenderer
  private hasWarmedUp = false

  /** Throws a UserError if the canvas can have no WebGL2 context. */
  constructor(readonly canvas: HTMLCanvasElement) {
    const device = createDevice(canvas)
    const reader = new TexelReader(device)
    this.device = device
    this.report = testDepthSupport(device, reader)
    this.scheduler = new Scheduler(device)
    this.refiner = new Refiner(device, this.report)
    this.pictureRenderer = new PictureRenderer(device, this.report, this.refiner)
    this.prober = new Prober(device, this.report, reader, this.scheduler)
    this.capturer = new Capturer(device, this.report, this.scheduler)
    this.uvRenderer = new UvRenderer(device)
  }

  /** Uploads a scene in slices, as its arrays arrive. The caller disposes of the result. */
  upload(scene: Scene, options: UploadOptions = {}): Promise<GpuScene> {
    return uploadScene(this.device.gl, this.scheduler, scene, options)
  }

  /** Makes a scene drawable at once. It must be small, have arrived, and have no images. */
  uploadNow(scene: Scene): GpuScene {
    const gpuScene = new GpuScene(this.device.gl, scene)
    this.scheduler.runNow(gpuScene.prepare())
    return gpuScene
  }

  /** Makes a store for geometry that is in no scene. The caller disposes of it. */
  createGeometry(): GeometryStore {
    return new GeometryStore(this.device.gl)
  }

  /** Draws on the canvas in one go, resizing it to the camera's picture. */
  show(request: RenderRequest, background: Background): void {
    this.drawNow(request, this.drawToCanvas(request, background))
  }

  /** Draws in slices. The canvas keeps its last picture until this one is complete, when `onComplete` is called. */
  showInSlices(
    request: RenderRequest,
    background: Background,
    signal: AbortSignal,
    onComplete: () => void,
  ): Promise<void> {
    const task = this.drawToCanvas(request, background, onComplete)
    return whileRetained(request, () => this.scheduler.run(task, 'frame', signal))
  }

  /** Whether the canvas's picture of a request still lacks any of its shadows. */
  canRefine(request: RenderRequest): boolean {
    return this.refiner.hasWork(request)
  }

  /**
   * Bakes the next stage of a request's shadows, and shows the result. The canvas has the whole model already, so even
   * that frame has the lowest priority.
   */
  refine(request: RenderRequest, background: Background, signal: AbortSignal, onComplete: () => void): Promise<void> {
    return whileRetained(request, async () => {
      await this.scheduler.run(this.refiner.advance(request), 'refine', signal)
      await this.scheduler.run(this.drawToCanvas(request, background, onComplete), 'refine', signal)
    })
  }

  /** Draws on the canvas what an observer sees of the request's model, on a transparent background. */
  showObserved(request: RenderRequest, observation: Observation): void {
    this.resize(observation.size)
    this.drawNow(request, this.pictureRenderer.renderObserved(request, observation))
  }

  /** Gives the context up, with all that it holds. */
  close(): void {
    this.device.gl.getExtension('WEBGL_lose_context')?.loseContext()
  }

  /** Draws a fully refined picture offscreen, and returns its pixels. */
  capture(request: RenderRequest, background: Background, signal?: AbortSignal): Promise<ImageData> {
    return whileRetained(request, () => this.capturer.capture(request, background, signal))
  }

  /** Draws a picture of the UV view offscreen. Only one may be under way at a time, since they share their targets. */
  captureUvs(request: UvRenderRequest, signal: AbortSignal): Promise<ImageData> {
    return whileRetained(request, () => this.scheduler.run(this.uvRenderer.render(request), 'readout', signal))
  }

  /** Frees the targets of the UV view. */
  releaseUvs(): void {
    this.uvRenderer.release()
  }

  /** Measures the part and the depth at a pixel. The reading is null over the background, and after an abort. */
  probe(view: SceneView, pixel: Pixel, options: ProbeOptions = {}): Promise<PixelReading | null> {
    return whileRetained(view, () => this.prober.probe(view, pixel, options))
  }

  /**
   * Has the driver compile the usual shaders before a model comes, by drawing one triangle of plain clay offscreen,
   * flat and smooth. Only the first call does anything.
   */
  warmUp({ camera: { view }, lightSetup, pixelRatio }: RenderRequest, background: Background): void {
    if (this.hasWarmedUp) return
    const flat = barePrimitive('triangles', Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 1))
    const smooth = { ...flat, normals: flat.positions }
    const camera = resolveCamera({ ...DEFAULT_VIEW, depth: view.depth }, flat.bounds, WARM_UP_SIZE)
    for (const primitive of [flat, smooth]) {
      const gpuScene = this.uploadNow(sceneOfPrimitive(primitive))
      const model = gpuScene.pose(savedArrangement(gpuScene.scene))
      for (const isDraft of [true, false]) {
        this.scheduler.runNow(this.capturer.render({ model, lightSetup, pixelRatio, camera, isDraft }, background))
      }
      gpuScene.dispose()
    }
    this.hasWarmedUp = true
  }

  /** Resolves when the GPU has drawn all that it has been given. */
  waitForGpu(): Promise<void> {
    return waitForGpu(this.device.gl)
  }

  /** Whether the shaders have to emulate any part of a camera's depth set-up on this driver. */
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

  private *drawToCanvas(request: RenderRequest, background: Background, onComplete?: () => void): GpuTask {
    const present = yield* this.pictureRenderer.render(request, background)
    this.resize(request.camera.size)
    onComplete?.()
    present(null)
  }

  private resize({ width, height }: Size): void {
    if (this.canvas.width === width && this.canvas.height === height) return
    this.canvas.width = width
    this.canvas.height = height
  }
}
