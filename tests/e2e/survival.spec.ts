import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync, utimesSync, watch, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { dropFiles, modelShown } from '../../scripts/drive.mjs'
import { ROOT, scratchFolder, writeFiles } from '../support/files'
import { BLUE, gltfScene, rectangle, RED } from '../support/models'
import { expect, NO_SIGNALS, SMALL, test, WITH_MATRICES } from './fixtures'

const writeSquare = (name, color) => writeFiles({ [name]: gltfScene([{ faces: [rectangle(-1, -1, 1, 1)], color }]) })

/** Opens a red square and moves the camera. Resolves to the app, and to where the camera then is. */
async function openAndOrbit(open, options) {
  const app = await open({ ...options, ...WITH_MATRICES, file: writeSquare('red.gltf', RED) })
  await app.press('ArrowLeft', '-')
  return [app, await app.eye()]
}

test('when the graphics process is killed, model and camera come back', async ({ launch }) => {
  const [app, eye] = await openAndOrbit(launch, { gpuCompositing: true })
  const restored = await app.startWaiting(
    () =>
      new Promise((resolve) =>
        document.querySelector('canvas').addEventListener('webglcontextrestored', () => resolve()),
      ),
  )
  await app.electron.evaluate(({ app }) =>
    process.kill(app.getAppMetrics().find(({ type }) => type === 'GPU').pid, 'SIGKILL'),
  )
  await restored()
  await app.expectColor('red')
  expect(await app.eye()).toEqual(eye)
})

/** Kills the page's process, and waits until the page is back. Resolves to the questions that the user was asked. */
const killPage = (app) =>
  app.electron.evaluate(({ BrowserWindow, dialog }) => {
    const [{ webContents }] = BrowserWindow.getAllWindows()
    process.kill(webContents.getOSProcessId(), 'SIGKILL')
    return new Promise((resolve) => {
      const questions = []
      dialog.showMessageBox = async (_, { message }) => {
        questions.push(message)
        return { response: 0 }
      }
      webContents.once('did-finish-load', () => resolve(questions))
    })
  })

/** Reads the view matrix, the text and the red of the middle through the main process, as Playwright loses a crashed page. */
const inspectPage = (app) =>
  app.electron.evaluate(async ({ BrowserWindow }) => {
    const [{ webContents }] = BrowserWindow.getAllWindows()
    const picture = await webContents.capturePage({ x: 480, y: 382, width: 1, height: 1 })
    const [view, text] = await webContents.executeJavaScript(
      '[document.querySelector("table[aria-label=View]")?.textContent, document.body.innerText]',
    )
    return { view, text, red: picture.toBitmap()[2] }
  })

test('when the renderer is killed, model and camera come back, unless it keeps dying', async ({ launch }) => {
  const app = await launch()
  await dropFiles(app.page, [writeSquare('a.gltf', BLUE), writeSquare('b.gltf', RED)])
  await modelShown(app.page, 'a.gltf')
  await app.press('ArrowRight')
  await modelShown(app.page, 'b.gltf')
  await app.press('ArrowUp', '-')
  const inspect = () => inspectPage(app).catch(() => null)
  const expectText = (text) => expect.poll(inspect).toMatchObject({ text: expect.stringMatching(text) })
  await expect.poll(inspect).toMatchObject({ view: expect.stringMatching(/\d/), red: 255 })
  const { view } = await inspect()
  await app.waitForRequests()

  expect(await killPage(app)).toEqual([])
  await expect.poll(inspect).toEqual({ view, red: 255, text: expect.stringContaining('2 of 2') })
  expect(await killPage(app)).toEqual([])
  await expectText(/Drop a model here[^]*this time without the model/)
  expect(await killPage(app)).toEqual(['The window keeps failing (killed).'])
  await expectText(/Drop a model here/)
})

test('when the importer is killed, the app says so, keeps model and camera, and opens the next file', async ({
  start,
}) => {
  test.skip(...NO_SIGNALS)
  const [app, eye] = await openAndOrbit(start, { ownWorkers: true })
  await app.waitForChecks()
  const importer = await app.waitForSpareImporter()
  process.kill(importer, 'SIGSTOP')
  await dropFiles(app.page, [writeSquare('doomed.gltf', BLUE)])
  await app.page.getByText('Opening doomed.gltf').waitFor()
  process.kill(importer, 'SIGKILL')
  await expect(app.alert).toContainText('doomed.gltf could not be opened. The importer stopped unexpectedly.')
  await app.expectColor('red')
  expect(await app.eye()).toEqual(eye)
  await app.drop(writeSquare('next.gltf', BLUE))
  await app.expectColor('blue')
})

test('without WebGL2 the window says what to do, and still checks the model', async ({ launch }) => {
  const app = await launch({
    ...SMALL,
    file: writeSquare('a.gltf', RED),
    flags: '--disable-gpu --disable-software-rasterizer',
  })
  await expect(app.alert).toContainText(/WebGL2 is not available.*graphics driver/)
  await app.press('v')
  await expect(app.page.getByRole('list', { name: 'Faults' })).toContainText('Open edges')
})

for (const [state, options, cause] of [
  ['read-only', 'ro', 'The disk is read-only'],
  ['full', 'rw', 'The disk is full'],
]) {
  test(`with a ${state} data folder the app works, says so, and loses nothing`, async ({ launch }) => {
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
      const app = await launch({ ...SMALL, file: writeSquare('a.gltf', RED), dataFolder, ...SMALL })
      await app.press('Control+s')
      await expect(app.alert.filter({ hasText: 'presets.json could not be written' })).toContainText(cause)
      await app.expectColor('red')
      await app.close()
      expect(readFileSync(join(dataFolder, 'presets.json')).equals(presets)).toBe(true)
    } finally {
      execFileSync('umount', ['--lazy', dataFolder])
    }
  })
}

test('the app, killed while it saves presets, loses none that it had shown', async ({ launch }) => {
  const rounds = Number(process.env.CLIPSPACE_KILL_ROUNDS ?? 4)
  test.setTimeout(30_000 * rounds)
  const dataFolder = scratchFolder()
  const lock = join(dataFolder, 'presets.json.lock')
  const shownIds = new Set()
  for (let round = 0; round < rounds; round++) {
    const app = await launch({ ...SMALL, dataFolder })
    const child = app.electron.process()
    // Once a save has been shown, each round dies after another number of steps: taking the lock, writing, renaming.
    let steps = 0
    let isArmed = false
    const watcher = watch(dataFolder, (_, name) => {
      if (!isArmed || !name.startsWith('presets')) return
      steps++
      if (steps > round % 8) child.kill('SIGKILL')
    })
    await app.page.exposeFunction('reportShown', (ids) => {
      isArmed ||= ids.some((id) => !shownIds.has(id))
      for (const id of ids) shownIds.add(id)
    })
    await app.page.evaluate(() => {
      window.clipspace.on('presets', (presets) => window.reportShown(presets.map(({ id }) => id)))
      setInterval(
        () => window.dispatchEvent(new KeyboardEvent('keydown', { key: 's', code: 'KeyS', ctrlKey: true })),
        150,
      )
    })
    await app.ended
    watcher.close()
    const saved = JSON.parse(readFileSync(join(dataFolder, 'presets.json'), 'utf8')).presets.map(({ id }) => id)
    expect(saved).toEqual(expect.arrayContaining([...shownIds]))
    // The dead process's lock goes stale after some seconds. This ages it at once.
    if (existsSync(lock)) utimesSync(lock, 0, 0)
  }
  expect(shownIds.size).toBeGreaterThanOrEqual(rounds)
})

test('a file opened from the desktop goes to the running window', async ({ launch, runtime }) => {
  const app = await launch({ ...SMALL, file: writeSquare('red.gltf', RED) })
  const { executable, flags, env } = runtime
  const options = {
    cwd: dirname(writeSquare('blue one.gltf', BLUE)),
    env: { ...env, CLIPSPACE_DATA_DIR: app.dataFolder },
    stdio: 'ignore',
  }
  expect(await once(spawn(executable, [ROOT, ...flags, 'blue one.gltf'], options), 'exit')).toEqual([0, null])
  await modelShown(app.page, 'blue one.gltf')

  await app.electron.evaluate(
    ({ app }, paths) => paths.forEach((path) => app.emit('open-file', { preventDefault() {} }, path)),
    [writeSquare('mac.gltf', RED), writeSquare('second.gltf', RED)],
  )
  await modelShown(app.page, 'mac.gltf')
  await expect(app.page.getByText('1 of 2')).toBeVisible()
})
