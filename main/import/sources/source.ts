import { readdirSync, statSync } from 'node:fs'
import { readRegularFile } from '../files'

/** Where a model and the files that it names are read from. Paths are absolute; a zip acts as a folder at its own path. */
export interface FileSource {
  isFile(path: string): boolean
  /** The names in a folder; none if it cannot be listed. */
  list(folder: string): string[]
  read(path: string, progress?: (fraction: number) => void): Uint8Array
}

function tryOr<Result>(action: () => Result, otherwise: Result): Result {
  try {
    return action()
  } catch {
    return otherwise
  }
}

export const isFolder = (path: string): boolean => tryOr(() => statSync(path).isDirectory(), false)

export const DISK: FileSource = {
  isFile: (path) => tryOr(() => statSync(path).isFile(), false),
  list: (folder) => tryOr(() => readdirSync(folder), []),
  read: readRegularFile,
}
