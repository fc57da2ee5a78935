// Finds the files that a model names, however its author's machine spelled their paths.
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'
import { groupBy } from '@core/basics/collections'
import { notFoundIn } from '@core/scene/file-notes'
import { modelKey } from '../storage/model-key'
import type { FoundFile, ImportContext } from './context'
import { createNetworkGuard, normalizeReference } from './network-paths'
import { filesUnder } from './sources/locate'
import { DISK, type FileSource } from './sources/source'
import { unwrapFile } from './sources/unwrap'
import type { ZipSource } from './sources/zip'

/** Where textures tend to be when their stored path is of no use: in these folders, beside the model or one level up. */
const TEXTURE_FOLDERS = ['textures', 'texture', 'tex', 'maps', 'images', 'sourceimages', 'materials']

interface FolderListing {
  names: Set<string>
  folded: Map<string, string>
}

const foldName = (name: string): string => name.normalize('NFC').toLowerCase()

const isWithin = (folder: string, path: string): boolean => {
  const way = relative(folder, path)
  return way.split(sep)[0] !== '..' && !isAbsolute(way)
}

/**
 * A model in a zip names files in that zip, and in a folder "textures" beside it or one level up. `extraFolders` are on disk, and were chosen by the user. `note` hears of
 * each file on disk that is found, and of the likeliest places of one that is not.
 */
export function createFileFinder(
  modelPath: string,
  zip: ZipSource | null,
  extraFolders: readonly string[],
  note: (path: string) => void,
): ImportContext['find'] {
  const source: FileSource = zip ?? DISK
  const listings = new Map<string, FolderListing>()
  let byName: Map<string, string[]> | undefined
  const inZip = (path: string): FoundFile => ({ path, read: () => unwrapFile(source.read(path), 'file') })
  // FBX exporters put textures in a folder named after the model.
  const usual = [...TEXTURE_FOLDERS, basename(modelPath).replace(/\.\w+$/, '.fbm')]
  const home = modelKey(dirname(zip?.root ?? modelPath))
  const mayFollow = createNetworkGuard(zip ? [zip.root] : [modelPath, home, ...extraFolders], { resolve })

  /** By its real path, so that a link hides nothing. */
  function onDisk(path: string): FoundFile {
    const real = modelKey(path)
    const [beside] = relative(dirname(home), real).split(sep)
    const isOwn =
      [home, ...extraFolders.map(modelKey)].some((folder) => isWithin(folder, real)) ||
      usual.some((name) => foldName(name) === foldName(beside))
    return { path, read: () => unwrapFile(DISK.read(path), 'file'), ...(!isOwn && { outsidePath: real }) }
  }

  function list(folder: string): FolderListing {
    const names = listings.get(folder)?.names ?? new Set(source.list(folder))
    const listing = listings.get(folder) ?? {
      names,
      folded: new Map([...names].reverse().map((name) => [foldName(name), name])),
    }
    listings.set(folder, listing)
    return listing
  }

  /** Follows a path one name at a time, forgiving its case. An absolute one starts at the zip's root, if there is a zip. */
  function locate(folder: string, path: string): string | undefined {
    if (isAbsolute(path) && !zip) return source.isFile(path) ? resolve(path) : undefined
    let at = zip && isAbsolute(path) ? zip.root : folder
    for (const step of path.split('/')) {
      const { names, folded } = list(at)
      const name = /^\.{0,2}$/.test(step) || names.has(step) ? step : folded.get(foldName(step))
      if (name === undefined) return undefined
      at = join(at, name)
    }
    return source.isFile(at) ? at : undefined
  }

  /** Of several with the name, the one whose folders agree best with the stored path, and then the nearest to the model. */
  function anywhere(stored: string): FoundFile | undefined {
    // A package, such as 3MF, holds all its files.
    const besideZip = (byName || !zip?.isPlain ? [] : [home, dirname(home)]).flatMap((folder) =>
      DISK.list(folder).flatMap((each) => (foldName(each) === 'textures' ? join(folder, each) : [])),
    )
    byName ??= new Map(
      groupBy(
        [
          ...(zip ? filesUnder(zip, zip.root) : []),
          ...[...extraFolders, ...besideZip].flatMap((root) => filesUnder(DISK, root)),
        ],
        (path) => foldName(basename(path)),
      ).map((paths) => [foldName(basename(paths[0])), paths]),
    )
    const climb = (path: string): number => relative(modelPath, path).split(sep).lastIndexOf('..')
    const wanted = foldName(stored).split('/').reverse()
    const agreement = (path: string): number =>
      [...foldName(path).split(sep).reverse(), null].findIndex((step, i) => step !== wanted[i])
    const [path] = byName.get(wanted[0])?.toSorted((a, b) => agreement(b) - agreement(a) || climb(a) - climb(b)) ?? []
    return path === undefined ? undefined : (zip?.isFile(path) ? inZip : onDisk)(path)
  }

  return (names, from?: FoundFile) => {
    const folders = [...new Set([dirname(from?.path ?? modelPath), dirname(modelPath)])]
    const paths = names.map(normalizeReference)
    const local = paths.filter((path) => folders.every((folder) => mayFollow(folder, path)))
    const bare = paths.map((path) => path.split('/').at(-1) ?? '')
    // The longest ending first, since "wood/diffuse.png" and "metal/diffuse.png" are not the same picture.
    const endings = [3, 2].flatMap((count) =>
      paths
        .map((path) => path.split('/').slice(-count))
        .filter((steps) => steps.length === count && !steps.includes('..')),
    )
    const guesses = [...endings.map((steps) => [steps.join('/')]), bare].flatMap((ends) =>
      ['.', ...usual, ...usual.map((folder) => `../${folder}`)].flatMap((folder) =>
        ends.map((end) => `${folder}/${end}`),
      ),
    )
    for (const candidate of [...local, ...guesses, ...local.map((path) => `${path}.gz`)]) {
      for (const folder of folders) {
        // As it stands, it may lead through a folder that cannot be listed.
        const exact = resolve(folder, candidate)
        const path = candidate === local[0] && source.isFile(exact) ? exact : locate(folder, candidate)
        if (path && !zip) note(path)
        if (path) return zip ? inZip(path) : onDisk(path)
      }
    }
    const found = paths.map(anywhere).find(Boolean)
    if (found) {
      note(found.path)
      return found
    }
    if (!zip)
      for (const path of [...local.slice(0, 2), bare[0], `${TEXTURE_FOLDERS[0]}/${bare[0]}`])
        note(resolve(folders[0], path))
    if (local.length === 0)
      return { problem: "is on a network, and Clipspace opens only local files and those on the model's own share" }
    const searched = zip ? zip.root : `${folders.join(', ')}, or the usual texture folders in and beside it`
    return { problem: notFoundIn([...extraFolders.filter((folder) => !folders.includes(folder)), searched]) }
  }
}

/** A URI decoded, and as it stands: exporters disagree about percent-encoding. */
export function uriCandidates(uri: string): string[] {
  try {
    return [...new Set([decodeURIComponent(uri), uri])]
  } catch {
    return [uri]
  }
}
