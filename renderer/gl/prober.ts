import { pointOnRay, rayThrough, type Pixel } from '@core/camera/camera'
import type { GpuReport } from '@core/ipc/job'
import { IDENTITY, multiply } from '@core/math/mat4'
import type { PixelReading } from '@core/probe/probe'
import { findTightestPart } from '@core/scene/parts'
import { isHeavy, vertexAtCorner } from '@core/scene/scene'
import { gatherVertices } from '@core/scene/vertices'
import { findPickCandidates, type PickCandidate } from '@core/spatial/pick-candidates'
import { MIN_PARTS_TO_BATCH } from './batches'
import { depthModeFor } from './depth-mode'
import { resetState, type Device } from './device'
import type { Drawable } from './drawable'
import { areKeysEqual, identityOf } from './frames/change-detection'
import type { GpuTask } from './frames/gpu-task'
import type { Scheduler } from './frames/scheduler'
import { GeometryStore } from './geometry'
import type { PosedModel } from './gpu-scene'
import { drawModel } from './passes/draw-model'
import { CAP_PART_NUMBER, SilhouettePass } from './passes/silhouettes'
import { pointScaleOf, type SceneView } from './render-request'
import { RenderTarget } from './render-target'
import { HIT_FORMAT, type TexelReader } from './texel-reader'
import { frontDistance } from './uniforms'

export interface ProbeOptions {
  /**
   * The parts and triangles that may cover the pixel. If they are given, only they are drawn, and only at the pixel.
   */
  candidates?: readonly PickCandidate[] | null
  /** Aborting drops the rest of the drawing, and the reading is then null. */
  signal?: AbortSignal
}

/** A cap belongs to no one part, so it is put down to the capped part whose bounds fit most tightly round the point. */
function findCappedPart(
  { camera, section }: SceneView,
  drawables: readonly Drawable[],
  pixel: Pixel,
  distance: number,
): number {
  const capped = drawables.filter(({ index }) => section?.capped?.[index])
  const parts = capped.map(({ part }) => part)
  return capped[findTightestPart(parts, pointOnRay(rayThrough(camera, pixel), distance))].index
}

/**
 * Measures what is drawn at a pixel: the part, its distance and the stored depth. It draws part numbers into a target
 * of its own, without multisampling, and reads one texel back without blocking.
 */
export class Prober {
  private readonly hits: RenderTarget
  private readonly silhouettes: SilhouettePass
  /** Holds the candidates' triangles for the length of one probe. */
  private readonly candidateGeometry: GeometryStore
  /** The key of the picture that fills all of `hits`, so that moving the cursor over a still picture draws nothing. */
  private drawnKey: unknown[] = []
  /** Resolves when the last probe that was requested has ended. */
  private queue: Promise<unknown> = Promise.resolve()

  constructor(
    private readonly device: Device,
    private readonly report: GpuReport,
    private readonly reader: TexelReader,
    private readonly scheduler: Scheduler,
  ) {
    this.silhouettes = new SilhouettePass(device)
    this.hits = new RenderTarget(device.gl)
    this.candidateGeometry = new GeometryStore(device.gl)
  }

  /** `pixel` is in device pixels from the top left. The reading is null over the background, and after an abort. */
  probe(view: SceneView, pixel: Pixel, options: ProbeOptions): Promise<PixelReading | null> {
    this.scheduler.holdRefining()
    const reading = this.queue
      .then(() => this.read(view, pixel, options))
      .catch((error) => (options.signal?.aborted ? null : Promise.reject(error)))
    // The hold starts again at the end. A slow readout would otherwise use it up, and the next one would be slow too.
    this.queue = reading.catch(() => {}).then(() => this.scheduler.holdRefining())
    return reading
  }

  private async read(view: SceneView, pixel: Pixel, options: ProbeOptions): Promise<PixelReading | null> {
    const { signal } = options
    signal?.throwIfAborted()
    const { model, camera, section } = view
    const { width, height } = camera.size
    const x = Math.floor(pixel[0])
    const y = height - 1 - Math.floor(pixel[1])
    if (!model || !(x >= 0 && x < width && y >= 0 && y < height)) return null

    // The parts in a batch have no numbers of their own, so a model that may have batches is always probed by
    // candidates.
    const mayHaveBatches = model.parts.length >= MIN_PARTS_TO_BATCH
    const candidates =
      options.candidates ?? (mayHaveBatches ? findPickCandidates(model.parts, camera, pixel, pointScaleOf(view)) : null)
    const drawables = candidates?.flatMap((candidate) => this.candidateDrawables(model, candidate)) ?? model.drawables
    const key = [identityOf(model), camera, section, view.pointSize]
    if (candidates || !areKeysEqual(this.drawnKey, key)) {
      const task = this.draw(view, { ...model, drawables }, candidates && [x, y])
      if (isHeavy(model.scene) && !candidates) await this.scheduler.run(task, 'readout', signal)
      else this.scheduler.runNow(task)
      this.candidateGeometry.clear()
      this.drawnKey = candidates ? [] : key
    }

    resetState(this.device)
    const { partNumber, behindFront, depth } = await this.reader.read(this.hits, x, y)
    if (partNumber === 0) return null
    const measured = depthModeFor(camera.mapping, this.report).decode(depth)
    if (partNumber === CAP_PART_NUMBER) {
      const distance = frontDistance(camera, IDENTITY) + behindFront
      return { part: findCappedPart(view, drawables, pixel, distance), distance, measured, isOnCap: true }
    }
    const { worldFromPositions, primitive } = model.partDrawables[partNumber - 1].part
    const front = frontDistance(camera, multiply(camera.viewFromWorld, worldFromPositions), primitive.bounds)
    return { part: partNumber - 1, distance: front + behindFront, measured }
  }

  /**
   * What to draw for a candidate: nothing, its whole part, or a copy of some triangles. The copy keeps the part's
   * matrices and bounds, so the GPU gives it the very depth that the whole part has.
   */
  private candidateDrawables(model: PosedModel, { part: index, triangles }: PickCandidate): Drawable[] {
    const drawable = model.partDrawables[index]
    const { part } = drawable
    if (model.hidden?.[part.node] || triangles?.length === 0) return []
    if (!triangles || drawable.deformation) return [drawable]
    const vertices = Array.from(triangles).flatMap((triangle) =>
      [0, 1, 2].map((corner) => vertexAtCorner(part.primitive, 3 * triangle + corner)),
    )
    const primitive = { ...part.primitive, ...gatherVertices(part.primitive, vertices), indices: null }
    return [{ ...drawable, part: { ...part, primitive, source: primitive }, geometry: this.candidateGeometry }]
  }

  /** Fills `hits`. With `onlyTexel`, the task must be run in one go, since the scissor does not survive a yield. */
  private *draw(view: SceneView, model: PosedModel, onlyTexel: Pixel | null): GpuTask {
    const { gl } = this.device
    const { camera, section, pixelRatio, pointSize } = view
    const depthMode = depthModeFor(camera.mapping, this.report)
    const frame = { camera, pixelRatio, pointSize, sectionPlane: section, depthMode }
    const bindTarget = (): void => this.hits.bind({ ...camera.size, color: HIT_FORMAT, depth: depthMode.attachment })
    if (onlyTexel) {
      gl.enable(gl.SCISSOR_TEST)
      gl.scissor(...onlyTexel, 1, 1)
    }
    const drawCap = yield* this.silhouettes.prepareCap(model, frame, section, true)
    bindTarget()
    gl.clearBufferuiv(gl.COLOR, 0, [0, 0, 0, 0])
    yield* drawModel(this.device, model, { ...frame, bindTarget, program: 'probe', drawCap })
  }
}
