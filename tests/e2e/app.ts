import { basename } from 'node:path'
import { dropFiles, modelShown, settle } from '../../scripts/drive.mjs'
import { expectNear } from '../support/numbers'
import { eventually, expect } from './expect'
import { Picture } from './picture'

/** Nearly every step needs the viewport, so it is found by its attributes, which is quicker than by its role. */
const VIEWPORT = '[role=application][aria-label=Viewport]'

/**
 * One running copy of the app, as a user meets it. Offsets are in CSS pixels from the middle of the viewport, with y
 * down. A method that reads looks once, so a test asserts on it inside `expect.poll` or `eventually`.
 */
export class App {
  /** `quit` ends the app. `ended`, which only an app with a process of its own has, resolves when that is gone. */
  constructor({ electron, page, ended, quit }, dataFolder) {
    Object.assign(this, { electron, page, ended, quitApp: quit, dataFolder, errors: [] })
    page.on('pageerror', (error) => this.errors.push(error.message))
    this.viewport = page.locator(VIEWPORT)
    this.statusBar = page.getByRole('contentinfo')
    this.alert = page.getByRole('alert')
  }

  /** Quits the app, unless that has been done. */
  async quit() {
    this.quitting ??= this.quitApp()
    await this.quitting
  }

  /** Waits until the main process has had all that the page has sent it, such as settings and the last view. */
  async waitForRequests() {
    await settle(this.page)
    // Requests arrive in order, so the refusal of this empty one shows that the earlier ones have been received.
    await this.page.evaluate(() => window.clipspace.request('', null).catch(() => {}))
  }

  /** Quits the app, for a test that goes on to look at what it has stored. */
  async close() {
    await this.waitForRequests()
    await this.quit()
  }

  /**
   * Starts to watch the page for a state that may pass quickly. `probe` runs in the page at each change of the DOM,
   * until it returns something truthy. This resolves, once the watch is on, to a function that waits for that value.
   */
  async watchFor(probe) {
    const observe = (probe) =>
      new Promise((resolve) => {
        const observer = new MutationObserver(() => {
          const value = probe()
          if (!value) return
          observer.disconnect()
          resolve(value)
        })
        observer.observe(document, { subtree: true, childList: true, attributes: true, characterData: true })
      })
    return this.startWaiting(`() => (${observe})(${probe})`)
  }

  /**
   * Calls a function in the page that returns a promise, such as one of an event. This resolves once the call is made,
   * so that the event cannot be missed, to a function that waits for the promise.
   */
  async startWaiting(createPromise) {
    const holder = await this.page.evaluateHandle(`({ promise: (${createPromise})() })`)
    return () => holder.evaluate(({ promise }) => promise)
  }

  /** Drops a model on the window, and waits until it is shown. Its name must differ from the open model's. */
  async drop(path) {
    await dropFiles(this.page, [path])
    await modelShown(this.page, basename(path))
  }

  /** Takes a screenshot of the viewport, or of another element, once the window is at rest. */
  async picture(locator) {
    await settle(this.page)
    this.session ??= await this.page.context().newCDPSession(this.page)
    // Playwright's own screenshot compresses its PNG hard, which takes longer than most tests' actions.
    const { data } = await this.session.send('Page.captureScreenshot', { optimizeForSpeed: true })
    const { box, pixelRatio } = await this.measureViewport()
    return new Picture(Buffer.from(data, 'base64')).crop((await locator?.boundingBox()) ?? box, pixelRatio)
  }

  /** Reads the viewport's box in CSS pixels, and the page's pixel ratio, in a fifth of the time that a locator takes. */
  measureViewport() {
    return this.page.evaluate(
      (selector) => ({
        box: document.querySelector(selector).getBoundingClientRect().toJSON(),
        pixelRatio: devicePixelRatio,
      }),
      VIEWPORT,
    )
  }

  /** Waits until the assertions that `check` makes on a Picture of the viewport hold, and returns that picture. */
  async expectPicture(check) {
    let picture
    await eventually(async () => {
      picture = await this.picture()
      check(picture)
    })
    return picture
  }

  /** Waits until the viewport has a named colour at an offset. Null stands for any colour that is not pure. */
  expectColor(name, dx = 0, dy = 0) {
    return this.expectPicture((picture) => expect(picture.colorNear(dx, dy)).toBe(name))
  }

  /** The position in the page of an offset. */
  async pagePosition(dx = 0, dy = 0) {
    const { x, y, width, height } = (await this.measureViewport()).box
    return [x + width / 2 + dx, y + height / 2 + dy]
  }

  async hover(dx = 0, dy = 0) {
    await this.page.mouse.move(...(await this.pagePosition(dx, dy)))
  }

  async click(dx = 0, dy = 0) {
    await this.page.mouse.click(...(await this.pagePosition(dx, dy)))
  }

  /** Drags from the middle of the viewport to an offset. */
  async dragBy(dx, dy, button = 'left') {
    const [x, y] = await this.pagePosition()
    await this.page.mouse.move(x, y)
    await this.page.mouse.down({ button })
    await this.page.mouse.move(x + dx, y + dy, { steps: 3 })
    await this.page.mouse.up({ button })
  }

  /** Presses keys with the viewport in focus, and waits until the window is at rest. */
  async press(...keys) {
    for (const key of keys) await this.viewport.press(key)
    await settle(this.page)
  }

  field(name) {
    return this.page.getByRole('textbox', { name, exact: true })
  }

  /** Clicks a field, replaces its text and presses Enter. */
  async type(name, text) {
    await this.field(name).click()
    await this.page.keyboard.press('ControlOrMeta+a')
    await this.page.keyboard.insertText(String(text))
    await this.page.keyboard.press('Enter')
  }

  button(name) {
    return this.page.getByRole('button', { name, exact: true })
  }

  /** Chooses a radio button. */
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

  /** Reads a matrix on the screen, by rows, once it is there. */
  matrix(name) {
    return this.page
      .locator(`table[aria-label="${name}"]:visible`)
      .evaluate((table) =>
        [...table.rows].map((row) => [...row.querySelectorAll('td')].map((cell) => Number(cell.dataset.value))),
      )
  }

  /** Waits until a matrix on the screen has these rows. */
  expectMatrix(name, rows, tolerance) {
    return eventually(async () => expectNear(await this.matrix(name), rows, tolerance))
  }

  /** Reads the camera's position in the world from the view matrix on the screen, once the camera is at rest. */
  async eye() {
    await settle(this.page)
    const rows = (await this.matrix('View')).slice(0, 3)
    return [0, 1, 2].map((axis) => -rows.reduce((sum, row) => sum + row[axis] * row[3], 0))
  }

  /** Reads the first column of the depth readout, by the rows' class names, once it holds a measurement. */
  readout() {
    const card = this.page.locator('main [aria-label=Depth]:has(tr.measured td:first-of-type[data-value])')
    return card.evaluate((element) => {
      const rows = [...element.querySelectorAll('tbody tr')]
      return Object.fromEntries(rows.map((row) => [row.className, Number(row.querySelector('td').dataset.value)]))
    })
  }

  /** Moves the cursor onto an offset from outside the viewport, so that the readout that it returns is a new one. */
  async measureAt(dx, dy) {
    await this.page.mouse.move(0, 0)
    await expect(this.page.locator('main [aria-label=Depth] thead')).not.toContainText('Cursor')
    await this.hover(dx, dy)
    await expect(this.page.locator('main [aria-label=Depth] thead')).toContainText('Cursor')
    return this.readout()
  }

  /** The ids of the app's utility processes whose names match. Pooled processes are not listed. */
  async processIds(pattern) {
    const workers = await this.listWorkers()
    return workers.filter(({ name }) => pattern.test(name)).map(({ pid }) => pid)
  }

  /** See track-workers.ts. A process that has not started yet has no `pid`. */
  listWorkers() {
    return this.electron.evaluate(() =>
      [...globalThis.workers].map(({ child, name, isSpare }) => ({ pid: child.pid, name, isSpare })),
    )
  }

  importerIds() {
    return this.processIds(/importer/)
  }

  /** Waits until the checks are done, the glTF validator among them, which the status bar then sums up. */
  async waitForChecks() {
    await this.statusBar.getByRole('button', { name: /fault/ }).waitFor()
  }

  /** Waits until the only importer is the spare one, which is started ahead of the next load, and returns its id. */
  async waitForSpareImporter() {
    let importers
    await eventually(async () => {
      importers = (await this.listWorkers()).filter(({ name }) => /importer/.test(name))
      expect(importers).toMatchObject([{ isSpare: true, pid: expect.any(Number) }])
    })
    return importers[0].pid
  }

  /** Chooses a command from the native menu, and waits until the page has had it from the main process. */
  async menu(id) {
    const received = await this.startWaiting(() => new Promise((resolve) => window.clipspace.on('command', resolve)))
    await this.electron.evaluate(({ Menu }, id) => Menu.getApplicationMenu().getMenuItemById(id).click(), id)
    await received()
  }

  /** Makes every file dialog answer with a path, since a native dialog cannot be driven. */
  async answerDialogs(path) {
    await this.electron.evaluate(({ dialog }, path) => {
      dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [path] })
      dialog.showSaveDialog = async () => ({ canceled: false, filePath: path })
    }, path)
  }
}
