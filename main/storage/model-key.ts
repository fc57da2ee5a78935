import { realpathSync } from 'node:fs'
import { resolve } from 'node:path'

/**
 * Returns the key that identifies a model in the presets and the history: its real path, which is the same by whichever
 * path or link it was opened. A path that is not on disk, such as one into a zip, is only made absolute.
 */
export function modelKey(path: string): string {
  try {
    return realpathSync.native(path)
  } catch {
    return resolve(path)
  }
}
