import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import { test as base, expect } from '@playwright/test'
import { dropFiles, launchApp, modelShown, settle } from '../../scripts/drive.mjs'
import { prepareElectron } from '../../scripts/setup/electron.mjs'
import { removeScratch, scratchFolder } from '../support/files'
import { Picture } from './picture'

export const NO_SIGNALS = [process.platform === 'win32', 'Windows cannot pause a process by a signal.']

/** One running copy of the app, as a user meets it. */
export class App {
  constructor({ app: electron, page, ended }, dataFolder) {
    Object.assign(this, { electron, page, ended, dataFolder, errors: [] })
    page.on('pageerror', (error) => this.errors.push(error.message))
    this.viewport = page.getByRole('application', { name: 'Viewport' })
  }

  async close() {
    await this.electron.close()
    await this.ended
  }

  async drop(path) {
    await dropFiles(this.page, [path])
    await modelShown(this.page, basename(path))
  }

  async picture() {
    await settle(this.page)
    this.session ??= await this.page.context().newCDPSession(this.page)
    // Playwright's own screenshot compresses its PNG hard, which takes longer than most tests' actions.
    const { data } = await this.session.send('Page.captureScreenshot', { optimizeForSpeed: true })
    const ratio = await this.page.evaluate(() => devicePixelRatio)
    return new Picture(Buffer.from(data, 'base64')).crop(await this.viewport.boundingBox(), ratio)
  }

  /** The page position at an offset from the viewport's middle. */
  async near(dx = 0, dy = 0) {
    const { x, y, width, height } = await this.viewport.boundingBox()
    return [x + width / 2 + dx, y + height / 2 + dy]
  }

  async hover(dx = 0, dy = 0) {
    await this.page.mouse.move(...(await this.near(dx, dy)))
  }

  async click(dx = 0, dy = 0) {
    await this.page.mouse.click(...(await this.near(dx, dy)))
  }

  async dragBy(dx, dy, button = 'left') {
    await this.hover()
    await this.page.mouse.down({ button })
    await this.page.mouse.move(...(await this.near(dx, dy)), { steps: 3 })
    await this.page.mouse.up({ button })
  }

  /** Presses keys with the viewport in focus. */
  async press(...keys) {
    for (const key of keys) await this.viewport.press(key)
    await settle(this.page)
  }

  field(name) {
    return this.page.getByRole('textbox', { name, exact: true })
  }

  async type(name, text) {
    await this.field(name).click()
    await this.field(name).fill(String(text))
    await this.field(name).press('Enter')
  }

  button(name) {
    return this.page.getByRole('button', { name, exact: true })
  }

  async choose(name) {
    await this.page.getByRole('radio', { name, exact: true }).first().check()
  }

  async openTab(name) {
    await this.page.getByRole('tab', { name }).click()
  }

  /** A labelled value in a panel or a card. */
  fact(label) {
    return this.page.locator(`[data-fact="${label}"]`)
  }

  /** Where the camera is in the world, from the view matrix on the screen. */
  async eye() {
    await settle(this.page)
    const rows = await this.matrix('View')
    return [0, 1, 2].map((k) => -rows.slice(0, 3).reduce((sum, row) => sum + row[k] * row[3], 0))
  }

  /** A matrix on the screen, by rows. */
  matrix(name) {
    return this.page
      .getByRole('table', { name, exact: true })
      .locator('tr')
      .evaluateAll((rows) =>
        rows.map((row) => [...row.querySelectorAll('td')].map((cell) => Number(cell.dataset.value))),
      )
  }

  /** The first column of the depth readout, once it holds a measurement. */
  async readout() {
    const card = this.page.getByRole('region', { name: 'Depth', exact: true })
    await expect(card.locator('tr.measured td').first()).toHaveAttribute('data-value')
    const entries = await card
      .locator('tbody tr')
      .evaluateAll((rows) => rows.map((row) => [row.className, Number(row.querySelector('td').dataset.value)]))
    return Object.fromEntries(entries)
  }

  /** The ids of the app's processes whose names match. */
  async processes(pattern) {
    const all = await this.electron.evaluate(({ app }) => app.getAppMetrics())
    return all.flatMap(({ name, pid }) => (pattern.test(name) ? pid : []))
  }

  importers() {
    return this.processes(/importer/)
  }

  /** The one that waits for the next load, once the checks are done. */
  async spareImporter() {
    await this.page.getByRole('button', { name: /fault/ }).waitFor()
    await expect.poll(() => this.importers()).toHaveLength(1)
    return (await this.importers())[0]
  }

  /** Chooses from the native menu. */
  async menu(id) {
    await this.electron.evaluate(({ Menu }, id) => Menu.getApplicationMenu().getMenuItemById(id).click(), id)
  }

  /** A native file dialog cannot be driven, so this stands in for the user's choice in it. */
  async answerDialogs(path) {
    await this.electron.evaluate(({ dialog }, path) => {
      dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [path] })
      dialog.showSaveDialog = async () => ({ canceled: false, filePath: path })
    }, path)
  }
}

async function launch(runtime, { file = null, flags = '', size = '1280x720', dataFolder = scratchFolder(), env = {} }) {
  // A picture that goes on improving could not be compared with the last.
  const args = [
    ...`${size ? `--size ${size}` : ''} --no-shadows ${flags}`.split(' ').filter(Boolean),
    ...(file ? [file] : []),
  ]
  return new App(await launchApp({ ...runtime, env: { ...runtime.env, ...env } }, dataFolder, args), dataFolder)
}

export const test = base.extend({
  /** Each worker has a virtual display of its own, so that no two tests share the focus or the clipboard. */
  runtime: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads the pattern to find a fixture's dependencies.
    async ({}, use) => {
      const { stop, ...runtime } = await prepareElectron({ visible: false })
      await use(runtime)
      stop()
    },
    { scope: 'worker' },
  ],

  /** Starts the app, on a file if one is given. An error in its page fails the test. */
  start: async ({ runtime }, use) => {
    const started = []
    await use(async (options = {}) => {
      const app = await launch(runtime, options)
      started.push(app)
      await (options.file ? modelShown(app.page, basename(options.file)) : settle(app.page))
      return app
    })
    for (const app of started) await app.close()
    removeScratch()
    expect(started.flatMap(({ errors }) => errors)).toEqual([])
  },

  sharedApp: [
    async ({ runtime }, use) => {
      const app = await launch(runtime, { dataFolder: mkdtempSync(join(tmpdir(), 'clipspace-shared-')) })
      await settle(app.page)
      await use(app)
      await app.close()
      rmSync(app.dataFolder, { recursive: true })
    },
    { scope: 'worker' },
  ],

  /** Drops a file on a window that stays open. It is for tests that change nothing but the tab, and their own model. */
  look: async ({ sharedApp: app }, use) => {
    await use(async (file) => {
      await expect(app.page, 'the last model must have another name').not.toHaveTitle(`${basename(file)} — Clipspace`)
      await app.drop(file)
      return app
    })
    expect(app.errors.splice(0)).toEqual([])
  },
})

export { expect }
