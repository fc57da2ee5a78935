// Windows' shells leave wildcards to the program.
import nodePath, { type PlatformPath } from 'node:path'
import { DISK, isFolder, type FileSource } from '../import/sources/source'

type Disk = Pick<FileSource, 'isFile' | 'list'> & { isFolder(path: string): boolean }

const hasWildcard = (text: string): boolean => /[*?]/.test(text)

/** Only * and ? are special, since brackets are common in the names of models. As in a shell, hidden names are left out. */
function wildcardToRegExp(step: string, ignoresCase: boolean): RegExp {
  const source = step
    .replace(/[\\^$.+()[\]{}|]/g, '\\$&')
    .replace(/\*+/g, '.*')
    .replaceAll('?', '.')
  return new RegExp(`^${step.startsWith('.') ? '' : '(?!\\.)'}${source}$`, ignoresCase ? 'isu' : 'su')
}

/** The paths that an argument stands for. One that names a file as it is, or matches none, stands for itself. */
export function expandWildcards(
  argument: string,
  { join, parse, sep }: PlatformPath = nodePath,
  disk: Disk = { ...DISK, isFolder },
): string[] {
  const exists = (path: string): boolean => disk.isFile(path) || disk.isFolder(path)
  const { root } = parse(argument)
  const rest = argument.slice(root.length)
  if (!hasWildcard(rest) || exists(argument)) return [argument]
  const isWindows = sep === '\\'
  let paths = [root]
  for (const step of rest.split(isWindows ? /[\\/]/ : '/')) {
    const pattern = hasWildcard(step) && wildcardToRegExp(step, isWindows)
    const namesIn = (folder: string): string[] =>
      pattern ? disk.list(folder || '.').filter((name) => pattern.test(name)) : [step]
    paths = paths.flatMap((folder) => namesIn(folder).map((name) => join(folder, name)))
  }
  const found = paths.filter(exists).sort()
  return found.length > 0 ? found : [argument]
}
