import { basename, dirname, resolve } from 'node:path'
import { dialog } from 'electron'
import type { ViewOptions } from '@core/camera/view-options'
import { UserError } from '@core/errors'
import { formatOfName, MODEL_EXTENSIONS } from '@core/scene/formats'
import { isContainer } from '../import/sources/locate'
import { isFolder } from '../import/sources/source'
import { runErrand } from './importer-process'
import { describeModelFile } from './model-loader'
import type { OpenModel } from './open-model'
import type { Page } from './page'

/** The models that one drop or one choice brought, to step through. */
export class ModelList {
  private models: string[] = []
  /** Those that were dropped, or that dropped files lay in: textures may be there. */
  private folders: string[] = []
  private index = 0
  private latest = 0

  constructor(
    private readonly page: Page,
    private readonly model: OpenModel,
  ) {}

  /** Opens the first model among files, folders and zips. */
  async open(given: readonly string[], options: ViewOptions = {}): Promise<void> {
    const own = ++this.latest
    const paths = given.map((path) => resolve(path))
    const containers = paths.filter(isContainer)
    const listings = containers.length > 0 ? await runErrand('listModels', containers) : []
    if (own !== this.latest) return
    const models = paths.flatMap(
      (path) => listings.find((each) => each.path === path)?.models ?? (formatOfName(path) ? [path] : []),
    )
    // A folder of textures may come along with a model, so only a zip's trouble is always worth saying.
    const failed = listings.find(({ path, problem }) => problem && (models.length === 0 || !isFolder(path)))
    const trouble = failed && `${basename(failed.path)} could not be opened. ${failed.problem}`
    if (trouble && models.length === 0) throw new UserError(trouble)
    if (trouble) this.page.emit('notice', { level: 'error', text: trouble })

    // A file of no known extension may still be a model, and the importer will say if it is not.
    this.models = models.length > 0 ? models : [paths[0]]
    const beside = paths
      .filter((path) => !this.models.includes(path) && !containers.includes(path))
      .map((path) => dirname(path))
    this.folders = [...new Set([...containers.filter(isFolder), ...beside])]
    await this.step(0, options)
  }

  async step(index: number, options: ViewOptions): Promise<void> {
    if (!this.models[index]) return
    this.index = index
    this.send()
    await this.model.open(this.models[index], options, { folders: this.folders })
  }

  /** Gives a page that has started again the list and the model that it had. */
  async restore(): Promise<void> {
    this.send()
    await this.model.reopen({}, 'opened')
  }

  async choose(what: 'files' | 'folder'): Promise<void> {
    const extensions = [...MODEL_EXTENSIONS, 'zip'].flatMap((extension) => [extension, extension.toUpperCase()])
    const { filePaths } = await dialog.showOpenDialog(this.page.window, {
      defaultPath: this.model.key ? dirname(this.model.key) : undefined,
      properties: what === 'files' ? ['openFile', 'multiSelections'] : ['openDirectory'],
      filters: [
        { name: '3D models', extensions },
        { name: 'All files', extensions: ['*'] },
      ],
    })
    if (filePaths.length > 0) await this.open(filePaths)
  }

  private send(): void {
    this.page.emit('modelList', { files: this.models.map(describeModelFile), index: this.index })
  }
}
