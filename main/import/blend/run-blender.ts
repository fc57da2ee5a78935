// Runs Blender as a child process, in a temporary folder, with the script `python/convert.py`. Blender ends when this
// process does, and the folder is removed with it.
import { spawn, type ChildProcessByStdio } from 'node:child_process'
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { createInterface } from 'node:readline'
import type { Readable, Writable } from 'node:stream'
import { z } from 'zod'
import { messageOf, UserError } from '@core/basics/errors'
import { DISK } from '../sources/source'
import convert from './python/convert.py?raw'
import faces from './python/faces.py?raw'
import instances from './python/instances.py?raw'
import materials from './python/materials.py?raw'
import motion from './python/motion.py?raw'

/** Marks the lines of Blender's output that are JSON messages from the script. `convert.py` has the same prefix. */
const MESSAGE_PREFIX = '@clipspace '
const FOLDER_PREFIX = 'clipspace-blender-'
const DEFAULT_TIMEOUT_SECONDS = 300
/** A temporary folder that is older than this was left by a process that was killed outright. */
const STALE_FOLDER_MS = 24 * 3600 * 1000

const projectInfoSchema = z.object({
  metresPerUnit: z.number().positive().catch(1),
  framesPerSecond: z.number(),
  /** The names of the empties that hold collection instances. */
  instanceHolders: z.array(z.string()),
  /** The names of the scene's objects that are not shown, whether by their own switches or by their collection's. */
  hiddenInScene: z.array(z.string()),
  /** The names of the objects that are hidden by their own switches, and so in collection instances too. */
  hiddenEverywhere: z.array(z.string()),
  /** The paths of each material's images, by the material's name. */
  texturePaths: z.record(z.string(), z.array(z.string())),
  materialsWithoutVertexColors: z.array(z.string()),
  /** The names of the objects and materials whose motion is not exported, by its cause. */
  unplayedMotion: z.record(z.string(), z.array(z.string())),
  /** The types of visible objects that are not exported, such as "LIGHT". */
  skippedObjectTypes: z.array(z.string()),
  /** The shader nodes that the exporter ignores, by the material's name. */
  unsupportedNodes: z.record(z.string(), z.array(z.string())),
  /** The project has scripts or scripted drivers, which were not allowed to run. */
  hasScripts: z.boolean(),
})

/** A message from the script. One with `images` must be answered on Blender's standard input. */
const messageSchema = z
  .object({
    progress: z.number(),
    images: z.array(z.array(z.string())),
    libraries: z.array(z.string()),
    project: projectInfoSchema,
    error: z.string(),
  })
  .partial()

/** What the script found out about a project that its GLB does not say. */
export type ProjectInfo = z.infer<typeof projectInfoSchema>

/** What a conversion needs of its caller. `tempFolder` is for copies of files that are not on disk as they are. */
export interface ConversionCallbacks {
  /** Returns the path that Blender is to open the project from. */
  projectPath(tempFolder: string): string
  /** Given the possible paths of each image and the paths of the linked libraries, returns where to read each image. */
  locateFiles(images: string[][], libraries: string[], tempFolder: string): string[]
  progress(fraction: number): void
}

const removeFolder = (folder: string): void => rmSync(folder, { recursive: true, force: true, maxRetries: 5 })

function removeStaleFolders(): void {
  const names = DISK.list(tmpdir()).filter((name) => name.startsWith(FOLDER_PREFIX))
  for (const name of names) {
    const folder = join(tmpdir(), name)
    try {
      if (Date.now() - statSync(folder).mtimeMs > STALE_FOLDER_MS) removeFolder(folder)
    } catch {
      // The folder belongs to another user.
    }
  }
}

/**
 * Returns the PATH to run Blender with on Linux. A distribution's Blender uses the libraries of the first Python on the
 * path, so the system's must come before any of the user's own.
 */
const pythonPathOverride = (program: string): NodeJS.ProcessEnv =>
  process.platform === 'linux' ? { PATH: `${dirname(program)}:/usr/bin:${process.env.PATH}` } : {}

/** Writes the Python modules into `tempFolder`, and starts Blender on them, with the project's own scripts disabled. */
function startBlender(
  program: string,
  tempFolder: string,
  projectPath: string,
  glbPath: string,
): ChildProcessByStdio<Writable, Readable, null> {
  for (const [name, source] of Object.entries({ convert, faces, instances, materials, motion })) {
    writeFileSync(join(tempFolder, `${name}.py`), source)
  }
  const script = join(tempFolder, 'convert.py')
  const args = ['--background', '--factory-startup', '--disable-autoexec', '-noaudio', '--python', script]
  return spawn(program, [...args, '--', projectPath, glbPath], {
    cwd: tempFolder,
    env: { ...process.env, ...pythonPathOverride(program), TMPDIR: tempFolder, TMP: tempFolder, TEMP: tempFolder },
    stdio: ['pipe', 'pipe', 'ignore'],
    windowsHide: true,
  })
}

const timeoutError = (seconds: number): UserError =>
  new UserError(`Blender took more than ${seconds} s, and was stopped. In Blender, use File > Export > glTF 2.0.`, {
    details: { code: 'blender-timed-out', seconds },
  })

/** Runs the script and answers its messages. It resolves when Blender has written the GLB and exited. */
function runConversionScript(
  program: string,
  tempFolder: string,
  glbPath: string,
  callbacks: ConversionCallbacks,
): Promise<ProjectInfo> {
  const blender = startBlender(program, tempFolder, callbacks.projectPath(tempFolder), glbPath)
  let project: ProjectInfo | undefined
  let firstFailure: UserError | undefined

  function stopWith(failure: UserError): void {
    firstFailure ??= failure
    blender.kill('SIGKILL')
    blender.stdout.destroy()
  }

  function handleMessage(json: string): void {
    const message = messageSchema.parse(JSON.parse(json))
    if (message.progress) callbacks.progress(message.progress)
    if (message.images) {
      const imagePaths = callbacks.locateFiles(message.images, message.libraries ?? [], tempFolder)
      blender.stdin.write(`${JSON.stringify(imagePaths)}\n`)
    }
    if (message.error) {
      firstFailure ??= new UserError(`Blender could not convert it: ${message.error.replace(/^Error: /, '')}`)
    }
    project ??= message.project
  }

  /** Cleans up, and then raises the signal again, so that it ends this process as it would have without the handler. */
  function onSignal(signal: NodeJS.Signals): void {
    blender.kill('SIGKILL')
    removeFolder(tempFolder)
    process.kill(process.pid, signal)
  }

  createInterface(blender.stdout).on('line', (line) => {
    try {
      if (line.startsWith(MESSAGE_PREFIX)) handleMessage(line.slice(MESSAGE_PREFIX.length))
    } catch (error) {
      stopWith(new UserError(messageOf(error), { cause: error }))
    }
  })
  // Writing fails if Blender has exited, which is reported when it closes.
  blender.stdin.on('error', () => {})
  const timeoutSeconds = Number(process.env.CLIPSPACE_BLENDER_SECONDS) || DEFAULT_TIMEOUT_SECONDS
  const timer = setTimeout(() => stopWith(timeoutError(timeoutSeconds)), 1000 * timeoutSeconds)
  process.once('SIGTERM', onSignal).once('SIGINT', onSignal)

  return new Promise<ProjectInfo>((resolve, reject) => {
    blender.once('error', (error) => {
      reject(new UserError(`Blender could not be started from ${program}. ${messageOf(error)}`))
    })
    blender.once('close', () => {
      if (firstFailure) reject(firstFailure)
      else if (project) resolve(project)
      else reject(new UserError(`${program} stopped without converting it. The file may be from a newer Blender.`))
    })
  }).finally(() => {
    clearTimeout(timer)
    process.off('SIGTERM', onSignal).off('SIGINT', onSignal)
  })
}

/** Converts a project with the Blender at `program`, and resolves to the GLB and to what it leaves unsaid. */
export async function runBlender(
  program: string,
  callbacks: ConversionCallbacks,
): Promise<{ glb: Uint8Array; project: ProjectInfo }> {
  removeStaleFolders()
  const tempFolder = mkdtempSync(join(tmpdir(), FOLDER_PREFIX))
  try {
    const glbPath = join(tempFolder, 'model.glb')
    const project = await runConversionScript(program, tempFolder, glbPath, callbacks)
    return { glb: DISK.read(glbPath), project }
  } finally {
    removeFolder(tempFolder)
  }
}
