// Turns what the user dropped into models. A model in a zip has the path it would have if the zip were a folder.
import { dirname, join, resolve, sep } from 'node:path'
import { messageOf, UserError } from '@core/basics/errors'
import { extensionOf, FORMAT_LIST, formatOfName } from '@core/scene/formats'
import { findBlender } from '../blend/find-blender'
import { adviceFor } from '../detect-format'
import { stampNow } from '../stamps'
import { DISK, isFolder, type FileSource } from './source'
import type { ZipSource } from './zip'

const DEEPEST = 6
const MOST_WALKED = 20_000
/** Of the zips in a folder that are read to list it. */
const MOST_LISTED_BYTES = 2 ** 30
/** Hidden files, and what macOS adds to zips. */
const isClutter = (name: string): boolean => name.startsWith('.') || name === '__MACOSX' || name === 'node_modules'

const isProject = (file: string): boolean => formatOfName(file) === 'blend'

const inNaturalOrder = new Intl.Collator('en', { numeric: true }).compare

/** The files in a folder and below it, the shallowest first. */
export function filesUnder(source: FileSource, root: string): string[] {
  const files: string[] = []
  let level = [root]
  for (let depth = 0, walked = 0; depth < DEEPEST && walked < MOST_WALKED; depth++) {
    const paths = level
      .flatMap((folder) =>
        source
          .list(folder)
          .filter((name) => !isClutter(name))
          .sort(inNaturalOrder)
          .map((name) => join(folder, name)),
      )
      .slice(0, MOST_WALKED - walked)
    walked += paths.length
    level = []
    for (const path of paths) (source.isFile(path) ? files : level).push(path)
  }
  return files
}

export const openZip = async (path: string, bytes: Uint8Array): Promise<ZipSource> =>
  new (await import('./zip')).ZipSource(path, bytes)

/** The zip that a path leads into, if it does. */
export function zipAround(path: string): string | undefined {
  for (let at = dirname(path); at !== dirname(at); at = dirname(at))
    if (extensionOf(at) === 'zip' && DISK.isFile(at)) return at
  return undefined
}

/** Blender projects come last, since they are slow to open, and are left out where there is no Blender for them. */
function modelsAmong(files: readonly string[], container: string, troubles: readonly string[] = []): string[] {
  const projects = files.filter(isProject)
  const models = [
    ...files.filter((file) => formatOfName(file) && !isProject(file)),
    ...(projects.length > 0 && findBlender() ? projects : []),
  ]
  if (models.length > 0) return models
  // Opening it says what is needed.
  if (projects.length > 0) return projects.slice(0, 1)
  const native = files.find((file) => adviceFor(file) && extensionOf(file) !== 'mtl')
  const cause = native
    ? `"${native.slice(container.length + 1)}" cannot be opened. ${adviceFor(native)}`
    : (troubles[0] ?? `Clipspace opens ${FORMAT_LIST}.`)
  throw new UserError(`There is no model in it. ${cause}`)
}

/** Those in its zips too. A zip that is left shut stands for its first model. */
async function modelsInFolder(folder: string): Promise<string[]> {
  const files = filesUnder(DISK, folder)
  const zipped: string[] = []
  const troubles: string[] = []
  let room = MOST_LISTED_BYTES
  for (const path of files.filter((file) => extensionOf(file) === 'zip')) {
    try {
      room -= stampNow(path).size
      zipped.push(...(room < 0 ? [path] : await modelsAt(path)))
    } catch (error) {
      troubles.push(`"${path.slice(folder.length + 1)}" cannot be opened. ${messageOf(error)}`)
    }
  }
  const own = files.some(formatOfName) || zipped.length === 0 ? modelsAmong(files, folder, troubles) : []
  return [...own, ...zipped].sort((a, b) => +isProject(a) - +isProject(b))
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

/** The models in a folder or a zip, or else the path itself. */
export async function modelsAt(path: string): Promise<string[]> {
  const full = resolve(path)
  if (!isContainer(full)) return [path]
  if (isFolder(full)) return modelsInFolder(full)
  const zip = await openZip(full, DISK.read(full))
  return packageFormat(zip) ? [path] : modelsInZip(zip)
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
