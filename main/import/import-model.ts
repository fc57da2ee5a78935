// Reads a model of any format into a `Scene`: it picks the reader, and then runs the steps that all formats share.
import { resolve } from 'node:path'
import { messageOf, UserError } from '@core/basics/errors'
import type { Validation } from '@core/checks/faults'
import { usesGltfValidator } from '@core/policy/checking'
import { outsideFileWarning } from '@core/scene/file-notes'
import type { ModelFormat } from '@core/scene/formats'
import { createLoadPreview, type LoadPreview } from '@core/scene/load-preview'
import { listParts, summariseParts, withoutHiddenParts } from '@core/scene/parts'
import { elementCount, isHeavy, type Scene, type SceneContent } from '@core/scene/scene'
import { emptySceneExtras } from '@core/scene/scene-defaults'
import { isSolid } from '@core/scene/solid'
import { countOf } from '@core/text/numbers'
import { withBoneShapes } from './bone-shapes'
import { isFound, type ImportContext } from './context'
import type { FileStamps } from './file-stamps'
import { addTangents } from './geometry/tangents'
import { classifyMaps } from './images/classify-maps'
import { decodeImages } from './images/decode'
import { splitUdims } from './images/udim'
import { checkInstancedSize } from './limits'
import { readBinaryStlFile, readStl } from './read-stl'
import { openModelFile, type OpenedModelFile } from './sources/open-model-file'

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

/** Loads the readers of some formats ahead of need. */
export const loadReaders = (formats: readonly ModelFormat[]): Promise<unknown> =>
  Promise.all(formats.map((format) => READERS[format]()))

/** Only a primitive with this many triangles is tested for being solid. A smaller one is quick to draw two-sided. */
const MIN_TRIANGLES_FOR_SOLID_TEST = 100_000
const MAX_WARNINGS = 200
/** The share of the progress bar that reading from disk takes. */
const DISK_PROGRESS_SHARE = 0.15

export interface ImportOptions {
  /** Called with the share of the import that is done, from 0 to 1. */
  progress?(fraction: number): void
  /** Further folders for the files that the model refers to. They are searched by name, with their subfolders. */
  folders?: readonly string[]
  /** The index of the scene to read, for a file that has several. */
  scene?: number
  variantChoices?: ImportContext['variantChoices']
  /** The model is going to be drawn, so a skeleton without a mesh gets shapes for its bones. */
  isForDisplay?: boolean
  /** Called with a heavy model's load preview as soon as it is read, before its textures and tangents are worked on. */
  onPreview?(preview: LoadPreview): void
  /** Receives the stamps of the files on disk that were read or looked for, even if the import fails. */
  stamps?: FileStamps
}

/** What a reader has reported through its context. */
interface ImportLog {
  warnings: Set<string>
  missingFiles: Set<string>
  /** The paths of files that were read from outside the model's folder. */
  outsideFiles: Set<string>
}

function createContext(modelFile: OpenedModelFile, options: ImportOptions, log: ImportLog): ImportContext {
  return {
    name: modelFile.name,
    path: modelFile.path,
    scene: options.scene,
    variantChoices: options.variantChoices,
    find(names, from) {
      const file = modelFile.find(names, from)
      if (!isFound(file) || !file.outsidePath) return file
      // An outside file is reported only if it is really read.
      const { outsidePath } = file
      return {
        ...file,
        read() {
          log.outsideFiles.add(outsidePath)
          return file.read()
        },
      }
    },
    reportMissing(kind, name, problem) {
      log.missingFiles.add(name)
      log.warnings.add(`${kind} "${name}" ${problem}.`)
    },
    reportOutsideFile: (path) => log.outsideFiles.add(path),
    warn: (text) => log.warnings.add(text),
    progress: (fraction) => options.progress?.(DISK_PROGRESS_SHARE + (1 - DISK_PROGRESS_SHARE) * fraction),
  }
}

async function runReader({ format, bytes }: OpenedModelFile, context: ImportContext): Promise<SceneContent> {
  if (!bytes) return readBinaryStlFile(context)
  const read = await READERS[format]()
  return read(bytes, context)
}

/** Sets `isSolid` on large primitives whose material does not say which sides to draw, for back-face culling. */
function markSolidPrimitives({ meshes, materials }: SceneContent): void {
  for (const primitive of meshes.flatMap(({ primitives }) => primitives)) {
    const isWorthTesting =
      primitive.mode === 'triangles' &&
      elementCount(primitive) >= MIN_TRIANGLES_FOR_SOLID_TEST &&
      materials[primitive.material].sides === 'unspecified'
    if (isWorthTesting) primitive.isSolid = isSolid(primitive)
  }
}

/** Returns the warning for a model that has nothing visible. */
function describeEmptyModel({ nodes, meshes }: SceneContent): string {
  const hasHiddenMeshes = nodes.some(({ isHidden }) => isHidden) && meshes.length > 0
  return hasHiddenMeshes ? 'All that is in this file was saved as hidden.' : 'There is nothing to draw in this file.'
}

/** Returns the warnings to show. Those about outside files come first, and are never left out. */
function listWarnings({ warnings, outsideFiles }: ImportLog): string[] {
  const lines = [...[...outsideFiles].map(outsideFileWarning), ...[...warnings].slice(0, MAX_WARNINGS)]
  if (warnings.size > MAX_WARNINGS) lines.push(`${countOf(warnings.size - MAX_WARNINGS, 'more warning')} left out.`)
  return lines
}

async function readModel(path: string, options: ImportOptions): Promise<Scene> {
  const diskProgress = (fraction: number): void => options.progress?.(DISK_PROGRESS_SHARE * fraction)
  const modelFile = await openModelFile(path, { ...options, progress: diskProgress })
  const log: ImportLog = { warnings: new Set(), missingFiles: new Set(), outsideFiles: new Set() }
  const context = createContext(modelFile, options, log)
  const fileContent = await runReader(modelFile, context)
  const skeletonContent = withBoneShapes(fileContent)
  const content = options.isForDisplay && skeletonContent ? skeletonContent : fileContent

  splitUdims(content)
  checkInstancedSize(content)
  const parts = listParts(content)
  const summary = summariseParts(withoutHiddenParts(parts, content.nodes))
  if (isHeavy(summary)) options.onPreview?.(createLoadPreview({ ...content, ...summary }, parts))

  const images = await decodeImages(content.images, context)
  await classifyMaps(content.materials, images, context.warn)
  await addTangents(content)
  markSolidPrimitives(content)
  if (skeletonContent) context.warn('It has a skeleton, but no mesh.')
  else if (!summary.bounds) context.warn(describeEmptyModel(content))

  return {
    ...emptySceneExtras(),
    ...content,
    ...summary,
    ...(content === skeletonContent && { triangles: 0, isSkeleton: true }),
    images,
    format: modelFile.format,
    warnings: listWarnings(log),
    missingFiles: [...log.missingFiles],
    outsideFiles: [...log.outsideFiles],
  }
}

/**
 * Reads a model file, or the first model in a folder or a zip. Every failure is a UserError that names the cause but
 * not the file, whose name the caller adds.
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

/** Runs Khronos's validator on a glTF or GLB file. It resolves to null for any other format. */
export async function validateModel(path: string, options: ImportOptions = {}): Promise<Validation | null> {
  const { format, bytes, find } = await openModelFile(resolve(path), options)
  if (!bytes || !usesGltfValidator(format)) return null
  const { validateGltf } = await import('./gltf/validate')
  return validateGltf(bytes, format, find)
}
