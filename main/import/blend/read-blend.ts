// Reads a Blender project. Only Blender can evaluate a project's modifiers, so it is run to export a GLB, as game
// engines do it.
import { writeFileSync } from 'node:fs'
import { basename, join, normalize } from 'node:path'
import { messageOf, UserError } from '@core/basics/errors'
import type { SceneContent } from '@core/scene/scene'
import { isFound, type FoundFile, type ImportContext } from '../context'
import { readGltf } from '../gltf/read-gltf'
import { findImage } from '../images/find-image'
import { FIRST_UDIM_TILE, UDIM_TOKEN } from '../images/udim'
import { DISK } from '../sources/source'
import { findBlender } from './find-blender'
import { runBlender, type ProjectInfo } from './run-blender'
import { applyVisibility } from './visibility'

const BLENDER_NOT_FOUND =
  'It is a Blender project. Installing Blender is enough for it to open here. Or, in Blender, use File > Export > glTF 2.0.'

/** The share of the progress bar that Blender's export takes. Reading the GLB has the rest. */
const BLENDER_PROGRESS_SHARE = 0.85
/** The plural that a warning uses for each of Blender's object types, where its own name would not do. */
const OBJECT_TYPE_NAMES: Record<string, string | undefined> = {
  LIGHT: 'lights',
  META: 'metaballs',
  CURVES: 'hair curves',
  GPENCIL: 'grease pencil objects',
  GREASEPENCIL: 'grease pencil objects',
}

/** Removes vertex colours that the material does not read in Blender, since glTF would multiply them in. */
function dropUnusedVertexColors(
  { meshes, materials }: SceneContent,
  { materialsWithoutVertexColors }: ProjectInfo,
): void {
  const names = new Set(materialsWithoutVertexColors)
  for (const primitive of meshes.flatMap(({ primitives }) => primitives)) {
    if (names.has(materials[primitive.material].name)) primitive.colors = null
  }
}

/** Lists on each material those of its textures that were not found. */
function markMissingTextures(
  { materials }: SceneContent,
  { texturePaths }: ProjectInfo,
  missingPaths: ReadonlySet<string>,
): void {
  const pathsByMaterial = new Map(Object.entries(texturePaths))
  for (const material of materials) {
    const missing = pathsByMaterial.get(material.name)?.filter((path) => missingPaths.has(path))
    if (missing?.length) material.missingTextures = missing
  }
}

/** Warns of everything in the project that the export leaves out. */
function warnOfOmissions(project: ProjectInfo, warn: ImportContext['warn']): void {
  for (const type of project.skippedObjectTypes) {
    const objects = OBJECT_TYPE_NAMES[type] ?? `${type.toLowerCase()} objects`
    warn(`Blender ${objects} are not shown.`)
  }
  for (const [material, names] of Object.entries(project.unsupportedNodes)) {
    warn(
      `The material "${material}" is shown without these nodes, as an engine would: ${names.join(', ')}. Bake them into a texture.`,
    )
  }
  for (const [cause, names] of Object.entries(project.unplayedMotion)) {
    const others = names.length > 1 ? ` and ${names.length - 1} more` : ''
    warn(`Motion by ${cause} is not played: "${names[0]}"${others}.`)
  }
  if (project.hasScripts) warn('Its scripts and scripted drivers were not run.')
}

/** Warns of a linked library that is not exactly where the project expects it, since Blender looks nowhere else. */
function checkLinkedLibrary(path: string, context: ImportContext): void {
  const file = context.find([path])
  if (!isFound(file) || file.path !== normalize(path)) {
    context.warn(`The linked library "${path}" is not where the project has it, so what it holds is not shown.`)
  } else if (file.outsidePath) {
    context.reportOutsideFile(file.outsidePath)
  }
}

/** Converts a project with the installed Blender, and reads the result. Without one, it throws 'blender-not-found'. */
export async function readBlend(bytes: Uint8Array, context: ImportContext): Promise<SceneContent> {
  const program = findBlender()
  if (!program) throw new UserError(BLENDER_NOT_FOUND, { details: { code: 'blender-not-found' } })
  const missingPaths = new Set<string>()
  let copyCount = 0

  /** Returns a path that Blender can read. A file that lies in a zip or a gzip file is copied to `tempFolder`. */
  function ensureOnDisk({ path, read }: FoundFile, tempFolder: string): string {
    if (DISK.isFile(path) && !path.endsWith('.gz')) return path
    const copyPath = join(tempFolder, `${copyCount}-${basename(path, '.gz')}`)
    copyCount++
    writeFileSync(copyPath, read())
    return copyPath
  }

  /**
   * Returns the path that Blender is to read a texture from, or '' if there is none. Textures are found here and not by
   * Blender, so that no foreign network share is touched, a moved texture is found, and live reload watches it.
   */
  function locateTexture(candidatePaths: string[], tempFolder: string): string {
    const [name] = candidatePaths
    if (UDIM_TOKEN.test(name)) context.warn(`Of the tiles of "${name}", only the first is shown.`)
    const firstTilePaths = candidatePaths.map((path) => path.replace(UDIM_TOKEN, String(FIRST_UDIM_TILE)))
    const file = findImage(context, firstTilePaths)
    if (!file) {
      missingPaths.add(name)
      return ''
    }
    try {
      // Reading the file shows that it can be read, and reports it if it lies outside the model's folder.
      file.read()
      return ensureOnDisk(file, tempFolder)
    } catch (error) {
      context.warn(`Texture "${name}" could not be read. ${messageOf(error)}`)
      return ''
    }
  }

  const { glb, project } = await runBlender(program, {
    projectPath: (tempFolder) => ensureOnDisk({ path: context.path, read: () => bytes }, tempFolder),
    locateFiles(images, libraries, tempFolder) {
      for (const path of libraries) checkLinkedLibrary(path, context)
      return images.map((candidatePaths) => locateTexture(candidatePaths, tempFolder))
    },
    progress: (fraction) => context.progress(BLENDER_PROGRESS_SHARE * fraction),
  })
  const progress = (fraction: number): void =>
    context.progress(BLENDER_PROGRESS_SHARE + (1 - BLENDER_PROGRESS_SHARE) * fraction)
  const content = await readGltf(glb, { ...context, progress })
  applyVisibility(content, project)
  dropUnusedVertexColors(content, project)
  markMissingTextures(content, project, missingPaths)
  warnOfOmissions(project, context.warn)
  const { framesPerSecond, metresPerUnit } = project
  return {
    ...content,
    clips: content.clips?.map((clip) => ({ ...clip, framesPerSecond })),
    upAxis: 'z',
    // Blender stores the scale as a float32, so rounding restores a value such as 0.01.
    metresPerUnit: Number(metresPerUnit.toPrecision(6)),
  }
}
