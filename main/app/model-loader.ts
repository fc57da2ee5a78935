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

export const describeModelFile = (path: string): ModelFile => ({ path, name: basename(path), folder: dirname(path) })

/** Runs each load in a process of its own, so that it can be cancelled at any point and its crash harms nothing. */
export class ModelLoader {
  private running: { loadId: number; importer: UtilityProcess } | null = null
  private lastLoadId = 0

  constructor(
    private readonly page: Page,
    private readonly onRead: (loadId: number, stamps: FileStamps) => void = () => {},
  ) {}

  /** Replaces any load under way, and returns the new one's id. `planFor` is given what identifies the model. */
  start(
    path: string,
    planFor: (key: string) => Promise<LoadPlan>,
    reason: LoadAnnouncement['reason'] = 'opened',
  ): number {
    this.stop(this.lastLoadId)
    const loadId = ++this.lastLoadId
    const importer = startImporter()
    this.running = { loadId, importer }
    importer.once('exit', () => this.fail(loadId, importerDiedError()))
    const { port1, port2 } = new MessageChannelMain()
    // The window shows the load, and can cancel it, before the disk has answered at all.
    this.page.announceLoad({ ...describeModelFile(path), loadId, reason }, port2)
    sendTask(importer, 'identify', path)
      .then(planFor)
      .then((plan) => {
        if (this.running?.loadId !== loadId) return
        importer.once('message', (stamps: FileStamps) => this.onRead(loadId, stamps))
        importer.postMessage({ path, ...plan } satisfies WorkerRequest, [port1])
      })
      .catch((error) => this.fail(loadId, error))
    return loadId
  }

  /** Ends the importer of a load that is finished or no longer wanted. */
  stop(loadId: number): void {
    if (this.running?.loadId !== loadId) return
    const { importer } = this.running
    this.running = null
    killWorker(importer)
  }

  private fail(loadId: number, error: unknown): void {
    if (this.running?.loadId !== loadId) return
    this.stop(loadId)
    this.page.emit('loadFailed', { loadId, error: serializeError(error) })
  }
}
