import { basename, dirname, resolve } from 'node:path'
import { deserializeError, prefixError } from '@core/basics/errors'
import type { ViewOptions } from '@core/camera/view-options'
import type { PageRequests } from '@core/ipc/contract'
import { formatOfName, OPENABLE_EXTENSIONS } from '@core/scene/formats'
import type { ContainerListing } from '../worker-tasks'
import type { FileDialogs } from './file-dialogs'
import { describeModelFile } from './model-loader'
import type { OpenModel } from './open-model'
import type { Page } from './page'
import type { Reviewer } from './reviewer'
import { runWorkerTask } from './worker-process'

const SLOW_LISTING_NOTICE_MS = 3000

/** The models that one drop or one choice brought, to step through. */
export class ModelList {
  private models: string[] = []
  /** Those that were dropped, or that dropped files lay in: textures may be there. */
  private folders: string[] = []
  private index = 0
  /** Of the folder or the zip that they came in. */
  name = ''
  private listingAbort: AbortController | undefined

  constructor(
    private readonly page: Page,
    private readonly model: OpenModel,
    private readonly dialogs: FileDialogs,
    private readonly reviewer: Reviewer,
  ) {}

  /** Opens the first model among files, folders and zips. One that holds several shows its contact sheet over it. */
  async open(given: readonly string[], options: ViewOptions = {}): Promise<void> {
    this.listingAbort?.abort()
    const { signal } = (this.listingAbort = new AbortController())
    const paths = given.map((path) => resolve(path))
    const listings = await this.listContainers(
      paths.filter((path) => !formatOfName(path)),
      signal,
    )
    if (signal.aborted) return
    const models = paths.flatMap(
      (path) => listings.find((each) => each.path === path)?.models ?? (formatOfName(path) ? [path] : []),
    )
    // A folder of textures may come along with a model, so only a zip's trouble is always worth saying.
    const failed = listings.find(({ isFolder, error }) => error && (models.length === 0 || !isFolder))
    const trouble =
      failed?.error && prefixError(`${basename(failed.path)} could not be opened.`, deserializeError(failed.error))
    if (trouble && models.length === 0) throw trouble
    if (trouble) this.page.emit('notice', { level: 'error', text: trouble.message })

    // A file of no known extension may still be a model, and the importer will say if it is not.
    this.models = models.length > 0 ? models : [paths[0]]
    const beside = paths
      .filter((path) => !this.models.includes(path) && !listings.some((each) => each.path === path))
      .map((path) => dirname(path))
    this.folders = [...new Set([...listings.filter(({ isFolder }) => isFolder).map(({ path }) => path), ...beside])]
    this.name = basename(paths.length === 1 ? paths[0] : dirname(paths[0]))
    this.index = 0
    this.sendToPage(listings.some((each) => each.models.length > 1))
    this.openAt(0, options)
  }

  openAt(index: number, options: ViewOptions): void {
    if (!this.models[index]) return
    this.index = index
    this.model.open(this.models[index], options, { folders: this.folders })
  }

  async review({ ticket, index, targets }: PageRequests['review']): Promise<void> {
    const path = this.models[index]
    if (path) await this.reviewer.review(ticket, { path, options: { folders: this.folders }, targets, players: {} })
  }

  /** Gives a page that has started again the list and the model that it had. */
  restore(): void {
    this.sendToPage()
    this.model.reopen({}, 'opened')
  }

  async choose(what: 'files' | 'folder'): Promise<void> {
    const extensions = OPENABLE_EXTENSIONS.flatMap((extension) => [extension, extension.toUpperCase()])
    const filePaths = await this.dialogs.open('model', {
      properties: what === 'files' ? ['openFile', 'multiSelections'] : ['openDirectory'],
      filters: [
        { name: '3D models', extensions },
        { name: 'All files', extensions: ['*'] },
      ],
    })
    if (filePaths.length > 0) await this.open(filePaths)
  }

  async askForFolder(): Promise<void> {
    const title = 'Choose the folder that holds the missing files'
    const folders = await this.dialogs.open('model', { title, properties: ['openDirectory'] })
    if (folders.length > 0) this.model.reopen({ folders })
  }

  /** Then tries the list's present model again. */
  async askForBlender(): Promise<void> {
    const [path] = await this.dialogs.open('program', { title: 'Choose the Blender program', properties: ['openFile'] })
    if (!path) return
    await runWorkerTask('keepBlender', path)
    if (formatOfName(this.models[this.index] ?? '') === 'blend') this.openAt(this.index, {})
  }

  private async listContainers(paths: string[], signal: AbortSignal): Promise<ContainerListing[]> {
    if (paths.length === 0) return []
    const text = `Still looking into ${basename(paths[0])}. You can open something else meanwhile.`
    const timer = setTimeout(() => this.page.emit('notice', { level: 'info', text }), SLOW_LISTING_NOTICE_MS)
    return runWorkerTask('listModels', paths, signal)
      .catch((error) => (signal.aborted ? [] : Promise.reject(error)))
      .finally(() => clearTimeout(timer))
  }

  private sendToPage(showsSheet = false): void {
    this.page.emit('modelList', {
      files: this.models.map(describeModelFile),
      name: this.name,
      index: this.index,
      showsSheet,
    })
  }
}
