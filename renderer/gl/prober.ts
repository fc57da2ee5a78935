import { pointOnRay, rayThrough, type Pixel } from '@core/camera/camera'
import type { GpuReport } from '@core/ipc/job'
import { IDENTITY, multiply } from '@core/math/mat4'
import type { Reading } from '@core/probe/probe'
import { gatherVertices } from '@core/scene/gather-vertices'
import { tightestAround } from '@core/scene/parts'
import { cornerOf, isHeavy } from '@core/scene/scene'
import { candidatesAt, type Candidate } from '@core/spatial/candidates'
import { MANY_PARTS } from './batches'
import { depthModeFor } from './depth-mode'
import { resetState, type Device } from './device'
import { drawModel } from './draw-model'
import type { Drawable } from './drawable'
import { areEqual, tokenOf } from './frames/same-shot'
import type { Scheduler } from './frames/scheduler'
import type { Work } from './frames/work'
import { GeometryStore } from './geometry'
import type { PosedModel } from './gpu-scene'
import { pointScaleOf, type Sight } from './shot'
import { CAP_NUMBER, Silhouettes } from './silhouettes'
import { Target } from './target'
import { HIT_FORMAT, type TexelReader } from './texel-reader'
import { frontOf } from './uniforms'

export interface ProbeOptions {
  /** Only these are drawn, and only at the pixel. */
  candidates?: readonly Candidate[] | null
  /** It must abort when the model is closed, or the rest of the drawing would upload that model again. */
  signal?: AbortSignal
}

/** Measures what is drawn at a pixel, in a picture of its own without multisampling. It never blocks. */
export class Prober {
  private readonly hits: Target
  private readonly silhouettes: Silhouettes
  private readonly scraps: GeometryStore
  /** What all of `hits` holds, so that moving the cursor over a still picture draws nothing. */
  private whole: unknown[] = []
  private queue: Promise<unknown> = Promise.resolve()

  constructor(
    private readonly device: Device,
    private readonly report: GpuReport,
    private readonly reader: TexelReader,
    private readonly scheduler: Scheduler,
  ) {
    this.silhouettes = new Silhouettes(device)
    this.hits = new Target(device.gl)
    this.scraps = new GeometryStore(device.gl)
  }

  /** Null over the background, and once it has been given up. */
  probe(sight: Sight, pixel: Pixel, options: ProbeOptions): Promise<Reading | null> {
    this.scheduler.holdRefining()
    const reading = this.queue
      .then(() => this.read(sight, pixel, options))
      .catch((error) => (options.signal?.aborted ? null : Promise.reject(error)))
    // A slow readout would use up the rest, and the next one would be slow too.
    this.queue = reading.catch(() => {}).then(() => this.scheduler.holdRefining())
    return reading
  }

  private async read(sight: Sight, pixel: Pixel, { candidates, signal }: ProbeOptions): Promise<Reading | null> {
    signal?.throwIfAborted()
    const { model, camera, section } = sight
    const { width, height } = camera.size
    const x = Math.floor(pixel[0])
    const y = height - 1 - Math.floor(pixel[1])
    if (!model || !(x >= 0 && x < width && y >= 0 && y < height)) return null

    // Merged parts have no numbers of their own.
    const few =
      candidates ??
      (model.parts.length >= MANY_PARTS ? candidatesAt(model.parts, camera, pixel, pointScaleOf(sight)) : null)
    const drawables = few ? few.flatMap((candidate) => this.drawableOf(model, candidate)) : model.drawables
    const subject = [tokenOf(model), camera, section, sight.pointSize]
    if (few || !areEqual(this.whole, subject)) {
      const work = this.draw(sight, { ...model, drawables }, few && [x, y])
      if (isHeavy(model.scene) && !few) await this.scheduler.run(work, 'readout', signal)
      else this.scheduler.now(work)
      this.scraps.dispose()
      this.whole = few ? [] : subject
    }

    resetState(this.device)
    const { partNumber, behindFront, depth } = await this.reader.read(this.hits, x, y)
    const measured = depthModeFor(camera.mapping, this.report).decode(depth)
    if (partNumber === 0) return null
    if (partNumber === CAP_NUMBER) {
      const distance = frontOf(camera, IDENTITY) + behindFront
      const solids = drawables.filter(({ index }) => section?.capped?.[index])
      const around = tightestAround(
        solids.map(({ part }) => part),
        pointOnRay(rayThrough(camera, pixel), distance),
      )
      return { part: solids[around].index, distance, measured, isOnCap: true }
    }
    const { worldFromPositions, primitive } = model.singles[partNumber - 1].part
    const front = frontOf(camera, multiply(camera.viewFromWorld, worldFromPositions), primitive.bounds)
    return { part: partNumber - 1, distance: front + behindFront, measured }
  }

  /** The triangles keep their part's matrices and box, so the GPU gives them the very depth that the whole part has. */
  private drawableOf({ singles, hidden }: PosedModel, { part: index, triangles }: Candidate): Drawable[] {
    const { part } = singles[index]
    if (hidden?.[part.node] || triangles?.length === 0) return []
    if (!triangles || singles[index].deforming) return [singles[index]]
    const vertices = Array.from(triangles).flatMap((triangle) =>
      [0, 1, 2].map((k) => cornerOf(part.primitive, 3 * triangle + k)),
    )
    const primitive = { ...part.primitive, ...gatherVertices(part.primitive, vertices), indices: null }
    return [{ ...singles[index], part: { ...part, primitive, source: primitive }, geometry: this.scraps }]
  }

  private *draw({ camera, section, pixelRatio, pointSize }: Sight, model: PosedModel, only: Pixel | null): Work {
    const { gl } = this.device
    const frame = { camera, pixelRatio, pointSize, cut: section, depthMode: depthModeFor(camera.mapping, this.report) }
    const resume = (): void => this.hits.bind({ ...camera.size, color: HIT_FORMAT, depth: frame.depthMode.attachment })
    if (only) gl.enable(gl.SCISSOR_TEST)
    if (only) gl.scissor(...only, 1, 1)
    const drawCap = yield* this.silhouettes.prepareCap(model, frame, section, true)
    resume()
    gl.clearBufferuiv(gl.COLOR, 0, [0, 0, 0, 0])
    yield* drawModel(this.device, model, { ...frame, resume, program: 'probe', drawCap })
  }
}
