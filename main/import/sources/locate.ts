// Finds the models in the folders and zips that the user opens. A model in a zip has the path that it would have if the
// zip were a folder.
import { dirname, join, resolve, sep } from 'node:path'
import { messageOf, UserError } from '@core/basics/errors'
import { extensionOf, FORMAT_LIST, formatOfName } from '@core/scene/formats'
import { modelKey } from '../../storage/model-key'
import { findBlender } from '../blend/find-blender'
import { exportAdviceFor } from '../detect-format'
import { readFileStamp } from '../file-stamps'
import { DISK, isFolder, type FileSource } from './source'
import type { ZipSource } from './zip'

/** How far a search through folders may go. */
interface WalkLimits {
  /** The most levels of folders to list, counting the first. */
  levels: number
  /** The most files and folders to visit. */
  entries: number
  /** Called for each folder before it is listed. A folder that it refuses is skipped. */
  shouldEnter?(folder: string): boolean
}

const TEXTURE_SEARCH_LIMITS: WalkLimits = { levels: 6, entries: 20_000 }
/** The search for models goes further than that for textures, since a game's assets lie deep among many other files. */
const MODEL_SEARCH_LIMITS: WalkLimits = { levels: 24, entries: 200_000 }
/** The most bytes of zips that are read to list one folder. */
const MAX_LISTED_ZIP_BYTES = 2 ** 30

/** Returns whether a name is one that no search enters: a hidden file, what macOS adds to zips, or `node_modules`. */
const isClutter = (name: string): boolean => name.startsWith('.') || name === '__MACOSX' || name === 'node_modules'

const isBlenderProject = (file: string): boolean => formatOfName(file) === 'blend'

/** Orders names as people do, with "part2" before "part10". */
const compareNaturally = new Intl.Collator('en', { numeric: true }).compare

/** Lists the files in a folder and below it, breadth first, so that the shallowest come first. */
export function filesUnder(source: FileSource, root: string, limits = TEXTURE_SEARCH_LIMITS): string[] {
  const files: string[] = []
  let folders = [root]
  for (let depth = 0, visitedCount = 0; depth < limits.levels && visitedCount < limits.entries; depth++) {
    const paths = folders
      .filter(limits.shouldEnter ?? (() => true))
      .flatMap((folder) =>
        source
          .list(folder)
          .filter((name) => !isClutter(name))
          .sort(compareNaturally)
          .map((name) => join(folder, name)),
      )
      .slice(0, limits.entries - visitedCount)
    visitedCount += paths.length
    folders = []
    for (const path of paths) {
      if (source.isFile(path)) files.push(path)
      else folders.push(path)
    }
  }
  return files
}

/** Opens the bytes of a zip as a folder at `path`. The zip library is loaded on first use. */
export async function openZip(path: string, bytes: Uint8Array): Promise<ZipSource> {
  const { ZipSource } = await import('./zip')
  return new ZipSource(path, bytes)
}

let lastZip: { path: string; identity: string; zip: ZipSource } | null = null

/**
 * Opens a zip on disk, to read one of its models. The last zip stays cached until its file changes, since its next
 * model is often read next.
 */
export async function openCachedZip(path: string): Promise<ZipSource> {
  const { identity } = readFileStamp(path)
  if (lastZip?.path !== path || lastZip.identity !== identity) {
    // The old zip is released first, so that two are never in memory at once.
    lastZip = null
    lastZip = { path, identity, zip: await openZip(path, DISK.read(path)) }
  }
  lastZip.zip.resetUnpackedBytes()
  return lastZip.zip
}

/** Returns the zip file on disk that a path leads into, if it leads into one. */
export function findEnclosingZip(path: string): string | undefined {
  for (let ancestor = dirname(path); ancestor !== dirname(ancestor); ancestor = dirname(ancestor)) {
    if (extensionOf(ancestor) === 'zip' && DISK.isFile(ancestor)) return ancestor
  }
  return undefined
}

/**
 * Returns the models among the files of a folder or a zip, with Blender projects last, since they are slow to open. If
 * there is none it throws, and names a file of an unsupported format or a zip that could not be read, if there is one.
 */
function selectModels(files: readonly string[], container: string, zipErrors: ReadonlyMap<string, string>): string[] {
  const models = [
    ...files.filter((file) => formatOfName(file) && !isBlenderProject(file)),
    ...files.filter(isBlenderProject),
  ]
  if (models.length > 0) return models
  const unsupportedFile = files.find((file) => exportAdviceFor(file) && extensionOf(file) !== 'mtl')
  const [path, reason] = unsupportedFile
    ? [unsupportedFile, exportAdviceFor(unsupportedFile)]
    : ([...zipErrors][0] ?? [])
  const cause = path
    ? `"${path.slice(container.length + 1)}" cannot be opened. ${reason}`
    : `Clipspace opens ${FORMAT_LIST}.`
  throw new UserError(`There is no model in it. ${cause}`)
}

/** What was found in a folder or a zip. */
interface Contents {
  models: string[]
  /** Zips that could not be looked into, and so may hold more. */
  unreadZips: string[]
}

/**
 * Lists the models in a folder and in its zips. A zip that is a package, or that is beyond `MAX_LISTED_ZIP_BYTES`, is
 * listed by its own path, which opens its first model.
 */
async function contentsOfFolder(folder: string): Promise<Contents> {
  // A link may lead back to a folder above it, so each real path is entered only once.
  const visitedFolders = new Set<string>()
  function shouldEnter(path: string): boolean {
    const realPath = modelKey(path)
    if (visitedFolders.has(realPath)) return false
    visitedFolders.add(realPath)
    return true
  }
  const files = filesUnder(DISK, folder, { ...MODEL_SEARCH_LIMITS, shouldEnter })
  const zippedModels: string[] = []
  const unreadZips: string[] = []
  const zipErrors = new Map<string, string>()
  let remainingBytes = MAX_LISTED_ZIP_BYTES
  for (const path of files.filter((file) => extensionOf(file) === 'zip')) {
    let zip: ZipSource | undefined
    try {
      remainingBytes -= readFileStamp(path).size
      zip = remainingBytes < 0 ? undefined : await openZip(path, DISK.read(path))
      unreadZips.push(...(zip?.nestedZipErrors.keys() ?? []))
      zippedModels.push(...(zip && !packageFormat(zip) ? modelsInZip(zip) : [path]))
    } catch (error) {
      zipErrors.set(path, messageOf(error))
      if (!zip) unreadZips.push(path)
    }
  }
  // A folder with no model outside its zips is an error only if the zips have none either.
  const hasOnlyZippedModels = zippedModels.length > 0 && !files.some(formatOfName)
  const looseModels = hasOnlyZippedModels ? [] : selectModels(files, folder, zipErrors)
  const models = [...looseModels, ...zippedModels]
  models.sort((a, b) => Number(isBlenderProject(a)) - Number(isBlenderProject(b)))
  return { models, unreadZips }
}

/** Lists the models in a zip, in natural order with Blender projects last. It throws if there is none. */
export function modelsInZip({ paths, root, nestedZipErrors }: ZipSource): string[] {
  const segmentsOf = (path: string): string[] => path.slice(root.length + 1).split(sep)
  const files = paths.filter((path) => !segmentsOf(path).some(isClutter))
  return selectModels(files.sort(compareNaturally), root, nestedZipErrors)
}

/** Returns whether a path may hold several models: it is a folder, or a zip that is not inside another. */
export const isContainer = (path: string): boolean =>
  isFolder(path) || (extensionOf(path) === 'zip' && !findEnclosingZip(path))

async function contentsAt(path: string): Promise<Contents> {
  const absolutePath = resolve(path)
  if (isFolder(absolutePath)) return contentsOfFolder(absolutePath)
  const zip = isContainer(absolutePath) && (await openZip(absolutePath, DISK.read(absolutePath)))
  if (!zip || packageFormat(zip)) return { models: [path], unreadZips: [] }
  return { models: modelsInZip(zip), unreadZips: [...zip.nestedZipErrors.keys()] }
}

/**
 * Lists the models in a folder or a zip, or else the path itself. Without Blender, its projects are left out. The first
 * is kept if there is nothing else, since opening it tells the user what is needed.
 */
export async function findOpenableModels(path: string): Promise<string[]> {
  const { models } = await contentsAt(path)
  if (!models.some(isBlenderProject) || findBlender()) return models
  return models.filter((model, index) => index === 0 || !isBlenderProject(model))
}

/** Lists everything that a review must account for: every model, and then the zips that cannot be read. */
export async function findFilesToReview(path: string): Promise<string[]> {
  const { models, unreadZips } = await contentsAt(path)
  return [...models, ...unreadZips]
}

/** Returns the format of a zip that is itself one model, as 3MF and USDZ files are, or undefined for a plain zip. */
export function packageFormat({ paths, root }: ZipSource): '3mf' | 'usdz' | undefined {
  const hasFolder = (folder: string): boolean =>
    paths.some((path) => path.toLowerCase().startsWith(join(root, folder, sep).toLowerCase()))
  // A 3MF file that was renamed to .zip is still recognised by its folders.
  const isPackage = extensionOf(root) !== 'zip' || hasFolder('_rels') || hasFolder('3D')
  if (isPackage && paths.some((path) => extensionOf(path) === 'model')) return '3mf'
  const startsWithLayer = /^usd[ac]?$/.test(extensionOf(paths[0] ?? ''))
  return startsWithLayer && extensionOf(root) !== 'zip' ? 'usdz' : undefined
}
