import { constants, copyFile, mkdir, readdir, readFile, rm } from 'node:fs/promises'
import { join, parse } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import { writeFile } from 'atomically'
import { lock } from 'proper-lockfile'
import { UserError } from '@core/basics/errors'
import { countOf } from '@core/text/numbers'
import { errnoOf, fileError } from '../file-errors'
import { formatList, parseList, type ListFormat, type ParsedList } from './list-format'

/** A lock that has not been refreshed for this long was left by a process that died. */
const STALE_LOCK_MS = 4000
const LOCK_TIMEOUT_MS = 20_000

/** Waits for another process to let go. Any other failure, such as a read-only disk, is not worth a second try. */
async function takeLock(path: string, onCompromised: (error: Error) => void): Promise<() => Promise<void>> {
  const deadline = performance.now() + LOCK_TIMEOUT_MS
  for (;;) {
    try {
      return await lock(path, { realpath: false, stale: STALE_LOCK_MS, onCompromised })
    } catch (error) {
      // Windows refuses a lock that is just being removed.
      const isBusy = errnoOf(error) === 'ELOCKED' || (process.platform === 'win32' && errnoOf(error) === 'EPERM')
      if (!isBusy || performance.now() > deadline) throw error
      await delay(5 + 30 * Math.random())
    }
  }
}

/**
 * A list kept on disk that loses nothing. Every change reads the file afresh under a lock, so that several running
 * copies add to each other's work, and replaces it by a rename, so that a crash leaves the old file or the new one.
 */
export class ListFile<Item> {
  private queue: Promise<unknown> = Promise.resolve()

  constructor(
    readonly path: string,
    private readonly format: ListFormat<Item>,
    private readonly notify: (text: string) => void,
  ) {}

  /** Reads without changing anything on disk. */
  async peek(): Promise<ParsedList<Item>> {
    try {
      return parseList(this.format, await readFile(this.path))
    } catch (error) {
      if (errnoOf(error) === 'ENOENT' || errnoOf(error) === 'ENOTDIR') return { state: 'whole', items: [] }
      throw fileError(`${this.path} could not be read.`, error)
    }
  }

  /** Sees every change asked for before it. A damaged file is set aside. */
  async read(): Promise<Item[]> {
    const { state, items } = await this.enqueue(() => this.peek())
    if (state === 'newer') throw this.newerVersionError()
    return state === 'whole' ? items : this.update((intact) => intact)
  }

  /** Resolves to the new list once it is safely on disk. */
  update(change: (items: Item[]) => Item[]): Promise<Item[]> {
    return this.enqueue(async () => {
      try {
        return await this.updateLocked(change)
      } catch (error) {
        throw error instanceof UserError ? error : fileError(`${this.path} could not be written.`, error)
      }
    })
  }

  /** Resolves when no change is under way. */
  async settled(): Promise<void> {
    await this.queue
  }

  private enqueue<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(task)
    this.queue = result.catch(() => {})
    return result
  }

  private async updateLocked(change: (items: Item[]) => Item[]): Promise<Item[]> {
    await mkdir(parse(this.path).dir, { recursive: true })
    let lostLock: Error | undefined
    const release = await takeLock(this.path, (error) => (lostLock = error))
    try {
      const { state, items } = await this.peek()
      if (state === 'newer') throw this.newerVersionError()
      const changed = change(items)
      if (state === 'damaged') await this.backUpDamagedFile(items.length)
      await this.removeLeftovers()
      if (lostLock) throw lostLock
      await writeFile(this.path, formatList(this.format, changed), { timeout: 2000 })
      return changed
    } finally {
      if (!lostLock) await release()
    }
  }

  private async backUpDamagedFile(intactCount: number): Promise<void> {
    const { dir, name, base } = parse(this.path)
    const copy = join(dir, `${name}.damaged-${new Date().toISOString().replace(/[:.]/g, '-')}.json`)
    await copyFile(this.path, copy, constants.COPYFILE_EXCL)
    const kept = intactCount > 0 ? ` Recovered from it: ${countOf(intactCount, 'entry', 'entries')}.` : ''
    this.notify(`${base} was damaged, and has been set aside as ${copy}.${kept}`)
  }

  /** Temporary files of writes that a crash cut short. */
  private async removeLeftovers(): Promise<void> {
    const { dir, base } = parse(this.path)
    const leftovers = (await readdir(dir)).filter((name) => name.startsWith(`${base}.tmp-`))
    await Promise.all(leftovers.map((name) => rm(join(dir, name), { force: true })))
  }

  private newerVersionError(): UserError {
    return new UserError(
      `${this.path} is from a newer version of Clipspace, and is left untouched. Update Clipspace to use it.`,
      { details: { code: 'newer-version' } },
    )
  }
}
