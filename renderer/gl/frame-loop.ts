import { isHeavy } from '@core/scene/scene'
import { isSameCamera, isSameRequest } from './frames/change-detection'
import type { Background, RenderRequest } from './render-request'
import type { Renderer } from './renderer'

/** How much of the model a picture has. A whole one has every triangle and texture, and a finished one its shadows too. */
export type FrameQuality = 'sketch' | 'draft' | 'untextured' | 'whole' | 'finished'

export interface FrameListener {
  /** `isBehind` until the canvas shows all that there is of the latest shot. */
  onChange(state: { quality: FrameQuality; isBehind: boolean }): void
  onError(error: unknown): void
}

interface WantedFrame {
  request: RenderRequest
  background: Background
}

/** A heavy model whose whole frame takes longer than this is drafted while things move. */
const SLOW_FRAME_MS = 50
const REST_MS = 150
/** Refining costs power, so it waits until the camera has really stopped. */
const REFINE_AFTER_MS = 300

const delay = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms))

const qualityOf = ({ model, isDraft }: RenderRequest, isFinished: boolean): FrameQuality =>
  model?.isLoadPreview
    ? 'sketch'
    : isDraft
      ? 'draft'
      : model?.isUntextured
        ? 'untextured'
        : isFinished
          ? 'finished'
          : 'whole'

/** They cast a heavy model's shadows. */
const awaitsProxies = ({ model }: RenderRequest): boolean => Boolean(model && isHeavy(model.scene) && !model.proxies)

const isMoving = (from: RenderRequest, to: RenderRequest): boolean =>
  from.model?.scene === to.model?.scene &&
  (!isSameCamera(from.camera, to.camera) ||
    (from.section ?? null) !== (to.section ?? null) ||
    from.model?.nodes !== to.model?.nodes)

/**
 * Keeps a canvas in step with the latest shot. A quick frame is drawn in one go, and never dropped, so that motion always
 * shows. A long one is drawn in slices, and is dropped the moment the shot changes. While nothing changes, nothing is drawn.
 */
export class FrameLoop {
  private wanted: WantedFrame | null = null
  private shown: FrameQuality = 'whole'
  /** Drops whatever is under way or waiting for the wanted shot. */
  private turn = new AbortController()
  /** Settles when the last quick frame of a heavy model is out. A slow driver would otherwise fall behind the mouse. */
  private quickFrame: Promise<unknown> | null = null
  private isDrawingLong = false
  private isIdle = false
  private isHurried = false
  private isAsked = false
  private tick = 0
  private isWarm = false
  private wholeMs = Infinity

  constructor(
    private readonly renderer: Renderer,
    private readonly listener: FrameListener,
  ) {}

  requestFrame(shot: RenderRequest, background: Background): void {
    const last = this.wanted
    this.wanted = { request: shot, background }
    if (last && last.background === background && isSameRequest(last.request, shot)) {
      // The stand-ins may have come, which refining waits for.
      if (this.isIdle) void this.work(null)
      return
    }
    const isNew = last?.request.model?.scene !== shot.model?.scene
    if (isNew) this.wholeMs = Infinity
    // Changes that come faster than long frames, as from a slider, would otherwise never show.
    this.isHurried = isNew
      ? Boolean(shot.model?.proxies)
      : this.isHurried ||
        (this.isDrawingLong && !last?.request.model?.isUntextured) ||
        (last !== null && isMoving(last.request, shot))
    this.close()
    this.notify(isNew || Boolean(shot.model && isHeavy(shot.model.scene)))
    this.isAsked = true
    // A new model's first frame starts at once, so that the driver works while the interface is built.
    if (isNew && (shot.model?.isLoadPreview || (shot.model && isHeavy(shot.model.scene)))) void this.start()
    else this.tickSoon()
  }

  /** It goes on for one more tick than it is asked, so that it comes after whatever animates in the same tick. */
  private tickSoon(): void {
    this.tick ||= requestAnimationFrame(() => {
      this.tick = 0
      if (!this.isAsked) return
      this.tickSoon()
      void this.start()
    })
  }

  /** Drops what is under way. */
  close(): void {
    this.turn.abort()
    this.turn = new AbortController()
    this.isDrawingLong = this.isIdle = false
  }

  private notify(isBehind: boolean): void {
    this.listener.onChange({ quality: this.shown, isBehind })
  }

  private async start(): Promise<void> {
    if (this.quickFrame) await this.quickFrame
    if (!this.isAsked) return
    this.isAsked = false
    await this.work(this.wanted)
  }

  /** Draws what is asked, and then refines the wanted shot. */
  private async work(asked: WantedFrame | null): Promise<void> {
    const { signal } = this.turn
    this.isIdle = false
    try {
      if (asked) await this.draw(asked, signal)
      await this.refine(signal)
      if (!signal.aborted) this.isIdle = true
    } catch (error) {
      if (signal.aborted) return
      this.notify(false)
      this.listener.onError(error)
    }
  }

  private async draw({ request: shot, background }: WantedFrame, signal: AbortSignal): Promise<void> {
    const { isHurried } = this
    this.isHurried = false
    if (!shot.model || !isHeavy(shot.model.scene)) {
      this.showNow(shot, background)
      if (!shot.model && !this.isWarm) this.renderer.warmUp(shot, background)
      this.isWarm ||= !shot.model
      return this.notify(false)
    }
    const isQuick = this.wholeMs <= SLOW_FRAME_MS
    if (isQuick || isHurried) {
      const ms = await this.showQuickly({ ...shot, isDraft: !isQuick }, background)
      if (isQuick) this.wholeMs = ms
      this.notify(!isQuick || signal.aborted)
      if (isQuick) return
      await delay(REST_MS)
      signal.throwIfAborted()
    }
    const start = performance.now()
    this.isDrawingLong = true
    await this.renderer.showInSlices(shot, background, signal, () => this.mark(shot))
    await this.renderer.waitForGpu()
    signal.throwIfAborted()
    this.isDrawingLong = false
    this.wholeMs = performance.now() - start
    this.notify(false)
  }

  private async refine(signal: AbortSignal): Promise<void> {
    const { renderer } = this
    const isDue = ({ request: shot }: WantedFrame): boolean => !awaitsProxies(shot) && renderer.canRefine(shot)
    if (this.wanted && isDue(this.wanted)) await delay(REFINE_AFTER_MS)
    while (this.wanted && !signal.aborted && isDue(this.wanted)) {
      const { request: shot, background } = this.wanted
      await renderer.refine(shot, background, signal, () => this.mark(shot))
      signal.throwIfAborted()
      this.notify(false)
    }
  }

  private mark(shot: RenderRequest): void {
    this.renderer.canvas.dataset.picture = this.shown = qualityOf(shot, !this.renderer.canRefine(shot))
  }

  private showNow(shot: RenderRequest, background: Background): void {
    this.mark(shot)
    this.renderer.show(shot, background)
  }

  private async showQuickly(shot: RenderRequest, background: Background): Promise<number> {
    const start = performance.now()
    this.showNow(shot, background)
    await (this.quickFrame = this.renderer.waitForGpu())
    this.quickFrame = null
    return performance.now() - start
  }
}
