// Expands wildcards in paths, which the shells of Windows leave to the program.
import nodePath, { type PlatformPath } from 'node:path'
import { DISK, isFolder, type FileSource } from '../import/sources/source'

/** The file functions that expansion needs. Tests replace them. */
type Disk = Pick<FileSource, 'isFile' | 'list'> & { isFolder(path: string): boolean }

const hasWildcard = (text: string): boolean => /[*?]/.test(text)

/**
 * Converts one segment of a path to a regular expression. Only * and ? are special, since brackets are common in the
 * names of models. As in a shell, a name that starts with a dot matches only a segment that does too.
 */
function wildcardToRegExp(segment: string, ignoresCase: boolean): RegExp {
  const source = segment
    .replace(/[\\^$.+()[\]{}|]/g, '\\$&')
    .replace(/\*+/g, '.*')
    .replaceAll('?', '.')
  return new RegExp(`^${segment.startsWith('.') ? '' : '(?!\\.)'}${source}$`, ignoresCase ? 'isu' : 'su')
}

/**
 * Returns the sorted paths that an argument matches. An argument that names an existing file as it is, or that matches
 * nothing, is returned unchanged.
 */
export function expandWildcards(
  argument: string,
  { join, parse, sep }: PlatformPath = nodePath,
  disk: Disk = { ...DISK, isFolder },
): string[] {
  const exists = (path: string): boolean => disk.isFile(path) || disk.isFolder(path)
  const { root } = parse(argument)
  const relativePath = argument.slice(root.length)
  if (!hasWildcard(relativePath) || exists(argument)) return [argument]
  const isWindows = sep === '\\'
  // The paths are built up one segment at a time, and branch at each segment that has a wildcard.
  let paths = [root]
  for (const segment of relativePath.split(isWindows ? /[\\/]/ : '/')) {
    const pattern = hasWildcard(segment) && wildcardToRegExp(segment, isWindows)
    const namesIn = (folder: string): string[] =>
      pattern ? disk.list(folder || '.').filter((name) => pattern.test(name)) : [segment]
    paths = paths.flatMap((folder) => namesIn(folder).map((name) => join(folder, name)))
  }
  const matches = paths.filter(exists).sort()
  return matches.length > 0 ? matches : [argument]
}
