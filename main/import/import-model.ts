import { parse, resolve } from 'node:path'
import { messageOf, UserError } from '@core/basics/errors'
import type { Validation } from '@core/checks/faults'
import { readFromOutside } from '@core/scene/file-notes'
import { formatOfName, withoutGz, type ModelFormat } from '@core/scene/formats'
import { listParts, shownAsSaved, summarise } from '@core/scene/parts'
import { elementCount, isHeavy, type Scene, type SceneContent } from '@core/scene/scene'
import { noExtras } from '@core/scene/scene-of'
import { sketchOf, type Sketch } from '@core/scene/sketch'
import { isSolid } from '@core/scene/solid'
import { countOf } from '@core/text/numbers'
import { withBoneShapes } from './bone-shapes'
import type { ImportContext } from './context'
import { detectFormat, isZip } from './detect-format'
import { addTangents } from './geometry/tangents'
import { decodeImages } from './images/decode'
import { settleMaps } from './images/settle'
import { splitUdims } from './images/udim'
import { checkExpansion } from './limits'
import { isBinaryStlFile, readBinaryStlFile, readStl } from './read-stl'
import { createFinder } from './references'
import { modelsAt, modelsInZip, openZip, packageFormat, zipAround, zipAt } from './sources/locate'
import { DISK, isFolder, type FileSource } from './sources/source'
import { unwrapped } from './sources/wrappers'
import type { ZipSource } from './sources/zip'
import { stampNow, type Stamps } from './stamps'

type Reader = (bytes: Uint8Array, context: ImportContext) => SceneContent | Promise<SceneContent>

/** Each reader, and its library, is loaded when a file first needs it. */
const READERS: Record<ModelFormat, () => Promise<Reader>> = {
  glb: async () => (await import('./gltf/read-gltf')).readGltf,
  gltf: async () => (await import('./gltf/read-gltf')).readGltf,
  obj: async () => (await import('./obj/read-obj')).readObj,
  stl: async () => readStl,
  ply: async () => (await import('./ply/read-ply')).readPly,
  off: async () => (await import('./read-off')).readOff,
  fbx: async () => (await import('./fbx/read-fbx')).readFbx,
  dae: async () => (await import('./dae/read-dae')).readDae,
  '3ds': async () => (await import('./read-3ds')).read3ds,
  '3mf': async () => (await import('./three-mf/read-3mf')).read3mf,
  usda: async () => (await import('./usd/read-usd')).readUsd,
  usdc: async () => (await import('./usd/read-usd')).readUsd,
  usdz: async () => (await import('./usd/read-usd')).readUsd,
  step: async () => (await import('./step/read-step')).readStep,
  blend: async () => (await import('./blend/read-blend')).readBlend,
}

export const loadReaders = (formats: readonly ModelFormat[]): Promise<unknown> =>
  Promise.all(formats.map((format) => READERS[format]()))

/** Fewer triangles than this are drawn quickly from both sides. */
const LEAST_SOLID = 100_000
const MAX_WARNINGS = 200
/** The share of the progress bar that reading from disk takes. */
const DISK_SHARE = 0.15
/** A model may be a package inside a zip, but no deeper. The zips in a zip are folders of it. */
const MOST_NESTED_ZIPS = 2

export interface ImportOptions {
  progress?(fraction: number): void
  /** Where else the files that the model names may be. They are searched by name, with their subfolders. */
  folders?: readonly string[]
  /** Of a file that has several. */
  scene?: number
  variantChoices?: ImportContext['variantChoices']
  /** It is to be looked at, so a skeleton without a mesh gets shapes for its bones. */
  isForShow?: boolean
  /** Given a rough copy of a heavy model as soon as it is read, before its textures and tangents are worked on. */
  onSketch?(sketch: Sketch): void
  /** Gains the files on disk that were read, or looked for in vain, even if the import fails. */
  stamps?: Stamps
}

interface Opened {
  format: ModelFormat
  /** What the model's references are relative to. */
  path: string
  /** Null for a binary STL file, which is never held whole. */
  bytes: Uint8Array | null
  zip: ZipSource | null
}

async function open(
  path: string,
  zip: ZipSource | null,
  progress: (fraction: number) => void,
  depth = 0,
): Promise<Opened> {
  if (!zip && /\.stl$/i.test(path) && isBinaryStlFile(path)) return { format: 'stl', path, bytes: null, zip }
  const source: FileSource = zip ?? DISK
  const bytes = unwrapped(source.read(path, progress), 'model')
  if (!isZip(bytes)) {
    const format = detectFormat(path, bytes)
    if (format === '3mf' || format === 'usdz')
      throw new UserError(`It is not a zip archive, as a ${format.toUpperCase()} file is.`)
    return { format, path, bytes, zip }
  }
  if (depth === MOST_NESTED_ZIPS) throw new UserError('It has zips within zips. Unpack it first.')
  const inner = await openZip(path, bytes)
  const format = packageFormat(inner)
  if (format === '3mf') return { format, path: inner.pathOf('package'), bytes, zip: inner }
  if (format === 'usdz') return { format, path: inner.paths[0], bytes: inner.read(inner.paths[0]), zip: inner }
  if (formatOfName(path) === '3mf') throw new UserError('It has no 3D model part.')
  return open(modelsInZip(inner)[0], inner, progress, depth + 1)
}

async function locate(
  given: string,
  { progress = () => {}, folders = [], stamps }: ImportOptions,
): Promise<Opened & Pick<ImportContext, 'name' | 'find'>> {
  const note = (path: string): void => void (stamps?.has(path) || stamps?.set(path, stampNow(path)))
  const path = isFolder(given) ? (await modelsAt(given))[0] : given
  const outer = DISK.isFile(path) ? undefined : zipAround(path)
  note(outer ?? path)
  const around = outer ? await zipAt(outer) : null
  const opened = await open(path, around, (fraction) => progress(DISK_SHARE * fraction))
  return {
    ...opened,
    name: parse(withoutGz(opened.format === '3mf' ? path : opened.path)).name,
    find: createFinder(opened.path, opened.zip, folders, note),
  }
}

async function read(given: string, options: ImportOptions): Promise<Scene> {
  const { progress = () => {}, scene, variantChoices } = options
  const opened = await locate(given, options)
  const warnings = new Set<string>()
  const missingFiles = new Set<string>()
  const outsideFiles = new Set<string>()
  const context: ImportContext = {
    name: opened.name,
    path: opened.path,
    scene,
    variantChoices,
    find(names, from) {
      const file = opened.find(names, from)
      if ('problem' in file || !file.outside) return file
      const { outside } = file
      return { ...file, read: () => (outsideFiles.add(outside), file.read()) }
    },
    missing(kind, name, problem) {
      missingFiles.add(name)
      warnings.add(`${kind} "${name}" ${problem}.`)
    },
    noteOutside: (path) => outsideFiles.add(path),
    warn: (text) => warnings.add(text),
    progress: (fraction) => progress(DISK_SHARE + (1 - DISK_SHARE) * fraction),
  }
  const own = opened.bytes ? await (await READERS[opened.format]())(opened.bytes, context) : readBinaryStlFile(context)
  const skeleton = withBoneShapes(own)
  const content = (options.isForShow && skeleton) || own
  splitUdims(content)
  checkExpansion(content)
  const parts = listParts(content)
  const summary = summarise(shownAsSaved(parts, content.nodes))
  if (isHeavy(summary)) options.onSketch?.(sketchOf({ ...content, ...summary }, parts))
  const images = await decodeImages(content.images, context)
  await settleMaps(content.materials, images, context.warn)
  await addTangents(content)
  for (const primitive of content.meshes.flatMap(({ primitives }) => primitives)) {
    const isWorthIt =
      primitive.mode === 'triangles' &&
      elementCount(primitive) >= LEAST_SOLID &&
      content.materials[primitive.material].sides === 'unspecified'
    if (isWorthIt) primitive.isSolid = isSolid(primitive)
  }
  const hasHidden = content.nodes.some(({ isHidden }) => isHidden) && content.meshes.length > 0
  if (skeleton) warnings.add('It has a skeleton, but no mesh.')
  else if (!summary.bounds)
    warnings.add(hasHidden ? 'All that is in this file was saved as hidden.' : 'There is nothing to draw in this file.')

  const shown = [...[...outsideFiles].map(readFromOutside), ...[...warnings].slice(0, MAX_WARNINGS)]
  if (warnings.size > MAX_WARNINGS) shown.push(`${countOf(warnings.size - MAX_WARNINGS, 'more warning')} left out.`)
  return {
    ...noExtras(),
    ...content,
    ...summary,
    ...(content === skeleton && { triangles: 0, isSkeleton: true }),
    images,
    format: opened.format,
    warnings: shown,
    missingFiles: [...missingFiles],
    outsideFiles: [...outsideFiles],
  }
}

/**
 * Reads a model file; of a folder or a zip, the first model in it. A failure is a UserError that names the cause, and
 * the caller adds the file's name.
 */
export async function importModel(path: string, options: ImportOptions = {}): Promise<Scene> {
  try {
    return await read(resolve(path), options)
  } catch (error) {
    throw error instanceof UserError
      ? error
      : new UserError(`It could not be read: ${messageOf(error)}`, { cause: error })
  }
}

/** What Khronos's validator makes of a glTF file. Null for another format. */
export async function validateModel(path: string, options: ImportOptions = {}): Promise<Validation | null> {
  const { format, bytes, find } = await locate(resolve(path), options)
  if (!bytes || (format !== 'glb' && format !== 'gltf')) return null
  return (await import('./gltf/validate')).validateGltf(bytes, format, find)
}
