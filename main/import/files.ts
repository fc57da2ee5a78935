// Reads regular files from disk, whole or in chunks. Every failure becomes a UserError that names the cause.
import { closeSync, openSync, readSync, statSync } from 'node:fs'
import { UserError } from '@core/basics/errors'
import { describeFileError } from '../file-errors'
import { checkLimit, MAX_FILE_BYTES } from './limits'

/** A large file is read in steps of this size, so that progress can be reported. */
const MAX_READ_BYTES = 32 << 20

/** Returns a file's size in bytes. A pipe or a device is refused before it is opened, as reading it may never end. */
function sizeOfRegularFile(path: string): number {
  const stats = statSync(path)
  if (!stats.isFile()) throw new UserError(stats.isDirectory() ? 'It is a folder.' : 'It is not a regular file.')
  checkLimit(stats.size, MAX_FILE_BYTES, 'bytes')
  return stats.size
}

export interface OpenFile {
  /** The file's size in bytes. */
  size: number
  /** Fills `bytes` from the file offset `start`. Returns the filled part, which is shorter if the file ends first. */
  read(bytes: Uint8Array, start: number, progress?: (fraction: number) => void): Uint8Array
}

/** Runs `action`, and rethrows a file system error as a UserError in plain words. */
function withFileErrorMessage<Result>(action: () => Result): Result {
  try {
    return action()
  } catch (error) {
    throw new UserError(describeFileError(error), { cause: error })
  }
}

/** Opens a file for the duration of `use`, which must be synchronous. */
export function withRegularFile<Result>(path: string, use: (file: OpenFile) => Result): Result {
  const size = withFileErrorMessage(() => sizeOfRegularFile(path))
  const handle = withFileErrorMessage(() => openSync(path, 'r'))
  const read: OpenFile['read'] = (bytes, start, progress) => {
    let filled = 0
    while (filled < bytes.length) {
      const stepBytes = Math.min(MAX_READ_BYTES, bytes.length - filled)
      const count = withFileErrorMessage(() => readSync(handle, bytes, filled, stepBytes, start + filled))
      if (count === 0) break
      filled += count
      progress?.(filled / bytes.length)
    }
    return bytes.subarray(0, filled)
  }
  try {
    return use({ size, read })
  } finally {
    closeSync(handle)
  }
}

/** Reads a whole file into memory. */
export function readRegularFile(path: string, progress?: (fraction: number) => void): Uint8Array {
  return withRegularFile(path, ({ size, read }) => {
    const bytes = withFileErrorMessage(() => new Uint8Array(size))
    return read(bytes, 0, progress)
  })
}
