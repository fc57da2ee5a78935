// Only Blender can evaluate a project's modifiers, so it is asked for a GLB, as game engines do.
import { writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { messageOf, UserError } from '@core/basics/errors'
import { NEEDS_BLENDER } from '@core/scene/formats'
import type { SceneContent } from '@core/scene/scene'
import type { FoundFile, ImportContext } from '../context'
import { readGltf } from '../gltf/read-gltf'
import { findImage } from '../images/find-image'
import { UDIM_TOKEN } from '../images/udim'
import { DISK } from '../sources/source'
import { findBlender } from './find-blender'
import { runBlender, type ProjectInfo } from './run-blender'
import { applyVisibility } from './visibility'

const BLENDER_PROGRESS_SHARE = 0.85
const OBJECT_TYPE_NAMES: Record<string, string | undefined> = {
  LIGHT: 'lights',
  META: 'metaballs',
  CURVES: 'hair curves',
  GPENCIL: 'grease pencil objects',
  GREASEPENCIL: 'grease pencil objects',
}

function dropUnusedColors({ meshes, materials }: SceneContent, { uncolored }: ProjectInfo): void {
  const names = new Set(uncolored)
  for (const primitive of meshes.flatMap(({ primitives }) => primitives)) {
    if (names.has(materials[primitive.material].name)) primitive.colors = null
  }
}

function markMissingTextures(
  { materials }: SceneContent,
  { textures }: ProjectInfo,
  absent: ReadonlySet<string>,
): void {
  const byMaterial = new Map(Object.entries(textures))
  for (const material of materials) {
    const missing = byMaterial.get(material.name)?.filter((path) => absent.has(path))
    if (missing?.length) material.missingTextures = missing
  }
}

function warnOfOmissions({ skipped, nodes, unplayed, hasScripts }: ProjectInfo, warn: ImportContext['warn']): void {
  for (const type of skipped) {
    warn(`Blender ${OBJECT_TYPE_NAMES[type] ?? `${type.toLowerCase()} objects`} are not shown.`)
  }
  for (const [material, names] of Object.entries(nodes)) {
    warn(
      `The material "${material}" is shown without these nodes, as an engine would: ${names.join(', ')}. Bake them into a texture.`,
    )
  }
  for (const [cause, names] of Object.entries(unplayed)) {
    warn(`Motion by ${cause} is not played: "${names[0]}"${names.length > 1 ? ` and ${names.length - 1} more` : ''}.`)
  }
  if (hasScripts) warn('Its scripts and scripted drivers were not run.')
}

export async function readBlend(bytes: Uint8Array, context: ImportContext): Promise<SceneContent> {
  const program = findBlender()
  if (!program) throw new UserError(NEEDS_BLENDER, { details: { code: 'blender-not-found' } })
  const absent = new Set<string>()
  let copies = 0
  function onDisk({ path, read }: FoundFile, folder: string): string {
    if (DISK.isFile(path) && !path.endsWith('.gz')) return path
    const copy = join(folder, `${copies++}-${basename(path, '.gz')}`)
    writeFileSync(copy, read())
    return copy
  }
  /** By our own rules, so that a share is not touched, a moved texture is found, and live reload watches it. */
  function locate(readings: string[], folder: string): string {
    if (UDIM_TOKEN.test(readings[0])) context.warn(`Of the tiles of "${readings[0]}", only the first is shown.`)
    const file = findImage(
      context,
      readings.map((path) => path.replace(UDIM_TOKEN, '1001')),
    )
    if (!file) {
      absent.add(readings[0])
      return ''
    }
    try {
      file.read()
      return onDisk(file, folder)
    } catch (error) {
      context.warn(`Texture "${readings[0]}" could not be read. ${messageOf(error)}`)
      return ''
    }
  }
  const { glb, facts } = await runBlender(program, {
    projectPath: (folder) => onDisk({ path: context.path, read: () => bytes }, folder),
    locate(images, libraries, folder) {
      for (const path of libraries) {
        const file = context.find([path])
        if ('problem' in file || file.path !== join(path)) {
          context.warn(`The linked library "${path}" is not where the project has it, so what it holds is not shown.`)
        } else if (file.outsidePath) context.reportOutsideFile(file.outsidePath)
      }
      return images.map((readings) => locate(readings, folder))
    },
    progress: (fraction) => context.progress(BLENDER_PROGRESS_SHARE * fraction),
  })
  const progress = (fraction: number): void =>
    context.progress(BLENDER_PROGRESS_SHARE + (1 - BLENDER_PROGRESS_SHARE) * fraction)
  const content = await readGltf(glb, { ...context, progress })
  applyVisibility(content, facts)
  dropUnusedColors(content, facts)
  markMissingTextures(content, facts, absent)
  warnOfOmissions(facts, context.warn)
  const { framesPerSecond, metresPerUnit } = facts
  return {
    ...content,
    clips: content.clips?.map((clip) => ({ ...clip, framesPerSecond })),
    upAxis: 'z',
    metresPerUnit: Number(metresPerUnit.toPrecision(6)),
  }
}
