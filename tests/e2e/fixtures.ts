// The fixtures of the end-to-end tests. `start`, `command` and `render` share an Electron process with the worker's
// other tests, and `launch` starts one of its own. Either way, each gets a new window and a new data folder.
import { readFileSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { test as base } from '@playwright/test'
import { launchApp, modelShown, settle } from '../../scripts/drive.mjs'
import { prepareElectron } from '../../scripts/setup/electron.mjs'
import { parseResults, splitArguments } from '../support/cli'
import { removeScratch, ROOT, scratchFolder, writeFiles } from '../support/files'
import { gltfScene } from '../support/models'
import { App } from './app'
import { expect } from './expect'
import { Picture } from './picture'
import { COMPOSITOR_SWITCHES, SharedElectron } from './shared-electron'
import { trackWorkers } from './track-workers'

export { eventually, expect } from './expect'

/** The arguments of `test.skip` for a test that pauses a process. */
export const NO_SIGNALS = [process.platform === 'win32', 'Windows cannot pause a process by a signal.']

// In software, a frame and a screenshot take time in proportion to their area, so a test takes the smallest window that
// suits it. The default one has a viewport of 960 by 652 pixels.
/** A viewport of 440 by 652, with nothing but the axis gizmo over it. A model is as large there as in the default one. */
export const NARROW = { size: '760x720', hide: ['matrices', 'readout', 'grid'] }
/** A viewport of 480 by 432, with nothing but the axis gizmo over it. */
export const SMALL = { ...NARROW, size: '800x500' }
/** A viewport of 580 by 532, in which the matrices leave the middle free. */
export const WITH_MATRICES = { size: '900x600', hide: ['readout', 'grid'] }

/** The view in which `render` draws by default: head-on, with 20 pixels to a unit. */
const PLAN_VIEW = '--eye 0,0,5 --target 0,0,0 --projection ortho --height 10 --size 300x200'

/** Makes a data folder that holds `settings`, and in which the parts of the window named in `hide` are turned off. */
function createDataFolder({ hide, settings }) {
  const values = { ...(hide && { shows: Object.fromEntries(hide.map((name) => [name, false])) }), ...settings }
  const entries = Object.entries(values).map(([name, value]) => ({ name, value }))
  const folder = scratchFolder()
  if (entries.length > 0) {
    writeFileSync(join(folder, 'settings.json'), JSON.stringify({ version: 1, settings: entries }))
  }
  return folder
}

/**
 * Provides a test with a function that opens the app, and closes the app afterwards. An error in its page fails the
 * test. `connect(args, env, options)` starts the app. The function takes these options:
 * - `file`: a model to open, which is on the screen when the function resolves.
 * - `flags` and `size`: the app's arguments, and its window's size, or null to leave that to the app.
 * - `ownWorkers`: with `start`, gives the app utility processes of its own, to pause or count, instead of pooled ones.
 * - `env`: environment variables, which do not reach pooled processes.
 * - `backEnd`: one of ANGLE's, such as "swiftshader".
 * - `gpuCompositing`: with `launch`, leaves Chromium to composite through OpenGL on a virtual display too.
 * - `animate`: whether the camera glides and highlights fade. Otherwise the system asks for reduced motion.
 * - `dataFolder`: one to use as it is. Without it, `hide` and `settings` fill a new one; see `createDataFolder`.
 */
async function provideApps(use, connect) {
  const apps = []
  await use(async ({ file, flags = '', size = '1280x720', env, animate = false, ...options } = {}) => {
    const dataFolder = options.dataFolder ?? createDataFolder(options)
    // Shadows are off because a picture that goes on improving could not be compared with the last.
    const args = splitArguments([size ? `--size ${size}` : [], '--no-shadows', flags, file ? [file] : []])
    const app = new App(await connect(args, { ...env, CLIPSPACE_DATA_DIR: dataFolder }, options), dataFolder)
    apps.push(app)
    if (!animate) await app.page.emulateMedia({ reducedMotion: 'reduce' })
    await (file ? modelShown(app.page, basename(file)) : settle(app.page))
    return app
  })
  for (const app of apps) await app.quit()
  expect(apps.flatMap(({ errors }) => errors)).toEqual([])
}

/* eslint-disable no-empty-pattern -- Playwright reads a fixture's first parameter to find what it depends on. */
export const test = base.extend({
  /** Each worker has a virtual display of its own, so that no two tests share the focus or the clipboard. */
  runtime: [
    async ({}, use) => {
      const { stop, ...runtime } = await prepareElectron({ visible: false })
      await use(runtime)
      stop()
    },
    { scope: 'worker' },
  ],

  /** Resolves to the worker's Electron process for a back end of ANGLE, which is launched on first use. */
  getSharedElectron: [
    async ({ runtime }, use) => {
      const byBackEnd = new Map()
      await use(async (backEnd) => {
        const key = runtime.flags.includes(`--use-angle=${backEnd}`) ? undefined : backEnd
        if (!byBackEnd.has(key)) byBackEnd.set(key, await SharedElectron.launch(runtime, key))
        return byBackEnd.get(key)
      })
      for (const shared of byBackEnd.values()) await shared.close()
    },
    { scope: 'worker' },
  ],

  /** Removes a test's temporary folders. It is set up first, and so is torn down after the test's apps have ended. */
  scratchCleanUp: [
    async ({}, use) => {
      await use()
      removeScratch()
    },
    { auto: true },
  ],

  /** Starts the app in the shared process, where only one copy can run at a time. See `provideApps` for the options. */
  start: ({ getSharedElectron }, use) =>
    provideApps(use, async (args, env, { backEnd, ownWorkers }) => {
      const shared = await getSharedElectron(backEnd)
      return shared.startApp(args, env, ownWorkers)
    }),

  /** Starts the app in a process of its own: for tests of starting, quitting, Chromium's switches and crashes. */
  launch: ({ runtime }, use) =>
    provideApps(use, async (args, env, { backEnd, gpuCompositing }) => {
      const flags = [
        ...runtime.flags,
        ...(backEnd ? [`--use-angle=${backEnd}`] : []),
        ...(gpuCompositing ? [] : COMPOSITOR_SWITCHES),
      ]
      const ownRuntime = { ...runtime, flags, env: { ...runtime.env, ...env } }
      const {
        app: electron,
        page,
        ended,
      } = await launchApp(ownRuntime, env.CLIPSPACE_DATA_DIR, args, ROOT, trackWorkers)
      async function quit() {
        await electron.close()
        await ended
      }
      return { electron, page, ended, quit }
    }),

  /** Runs the command line in the shared process. It takes and returns what `clipspace` in tests/support does. */
  command: ({ getSharedElectron }, use) =>
    use(async (args, { backEnd } = {}) => {
      const list = splitArguments(args)
      const shared = await getSharedElectron(backEnd)
      const output = await shared.runCommand(list, { CLIPSPACE_DATA_DIR: scratchFolder() })
      return { ...output, results: parseResults(list, output.stdout) }
    }),

  /**
   * Draws a list of nodes, or the text of a glTF file, with `clipspace render`. It resolves to the Picture, with its
   * file's path as `output`, the command's `warnings`, and `atPoint(x, y)`, the pixel at a point of the default view.
   */
  render: ({ command }, use) =>
    use(async (model, flags = [], view = PLAN_VIEW) => {
      const output = join(scratchFolder(), 'out.png')
      const file = writeFiles({ 'a.gltf': typeof model === 'string' ? model : gltfScene(model) })
      const { status, stderr, results } = await command(['render', [file, '-o', output], view, ...flags, '--json'])
      expect({ status, results }, stderr).toMatchObject({
        status: 0,
        results: [{ output, openToFirstFrameMs: expect.any(Number) }],
      })
      const picture = new Picture(readFileSync(output))
      const atPoint = (x, y) => picture.at(150 + 20 * x, 100 - 20 * y)
      return Object.assign(picture, { output, warnings: results[0].warnings, atPoint })
    }),
})
