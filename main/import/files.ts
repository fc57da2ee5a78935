import { closeSync, openSync, readSync, statSync } from 'node:fs'
import { UserError } from '@core/basics/errors'
import { describeFileError } from '../file-errors'
import { checkLimit, MAX_FILE_BYTES } from './limits'

const MAX_READ_BYTES = 32 << 20

/** A pipe or a device is refused before it is opened, since reading it may never end. */
function sizeOfRegularFile(path: string): number {
  const stats = statSync(path)
  if (!stats.isFile()) throw new UserError(stats.isDirectory() ? 'It is a folder.' : 'It is not a regular file.')
  checkLimit(stats.size, MAX_FILE_BYTES, 'bytes')
  return stats.size
}

export interface OpenFile {
  size: number
  /** Fills `bytes` from that place in the file, and gives as much of them as the file had. */
  read(bytes: Uint8Array, start: number, progress?: (fraction: number) => void): Uint8Array
}

function withFileErrorMessage<Result>(action: () => Result): Result {
  try {
    return action()
  } catch (error) {
    throw new UserError(describeFileError(error))
  }
}

export function withRegularFile<Result>(path: string, use: (file: OpenFile) => Result): Result {
  const size = withFileErrorMessage(() => sizeOfRegularFile(path))
  const handle = withFileErrorMessage(() => openSync(path, 'r'))
  const read: OpenFile['read'] = (bytes, start, progress) => {
    let filled = 0
    while (filled < bytes.length) {
      const most = Math.min(MAX_READ_BYTES, bytes.length - filled)
      const count = withFileErrorMessage(() => readSync(handle, bytes, filled, most, start + filled))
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

export const readRegularFile = (path: string, progress?: (fraction: number) => void): Uint8Array =>
  withRegularFile(path, ({ size, read }) =>
    read(
      withFileErrorMessage(() => new Uint8Array(size)),
      0,
      progress,
    ),
  )
