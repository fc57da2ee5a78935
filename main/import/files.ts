import { closeSync, openSync, readSync, statSync } from 'node:fs'
import { UserError } from '@core/basics/errors'
import { describeFileError } from '../file-errors'
import { checkLimit, MAX_FILE_BYTES } from './limits'

const READ_BYTES = 32 << 20

/** Reads a regular file whole. A pipe or a device is refused before it is opened, since reading it may never end. */
export function readRegularFile(path: string, progress?: (fraction: number) => void): Uint8Array {
  let handle: number | undefined
  try {
    const stats = statSync(path)
    if (!stats.isFile()) throw new UserError(stats.isDirectory() ? 'It is a folder.' : 'It is not a regular file.')
    checkLimit(stats.size, MAX_FILE_BYTES, 'bytes')
    handle = openSync(path, 'r')
    const bytes = new Uint8Array(stats.size)
    let filled = 0
    while (filled < bytes.length) {
      const count = readSync(handle, bytes, filled, Math.min(READ_BYTES, bytes.length - filled), filled)
      if (count === 0) break
      filled += count
      progress?.(filled / bytes.length)
    }
    return bytes.subarray(0, filled)
  } catch (error) {
    throw new UserError(describeFileError(error))
  } finally {
    if (handle !== undefined) closeSync(handle)
  }
}
