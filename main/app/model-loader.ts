import { basename, dirname } from 'node:path'
import { MessageChannelMain, type UtilityProcess } from 'electron'
import { serializeError } from '@core/basics/errors'
import type { LoadAnnouncement, ModelFile } from '@core/ipc/contract'
import type { FileStamps } from '../import/file-stamps'
import type { Page } from './page'
import {
  importerDiedError,
  killWorker,
  sendTask,
  startImporter,
  type LoadPlan,
  type WorkerRequest,
} from './worker-process'

/** Splits a model's path into the parts that a page shows. */
export const describeModelFile = (path: string): ModelFile => ({ path, name: basename(path), folder: dirname(path) })

/** Runs each load in a process of its own, so that it can be cancelled at any point and its crash harms nothing. */
export class ModelLoader {
  private currentLoad: { loadId: number; importer: UtilityProcess } | null = null
  private lastLoadId = 0

  /** `onFilesRead` is called with the stamps of the files that a load has read or looked for, even if it fails. */
  constructor(
    private readonly page: Page,
    private readonly onFilesRead: (loadId: number, stamps: FileStamps) => void = () => {},
  ) {}

  /**
   * Starts a load in the place of any that is under way, and returns its id. `createPlan` is called with the model's
   * key, once the importer has resolved it.
   */
  start(
    path: string,
    createPlan: (key: string) => Promise<LoadPlan>,
    reason: LoadAnnouncement['reason'] = 'opened',
  ): number {
    this.stop(this.lastLoadId)
    const loadId = ++this.lastLoadId
    const importer = startImporter()
    this.currentLoad = { loadId, importer }
    importer.once('exit', () => this.fail(loadId, importerDiedError()))
    const { port1: importerPort, port2: pagePort } = new MessageChannelMain()
    // The window shows the load, and can cancel it, before the disk has answered at all.
    this.page.announceLoad({ ...describeModelFile(path), loadId, reason }, pagePort)
    sendTask(importer, 'modelKey', path)
      .then(createPlan)
      .then((plan) => {
        if (this.currentLoad?.loadId !== loadId) return
        importer.once('message', (stamps: FileStamps) => this.onFilesRead(loadId, stamps))
        importer.postMessage({ path, ...plan } satisfies WorkerRequest, [importerPort])
      })
      .catch((error) => this.fail(loadId, error))
    return loadId
  }

  /** Ends the importer of a load that is finished or no longer wanted. */
  stop(loadId: number): void {
    if (this.currentLoad?.loadId !== loadId) return
    const { importer } = this.currentLoad
    this.currentLoad = null
    killWorker(importer)
  }

  private fail(loadId: number, error: unknown): void {
    if (this.currentLoad?.loadId !== loadId) return
    this.stop(loadId)
    this.page.emit('loadFailed', { loadId, error: serializeError(error) })
  }
}
