// Turns what the user dropped into models. A model in a zip has the path it would have if the zip were a folder.
import { dirname, join, resolve, sep } from 'node:path'
import { messageOf, UserError } from '@core/basics/errors'
import { extensionOf, FORMAT_LIST, formatOfName } from '@core/scene/formats'
import { modelKey } from '../../storage/model-key'
import { findBlender } from '../blend/find-blender'
import { adviceFor } from '../detect-format'
import { stampNow } from '../stamps'
import { DISK, isFolder, type FileSource } from './source'
import type { ZipSource } from './zip'

interface Reach {
  levels: number
  entries: number
  /** Asked of each folder before it is listed. */
  enters?(folder: string): boolean
}

const FOR_TEXTURES: Reach = { levels: 6, entries: 20_000 }
/** A game's assets lie deep, among many other files. */
const FOR_MODELS: Reach = { levels: 24, entries: 200_000 }
/** Of the zips in a folder that are read to list it. */
const MOST_LISTED_BYTES = 2 ** 30
/** Hidden files, and what macOS adds to zips. */
const isClutter = (name: string): boolean => name.startsWith('.') || name === '__MACOSX' || name === 'node_modules'

const isProject = (file: string): boolean => formatOfName(file) === 'blend'

const inNaturalOrder = new Intl.Collator('en', { numeric: true }).compare

/** The files in a folder and below it, the shallowest first. */
export function filesUnder(source: FileSource, root: string, reach = FOR_TEXTURES): string[] {
  const files: string[] = []
  let level = [root]
  for (let depth = 0, walked = 0; depth < reach.levels && walked < reach.entries; depth++) {
    const paths = level
      .filter(reach.enters ?? (() => true))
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
export async function zipAt(path: string): Promise<ZipSource> {
  const { identity } = stampNow(path)
  if (lastZip?.path !== path || lastZip.identity !== identity) {
    lastZip = null
    lastZip = { path, identity, zip: await openZip(path, DISK.read(path)) }
  }
  lastZip.zip.startAnew()
  return lastZip.zip
}

/** The zip that a path leads into, if it does. */
export function zipAround(path: string): string | undefined {
  for (let at = dirname(path); at !== dirname(at); at = dirname(at))
    if (extensionOf(at) === 'zip' && DISK.isFile(at)) return at
  return undefined
}

/** Blender projects come last, since they are slow to open. */
function modelsAmong(files: readonly string[], container: string, troubles: ReadonlyMap<string, string>): string[] {
  const models = [...files.filter((file) => formatOfName(file) && !isProject(file)), ...files.filter(isProject)]
  if (models.length > 0) return models
  const native = files.find((file) => adviceFor(file) && extensionOf(file) !== 'mtl')
  const [path, reason] = native ? [native, adviceFor(native)] : ([...troubles][0] ?? [])
  const cause = path
    ? `"${path.slice(container.length + 1)}" cannot be opened. ${reason}`
    : `Clipspace opens ${FORMAT_LIST}.`
  throw new UserError(`There is no model in it. ${cause}`)
}

interface Contents {
  models: string[]
  /** Zips that could not be looked into, and so may hold more. */
  unread: string[]
}

/** Those in its zips too. A zip that is left shut stands for its first model. */
async function contentsOfFolder(folder: string): Promise<Contents> {
  // A link may lead back to a folder above it.
  const seen = new Set<string>()
  const enters = (path: string): boolean => seen.size < seen.add(modelKey(path)).size
  const files = filesUnder(DISK, folder, { ...FOR_MODELS, enters })
  const zipped: string[] = []
  const unread: string[] = []
  const troubles = new Map<string, string>()
  let room = MOST_LISTED_BYTES
  for (const path of files.filter((file) => extensionOf(file) === 'zip')) {
    let zip: ZipSource | undefined
    try {
      room -= stampNow(path).size
      zip = room < 0 ? undefined : await openZip(path, DISK.read(path))
      unread.push(...(zip?.troubles.keys() ?? []))
      zipped.push(...(zip && !packageFormat(zip) ? modelsInZip(zip) : [path]))
    } catch (error) {
      troubles.set(path, messageOf(error))
      if (!zip) unread.push(path)
    }
  }
  const own = files.some(formatOfName) || zipped.length === 0 ? modelsAmong(files, folder, troubles) : []
  return { models: [...own, ...zipped].sort((a, b) => +isProject(a) - +isProject(b)), unread }
}

export function modelsInZip({ paths, root, troubles }: ZipSource): string[] {
  const own = paths.filter(
    (path) =>
      !path
        .slice(root.length + 1)
        .split(sep)
        .some(isClutter),
  )
  return modelsAmong(own.sort(inNaturalOrder), root, troubles)
}

export const isContainer = (path: string): boolean =>
  isFolder(path) || (extensionOf(path) === 'zip' && !zipAround(path))

async function contentsAt(path: string): Promise<Contents> {
  const full = resolve(path)
  if (isFolder(full)) return contentsOfFolder(full)
  const zip = isContainer(full) && (await openZip(full, DISK.read(full)))
  if (!zip || packageFormat(zip)) return { models: [path], unread: [] }
  return { models: modelsInZip(zip), unread: [...zip.troubles.keys()] }
}

/**
 * The models in a folder or a zip, or else the path itself. Blender projects are left out where there is no Blender,
 * but for the first if there is nothing else: opening it says what is needed.
 */
export async function modelsAt(path: string): Promise<string[]> {
  const { models } = await contentsAt(path)
  if (!models.some(isProject) || findBlender()) return models
  return models.filter((model, index) => index === 0 || !isProject(model))
}

/** All that a review must account for: every model, and then the zips that cannot be read. */
export async function deliveryAt(path: string): Promise<string[]> {
  const { models, unread } = await contentsAt(path)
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
