import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { _electron } from '@playwright/test'
import { runsAsRoot } from '../../scripts/setup/shell.mjs'
import { hasDisplay } from '../../scripts/setup/system.mjs'
import { ROOT } from '../support/files'
import { trackWorkers } from './track-workers'

const HOST_APP = join(ROOT, 'tests', 'e2e', 'host')

/** Without a graphics card, Chromium's software compositor takes half the time that compositing through OpenGL does. */
export const COMPOSITOR_SWITCHES = hasDisplay() ? [] : ['--disable-gpu-compositing']

/** Every test leaves a page's worth of garbage. With these, V8 collects it less often, and keeps what it has compiled. */
const V8_SWITCH =
  '--js-flags=--no-flush-bytecode --min-semi-space-size=32 --max-semi-space-size=32 --initial-old-space-size=512'

/** The other tests keep the cores busy, so Mesa's software renderer would only lose time by using threads. */
const MESA_ENV = { LP_NUM_THREADS: '0' }

/** One Electron process in which the app and the command line run many times, one run at a time. See host/main.cjs. */
export class SharedElectron {
  constructor(electron, chromiumFolder) {
    Object.assign(this, { electron, chromiumFolder, ended: once(electron.process(), 'close') })
  }

  /** `backEnd` names one of ANGLE's, such as "swiftshader". Without it, the runtime's own is used. */
  static async launch({ executable, flags, env }, backEnd) {
    const chromiumFolder = mkdtempSync(join(tmpdir(), 'clipspace-shared-'))
    const electron = await _electron.launch({
      executablePath: executable,
      args: [HOST_APP, ...flags, ...COMPOSITOR_SWITCHES, V8_SWITCH, ...(backEnd ? [`--use-angle=${backEnd}`] : [])],
      env: { ...env, ...MESA_ENV, CLIPSPACE_DATA_DIR: chromiumFolder },
      chromiumSandbox: !runsAsRoot,
    })
    await electron.evaluate(trackWorkers)
    await electron.evaluate(() => globalThis.host.start())
    // Playwright counts the placeholder page as a window, which must not be taken for the first run's.
    await electron.firstWindow()
    return new SharedElectron(electron, chromiumFolder)
  }

  /** Starts the app. Resolves to its page, and to a function that quits it as the menu's Quit does. */
  async startApp(args, env, ownWorkers) {
    const { electron } = this
    const opened = electron.waitForEvent('window')
    const exited = electron.evaluate((_, run) => globalThis.host.runApp(run), { args, env, ownWorkers })
    async function quit() {
      await electron.evaluate(({ app }) => app.quit())
      await exited
    }
    return { electron, page: await opened, quit }
  }

  /** Runs a command of the command line, and resolves to its `status`, `stdout` and `stderr`. */
  runCommand(args, env) {
    return this.electron.evaluate((_, run) => globalThis.host.runCommand(run), { args, env })
  }

  async close() {
    await this.electron.close()
    await this.ended
    rmSync(this.chromiumFolder, { recursive: true })
  }
}
