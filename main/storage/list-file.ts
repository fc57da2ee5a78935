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
/** How long to wait for another process to release the lock. */
const LOCK_TIMEOUT_MS = 20_000

/**
 * Locks a file against other processes, and resolves to the function that releases it. It retries only while the lock
 * is held: any other failure, such as a read-only disk, would just happen again.
 */
async function takeLock(path: string, onCompromised: (error: Error) => void): Promise<() => Promise<void>> {
  const deadline = performance.now() + LOCK_TIMEOUT_MS
  for (;;) {
    try {
      return await lock(path, { realpath: false, stale: STALE_LOCK_MS, onCompromised })
    } catch (error) {
      // Windows gives EPERM for a lock that is just being removed.
      const isBusy = errnoOf(error) === 'ELOCKED' || (process.platform === 'win32' && errnoOf(error) === 'EPERM')
      if (!isBusy || performance.now() > deadline) throw error
      // The wait is random, so that competing processes do not retry in step.
      await delay(5 + 30 * Math.random())
    }
  }
}

/**
 * A list in a JSON file that loses no change. Every change reads the file afresh under a lock, so that several running
 * copies add to each other's work, and replaces it by a rename, so that a crash leaves the old file or the new one.
 */
export class ListFile<Item> {
  /** Settles when the last queued read or update of this process has ended. It never rejects. */
  private queue: Promise<unknown> = Promise.resolve()

  /** `notify` tells the user that a damaged file was backed up. */
  constructor(
    readonly path: string,
    private readonly format: ListFormat<Item>,
    private readonly notify: (text: string) => void,
  ) {}

  /** Reads the file without changing anything on disk. A file that does not exist is an empty list. */
  async peek(): Promise<ParsedList<Item>> {
    try {
      return parseList(this.format, await readFile(this.path))
    } catch (error) {
      if (errnoOf(error) === 'ENOENT' || errnoOf(error) === 'ENOTDIR') return { state: 'intact', items: [] }
      throw fileError(`${this.path} could not be read.`, error)
    }
  }

  /**
   * Reads the items, after every change that was queued earlier. A damaged file is backed up, and rewritten with its
   * intact items. A file from a newer version is an error.
   */
  async read(): Promise<Item[]> {
    const { state, items } = await this.enqueue(() => this.peek())
    if (state === 'newer') throw this.newerVersionError()
    return state === 'intact' ? items : this.update((intactItems) => intactItems)
  }

  /** Replaces the items with what `change` returns for them, and resolves to the new list once it is safely on disk. */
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
    let lostLockError: Error | undefined
    const release = await takeLock(this.path, (error) => {
      lostLockError = error
    })
    try {
      const { state, items } = await this.peek()
      if (state === 'newer') throw this.newerVersionError()
      const newItems = change(items)
      if (state === 'damaged') await this.backUpDamagedFile(items.length)
      await this.removeTemporaryFiles()
      if (lostLockError) throw lostLockError
      await writeFile(this.path, formatList(this.format, newItems), { timeout: 2000 })
      return newItems
    } finally {
      if (!lostLockError) await release()
    }
  }

  /** Copies the damaged file, byte for byte, to a name with the date in it, and tells the user. */
  private async backUpDamagedFile(intactCount: number): Promise<void> {
    const { dir, name, base } = parse(this.path)
    const backupPath = join(dir, `${name}.damaged-${new Date().toISOString().replace(/[:.]/g, '-')}.json`)
    await copyFile(this.path, backupPath, constants.COPYFILE_EXCL)
    const recoveryNote = intactCount > 0 ? ` Recovered from it: ${countOf(intactCount, 'entry', 'entries')}.` : ''
    this.notify(`${base} was damaged, and has been set aside as ${backupPath}.${recoveryNote}`)
  }

  /** Removes the temporary files of writes that a crash cut short. */
  private async removeTemporaryFiles(): Promise<void> {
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
