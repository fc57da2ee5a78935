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

/** The folders, beside the model or one level up, in which textures tend to be when their stored path is of no use. */
const TEXTURE_FOLDERS = ['textures', 'texture', 'tex', 'maps', 'images', 'sourceimages', 'materials']

interface FolderListing {
  names: Set<string>
  namesByFoldedName: Map<string, string>
}

/** Removes differences of case and of Unicode normalisation, so that names can be compared. */
const foldName = (name: string): string => name.normalize('NFC').toLowerCase()

function isWithin(folder: string, path: string): boolean {
  const relativePath = relative(folder, path)
  return relativePath.split(sep)[0] !== '..' && !isAbsolute(relativePath)
}

const fileNameOf = (reference: string): string => reference.split('/').at(-1) ?? ''

/**
 * Lists the relative paths at which a file may be if its stored path is wrong: the last three, two or one segments of
 * that path, in the current folder and in each texture folder. The longest endings come first, since "wood/diffuse.png"
 * and "metal/diffuse.png" are not the same picture.
 */
function guessPaths(references: readonly string[], textureFolders: readonly string[]): string[] {
  const longEndings = [3, 2].flatMap((count) =>
    references
      .map((reference) => reference.split('/').slice(-count))
      .filter((segments) => segments.length === count && !segments.includes('..')),
  )
  const endingGroups = [...longEndings.map((segments) => [segments.join('/')]), references.map(fileNameOf)]
  const folders = ['.', ...textureFolders, ...textureFolders.map((folder) => `../${folder}`)]
  return endingGroups.flatMap((endings) => folders.flatMap((folder) => endings.map((ending) => `${folder}/${ending}`)))
}

/**
 * Creates the `find` function of an ImportContext. It tries a reference as it is written, then the guesses of
 * `guessPaths`, then a gzipped copy, and last a search by file name.
 *
 * A model in a zip can name files in that zip, and in a folder "textures" beside the zip or one level up.
 * `extraFolders` are folders on disk that the user chose. `onPathUsed` is told of each file on disk that is found, and
 * of the likeliest paths of one that is not.
 */
export function createFileFinder(
  modelPath: string,
  zip: ZipSource | null,
  extraFolders: readonly string[],
  onPathUsed: (path: string) => void,
): ImportContext['find'] {
  const source: FileSource = zip ?? DISK
  const listings = new Map<string, FolderListing>()
  let pathsByFileName: Map<string, string[]> | undefined
  // FBX exporters put textures in a folder named after the model.
  const textureFolders = [...TEXTURE_FOLDERS, basename(modelPath).replace(/\.\w+$/, '.fbm')]
  const realModelFolder = modelKey(dirname(zip?.root ?? modelPath))
  const mayFollow = createNetworkGuard(zip ? [zip.root] : [modelPath, realModelFolder, ...extraFolders], { resolve })

  const fileInZip = (path: string): FoundFile => ({ path, read: () => unwrapFile(source.read(path), 'file') })

  /** Whether a file lies outside the model's folders is judged by its real path, so that a link hides nothing. */
  function fileOnDisk(path: string): FoundFile {
    const realPath = modelKey(path)
    const [siblingFolder] = relative(dirname(realModelFolder), realPath).split(sep)
    const isInside =
      [realModelFolder, ...extraFolders.map(modelKey)].some((folder) => isWithin(folder, realPath)) ||
      textureFolders.some((name) => foldName(name) === foldName(siblingFolder))
    return { path, read: () => unwrapFile(DISK.read(path), 'file'), ...(!isInside && { outsidePath: realPath }) }
  }

  function listFolder(folder: string): FolderListing {
    let listing = listings.get(folder)
    if (!listing) {
      const names = new Set(source.list(folder))
      // The list is reversed so that, of names which fold alike, the first is kept.
      listing = { names, namesByFoldedName: new Map([...names].reverse().map((name) => [foldName(name), name])) }
      listings.set(folder, listing)
    }
    return listing
  }

  /** Follows a path one segment at a time, ignoring case. In a zip, an absolute path starts at the zip's root. */
  function resolveIgnoringCase(folder: string, path: string): string | undefined {
    if (isAbsolute(path) && !zip) return source.isFile(path) ? resolve(path) : undefined
    let current = zip && isAbsolute(path) ? zip.root : folder
    for (const segment of path.split('/')) {
      const { names, namesByFoldedName } = listFolder(current)
      const isExact = ['', '.', '..'].includes(segment) || names.has(segment)
      const name = isExact ? segment : namesByFoldedName.get(foldName(segment))
      if (name === undefined) return undefined
      current = join(current, name)
    }
    return source.isFile(current) ? current : undefined
  }

  /** Groups by folded name all files in the zip, in the "textures" folders near it, and in the user's folders. */
  function indexByFileName(): Map<string, string[]> {
    // Only a plain zip has textures near it. A package, such as 3MF, holds all its files.
    const foldersNearZip = zip?.isPlain ? [realModelFolder, dirname(realModelFolder)] : []
    const texturesNearZip = foldersNearZip.flatMap((folder) =>
      DISK.list(folder).flatMap((name) => (foldName(name) === 'textures' ? join(folder, name) : [])),
    )
    const allPaths = [
      ...(zip ? filesUnder(zip, zip.root) : []),
      ...[...extraFolders, ...texturesNearZip].flatMap((root) => filesUnder(DISK, root)),
    ]
    const keyOf = (path: string): string => foldName(basename(path))
    return new Map(groupBy(allPaths, keyOf).map((paths) => [keyOf(paths[0]), paths]))
  }

  /** Of several files with the name, picks the one whose folders best match the reference, and then the nearest. */
  function searchByFileName(reference: string): FoundFile | undefined {
    pathsByFileName ??= indexByFileName()
    const segmentsFromEnd = foldName(reference).split('/').reverse()
    const matchingSegments = (path: string): number =>
      [...foldName(path).split(sep).reverse(), null].findIndex((segment, i) => segment !== segmentsFromEnd[i])
    const levelsUp = (path: string): number => relative(modelPath, path).split(sep).lastIndexOf('..')
    const namesakes = pathsByFileName.get(segmentsFromEnd[0]) ?? []
    const [best] = namesakes.toSorted((a, b) => matchingSegments(b) - matchingSegments(a) || levelsUp(a) - levelsUp(b))
    if (best === undefined) return undefined
    return zip?.isFile(best) ? fileInZip(best) : fileOnDisk(best)
  }

  function describeFailure(folders: readonly string[], allowedReferences: readonly string[]): string {
    if (allowedReferences.length === 0) {
      return "is on a network, and Clipspace opens only local files and those on the model's own share"
    }
    const searched = zip ? zip.root : `${folders.join(', ')}, or the usual texture folders in and beside it`
    return notFoundIn([...extraFolders.filter((folder) => !folders.includes(folder)), searched])
  }

  return (names, from?: FoundFile) => {
    const folders = [...new Set([dirname(from?.path ?? modelPath), dirname(modelPath)])]
    const references = names.map(normalizeReference)
    const allowed = references.filter((path) => folders.every((folder) => mayFollow(folder, path)))
    const candidates = [...allowed, ...guessPaths(references, textureFolders), ...allowed.map((path) => `${path}.gz`)]
    for (const candidate of candidates) {
      for (const folder of folders) {
        // The likeliest path is first tried whole, since it may lead through a folder that cannot be listed.
        const exactPath = resolve(folder, candidate)
        const isExact = candidate === allowed[0] && source.isFile(exactPath)
        const path = isExact ? exactPath : resolveIgnoringCase(folder, candidate)
        if (!path) continue
        if (zip) return fileInZip(path)
        onPathUsed(path)
        return fileOnDisk(path)
      }
    }
    const namesake = references.map(searchByFileName).find(Boolean)
    if (namesake) {
      onPathUsed(namesake.path)
      return namesake
    }
    if (!zip) {
      const fileName = references.map(fileNameOf)[0]
      const likeliestPaths = [...allowed.slice(0, 2), fileName, `${TEXTURE_FOLDERS[0]}/${fileName}`]
      for (const path of likeliestPaths) onPathUsed(resolve(folders[0], path))
    }
    return { problem: describeFailure(folders, allowed) }
  }
}

/** Returns a URI both decoded and as it is written, since exporters disagree about percent-encoding. */
export function uriCandidates(uri: string): string[] {
  try {
    return [...new Set([decodeURIComponent(uri), uri])]
  } catch {
    return [uri]
  }
}
