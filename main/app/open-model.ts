import { messageOf } from '@core/basics/errors'
import type { View } from '@core/camera/view'
import type { ViewOptions } from '@core/camera/view-options'
import type { LoadStart, Requests } from '@core/ipc/contract'
import type { Stamps } from '../import/stamps'
import type { HistoryStore } from '../storage/history-store'
import { FileWatcher } from './file-watcher'
import { runErrand, type LoadOptions, type LoadPlan } from './importer-process'
import { ModelLoader } from './model-loader'
import type { Page } from './page'

const SAVE_VIEW_AFTER_MS = 500
const MOST_FOLDERS = 8
const MOST_PENDING = 20

interface Load {
  loadId: number
  key: string
  /** As it was opened, which is what its references are relative to. */
  path: string
  options: LoadOptions
  reason: LoadStart['reason']
  stamps: Stamps
  /** It has been given up, or drawn. */
  isOver: boolean
  /** The latest, whether or not the history could keep it. */
  view?: View
}

/** Which model the window shows, its place in the history, and the watch on its files. */
export class OpenModel {
  private readonly loader: ModelLoader
  /** Loads that the window may yet show. */
  private pending: Load[] = []
  private shown: Load | null = null
  private unsaved: { key: string; view: View; timer: NodeJS.Timeout } | null = null
  private lastHistoryError = ''
  private isLive = true
  private readonly watcher = new FileWatcher((now) => this.reloadSaved(now))

  constructor(
    private readonly page: Page,
    private readonly history: HistoryStore,
  ) {
    this.loader = new ModelLoader(page, (loadId, stamps) => this.noteFiles(loadId, stamps))
  }

  get key(): string | null {
    return this.shown?.key ?? null
  }

  /** From the start of a load until its first whole frame. */
  get isArriving(): boolean {
    return this.pending.at(-1)?.isOver === false || this.shown?.isOver === false
  }

  open(path: string, view: ViewOptions = {}, given: LoadOptions = {}, reason: Load['reason'] = 'opened'): void {
    this.saveView()
    const planFor = async (key: string): Promise<LoadPlan> => {
      const known = await this.tolerating(this.history.entryOf(key))
      const folders = [...new Set([...(given.folders ?? []), ...(known?.folders ?? [])])].slice(0, MOST_FOLDERS)
      Object.assign(load, { key, options: { ...given, folders } })
      const kept = {
        base: view.base ?? known?.view ?? undefined,
        metresPerUnit: view.metresPerUnit ?? known?.metresPerUnit ?? undefined,
        seenFrom: known?.seenFrom,
      }
      return { options: load.options, viewOptions: { ...view, ...kept } }
    }
    const loadId = this.loader.start(path, planFor, reason)
    const load: Load = { key: path, path, loadId, options: given, reason, stamps: new Map(), isOver: false }
    this.pending = [...this.pending.slice(-MOST_PENDING), load]
  }

  /** Reads the open model again, at its present view. */
  reopen(changes: LoadOptions = {}, reason: Load['reason'] = 'asked'): void {
    if (this.shown) this.open(this.shown.path, { base: this.shown.view }, { ...this.shown.options, ...changes }, reason)
  }

  chooseVariant(set: string, choice: string): void {
    this.reopen({ variantChoices: { ...this.shown?.options.variantChoices, [set]: choice } })
  }

  close(): void {
    for (const { loadId } of this.pending.splice(0)) this.loader.stop(loadId)
    this.shown = null
    this.watch()
  }

  setLive(isLive: boolean): void {
    this.isLive = isLive
    this.watch()
  }

  async validate(loadId: number): Promise<void> {
    if (this.shown?.loadId !== loadId) return
    const { path, options } = this.shown
    this.page.emit('validation', { loadId, result: await runErrand('validate', { path, options }).catch(() => null) })
  }

  /** The window may yet show a model that it has put aside. */
  cancel(loadId: number): void {
    this.loader.stop(loadId)
    for (const load of this.pending) if (load.loadId <= loadId) load.isOver = true
    this.watch()
  }

  async markShown(loadId: number): Promise<void> {
    this.loader.stop(loadId)
    const load = this.pending.find((each) => each.loadId === loadId)
    if (!load) return
    this.saveView()
    this.pending = this.pending.filter((each) => each.loadId > loadId)
    this.shown = load
    // Starting the watcher's process would slow the first frame. A window that is covered reloads without drawing.
    if (load.reason === 'saved') this.watch()
    else this.watcher.pause()
    await this.tolerating(this.history.record(load.key, { folders: [...(load.options.folders ?? [])] }))
  }

  markDrawn(loadId: number): void {
    if (this.shown?.loadId !== loadId) return
    this.shown.isOver = true
    if (this.shown.reason !== 'saved') this.watch()
  }

  async recentPaths(): Promise<string[]> {
    return (await this.tolerating(this.history.recentModels())) ?? []
  }

  rememberView(loadId: number, view: View): void {
    if (this.shown?.loadId !== loadId) return
    this.shown.view = view
    clearTimeout(this.unsaved?.timer)
    this.unsaved = { key: this.shown.key, view, timer: setTimeout(() => this.saveView(), SAVE_VIEW_AFTER_MS) }
  }

  async rememberScale({ loadId, ...scale }: Requests['rememberScale']): Promise<void> {
    if (this.shown?.loadId === loadId) await this.tolerating(this.history.record(this.shown.key, scale))
  }

  /** Queues the last view for writing now. */
  saveView(): void {
    if (!this.unsaved) return
    const { key, view, timer } = this.unsaved
    this.unsaved = null
    clearTimeout(timer)
    void this.tolerating(this.history.record(key, { view }))
  }

  private noteFiles(loadId: number, stamps: Stamps): void {
    const load = [this.shown, ...this.pending].find((each) => each?.loadId === loadId)
    if (load) load.stamps = stamps
    if (load === this.shown) this.watch()
  }

  private watch(): void {
    this.watcher.watch(this.isLive && this.shown ? this.shown.stamps : new Map())
  }

  /** Another load is not interrupted. The watch starts again when it ends. */
  private reloadSaved(now: Stamps): void {
    if (this.pending.at(-1)?.isOver === false || !this.shown) return
    // If this version is not shown, only a further change is news.
    this.shown.stamps = now
    this.reopen({}, 'saved')
  }

  /** Trouble with the history stops no model from opening, and is reported once, not at every move of the camera. */
  private async tolerating<Result>(work: Promise<Result>): Promise<Result | undefined> {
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
