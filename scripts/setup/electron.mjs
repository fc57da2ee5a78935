// Prepares and runs Electron for the launcher, the tests and the other scripts.
import { spawn } from 'node:child_process'
import { ensureRuntime } from './runtime.mjs'
import { root, runsAsRoot, SetupError } from './shell.mjs'
import { ensureSystemPackages, hasDisplay, startVirtualDisplay } from './system.mjs'

/** Chromium's sandbox cannot start as root. */
const sandboxFlags = runsAsRoot ? ['--no-sandbox'] : []

/**
 * Gets all that Electron needs to run: the executable, system packages, and a virtual display where there is no other.
 * Call `stop` when done.
 * @param {{ visible: boolean }} options whether a person is meant to see the window
 */
export async function prepareElectron({ visible }) {
  const needsVirtualDisplay = !hasDisplay()
  await ensureSystemPackages(needsVirtualDisplay)
  const executable = await ensureRuntime()
  if (needsVirtualDisplay && visible) {
    throw new SetupError('There is no display to open a window on. "clipspace render" works without one.')
  }
  const display = needsVirtualDisplay ? await startVirtualDisplay() : null
  /** @type {NodeJS.ProcessEnv} */
  const env = { ...process.env, ...display?.env }
  // Terminals inside Electron-based editors set this, and it turns Electron into plain Node.
  delete env.ELECTRON_RUN_AS_NODE
  // On a virtual display, ANGLE's GL back end is Mesa's llvmpipe.
  const backEnd = process.env.CLIPSPACE_ANGLE || (needsVirtualDisplay ? 'gl' : '')
  const flags = [...sandboxFlags, ...(backEnd ? [`--use-angle=${backEnd}`] : [])]
  return { executable, flags, env, stop: () => display?.stop() }
}

/**
 * Waits for a child process, and passes on a request to stop so that nothing is left running.
 * @param {import('node:child_process').ChildProcess} child @returns {Promise<number>} its exit status
 */
export function finished(child) {
  const stop = () => child.kill()
  process.on('SIGINT', stop).on('SIGTERM', stop)
  return new Promise((resolve, reject) => {
    child.once('error', (error) => reject(new SetupError(`${child.spawnfile} did not start: ${error.message}`)))
    child.once('close', (code) => {
      process.off('SIGINT', stop).off('SIGTERM', stop)
      resolve(code ?? 2)
    })
  })
}

/**
 * Runs the app to its end. A hidden run's log is returned, not shown: Chromium's is full of harmless complaints.
 * @param {string[]} args @param {{ visible: boolean }} options
 */
export async function runElectron(args, { visible }) {
  const { executable, flags, env, stop } = await prepareElectron({ visible })
  try {
    const stdio = visible ? 'inherit' : 'pipe'
    const child = spawn(executable, [root, ...flags, ...args], { env, stdio: ['ignore', 'ignore', stdio] })
    let log = ''
    child.stderr?.on('data', (data) => {
      log += data
    })
    return { status: await finished(child), log }
  } finally {
    stop()
  }
}
