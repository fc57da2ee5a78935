// The built page in a plain Chromium. This file stands in for main: it serves the page, and reads models for it.
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { basename, dirname, extname, join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { test as base, chromium, expect } from '@playwright/test'
import { CHANNELS } from '@core/ipc/contract'
import { packScene } from '@core/scene/transfer'
import { MEDIA_TYPES, pageHeaders } from '@main/app/page-headers'
import { importModel } from '@main/import/import-model'
import { modelShown, settle } from '../../scripts/drive.mjs'
import { runsAsRoot } from '../../scripts/setup/shell.mjs'
import { findOnPath, hasDisplay, startVirtualDisplay } from '../../scripts/setup/system.mjs'
import { App } from '../e2e/app'
import { removeScratch, ROOT } from '../support/files'

/** Serves a file of the built page, with the headers that the app gives it. */
function servePage(request, response) {
  try {
    const file = readFileSync(join(ROOT, 'out', 'renderer', new URL(request.url, 'file:').pathname))
    response.writeHead(200, { ...pageHeaders(false), 'Content-Type': MEDIA_TYPES[extname(request.url)] }).end(file)
  } catch {
    response.writeHead(204).end()
  }
}

/** Runs in the page. Stands in for the preload's bridge, and answers with the environment that it is given. */
function addBridge(environmentBase64) {
  const events = new EventTarget()
  const emit = (name, detail) => setTimeout(() => events.dispatchEvent(new CustomEvent(name, { detail })))
  window.clipspace = {
    on: (name, listener) => events.addEventListener(name, ({ detail }) => listener(detail)),
    async request(name, id) {
      if (name === 'ready') emit('settings', {})
      if (name === 'validate') emit('validation', { loadId: id, result: null })
      if (name === 'useEnvironment') {
        emit('environment', {
          id,
          file: null,
          bytes: Uint8Array.from(atob(environmentBase64), (letter) => letter.charCodeAt(0)),
        })
      }
      return true
    },
  }
}

/** Reads a model, and sends it to the page as the importer process would. */
async function loadModel(page, path, viewOptions) {
  const messages = [{ kind: 'view', viewOptions }, ...packScene(await importModel(path))]
  const start = { path, name: basename(path), folder: dirname(path), loadId: 1, reason: 'opened' }
  await page.evaluate(
    ([channel, start, messages]) => {
      const { port1, port2 } = new MessageChannel()
      window.postMessage({ channel, start }, '/', [port2])
      for (const message of messages) port1.postMessage(message)
    },
    [CHANNELS.load, start, messages],
  )
  await modelShown(page, start.name)
}

export const test = base.extend({
  browser: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads the pattern to find a fixture's dependencies.
    async ({}, use) => {
      const display = hasDisplay() ? null : await startVirtualDisplay()
      const browser = await chromium.launch({
        executablePath: process.env.CLIPSPACE_CHROMIUM ?? findOnPath('chromium'),
        headless: false,
        chromiumSandbox: !runsAsRoot,
        args: display ? ['--use-angle=gl', '--ignore-gpu-blocklist'] : [],
        env: { ...process.env, ...display?.env },
      })
      console.log(`Chromium ${browser.version()}`)
      await use(browser)
      await browser.close()
      display?.stop()
    },
    { scope: 'worker' },
  ],

  /** Opens a model. An error in the page, or a complaint of WebGL's, fails the test. */
  open: async ({ page }, use) => {
    const server = createServer(servePage)
    await once(server.listen(0, '127.0.0.1'), 'listening')
    const app = new App({ page })
    page.on('console', (message) => {
      if (message.type() === 'error' || /GL_INVALID|INVALID_\w+/.test(message.text())) app.errors.push(message.text())
    })
    const environment = gunzipSync(readFileSync(join(ROOT, 'resources', 'environments', 'studio.gz')))
    await page.addInitScript(addBridge, environment.toString('base64'))
    await page.goto(`http://127.0.0.1:${server.address().port}/index.html`)
    await settle(page)
    await use(async (path, viewOptions = {}) => {
      await loadModel(page, path, viewOptions)
      return app
    })
    server.close()
    removeScratch()
    expect(app.errors).toEqual([])
  },
})

export { expect }
