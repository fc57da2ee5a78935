// A stamp records the state of a file, so that a later change to the file can be detected.
import { statSync } from 'node:fs'

export interface FileStamp {
  /** A text that differs once the file has been written or replaced. It is empty if there was no such file. */
  identity: string
  /** The file's size in bytes. */
  size: number
}

/** Maps each path to the stamp that its file had just before it was read. */
export type FileStamps = Map<string, FileStamp>

/** Returns a file's present stamp. The stamp is empty if the path is not a regular file, or cannot be examined. */
export function readFileStamp(path: string): FileStamp {
  const emptyStamp = { identity: '', size: 0 }
  try {
    const stats = statSync(path)
    if (!stats.isFile()) return emptyStamp
    return { identity: [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join(), size: stats.size }
  } catch {
    return emptyStamp
  }
}
