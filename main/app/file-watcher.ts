import type { UtilityProcess } from 'electron'
import type { FileStamp, FileStamps } from '../import/file-stamps'
import { forkWorker, killWorker, sendTask } from './worker-process'

const POLL_INTERVAL_MS = 250
/** How long changed files must stay as they are to count as saved. */
const STABLE_MS = 500
/** A file that has shrunk or gone is more likely to be half written, so it must stay as it is for longer. */
const STABLE_IF_SHRUNK_MS = 2000
/** A file has shrunk if it is smaller than this share of its old size. */
const SHRUNK_SIZE_RATIO = 0.9

/** Returns a string that changes whenever any of the files does. */
const fingerprintOf = (stamps: readonly FileStamp[]): string => stamps.map(({ identity }) => identity).join('|')

/**
 * Reports when a model's files have been saved again. It polls them from a utility process, since change events are
 * lost on network drives and when a file is replaced by a rename.
 */
export class FileWatcher {
  private pollingAbort: AbortController | undefined
  private worker: UtilityProcess | null = null
  private isWorkerBusy = false

  /** `onSaved` is called with the files' new stamps. */
  constructor(private readonly onSaved: (stamps: FileStamps) => void) {}

  /** Stops polling until `watch` is called again. */
  pause(): void {
    this.pollingAbort?.abort()
  }

  /** Polls the files until they differ from `loadedStamps` and have stopped changing. It reports once, then stops. */
  watch(loadedStamps: FileStamps): void {
    this.pause()
    // A poll that is still under way may be stuck on a network share that has gone.
    if (this.isWorkerBusy || loadedStamps.size === 0) this.stopWorker()
    if (loadedStamps.size === 0) return
    this.pollingAbort = new AbortController()
    const { signal } = this.pollingAbort
    const paths = [...loadedStamps.keys()]
    const oldStamps = [...loadedStamps.values()]
    const oldFingerprint = fingerprintOf(oldStamps)
    let lastChange = { fingerprint: oldFingerprint, atMs: 0 }

    const poll = async (): Promise<void> => {
      if (signal.aborted) return
      const stamps = (await this.readStamps(paths)) ?? oldStamps
      if (signal.aborted) return
      const fingerprint = fingerprintOf(stamps)
      if (fingerprint !== lastChange.fingerprint) lastChange = { fingerprint, atMs: performance.now() }
      const hasShrunk = stamps.some(({ size }, i) => size < SHRUNK_SIZE_RATIO * oldStamps[i].size)
      const isStable = performance.now() - lastChange.atMs >= (hasShrunk ? STABLE_IF_SHRUNK_MS : STABLE_MS)
      if (isStable && fingerprint !== oldFingerprint) this.onSaved(new Map(paths.map((path, i) => [path, stamps[i]])))
      else setTimeout(poll, POLL_INTERVAL_MS).unref()
    }
    setTimeout(poll, POLL_INTERVAL_MS).unref()
  }

  /** Resolves to null if the utility process fails. */
  private async readStamps(paths: string[]): Promise<FileStamp[] | null> {
    this.worker ??= this.startWorker()
    const { worker } = this
    this.isWorkerBusy = true
    const stamps = await sendTask(worker, 'readFileStamps', paths).catch(() => null)
    if (worker === this.worker) this.isWorkerBusy = false
    return stamps
  }

  private startWorker(): UtilityProcess {
    const worker = forkWorker('file watcher')
    worker.once('exit', () => {
      if (worker === this.worker) this.stopWorker()
    })
    return worker
  }

  private stopWorker(): void {
    if (this.worker) killWorker(this.worker)
    this.worker = null
    this.isWorkerBusy = false
  }
}
