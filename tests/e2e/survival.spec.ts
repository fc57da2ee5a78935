import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync, utimesSync, watch, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { dropFiles, modelShown } from '../../scripts/drive.mjs'
import { ROOT, scratchFolder, writeFiles } from '../support/files'
import { BLUE, gltfScene, rectangle, RED } from '../support/models'
import { expect, NO_SIGNALS, test } from './app'

const square = (name, color) => writeFiles({ [name]: gltfScene([{ faces: [rectangle(-1, -1, 1, 1)], color }]) })
const middle = (app) => async () => (await app.picture()).colorNear()

async function orbited(start) {
  const app = await start({ file: square('red.gltf', RED) })
  await app.press('ArrowLeft', '-')
  return [app, await app.eye()]
}

test('when the graphics process is killed, model and camera come back', async ({ start }) => {
  const [app, eye] = await orbited(start)
  const lost = app.page
    .locator('canvas')
    .evaluate((canvas) => new Promise((resolve) => canvas.addEventListener('webglcontextrestored', resolve)))
  await app.electron.evaluate(({ app }) =>
    process.kill(app.getAppMetrics().find(({ type }) => type === 'GPU').pid, 'SIGKILL'),
  )
  await lost
  await expect.poll(middle(app)).toBe('red')
  expect(await app.eye()).toEqual(eye)
})

/** Kills the page's process, and waits for what main does about it. */
const killPage = (app) =>
  app.electron.evaluate(({ BrowserWindow, dialog }) => {
    const [{ webContents }] = BrowserWindow.getAllWindows()
    process.kill(webContents.getOSProcessId(), 'SIGKILL')
    return new Promise((resolve) => {
      const questions = []
      dialog.showMessageBox = async (_, { message }) => (questions.push(message), { response: 0 })
      webContents.once('did-finish-load', () => resolve(questions))
    })
  })

/** Playwright does not follow a page through a crash, so main looks at it. */
const lookAtPage = (app) =>
  app.electron.evaluate(async ({ BrowserWindow }) => {
    const [{ webContents }] = BrowserWindow.getAllWindows()
    const picture = await webContents.capturePage({ x: 480, y: 382, width: 1, height: 1 })
    const [view, text] = await webContents.executeJavaScript(
      '[document.querySelector("table[aria-label=View]")?.textContent, document.body.innerText]',
    )
    return { view, text, red: picture.toBitmap()[2] }
  })

test('when the renderer is killed, model and camera come back, unless it keeps dying', async ({ start }) => {
  const app = await start()
  await dropFiles(app.page, [square('a.gltf', BLUE), square('b.gltf', RED)])
  await modelShown(app.page, 'a.gltf')
  await app.press('ArrowRight')
  await modelShown(app.page, 'b.gltf')
  await app.press('ArrowUp', '-')
  const look = () => lookAtPage(app).catch(() => null)
  const showing = (text) => expect.poll(look).toMatchObject({ text: expect.stringMatching(text) })
  const { view, red } = await look()
  expect([view, red]).toEqual([expect.stringMatching(/\d/), 255])

  expect(await killPage(app)).toEqual([])
  await expect.poll(look).toEqual({ view, red, text: expect.stringContaining('2 of 2') })
  expect(await killPage(app)).toEqual([])
  await showing(/Drop a model here[^]*this time without the model/)
  expect(await killPage(app)).toEqual(['The window keeps failing (killed).'])
  await showing(/Drop a model here/)
})

test('when the importer is killed, the app says so, keeps model and camera, and opens the next file', async ({
  start,
}) => {
  test.skip(...NO_SIGNALS)
  const [app, eye] = await orbited(start)
  const importer = await app.spareImporter()
  process.kill(importer, 'SIGSTOP')
  await dropFiles(app.page, [square('doomed.gltf', BLUE)])
  await app.page.getByText('Opening doomed.gltf').waitFor()
  process.kill(importer, 'SIGKILL')
  await expect(app.page.getByRole('alert')).toContainText(
    'doomed.gltf could not be opened. The importer stopped unexpectedly.',
  )
  expect([await middle(app)(), await app.eye()]).toEqual(['red', eye])
  await app.drop(square('next.gltf', BLUE))
  expect(await middle(app)()).toBe('blue')
})

test('without WebGL2 the window says what to do, and still checks the model', async ({ start }) => {
  const app = await start({ file: square('a.gltf', RED), flags: '--disable-gpu --disable-software-rasterizer' })
  await expect(app.page.getByRole('alert')).toContainText(/WebGL2 is not available.*graphics driver/)
  await app.press('v')
  await expect(app.page.getByRole('list', { name: 'Faults' })).toContainText('Open edges')
})

for (const [state, options, cause] of [
  ['read-only', 'ro', 'The disk is read-only'],
  ['full', 'rw', 'The disk is full'],
]) {
  test(`with a ${state} data folder the app works, says so, and loses nothing`, async ({ start }) => {
    const dataFolder = scratchFolder()
    const mount = (...args) => execFileSync('mount', [...args, dataFolder], { stdio: 'ignore' })
    try {
      mount('-t', 'tmpfs', '-o', 'size=64k', 'none')
    } catch {
      test.skip(true, 'A small disk can be mounted only as root, on Linux.')
    }
    try {
      const presets = readFileSync(join(ROOT, 'tests', 'fixtures', 'presets-v1.json'))
      writeFileSync(join(dataFolder, 'presets.json'), presets)
      expect(() => writeFileSync(join(dataFolder, 'filler'), Buffer.alloc(1 << 17))).toThrow(/ENOSPC/)
      mount('-o', `remount,${options}`)
      const app = await start({ file: square('a.gltf', RED), dataFolder })
      await app.press('Control+s')
      await expect(app.page.getByRole('alert').filter({ hasText: 'presets.json could not be written' })).toContainText(
        cause,
      )
      expect(await middle(app)()).toBe('red')
      await app.close()
      expect(readFileSync(join(dataFolder, 'presets.json')).equals(presets)).toBe(true)
    } finally {
      execFileSync('umount', ['--lazy', dataFolder])
    }
  })
}

test('the app, killed while it saves presets, loses none that it had shown', async ({ start }) => {
  const rounds = Number(process.env.CLIPSPACE_KILL_ROUNDS ?? 4)
  test.setTimeout(30_000 * rounds)
  const dataFolder = scratchFolder()
  const lock = join(dataFolder, 'presets.json.lock')
  const shown = new Set()
  for (let round = 0; round < rounds; round++) {
    const app = await start({ dataFolder })
    const child = app.electron.process()
    // Once a save has been shown, each round dies after another number of steps: taking the lock, writing, renaming.
    let steps = 0
    let isArmed = false
    const watcher = watch(
      dataFolder,
      (_, name) => isArmed && name.startsWith('presets') && ++steps > round % 8 && child.kill('SIGKILL'),
    )
    await app.page.exposeFunction('shown', (ids) => {
      isArmed ||= ids.some((id) => !shown.has(id))
      for (const id of ids) shown.add(id)
    })
    await app.page.evaluate(() => {
      window.clipspace.on('presets', (presets) => window.shown(presets.map(({ id }) => id)))
      setInterval(
        () => window.dispatchEvent(new KeyboardEvent('keydown', { key: 's', code: 'KeyS', ctrlKey: true })),
        150,
      )
    })
    await app.ended
    watcher.close()
    const saved = JSON.parse(readFileSync(join(dataFolder, 'presets.json'), 'utf8')).presets.map(({ id }) => id)
    expect(saved).toEqual(expect.arrayContaining([...shown]))
    // The dead process's lock goes stale after some seconds. This ages it at once.
    if (existsSync(lock)) utimesSync(lock, 0, 0)
  }
  expect(shown.size).toBeGreaterThanOrEqual(rounds)
})

test('a file opened from the desktop goes to the running window', async ({ start, runtime }) => {
  const app = await start({ file: square('red.gltf', RED) })
  const { executable, flags, env } = runtime
  const options = {
    cwd: dirname(square('blue one.gltf', BLUE)),
    env: { ...env, CLIPSPACE_DATA_DIR: app.dataFolder },
    stdio: 'ignore',
  }
  expect(await once(spawn(executable, [ROOT, ...flags, 'blue one.gltf'], options), 'exit')).toEqual([0, null])
  await modelShown(app.page, 'blue one.gltf')

  await app.electron.evaluate(
    ({ app }, paths) => paths.forEach((path) => app.emit('open-file', { preventDefault() {} }, path)),
    [square('mac.gltf', RED), square('second.gltf', RED)],
  )
  await modelShown(app.page, 'mac.gltf')
  await expect(app.page.getByText('1 of 2')).toBeVisible()
})
