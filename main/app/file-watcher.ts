import type { UtilityProcess } from 'electron'
import type { FileStamp, FileStamps } from '../import/file-stamps'
import { forkWorker, killWorker, sendTask } from './worker-process'

const LOOK_EVERY_MS = 250
/** How long files must stay as they are to count as saved. One that has shrunk or gone is more likely unfinished. */
const QUIET_MS = 500
const QUIET_IF_SMALLER_MS = 2000
const SMALLER = 0.9

const identities = (stamps: Iterable<FileStamp>): string => Array.from(stamps, ({ identity }) => identity).join('|')

/**
 * Says when a model's files have been saved again. It looks at them rather than asking to be told, since change events
 * are lost on network drives and when a file is replaced by a rename.
 */
export class FileWatcher {
  private stop: AbortController | undefined
  private looker: UtilityProcess | null = null
  private isLooking = false

  /** `onSaved` is given the files as they are now. */
  constructor(private readonly onSaved: (now: FileStamps) => void) {}

  /** Until it is given files again. */
  pause(): void {
    this.stop?.abort()
  }

  /** It reports once, and then waits to be given files again. */
  watch(read: FileStamps): void {
    this.pause()
    // A look that is still under way may be on a share that has gone.
    if (this.isLooking || read.size === 0) this.endLooker()
    const { signal } = (this.stop = new AbortController())
    const paths = [...read.keys()]
    const before = [...read.values()]
    let last = { seen: identities(before), since: 0 }

    const look = async (): Promise<void> => {
      if (signal.aborted) return
      const now = (await this.stampsOf(paths)) ?? before
      if (signal.aborted) return
      if (identities(now) !== last.seen) last = { seen: identities(now), since: performance.now() }
      const isSmaller = now.some(({ size }, i) => size < SMALLER * before[i].size)
      const isQuiet = performance.now() - last.since >= (isSmaller ? QUIET_IF_SMALLER_MS : QUIET_MS)
      if (isQuiet && last.seen !== identities(before)) this.onSaved(new Map(paths.map((path, i) => [path, now[i]])))
      else setTimeout(look, LOOK_EVERY_MS).unref()
    }
    if (read.size > 0) setTimeout(look, LOOK_EVERY_MS).unref()
  }

  private async stampsOf(paths: string[]): Promise<FileStamp[] | null> {
    const looker = (this.looker ??= this.startLooker())
    this.isLooking = true
    const stamps = await sendTask(looker, 'stamp', paths).catch(() => null)
    if (looker === this.looker) this.isLooking = false
    return stamps
  }

  private startLooker(): UtilityProcess {
    const looker = forkWorker('file watcher')
    return looker.once('exit', () => looker === this.looker && this.endLooker())
  }

  private endLooker(): void {
    if (this.looker) killWorker(this.looker)
    this.looker = null
    this.isLooking = false
  }
}
