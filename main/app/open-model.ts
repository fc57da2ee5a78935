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
/** The most folders that are searched for one model's textures, and remembered for it. */
const MAX_SEARCH_FOLDERS = 8
const MAX_PENDING_LOADS = 20

/** What is known of one load, from its start for as long as its model may be shown. */
interface TrackedLoad {
  loadId: number
  /** The model's key in the history and the presets. It is the path until the importer has resolved it. */
  key: string
  /** The path as it was opened, with links unresolved, since the model's references are relative to it. */
  path: string
  options: LoadOptions
  reason: LoadAnnouncement['reason']
  /** The state of the files that the load read, which live reload compares with. */
  stamps: FileStamps
  /** The load has been cancelled, or its first complete frame has been drawn. */
  isFinished: boolean
  /** The latest view, whether or not the history could store it. */
  view?: View
}

/** Tracks which model the window shows, records it in the history, and reloads it when its files change. */
export class OpenModel {
  private readonly loader: ModelLoader
  /** Loads that the window may yet show. */
  private pending: TrackedLoad[] = []
  private shown: TrackedLoad | null = null
  /** A view that waits for the camera to rest before it is written to the history. */
  private unsavedView: { key: string; view: View; timer: NodeJS.Timeout } | null = null
  private lastHistoryError = ''
  private isLiveReloadOn = true
  private readonly watcher = new FileWatcher((stamps) => this.reloadChangedFiles(stamps))

  constructor(
    private readonly page: Page,
    private readonly history: HistoryStore,
  ) {
    this.loader = new ModelLoader(page, (loadId, stamps) => this.recordStamps(loadId, stamps))
  }

  /** The key of the model that is shown, or null if there is none. */
  get key(): string | null {
    return this.shown?.key ?? null
  }

  /** True from the start of a load until its first complete frame. */
  get isLoading(): boolean {
    return this.pending.at(-1)?.isFinished === false || this.shown?.isFinished === false
  }

  /** Starts loading a model. The history supplies its view, unit and search folders, unless the options give them. */
  open(
    path: string,
    viewOptions: ViewOptions = {},
    options: LoadOptions = {},
    reason: TrackedLoad['reason'] = 'opened',
  ): void {
    this.saveView()
    const createPlan = async (key: string): Promise<LoadPlan> => {
      const entry = await this.reportingHistoryErrors(this.history.entryOf(key))
      const folders = new Set([...(options.folders ?? []), ...(entry?.folders ?? [])])
      load.key = key
      load.options = { ...options, folders: [...folders].slice(0, MAX_SEARCH_FOLDERS) }
      return {
        options: load.options,
        viewOptions: {
          ...viewOptions,
          base: viewOptions.base ?? entry?.view ?? undefined,
          metresPerUnit: viewOptions.metresPerUnit ?? entry?.metresPerUnit ?? undefined,
          seenFrom: entry?.seenFrom,
        },
      }
    }
    const loadId = this.loader.start(path, createPlan, reason)
    const load: TrackedLoad = { key: path, path, loadId, options, reason, stamps: new Map(), isFinished: false }
    this.pending = [...this.pending.slice(-MAX_PENDING_LOADS), load]
  }

  /** Reads the open model again, at its present view. */
  reopen(changes: LoadOptions = {}, reason: TrackedLoad['reason'] = 'reloaded'): void {
    if (this.shown) this.open(this.shown.path, { base: this.shown.view }, { ...this.shown.options, ...changes }, reason)
  }

  /** Reads the open USD stage again, with another choice in one of its variant sets. */
  chooseVariant(set: string, choice: string): void {
    this.reopen({ variantChoices: { ...this.shown?.options.variantChoices, [set]: choice } })
  }

  /** Forgets the open model, and stops any load. */
  close(): void {
    for (const { loadId } of this.pending.splice(0)) this.loader.stop(loadId)
    this.shown = null
    this.restartWatcher()
  }

  setLiveReload(isOn: boolean): void {
    this.isLiveReloadOn = isOn
    this.restartWatcher()
  }

  /** Runs the glTF validator and sends the page the result, which is null unless the load's model is the open one. */
  async validate(loadId: number): Promise<void> {
    const task = this.shown?.loadId === loadId ? { path: this.shown.path, options: this.shown.options } : null
    const result = task && (await runWorkerTask('validate', task).catch(() => null))
    this.page.emit('validation', { loadId, result })
  }

  /** Stops a load. It stays among the pending ones, since the user may still choose to see a model that has arrived. */
  cancel(loadId: number): void {
    this.loader.stop(loadId)
    for (const load of this.pending) if (load.loadId <= loadId) load.isFinished = true
    this.restartWatcher()
  }

  /** Makes a load's model the open one, and moves it to the front of the history. */
  async markShown(loadId: number): Promise<void> {
    this.loader.stop(loadId)
    const load = this.pending.find((pendingLoad) => pendingLoad.loadId === loadId)
    if (!load) return
    this.saveView()
    this.pending = this.pending.filter((pendingLoad) => pendingLoad.loadId > loadId)
    this.shown = load
    // Starting the watcher's process would slow the first frame, so watching waits for `markDrawn`. A live reload does
    // not wait, since a window that is covered reloads without drawing.
    if (load.reason === 'file-changed') this.restartWatcher()
    else this.watcher.pause()
    await this.reportingHistoryErrors(this.history.record(load.key, { folders: [...(load.options.folders ?? [])] }))
  }

  /** Notes that a load's first complete frame is drawn, and starts watching its files. */
  markDrawn(loadId: number): void {
    if (this.shown?.loadId !== loadId) return
    this.shown.isFinished = true
    if (this.shown.reason !== 'file-changed') this.restartWatcher()
  }

  async recentPaths(): Promise<string[]> {
    return (await this.reportingHistoryErrors(this.history.recentModels())) ?? []
  }

  /** Notes the open model's view, which is written to the history once it stops changing. */
  rememberView(loadId: number, view: View): void {
    if (this.shown?.loadId !== loadId) return
    this.shown.view = view
    clearTimeout(this.unsavedView?.timer)
    this.unsavedView = { key: this.shown.key, view, timer: setTimeout(() => this.saveView(), SAVE_VIEW_AFTER_MS) }
  }

  /** Writes the open model's unit and viewing distances to the history. */
  async rememberScale({ loadId, ...scale }: PageRequests['rememberScale']): Promise<void> {
    if (this.shown?.loadId === loadId) await this.reportingHistoryErrors(this.history.record(this.shown.key, scale))
  }

  /** Starts writing the unsaved view, if there is one, without further delay. */
  saveView(): void {
    if (!this.unsavedView) return
    const { key, view, timer } = this.unsavedView
    this.unsavedView = null
    clearTimeout(timer)
    void this.reportingHistoryErrors(this.history.record(key, { view }))
  }

  private recordStamps(loadId: number, stamps: FileStamps): void {
    const load = [this.shown, ...this.pending].find((pendingLoad) => pendingLoad?.loadId === loadId)
    if (load) load.stamps = stamps
    if (load === this.shown) this.restartWatcher()
  }

  private restartWatcher(): void {
    this.watcher.watch(this.isLiveReloadOn && this.shown ? this.shown.stamps : new Map())
  }

  /** Reloads the open model, unless another load is under way. Watching starts again when that load ends. */
  private reloadChangedFiles(stamps: FileStamps): void {
    if (this.pending.at(-1)?.isFinished === false || !this.shown) return
    // If this version fails to load, only a further change should cause another reload.
    this.shown.stamps = stamps
    this.reopen({}, 'file-changed')
  }

  /**
   * Awaits work on the history, and resolves to undefined if it fails, so that a model still opens. The same error is
   * reported once, and not at every move of the camera.
   */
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
