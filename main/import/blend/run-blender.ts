// Blender as a child process, in a folder of its own. It ends when we do, and its folder goes with it.
import { spawn } from 'node:child_process'
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { createInterface } from 'node:readline'
import { z } from 'zod'
import { messageOf, UserError } from '@core/basics/errors'
import { DISK } from '../sources/source'
import convert from './python/convert.py?raw'
import faces from './python/faces.py?raw'
import instances from './python/instances.py?raw'
import looks from './python/looks.py?raw'
import motion from './python/motion.py?raw'

const MESSAGE_PREFIX = '@clipspace '
const FOLDER_PREFIX = 'clipspace-blender-'
const DEFAULT_TIMEOUT_SECONDS = 300
const STALE_MS = 24 * 3600 * 1000

const projectInfoSchema = z.object({
  metresPerUnit: z.number().positive().catch(1),
  framesPerSecond: z.number(),
  /** The empties that hold collection instances. */
  holders: z.array(z.string()),
  hidden: z.array(z.string()),
  hiddenEverywhere: z.array(z.string()),
  /** The paths of each material's images. */
  textures: z.record(z.string(), z.array(z.string())),
  /** Materials that do not read vertex colours. */
  uncolored: z.array(z.string()),
  unplayed: z.record(z.string(), z.array(z.string())),
  skipped: z.array(z.string()),
  nodes: z.record(z.string(), z.array(z.string())),
  hasScripts: z.boolean(),
})
const messageSchema = z
  .object({
    progress: z.number(),
    images: z.array(z.array(z.string())),
    libraries: z.array(z.string()),
    facts: projectInfoSchema,
    problem: z.string(),
  })
  .partial()

export type ProjectInfo = z.infer<typeof projectInfoSchema>

export interface ConversionCallbacks {
  /** Each is given the folder, for copies of files that are not on disk. */
  projectPath(folder: string): string
  /** Each image comes as readings of its path. The answer is where to read it. */
  locate(images: string[][], libraries: string[], folder: string): string[]
  progress(fraction: number): void
}

const removeFolder = (folder: string): void => rmSync(folder, { recursive: true, force: true, maxRetries: 5 })

/** Those of a process that was killed outright. */
function removeStaleFolders(): void {
  for (const folder of DISK.list(tmpdir())
    .filter((name) => name.startsWith(FOLDER_PREFIX))
    .map((name) => join(tmpdir(), name))) {
    try {
      if (Date.now() - statSync(folder).mtimeMs > STALE_MS) removeFolder(folder)
    } catch {
      // It is another user's.
    }
  }
}

/** A distribution's Blender takes the libraries of the first Python on the path, which may be the user's own. */
const pythonPathOverride = (program: string): NodeJS.ProcessEnv =>
  process.platform === 'linux' ? { PATH: `${dirname(program)}:/usr/bin:${process.env.PATH}` } : {}

function runConversionScript(
  program: string,
  folder: string,
  output: string,
  conversion: ConversionCallbacks,
): Promise<ProjectInfo> {
  const script = join(folder, 'convert.py')
  for (const [name, text] of Object.entries({ convert, faces, instances, looks, motion })) {
    writeFileSync(join(folder, `${name}.py`), text)
  }
  const args = ['--background', '--factory-startup', '--disable-autoexec', '-noaudio', '--python', script]
  const child = spawn(program, [...args, '--', conversion.projectPath(folder), output], {
    cwd: folder,
    env: { ...process.env, ...pythonPathOverride(program), TMPDIR: folder, TMP: folder, TEMP: folder },
    stdio: ['pipe', 'pipe', 'ignore'],
    windowsHide: true,
  })
  let facts: ProjectInfo | undefined
  let failure: UserError | undefined
  function stop(cause: UserError): void {
    failure ??= cause
    child.kill('SIGKILL')
    child.stdout.destroy()
  }
  function hear(line: string): void {
    const message = messageSchema.parse(JSON.parse(line.slice(MESSAGE_PREFIX.length)))
    if (message.progress) conversion.progress(message.progress)
    if (message.images) {
      child.stdin.write(`${JSON.stringify(conversion.locate(message.images, message.libraries ?? [], folder))}\n`)
    }
    if (message.problem) {
      failure ??= new UserError(`Blender could not convert it: ${message.problem.replace(/^Error: /, '')}`)
    }
    facts ??= message.facts
  }
  createInterface(child.stdout).on('line', (line) => {
    try {
      if (line.startsWith(MESSAGE_PREFIX)) hear(line)
    } catch (error) {
      stop(new UserError(messageOf(error), { cause: error }))
    }
  })
  child.stdin.on('error', () => {})
  const seconds = Number(process.env.CLIPSPACE_BLENDER_SECONDS) || DEFAULT_TIMEOUT_SECONDS
  const timer = setTimeout(
    () =>
      stop(
        new UserError(
          `Blender took more than ${seconds} s, and was stopped. In Blender, use File > Export > glTF 2.0.`,
          { details: { code: 'blender-timed-out', seconds } },
        ),
      ),
    1000 * seconds,
  )
  function leave(signal: NodeJS.Signals): void {
    child.kill('SIGKILL')
    removeFolder(folder)
    process.kill(process.pid, signal)
  }
  process.once('SIGTERM', leave).once('SIGINT', leave)
  return new Promise<ProjectInfo>((resolve, reject) => {
    child.once('error', (error) =>
      reject(new UserError(`Blender could not be started from ${program}. ${messageOf(error)}`)),
    )
    child.once('close', () => {
      if (facts && !failure) resolve(facts)
      else {
        reject(
          failure ?? new UserError(`${program} stopped without converting it. The file may be from a newer Blender.`),
        )
      }
    })
  }).finally(() => {
    clearTimeout(timer)
    process.off('SIGTERM', leave).off('SIGINT', leave)
  })
}

export async function runBlender(
  program: string,
  conversion: ConversionCallbacks,
): Promise<{ glb: Uint8Array; facts: ProjectInfo }> {
  removeStaleFolders()
  const folder = mkdtempSync(join(tmpdir(), FOLDER_PREFIX))
  try {
    const output = join(folder, 'model.glb')
    const facts = await runConversionScript(program, folder, output, conversion)
    return { glb: DISK.read(output), facts }
  } finally {
    removeFolder(folder)
  }
}
