// Drives the built app through Playwright, for the end-to-end tests and the screenshots.
import { once } from 'node:events'
import { join } from 'node:path'
import { _electron } from '@playwright/test'
import { root, runsAsRoot } from './setup/shell.mjs'

/** @import { Page } from '@playwright/test' */
/** @typedef {{ executable: string, flags: string[], env: NodeJS.ProcessEnv }} Runtime */

const HOLD_START = join(root, 'scripts', 'hold-start.cjs')

/**
 * Launches the app and waits for its window. `ended` resolves once the app and all its child processes are gone, which
 * is when the pipes that they share close. Until then they may still write to the data folder.
 * @param {Runtime} runtime @param {string} dataFolder @param {string[]} args @param {string} appFolder
 * @param {(electron: typeof import('electron')) => void} [beforeStart] runs in the main process before the app starts
 */
export async function launchApp({ executable, flags, env }, dataFolder, args, appFolder = root, beforeStart) {
  const app = await _electron.launch({
    executablePath: executable,
    args: ['-r', HOLD_START, appFolder, ...flags, ...args],
    env: { ...env, CLIPSPACE_DATA_DIR: dataFolder },
    // Playwright turns the sandbox off unless it is told not to.
    chromiumSandbox: !runsAsRoot,
  })
  const ended = once(app.process(), 'close')
  if (beforeStart) await app.evaluate(beforeStart)
  await app.evaluate(({ app }) => Reflect.get(app, 'release')())
  return { app, page: await app.firstWindow(), ended }
}

/** Drops files on the window as a file manager does. @param {Page} page @param {string[]} files */
export async function dropFiles(page, files) {
  const session = await page.context().newCDPSession(page)
  const data = { items: [], files, dragOperationsMask: 1 }
  for (const type of /** @type {const} */ (['dragEnter', 'dragOver', 'drop'])) {
    await session.send('Input.dispatchDragEvent', { type, x: 400, y: 300, data })
  }
  await session.detach()
}

/**
 * Waits until nothing has been loading, gliding or drawing for two frames running, so that the screen shows that state.
 * @param {Page} page
 */
export async function settle(page) {
  // Playwright calls this at once and then before each frame, with the same argument every time.
  const isSettled = (/** @type {{ idleCalls: number }} */ state) => {
    state.idleCalls = document.querySelector('main[aria-busy=false]') ? state.idleCalls + 1 : 0
    return state.idleCalls > 2
  }
  await page.waitForFunction(isSettled, { idleCalls: 0 })
}

/** Waits until the window shows the model of this file name. @param {Page} page @param {string} name */
export async function modelShown(page, name) {
  await page.waitForFunction((title) => document.title === title, `${name} — Clipspace`)
  await settle(page)
}
