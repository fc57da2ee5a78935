import { resolveCamera, type Camera, type Pixel, type Size } from '@core/camera/camera'
import { DEFAULT_VIEW } from '@core/camera/view'
import type { GpuReport } from '@core/ipc/job'
import type { Observation } from '@core/pipeline/observer'
import type { Reading } from '@core/probe'
import { savedParts } from '@core/scene/parts'
import { barePrimitive, type Scene } from '@core/scene/scene'
import { sceneOf } from '@core/scene/scene-of'
import type { Candidate } from '@core/spatial/candidates'
import { depthModeFor } from './depth-mode'
import { createDevice, type Device } from './device'
import { GeometryStore } from './geometry'
import { GpuScene } from './gpu-scene'
import { Painter } from './painter'
import { gpuCaughtUp } from './pause'
import { Prober } from './prober'
import { selfTest } from './self-test'
import type { Background, Shot, Sight } from './shot'
import { Silhouettes } from './silhouettes'
import { Target } from './target'
import { TexelReader } from './texel-reader'

/** Draws models on a canvas, and measures what it drew. */
export class Renderer {
  readonly report: GpuReport
  private readonly device: Device
  private readonly painter: Painter
  private readonly prober: Prober
  private readonly resolved: Target

  constructor(private readonly canvas: HTMLCanvasElement) {
    const device = (this.device = createDevice(canvas))
    const [reader, silhouettes] = [new TexelReader(device), new Silhouettes(device)]
    this.report = selfTest(device, reader)
    this.painter = new Painter(device, this.report, silhouettes)
    this.prober = new Prober(device, this.report, reader, silhouettes)
    this.resolved = new Target(device.gl)
  }

  upload(scene: Scene, signal?: AbortSignal): Promise<GpuScene> {
    return GpuScene.upload(this.device.gl, scene, signal)
  }

  /** For geometry that is in no scene. The caller disposes of it. */
  createGeometry(): GeometryStore {
    return new GeometryStore(this.device.gl)
  }

  /** Draws on the canvas, resizing it to the camera's picture. */
  show(shot: Shot, background: Background): void {
    this.resize(shot.camera.size)
    this.painter.paint(shot, background, null)
  }

  /** Draws on the canvas what an observer sees of the shot, on a transparent background. */
  showObserved(shot: Shot, observation: Observation): void {
    this.resize(observation.size)
    this.painter.paintObserved(shot, observation)
  }

  /** Gives the context up, with all that it holds. */
  close(): void {
    this.device.gl.getExtension('WEBGL_lose_context')?.loseContext()
  }

  /** Draws offscreen and returns the pixels. */
  capture(shot: Shot, background: Background): ImageData {
    const { gl } = this.device
    const { width, height } = shot.camera.size
    this.resolved.bind({ width, height, color: gl.RGBA8 })
    this.painter.paint(shot, background, this.resolved)
    const drawn = new Uint8Array(width * height * 4)
    gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, drawn)
    if (gl.isContextLost()) throw new Error('The graphics driver gave up while drawing.')
    return toImage(drawn, width, height)
  }

  probe(sight: Sight, pixel: Pixel, candidates?: readonly Candidate[]): Promise<Reading | null> {
    return this.prober.probe(sight, pixel, candidates)
  }

  /** Draws a speck of plain clay, flat and smooth, so that the driver has compiled the usual shaders before a model comes. */
  async warmUp({ camera, stage, pixelRatio }: Shot): Promise<void> {
    const flat = barePrimitive('triangles', Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 1))
    for (const primitive of [flat, { ...flat, normals: flat.positions }]) {
      const scene = sceneOf(primitive)
      const uploaded = await this.upload(scene)
      const model = uploaded.posed({ nodes: scene.nodes, parts: savedParts(scene), bounds: primitive.bounds })
      const size = { width: 16, height: 16 }
      this.resolved.bind({ ...size, color: this.device.gl.RGBA8 })
      this.painter.paint(
        {
          model,
          stage,
          pixelRatio,
          camera: resolveCamera({ ...DEFAULT_VIEW, depth: camera.view.depth }, primitive.bounds, size),
        },
        'grid',
        this.resolved,
      )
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

  private resize({ width, height }: Size): void {
    if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, { width, height })
  }
}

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
