// What all the scripts share: the project's folder, running programs, and reporting to the user.
import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const root = join(dirname(fileURLToPath(import.meta.url)), '..', '..')
export const runsAsRoot = process.getuid?.() === 0

/** A failure whose message tells the user what to do. It is printed without a stack. */
export class SetupError extends Error {}

/** Standard output belongs to a command's results, so notes go to standard error. @param {string} text */
export function note(text) {
  process.stderr.write(`clipspace: ${text}\n`)
}

/**
 * Runs a program to its end and returns what it printed. A failure shows all its output.
 * @param {string} program @param {string[]} args @param {import('node:child_process').SpawnSyncOptions} [options]
 */
export function run(program, args, options = {}) {
  // On Windows npm is a batch file, which only a shell can start.
  const shell = process.platform === 'win32' && program === 'npm'
  const result = spawnSync(program, args, { cwd: root, shell, maxBuffer: 1 << 26, ...options, encoding: 'utf8' })
  if (result.status === 0) return result.stdout
  const cause = result.error?.message ?? `${result.stdout}${result.stderr}`
  throw new SetupError(`"${program} ${args.join(' ')}" failed:\n${cause}`)
}

/** Whether this is a checkout of the source, and not a package that npm has installed, which comes built. */
export const isCheckout = existsSync(join(root, 'core'))

/** The path of a file of an installed package, wherever npm has put that. @param {string} path within node_modules */
export function tool(path) {
  const [packageFolder] = path.split(/[\\/]/)
  const searchFolders = isCheckout ? [] : (createRequire(import.meta.url).resolve.paths('electron') ?? [])
  const modulesFolder = searchFolders.find((folder) => existsSync(join(folder, packageFolder)))
  return join(modulesFolder ?? join(root, 'node_modules'), path)
}

/** Runs a script's main function, whose result is the exit status. @param {() => Promise<number>} main */
export async function runScript(main) {
  try {
    const [major, minor] = process.versions.node.split('.').map(Number)
    if (major < 20 || (major === 20 && minor < 19)) {
      throw new SetupError(`Node 20.19 or later is needed; this is ${process.versions.node}.`)
    }
    process.exitCode = await main()
  } catch (error) {
    if (!(error instanceof SetupError)) throw error
    note(error.message)
    process.exitCode = 2
  }
}
