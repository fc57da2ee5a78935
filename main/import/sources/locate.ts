// Turns what the user dropped into models. A model in a zip has the path it would have if the zip were a folder.
import { dirname, join, resolve, sep } from 'node:path'
import { messageOf, UserError } from '@core/basics/errors'
import { extensionOf, FORMAT_LIST, formatOfName } from '@core/scene/formats'
import { modelKey } from '../../storage/model-key'
import { findBlender } from '../blend/find-blender'
import { exportAdviceFor } from '../detect-format'
import { readFileStamp } from '../file-stamps'
import { DISK, isFolder, type FileSource } from './source'
import type { ZipSource } from './zip'

interface WalkLimits {
  levels: number
  entries: number
  /** Asked of each folder before it is listed. */
  shouldEnter?(folder: string): boolean
}

const TEXTURE_SEARCH_LIMITS: WalkLimits = { levels: 6, entries: 20_000 }
/** A game's assets lie deep, among many other files. */
const MODEL_SEARCH_LIMITS: WalkLimits = { levels: 24, entries: 200_000 }
/** Of the zips in a folder that are read to list it. */
const MAX_LISTED_BYTES = 2 ** 30
/** Hidden files, and what macOS adds to zips. */
const isClutter = (name: string): boolean => name.startsWith('.') || name === '__MACOSX' || name === 'node_modules'

const isBlenderProject = (file: string): boolean => formatOfName(file) === 'blend'

const inNaturalOrder = new Intl.Collator('en', { numeric: true }).compare

/** The files in a folder and below it, the shallowest first. */
export function filesUnder(source: FileSource, root: string, reach = TEXTURE_SEARCH_LIMITS): string[] {
  const files: string[] = []
  let level = [root]
  for (let depth = 0, walked = 0; depth < reach.levels && walked < reach.entries; depth++) {
    const paths = level
      .filter(reach.shouldEnter ?? (() => true))
      .flatMap((folder) =>
        source
          .list(folder)
          .filter((name) => !isClutter(name))
          .sort(inNaturalOrder)
          .map((name) => join(folder, name)),
      )
      .slice(0, reach.entries - walked)
    walked += paths.length
    level = []
    for (const path of paths) (source.isFile(path) ? files : level).push(path)
  }
  return files
}

export const openZip = async (path: string, bytes: Uint8Array): Promise<ZipSource> =>
  new (await import('./zip')).ZipSource(path, bytes)

let lastZip: { path: string; identity: string; zip: ZipSource } | null = null

/** A zip on disk, for reading one of its models. The last is kept until it changes, since its next model often follows. */
export async function openCachedZip(path: string): Promise<ZipSource> {
  const { identity } = readFileStamp(path)
  if (lastZip?.path !== path || lastZip.identity !== identity) {
    lastZip = null
    lastZip = { path, identity, zip: await openZip(path, DISK.read(path)) }
  }
  lastZip.zip.resetUnpackedBytes()
  return lastZip.zip
}

/** The zip that a path leads into, if it does. */
export function findEnclosingZip(path: string): string | undefined {
  for (let at = dirname(path); at !== dirname(at); at = dirname(at))
    if (extensionOf(at) === 'zip' && DISK.isFile(at)) return at
  return undefined
}

/** Blender projects come last, since they are slow to open. */
function selectModels(files: readonly string[], container: string, troubles: ReadonlyMap<string, string>): string[] {
  const models = [
    ...files.filter((file) => formatOfName(file) && !isBlenderProject(file)),
    ...files.filter(isBlenderProject),
  ]
  if (models.length > 0) return models
  const native = files.find((file) => exportAdviceFor(file) && extensionOf(file) !== 'mtl')
  const [path, reason] = native ? [native, exportAdviceFor(native)] : ([...troubles][0] ?? [])
  const cause = path
    ? `"${path.slice(container.length + 1)}" cannot be opened. ${reason}`
    : `Clipspace opens ${FORMAT_LIST}.`
  throw new UserError(`There is no model in it. ${cause}`)
}

interface Contents {
  models: string[]
  /** Zips that could not be looked into, and so may hold more. */
  unreadZips: string[]
}

/** Those in its zips too. A zip that is left shut stands for its first model. */
async function contentsOfFolder(folder: string): Promise<Contents> {
  // A link may lead back to a folder above it.
  const seen = new Set<string>()
  const enters = (path: string): boolean => seen.size < seen.add(modelKey(path)).size
  const files = filesUnder(DISK, folder, { ...MODEL_SEARCH_LIMITS, shouldEnter: enters })
  const zipped: string[] = []
  const unread: string[] = []
  const troubles = new Map<string, string>()
  let room = MAX_LISTED_BYTES
  for (const path of files.filter((file) => extensionOf(file) === 'zip')) {
    let zip: ZipSource | undefined
    try {
      room -= readFileStamp(path).size
      zip = room < 0 ? undefined : await openZip(path, DISK.read(path))
      unread.push(...(zip?.nestedZipErrors.keys() ?? []))
      zipped.push(...(zip && !packageFormat(zip) ? modelsInZip(zip) : [path]))
    } catch (error) {
      troubles.set(path, messageOf(error))
      if (!zip) unread.push(path)
    }
  }
  const own = files.some(formatOfName) || zipped.length === 0 ? selectModels(files, folder, troubles) : []
  return { models: [...own, ...zipped].sort((a, b) => +isBlenderProject(a) - +isBlenderProject(b)), unreadZips: unread }
}

export function modelsInZip({ paths, root, nestedZipErrors: troubles }: ZipSource): string[] {
  const own = paths.filter(
    (path) =>
      !path
        .slice(root.length + 1)
        .split(sep)
        .some(isClutter),
  )
  return selectModels(own.sort(inNaturalOrder), root, troubles)
}

export const isContainer = (path: string): boolean =>
  isFolder(path) || (extensionOf(path) === 'zip' && !findEnclosingZip(path))

async function contentsAt(path: string): Promise<Contents> {
  const full = resolve(path)
  if (isFolder(full)) return contentsOfFolder(full)
  const zip = isContainer(full) && (await openZip(full, DISK.read(full)))
  if (!zip || packageFormat(zip)) return { models: [path], unreadZips: [] }
  return { models: modelsInZip(zip), unreadZips: [...zip.nestedZipErrors.keys()] }
}

/**
 * The models in a folder or a zip, or else the path itself. Blender projects are left out where there is no Blender,
 * but for the first if there is nothing else: opening it says what is needed.
 */
export async function findOpenableModels(path: string): Promise<string[]> {
  const { models } = await contentsAt(path)
  if (!models.some(isBlenderProject) || findBlender()) return models
  return models.filter((model, index) => index === 0 || !isBlenderProject(model))
}

/** All that a review must account for: every model, and then the zips that cannot be read. */
export async function findFilesToReview(path: string): Promise<string[]> {
  const { models, unreadZips: unread } = await contentsAt(path)
  return [...models, ...unread]
}

/** 3MF and USDZ files are zips themselves. */
export function packageFormat({ paths, root }: ZipSource): '3mf' | 'usdz' | undefined {
  const hasPart = (folder: string): boolean =>
    paths.some((path) => path.toLowerCase().startsWith(join(root, folder, sep).toLowerCase()))
  const isPackage = extensionOf(root) !== 'zip' || hasPart('_rels') || hasPart('3D')
  if (isPackage && paths.some((path) => extensionOf(path) === 'model')) return '3mf'
  const startsWithLayer = /^usd[ac]?$/.test(extensionOf(paths[0] ?? ''))
  return startsWithLayer && extensionOf(root) !== 'zip' ? 'usdz' : undefined
}
