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

/** If listing a folder or a zip takes longer than this, a notice says that it is still going on. */
const SLOW_LISTING_NOTICE_MS = 3000

/** The models that were dropped or chosen together, which the user can step through. */
export class ModelList {
  private models: string[] = []
  /** Folders to search for textures: those that were dropped, and those that hold dropped files other than models. */
  private folders: string[] = []
  /** The index in `models` of the one that was opened last. */
  private index = 0
  /** The name of the folder or the zip that the models came in. */
  name = ''
  private listingAbort: AbortController | undefined

  constructor(
    private readonly page: Page,
    private readonly model: OpenModel,
    private readonly dialogs: FileDialogs,
    private readonly reviewer: Reviewer,
  ) {}

  /**
   * Replaces the list with the models among the given files, folders and zips, and opens the first. If a folder or a
   * zip holds several models, the contact sheet is shown as well.
   */
  async open(givenPaths: readonly string[], viewOptions: ViewOptions = {}): Promise<void> {
    this.listingAbort?.abort()
    this.listingAbort = new AbortController()
    const { signal } = this.listingAbort
    const paths = givenPaths.map((path) => resolve(path))
    const possibleContainers = paths.filter((path) => !formatOfName(path))
    const listings = await this.listContainers(possibleContainers, signal)
    if (signal.aborted) return
    const listingOf = (path: string): ContainerListing | undefined => listings.find((listing) => listing.path === path)
    const models = paths.flatMap((path) => listingOf(path)?.models ?? (formatOfName(path) ? [path] : []))
    this.reportListingError(listings, models.length > 0)

    // A file of no known extension may still be a model, and the importer will say if it is not.
    this.models = models.length > 0 ? models : [paths[0]]
    const givenFolders = listings.filter(({ isFolder }) => isFolder).map(({ path }) => path)
    const otherFiles = paths.filter((path) => !this.models.includes(path) && !listingOf(path))
    this.folders = [...new Set([...givenFolders, ...otherFiles.map((path) => dirname(path))])]
    this.name = basename(paths.length === 1 ? paths[0] : dirname(paths[0]))
    this.index = 0
    this.sendToPage(listings.some((listing) => listing.models.length > 1))
    this.openAt(0, viewOptions)
  }

  /** Opens the model at `index`, if there is one. */
  openAt(index: number, viewOptions: ViewOptions): void {
    if (!this.models[index]) return
    this.index = index
    this.model.open(this.models[index], viewOptions, { folders: this.folders })
  }

  /** Reviews one of the models for the contact sheet. */
  async review({ ticket, index, targets }: PageRequests['review']): Promise<void> {
    const path = this.models[index]
    if (path) await this.reviewer.review(ticket, { path, options: { folders: this.folders }, targets, players: {} })
  }

  /** Sends a page that was reloaded the list and the model that it had before. */
  restore(): void {
    this.sendToPage()
    this.model.reopen({}, 'opened')
  }

  /** Asks the user for files or for a folder, and opens them. */
  async choose(kind: 'files' | 'folder'): Promise<void> {
    const extensions = OPENABLE_EXTENSIONS.flatMap((extension) => [extension, extension.toUpperCase()])
    const filePaths = await this.dialogs.open('model', {
      properties: kind === 'files' ? ['openFile', 'multiSelections'] : ['openDirectory'],
      filters: [
        { name: '3D models', extensions },
        { name: 'All files', extensions: ['*'] },
      ],
    })
    if (filePaths.length > 0) await this.open(filePaths)
  }

  /** Asks the user where the open model's missing files are, and reads the model again. */
  async askForFolder(): Promise<void> {
    const title = 'Choose the folder that holds the missing files'
    const folders = await this.dialogs.open('model', { title, properties: ['openDirectory'] })
    if (folders.length > 0) this.model.reopen({ folders })
  }

  /** Asks the user where Blender is, and then tries the current model again if it is a Blender project. */
  async askForBlender(): Promise<void> {
    const [path] = await this.dialogs.open('program', { title: 'Choose the Blender program', properties: ['openFile'] })
    if (!path) return
    await runWorkerTask('saveBlenderPath', path)
    if (formatOfName(this.models[this.index] ?? '') === 'blend') this.openAt(this.index, {})
  }

  /** Throws the first error of a listing if no model was found at all, and otherwise shows it as a notice. */
  private reportListingError(listings: readonly ContainerListing[], hasModels: boolean): void {
    // A folder without a model may hold the textures of one that came with it, so it is then no error.
    const failed = listings.find(({ isFolder, error }) => error && !(hasModels && isFolder))
    if (!failed?.error) return
    const error = prefixError(`${basename(failed.path)} could not be opened.`, deserializeError(failed.error))
    if (!hasModels) throw error
    this.page.emit('notice', { level: 'error', text: error.message })
  }

  /** Lists those of the paths that are folders or zips. It resolves to no listings if `signal` aborts. */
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
