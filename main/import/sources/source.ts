import { readdirSync, statSync } from 'node:fs'
import { readRegularFile } from '../files'

/**
 * Where a model and the files that it refers to are read from. Paths are absolute, and a zip acts as a folder at its
 * own path.
 */
export interface FileSource {
  isFile(path: string): boolean
  /** Returns the names in a folder, or none if it cannot be listed. */
  list(folder: string): string[]
  /** Returns a file's bytes, or throws a UserError. `progress` may be called with the share that has been read. */
  read(path: string, progress?: (fraction: number) => void): Uint8Array
}

function tryOr<Result>(action: () => Result, fallback: Result): Result {
  try {
    return action()
  } catch {
    return fallback
  }
}

/** Returns whether a path is a folder on disk. A path that cannot be reached is not one. */
export const isFolder = (path: string): boolean => tryOr(() => statSync(path).isDirectory(), false)

/** The real file system. */
export const DISK: FileSource = {
  isFile: (path) => tryOr(() => statSync(path).isFile(), false),
  list: (folder) => tryOr(() => readdirSync(folder), []),
  read: readRegularFile,
}
