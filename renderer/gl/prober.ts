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
  /** Only these are drawn, and only at the pixel. */
  candidates?: readonly PickCandidate[] | null
  /** Aborting drops the rest of the drawing, and the reading is then null. */
  signal?: AbortSignal
}

/** Measures what is drawn at a pixel, in a picture of its own without multisampling. It never blocks. */
export class Prober {
  private readonly hits: RenderTarget
  private readonly silhouettes: SilhouettePass
  private readonly candidateGeometry: GeometryStore
  /** What all of `hits` holds, so that moving the cursor over a still picture draws nothing. */
  private drawnKey: unknown[] = []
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

  /** Null over the background, and once it has been given up. */
  probe(sight: SceneView, pixel: Pixel, options: ProbeOptions): Promise<PixelReading | null> {
    this.scheduler.holdRefining()
    const reading = this.queue
      .then(() => this.read(sight, pixel, options))
      .catch((error) => (options.signal?.aborted ? null : Promise.reject(error)))
    // A slow readout would use up the rest, and the next one would be slow too.
    this.queue = reading.catch(() => {}).then(() => this.scheduler.holdRefining())
    return reading
  }

  private async read(
    sight: SceneView,
    pixel: Pixel,
    { candidates, signal }: ProbeOptions,
  ): Promise<PixelReading | null> {
    signal?.throwIfAborted()
    const { model, camera, section } = sight
    const { width, height } = camera.size
    const x = Math.floor(pixel[0])
    const y = height - 1 - Math.floor(pixel[1])
    if (!model || !(x >= 0 && x < width && y >= 0 && y < height)) return null

    // Merged parts have no numbers of their own.
    const few =
      candidates ??
      (model.parts.length >= MIN_PARTS_TO_BATCH
        ? findPickCandidates(model.parts, camera, pixel, pointScaleOf(sight))
        : null)
    const drawables = few ? few.flatMap((candidate) => this.candidateDrawables(model, candidate)) : model.drawables
    const subject = [identityOf(model), camera, section, sight.pointSize]
    if (few || !areKeysEqual(this.drawnKey, subject)) {
      const work = this.draw(sight, { ...model, drawables }, few && [x, y])
      if (isHeavy(model.scene) && !few) await this.scheduler.run(work, 'readout', signal)
      else this.scheduler.runNow(work)
      this.candidateGeometry.clear()
      this.drawnKey = few ? [] : subject
    }

    resetState(this.device)
    const { partNumber, behindFront, depth } = await this.reader.read(this.hits, x, y)
    const measured = depthModeFor(camera.mapping, this.report).decode(depth)
    if (partNumber === 0) return null
    if (partNumber === CAP_PART_NUMBER) {
      const distance = frontDistance(camera, IDENTITY) + behindFront
      const solids = drawables.filter(({ index }) => section?.capped?.[index])
      const around = findTightestPart(
        solids.map(({ part }) => part),
        pointOnRay(rayThrough(camera, pixel), distance),
      )
      return { part: solids[around].index, distance, measured, isOnCap: true }
    }
    const { worldFromPositions, primitive } = model.partDrawables[partNumber - 1].part
    const front = frontDistance(camera, multiply(camera.viewFromWorld, worldFromPositions), primitive.bounds)
    return { part: partNumber - 1, distance: front + behindFront, measured }
  }

  /** The triangles keep their part's matrices and box, so the GPU gives them the very depth that the whole part has. */
  private candidateDrawables(
    { partDrawables: singles, hidden }: PosedModel,
    { part: index, triangles }: PickCandidate,
  ): Drawable[] {
    const { part } = singles[index]
    if (hidden?.[part.node] || triangles?.length === 0) return []
    if (!triangles || singles[index].deformation) return [singles[index]]
    const vertices = Array.from(triangles).flatMap((triangle) =>
      [0, 1, 2].map((k) => vertexAtCorner(part.primitive, 3 * triangle + k)),
    )
    const primitive = { ...part.primitive, ...gatherVertices(part.primitive, vertices), indices: null }
    return [{ ...singles[index], part: { ...part, primitive, source: primitive }, geometry: this.candidateGeometry }]
  }

  private *draw({ camera, section, pixelRatio, pointSize }: SceneView, model: PosedModel, only: Pixel | null): GpuTask {
    const { gl } = this.device
    const frame = {
      camera,
      pixelRatio,
      pointSize,
      sectionPlane: section,
      depthMode: depthModeFor(camera.mapping, this.report),
    }
    const resume = (): void => this.hits.bind({ ...camera.size, color: HIT_FORMAT, depth: frame.depthMode.attachment })
    if (only) gl.enable(gl.SCISSOR_TEST)
    if (only) gl.scissor(...only, 1, 1)
    const drawCap = yield* this.silhouettes.prepareCap(model, frame, section, true)
    resume()
    gl.clearBufferuiv(gl.COLOR, 0, [0, 0, 0, 0])
    yield* drawModel(this.device, model, { ...frame, bindTarget: resume, program: 'probe', drawCap })
  }
}
