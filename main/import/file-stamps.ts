import { statSync, type Stats } from 'node:fs'

/** By path, what a file was like just before it was read. It differs once the file has been written or replaced. */
export type FileStamps = Map<string, FileStamp>

export interface FileStamp {
  /** Empty if there was no such file. */
  identity: string
  size: number
}

export const stampOf = (stats: Stats | undefined): FileStamp =>
  stats?.isFile()
    ? { identity: [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join(), size: stats.size }
    : { identity: '', size: 0 }

export function readFileStamp(path: string): FileStamp {
  try {
    return stampOf(statSync(path))
  } catch {
    return stampOf(undefined)
  }
}
