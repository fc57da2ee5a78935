import { parse, resolve } from 'node:path'
import { messageOf, UserError } from '@core/basics/errors'
import type { Validation } from '@core/checks/faults'
import { usesGltfValidator } from '@core/policy/checking'
import { outsideFileWarning } from '@core/scene/file-notes'
import { formatOfName, withoutGz, type ModelFormat } from '@core/scene/formats'
import { createLoadPreview, type LoadPreview } from '@core/scene/load-preview'
import { listParts, summariseParts, withoutHiddenParts } from '@core/scene/parts'
import { elementCount, isHeavy, type Scene, type SceneContent } from '@core/scene/scene'
import { emptySceneExtras } from '@core/scene/scene-defaults'
import { isSolid } from '@core/scene/solid'
import { countOf } from '@core/text/numbers'
import { withBoneShapes } from './bone-shapes'
import type { ImportContext } from './context'
import { detectFormat, isZip } from './detect-format'
import { readFileStamp, type FileStamps } from './file-stamps'
import { addTangents } from './geometry/tangents'
import { classifyMaps } from './images/classify-maps'
import { decodeImages } from './images/decode'
import { splitUdims } from './images/udim'
import { checkInstancedSize } from './limits'
import { isBinaryStlFile, readBinaryStlFile, readStl } from './read-stl'
import { createFileFinder } from './references'
import {
  findEnclosingZip,
  findOpenableModels,
  modelsInZip,
  openCachedZip,
  openZip,
  packageFormat,
} from './sources/locate'
import { DISK, isFolder, type FileSource } from './sources/source'
import { unwrapFile } from './sources/unwrap'
import type { ZipSource } from './sources/zip'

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
const MIN_TRIANGLES_FOR_SOLID_TEST = 100_000
const MAX_WARNINGS = 200
/** The share of the progress bar that reading from disk takes. */
const DISK_PROGRESS_SHARE = 0.15
/** A model may be a package inside a zip, but no deeper. The zips in a zip are folders of it. */
const MAX_NESTED_ZIPS = 2

export interface ImportOptions {
  progress?(fraction: number): void
  /** Where else the files that the model names may be. They are searched by name, with their subfolders. */
  folders?: readonly string[]
  /** Of a file that has several. */
  scene?: number
  variantChoices?: ImportContext['variantChoices']
  /** It is to be looked at, so a skeleton without a mesh gets shapes for its bones. */
  isForDisplay?: boolean
  /** Given a rough copy of a heavy model as soon as it is read, before its textures and tangents are worked on. */
  onPreview?(sketch: LoadPreview): void
  /** Gains the files on disk that were read, or looked for in vain, even if the import fails. */
  stamps?: FileStamps
}

interface OpenedFile {
  format: ModelFormat
  /** What the model's references are relative to. */
  path: string
  /** Null for a binary STL file, which is never held whole. */
  bytes: Uint8Array | null
  zip: ZipSource | null
}

async function openFile(
  path: string,
  zip: ZipSource | null,
  progress: (fraction: number) => void,
  depth = 0,
): Promise<OpenedFile> {
  if (!zip && /\.stl$/i.test(path) && isBinaryStlFile(path)) return { format: 'stl', path, bytes: null, zip }
  const source: FileSource = zip ?? DISK
  const bytes = unwrapFile(source.read(path, progress), 'model')
  if (!isZip(bytes)) {
    const format = detectFormat(path, bytes)
    if (format === '3mf' || format === 'usdz') {
      throw new UserError(`It is not a zip archive, as a ${format.toUpperCase()} file is.`)
    }
    return { format, path, bytes, zip }
  }
  if (depth === MAX_NESTED_ZIPS) throw new UserError('It has zips within zips. Unpack it first.')
  const inner = await openZip(path, bytes)
  const format = packageFormat(inner)
  if (format === '3mf') return { format, path: inner.pathOf('package'), bytes, zip: inner }
  if (format === 'usdz') return { format, path: inner.paths[0], bytes: inner.read(inner.paths[0]), zip: inner }
  if (formatOfName(path) === '3mf') throw new UserError('It has no 3D model part.')
  return openFile(modelsInZip(inner)[0], inner, progress, depth + 1)
}

async function locateModel(
  given: string,
  { progress = () => {}, folders = [], stamps }: ImportOptions,
): Promise<OpenedFile & Pick<ImportContext, 'name' | 'find'>> {
  const note = (path: string): void => void (stamps?.has(path) || stamps?.set(path, readFileStamp(path)))
  const path = isFolder(given) ? (await findOpenableModels(given))[0] : given
  const outer = DISK.isFile(path) ? undefined : findEnclosingZip(path)
  note(outer ?? path)
  const around = outer ? await openCachedZip(outer) : null
  const opened = await openFile(path, around, (fraction) => progress(DISK_PROGRESS_SHARE * fraction))
  return {
    ...opened,
    name: parse(withoutGz(opened.format === '3mf' ? path : opened.path)).name,
    find: createFileFinder(opened.path, opened.zip, folders, note),
  }
}

async function readModel(given: string, options: ImportOptions): Promise<Scene> {
  const { progress = () => {}, scene, variantChoices } = options
  const opened = await locateModel(given, options)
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
      if ('problem' in file || !file.outsidePath) return file
      const { outsidePath: outside } = file
      return { ...file, read: () => (outsideFiles.add(outside), file.read()) }
    },
    reportMissing(kind, name, problem) {
      missingFiles.add(name)
      warnings.add(`${kind} "${name}" ${problem}.`)
    },
    reportOutsideFile: (path) => outsideFiles.add(path),
    warn: (text) => warnings.add(text),
    progress: (fraction) => progress(DISK_PROGRESS_SHARE + (1 - DISK_PROGRESS_SHARE) * fraction),
  }
  const own = opened.bytes ? await (await READERS[opened.format]())(opened.bytes, context) : readBinaryStlFile(context)
  const skeleton = withBoneShapes(own)
  const content = (options.isForDisplay && skeleton) || own
  splitUdims(content)
  checkInstancedSize(content)
  const parts = listParts(content)
  const summary = summariseParts(withoutHiddenParts(parts, content.nodes))
  if (isHeavy(summary)) options.onPreview?.(createLoadPreview({ ...content, ...summary }, parts))
  const images = await decodeImages(content.images, context)
  await classifyMaps(content.materials, images, context.warn)
  await addTangents(content)
  for (const primitive of content.meshes.flatMap(({ primitives }) => primitives)) {
    const isWorthIt =
      primitive.mode === 'triangles' &&
      elementCount(primitive) >= MIN_TRIANGLES_FOR_SOLID_TEST &&
      content.materials[primitive.material].sides === 'unspecified'
    if (isWorthIt) primitive.isSolid = isSolid(primitive)
  }
  const hasHidden = content.nodes.some(({ isHidden }) => isHidden) && content.meshes.length > 0
  if (skeleton) warnings.add('It has a skeleton, but no mesh.')
  else if (!summary.bounds) {
    warnings.add(hasHidden ? 'All that is in this file was saved as hidden.' : 'There is nothing to draw in this file.')
  }

  const shown = [...[...outsideFiles].map(outsideFileWarning), ...[...warnings].slice(0, MAX_WARNINGS)]
  if (warnings.size > MAX_WARNINGS) shown.push(`${countOf(warnings.size - MAX_WARNINGS, 'more warning')} left out.`)
  return {
    ...emptySceneExtras(),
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
    return await readModel(resolve(path), options)
  } catch (error) {
    throw error instanceof UserError
      ? error
      : new UserError(`It could not be read: ${messageOf(error)}`, { cause: error })
  }
}

/** What Khronos's validator makes of a glTF file. Null for another format. */
export async function validateModel(path: string, options: ImportOptions = {}): Promise<Validation | null> {
  const { format, bytes, find } = await locateModel(resolve(path), options)
  if (!bytes || !usesGltfValidator(format)) return null
  return (await import('./gltf/validate')).validateGltf(bytes, format, find)
}
