import { isHeavy } from '@core/scene/scene'
import { isInMotion, isSameRequest } from './frames/change-detection'
import type { Background, RenderRequest } from './render-request'
import type { Renderer } from './renderer'

/**
 * How much of the model a frame shows: its load preview (`preview`), its proxies (`draft`), every triangle
 * (`untextured`), every texture too (`whole`), or its shadows as well (`finished`).
 */
export type FrameQuality = 'preview' | 'draft' | 'untextured' | 'whole' | 'finished'

export interface FrameListener {
  /**
   * `quality` is that of the frame on the canvas. `isBehind` holds until the canvas shows all of the latest request.
   */
  onChange(state: { quality: FrameQuality; isBehind: boolean }): void
  onError(error: unknown): void
}

interface WantedFrame {
  request: RenderRequest
  background: Background
}

/**
 * What the loop is doing about the latest request:
 *
 *     requested → drawing → (slicing) → refining → idle
 *
 * A changed request leads from any state but `closed` to `requested`, and drops the work under way. A repeated request
 * leads from `idle` to `refining`. An error leads to `failed`, and `close` to `closed`, which is final.
 */
type LoopState =
  | { kind: 'idle' | 'refining' | 'closed' }
  /** The frame has not begun. With `needsDraft`, a slow model is first drawn with its proxies. */
  | { kind: 'requested'; needsDraft: boolean }
  /** A frame or a draft is being drawn in one go, or the loop is resting after a draft. */
  | { kind: 'drawing' }
  /** A long frame is being drawn in slices. */
  | { kind: 'slicing' }
  /** Nothing is tried again until the request changes. */
  | { kind: 'failed'; wasSlicing: boolean }

/** A heavy model whose whole frame takes longer than this is drafted while things move. */
const SLOW_FRAME_MS = 50
/** After a draft, the whole frame begins only if nothing changes for this long. */
const REST_MS = 150
/** Refining costs power, so it waits until the camera has really stopped. */
const REFINE_AFTER_MS = 300

const delay = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms))

const hasHeavyModel = ({ model }: RenderRequest): boolean => Boolean(model && isHeavy(model.scene))

function qualityOf({ model, isDraft }: RenderRequest, isRefined: boolean): FrameQuality {
  if (model?.isLoadPreview) return 'preview'
  if (isDraft) return 'draft'
  if (model?.isUntextured) return 'untextured'
  return isRefined ? 'finished' : 'whole'
}

/**
 * Keeps a canvas in step with the latest request. A quick frame is drawn in one go and never dropped, so that motion
 * always shows. A long frame is drawn in slices, and is dropped the moment the request changes. While nothing changes,
 * nothing is drawn.
 */
export class FrameLoop {
  private state: LoopState = { kind: 'idle' }
  private wanted: WantedFrame | null = null
  private shownQuality: FrameQuality = 'whole'
  /** Aborts whatever is being done for the wanted frame. */
  private controller = new AbortController()
  /**
   * Settles when the GPU has finished a heavy model's quick frame. A slow driver would otherwise lag behind the mouse.
   */
  private quickFrameDone: Promise<void> | null = null
  /** The handle of the pending animation frame, or 0. */
  private animationFrame = 0
  /** How long the last whole frame of the present model took. */
  private wholeFrameMs = Infinity

  constructor(
    private readonly renderer: Renderer,
    private readonly listener: FrameListener,
  ) {}

  /** Has the canvas show this request as soon as it can. A request for the same picture as before draws nothing. */
  requestFrame(request: RenderRequest, background: Background): void {
    if (this.state.kind === 'closed') return
    const previous = this.wanted
    this.wanted = { request, background }
    if (previous?.background === background && isSameRequest(previous.request, request)) {
      // The proxies may have come, which refining waits for.
      if (this.state.kind === 'idle') void this.drawAndRefine(null)
      return
    }

    const isNewModel = previous?.request.model?.scene !== request.model?.scene
    if (isNewModel) this.wholeFrameMs = Infinity
    const needsDraft = isNewModel ? Boolean(request.model?.proxies) : this.needsDraft(previous?.request, request)
    this.controller.abort()
    this.controller = new AbortController()
    this.state = { kind: 'requested', needsDraft }
    this.notify(isNewModel || hasHeavyModel(request))
    // A new model's first frame starts at once, so that the driver works while the interface is built.
    if (isNewModel && (request.model?.isLoadPreview || hasHeavyModel(request))) void this.startFrame()
    else this.scheduleAnimationFrame()
  }

  /** Drops all that is under way or waiting. Afterwards the loop draws nothing, and its listener hears nothing. */
  close(): void {
    this.state = { kind: 'closed' }
    this.controller.abort()
    cancelAnimationFrame(this.animationFrame)
  }

  /** Whether a change to the picture of the same model should show as a draft, before its whole frame is drawn. */
  private needsDraft(previous: RenderRequest | undefined, next: RenderRequest): boolean {
    const { state } = this
    if (state.kind === 'requested' && state.needsDraft) return true
    // Changes that come faster than long frames, as from a slider, would otherwise never show.
    const isLongFrameLost = state.kind === 'slicing' || (state.kind === 'failed' && state.wasSlicing)
    if (isLongFrameLost && !previous?.model?.isUntextured) return true
    return previous !== undefined && isInMotion(previous, next)
  }

  /**
   * Starts the requested frame in the next animation frame. That callback books one more, so that during a motion the
   * loop's callback follows those that animate, and draws what they have just changed.
   */
  private scheduleAnimationFrame(): void {
    this.animationFrame ||= requestAnimationFrame(() => {
      this.animationFrame = 0
      if (this.state.kind !== 'requested') return
      this.scheduleAnimationFrame()
      void this.startFrame()
    })
  }

  private async startFrame(): Promise<void> {
    if (this.quickFrameDone) await this.quickFrameDone
    if (this.state.kind === 'requested') await this.drawAndRefine(this.wanted, this.state.needsDraft)
  }

  /** Draws `frame`, if there is one, and then refines the wanted frame. */
  private async drawAndRefine(frame: WantedFrame | null, needsDraft = false): Promise<void> {
    const { signal } = this.controller
    try {
      if (frame) await this.draw(frame, needsDraft, signal)
      if (signal.aborted) return
      await this.refine(signal)
      if (!signal.aborted) this.state = { kind: 'idle' }
    } catch (error) {
      if (signal.aborted) return
      this.state = { kind: 'failed', wasSlicing: this.state.kind === 'slicing' }
      this.notify(false)
      this.listener.onError(error)
    }
  }

  private async draw({ request, background }: WantedFrame, needsDraft: boolean, signal: AbortSignal): Promise<void> {
    this.state = { kind: 'drawing' }
    if (!hasHeavyModel(request)) {
      this.showNow(request, background)
      if (!request.model) this.renderer.warmUp(request, background)
      this.notify(false)
      return
    }
    if (this.wholeFrameMs <= SLOW_FRAME_MS) {
      this.wholeFrameMs = await this.showAndTime({ ...request, isDraft: false }, background)
      this.notify(signal.aborted)
      return
    }
    if (needsDraft) {
      await this.showAndTime({ ...request, isDraft: true }, background)
      this.notify(true)
      await delay(REST_MS)
      signal.throwIfAborted()
    }

    this.state = { kind: 'slicing' }
    const startMs = performance.now()
    await this.renderer.showInSlices(request, background, signal, () => this.recordQuality(request))
    await this.renderer.waitForGpu()
    signal.throwIfAborted()
    this.state = { kind: 'refining' }
    this.wholeFrameMs = performance.now() - startMs
    this.notify(false)
  }

  /** Adds shadows and occlusion, stage by stage, until the wanted frame has them all. */
  private async refine(signal: AbortSignal): Promise<void> {
    this.state = { kind: 'refining' }
    if (this.wanted && this.canRefine(this.wanted.request)) await delay(REFINE_AFTER_MS)
    while (this.wanted && !signal.aborted && this.canRefine(this.wanted.request)) {
      const { request, background } = this.wanted
      await this.renderer.refine(request, background, signal, () => this.recordQuality(request))
      signal.throwIfAborted()
      this.notify(false)
    }
  }

  /** A heavy model's shadows are cast by its proxies, so refining waits for them. */
  private canRefine(request: RenderRequest): boolean {
    const awaitsProxies = hasHeavyModel(request) && !request.model?.proxies
    return !awaitsProxies && this.renderer.canRefine(request)
  }

  private showNow(request: RenderRequest, background: Background): void {
    this.recordQuality(request)
    this.renderer.show(request, background)
  }

  /** Draws a frame in one go, and gives the milliseconds until the GPU finished it. */
  private async showAndTime(request: RenderRequest, background: Background): Promise<number> {
    const startMs = performance.now()
    this.showNow(request, background)
    this.quickFrameDone = this.renderer.waitForGpu()
    await this.quickFrameDone
    this.quickFrameDone = null
    return performance.now() - startMs
  }

  /** Notes the quality of the frame that is about to be shown, also in the canvas's `data-picture` attribute. */
  private recordQuality(request: RenderRequest): void {
    this.shownQuality = qualityOf(request, !this.renderer.canRefine(request))
    this.renderer.canvas.dataset.picture = this.shownQuality
  }

  private notify(isBehind: boolean): void {
    if (this.state.kind !== 'closed') this.listener.onChange({ quality: this.shownQuality, isBehind })
  }
}
