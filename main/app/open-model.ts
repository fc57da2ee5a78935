import { messageOf } from '@core/basics/errors'
import type { View } from '@core/camera/view'
import type { ViewOptions } from '@core/camera/view-options'
import type { LoadAnnouncement, PageRequests } from '@core/ipc/contract'
import type { FileStamps } from '../import/file-stamps'
import type { HistoryStore } from '../storage/history-store'
import { FileWatcher } from './file-watcher'
import { ModelLoader } from './model-loader'
import type { Page } from './page'
import { runWorkerTask, type LoadOptions, type LoadPlan } from './worker-process'

const SAVE_VIEW_AFTER_MS = 500
const MAX_SEARCH_FOLDERS = 8
const MAX_PENDING_LOADS = 20

interface TrackedLoad {
  loadId: number
  key: string
  /** As it was opened, which is what its references are relative to. */
  path: string
  options: LoadOptions
  reason: LoadAnnouncement['reason']
  stamps: FileStamps
  /** It has been given up, or drawn. */
  isFinished: boolean
  /** The latest, whether or not the history could keep it. */
  view?: View
}

/** Which model the window shows, its place in the history, and the watch on its files. */
export class OpenModel {
  private readonly loader: ModelLoader
  /** Loads that the window may yet show. */
  private pending: TrackedLoad[] = []
  private shown: TrackedLoad | null = null
  private unsavedView: { key: string; view: View; timer: NodeJS.Timeout } | null = null
  private lastHistoryError = ''
  private isLiveReloadOn = true
  private readonly watcher = new FileWatcher((now) => this.reloadSaved(now))

  constructor(
    private readonly page: Page,
    private readonly history: HistoryStore,
  ) {
    this.loader = new ModelLoader(page, (loadId, stamps) => this.recordStamps(loadId, stamps))
  }

  get key(): string | null {
    return this.shown?.key ?? null
  }

  /** From the start of a load until its first whole frame. */
  get isLoading(): boolean {
    return this.pending.at(-1)?.isFinished === false || this.shown?.isFinished === false
  }

  open(path: string, view: ViewOptions = {}, given: LoadOptions = {}, reason: TrackedLoad['reason'] = 'opened'): void {
    this.saveView()
    const planFor = async (key: string): Promise<LoadPlan> => {
      const known = await this.reportingHistoryErrors(this.history.entryOf(key))
      const folders = [...new Set([...(given.folders ?? []), ...(known?.folders ?? [])])].slice(0, MAX_SEARCH_FOLDERS)
      Object.assign(load, { key, options: { ...given, folders } })
      const kept = {
        base: view.base ?? known?.view ?? undefined,
        metresPerUnit: view.metresPerUnit ?? known?.metresPerUnit ?? undefined,
        seenFrom: known?.seenFrom,
      }
      return { options: load.options, viewOptions: { ...view, ...kept } }
    }
    const loadId = this.loader.start(path, planFor, reason)
    const load: TrackedLoad = { key: path, path, loadId, options: given, reason, stamps: new Map(), isFinished: false }
    this.pending = [...this.pending.slice(-MAX_PENDING_LOADS), load]
  }

  /** Reads the open model again, at its present view. */
  reopen(changes: LoadOptions = {}, reason: TrackedLoad['reason'] = 'asked'): void {
    if (this.shown) this.open(this.shown.path, { base: this.shown.view }, { ...this.shown.options, ...changes }, reason)
  }

  chooseVariant(set: string, choice: string): void {
    this.reopen({ variantChoices: { ...this.shown?.options.variantChoices, [set]: choice } })
  }

  close(): void {
    for (const { loadId } of this.pending.splice(0)) this.loader.stop(loadId)
    this.shown = null
    this.restartWatcher()
  }

  setLiveReload(isLive: boolean): void {
    this.isLiveReloadOn = isLive
    this.restartWatcher()
  }

  async validate(loadId: number): Promise<void> {
    if (this.shown?.loadId !== loadId) return
    const { path, options } = this.shown
    this.page.emit('validation', {
      loadId,
      result: await runWorkerTask('validate', { path, options }).catch(() => null),
    })
  }

  /** The window may yet show a model that it has put aside. */
  cancel(loadId: number): void {
    this.loader.stop(loadId)
    for (const load of this.pending) if (load.loadId <= loadId) load.isFinished = true
    this.restartWatcher()
  }

  async markShown(loadId: number): Promise<void> {
    this.loader.stop(loadId)
    const load = this.pending.find((each) => each.loadId === loadId)
    if (!load) return
    this.saveView()
    this.pending = this.pending.filter((each) => each.loadId > loadId)
    this.shown = load
    // Starting the watcher's process would slow the first frame. A window that is covered reloads without drawing.
    if (load.reason === 'saved') this.restartWatcher()
    else this.watcher.pause()
    await this.reportingHistoryErrors(this.history.record(load.key, { folders: [...(load.options.folders ?? [])] }))
  }

  markDrawn(loadId: number): void {
    if (this.shown?.loadId !== loadId) return
    this.shown.isFinished = true
    if (this.shown.reason !== 'saved') this.restartWatcher()
  }

  async recentPaths(): Promise<string[]> {
    return (await this.reportingHistoryErrors(this.history.recentModels())) ?? []
  }

  rememberView(loadId: number, view: View): void {
    if (this.shown?.loadId !== loadId) return
    this.shown.view = view
    clearTimeout(this.unsavedView?.timer)
    this.unsavedView = { key: this.shown.key, view, timer: setTimeout(() => this.saveView(), SAVE_VIEW_AFTER_MS) }
  }

  async rememberScale({ loadId, ...scale }: PageRequests['rememberScale']): Promise<void> {
    if (this.shown?.loadId === loadId) await this.reportingHistoryErrors(this.history.record(this.shown.key, scale))
  }

  /** Queues the last view for writing now. */
  saveView(): void {
    if (!this.unsavedView) return
    const { key, view, timer } = this.unsavedView
    this.unsavedView = null
    clearTimeout(timer)
    void this.reportingHistoryErrors(this.history.record(key, { view }))
  }

  private recordStamps(loadId: number, stamps: FileStamps): void {
    const load = [this.shown, ...this.pending].find((each) => each?.loadId === loadId)
    if (load) load.stamps = stamps
    if (load === this.shown) this.restartWatcher()
  }

  private restartWatcher(): void {
    this.watcher.watch(this.isLiveReloadOn && this.shown ? this.shown.stamps : new Map())
  }

  /** Another load is not interrupted. The watch starts again when it ends. */
  private reloadSaved(now: FileStamps): void {
    if (this.pending.at(-1)?.isFinished === false || !this.shown) return
    // If this version is not shown, only a further change is news.
    this.shown.stamps = now
    this.reopen({}, 'saved')
  }

  /** Trouble with the history stops no model from opening, and is reported once, not at every move of the camera. */
  private async reportingHistoryErrors<Result>(work: Promise<Result>): Promise<Result | undefined> {
    try {
      return await work
    } catch (error) {
      const text = `Recent files and last views are not being kept. ${messageOf(error)}`
      if (text !== this.lastHistoryError) this.page.emit('notice', { level: 'error', text })
      this.lastHistoryError = text
      return undefined
    }
  }
}
