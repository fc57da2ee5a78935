import { spawnSync } from 'node:child_process'
import { readFileSync, realpathSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { dropFiles, modelShown } from '../../scripts/drive.mjs'
import { scratchFolder, writeFiles } from '../support/files'
import { BLUE, gltfScene, GREEN, png, rectangle, RED } from '../support/models'
import { expect, NO_SIGNALS, SMALL, test } from './fixtures'

const square = (color) => gltfScene([{ faces: [rectangle(-1, -1, 1, 1)], color }])

test('the menu bar copies a screenshot with no click in the page, and gets no Alt that was used', async ({ start }) => {
  const app = await start({ ...SMALL, file: writeFiles({ 'a.gltf': square(RED) }) })
  // Whatever Playwright evaluates counts as a click, so main waits for that to wear off, and looks by itself.
  const notice = await app.electron.evaluate(async ({ BrowserWindow, Menu }) => {
    const [{ webContents }] = BrowserWindow.getAllWindows()
    const waitUntil = async (code) => {
      for (;;) {
        const result = await webContents.executeJavaScript(code)
        if (result) return result
        await new Promise((resolve) => setTimeout(resolve, 100))
      }
    }
    await waitUntil('!navigator.userActivation.isActive')
    Menu.getApplicationMenu().getMenuItemById('copyScreenshot').click()
    return waitUntil(
      'document.querySelector("[role=alert]")?.innerText ?? document.body.innerText.match(/Copied.*/)?.[0]',
    )
  })
  expect(notice).toBe('Copied the picture.')

  await app.page.evaluate(() =>
    addEventListener('keyup', (event) => {
      if (event.key === 'Alt') window.isConsumed = event.defaultPrevented
    }),
  )
  const consumesAltAfter = async (action) => {
    await app.page.keyboard.down('Alt')
    await action()
    await app.page.keyboard.up('Alt')
    return app.page.evaluate(() => window.isConsumed)
  }
  expect(await consumesAltAfter(() => app.dragBy(40, 0))).toBe(true)
  expect(await consumesAltAfter(() => app.page.keyboard.press('1'))).toBe(true)
  expect(await consumesAltAfter(() => app.hover(5, 5))).toBe(false)
})

test("main touches none of the user's files, and every dialog starts in a folder of theirs", async ({ launch }) => {
  const app = await launch(SMALL)
  const file = realpathSync.native(writeFiles({ 'props/a.gltf': square(RED) }))
  const folder = dirname(file)
  await app.electron.evaluate(({ dialog }, folder) => {
    const fs = process.getBuiltinModule('fs')
    const { join } = process.getBuiltinModule('path')
    Object.assign(globalThis, { touched: [], defaultPaths: [] })
    for (const owner of [fs.realpathSync, fs, fs.promises]) {
      for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
        if (typeof value !== 'function' || /^[A-Z]/.test(name)) continue
        owner[name] = new Proxy(value, {
          apply(target, self, args) {
            if (String(args[0]).startsWith(folder)) globalThis.touched.push(name)
            return Reflect.apply(target, self, args)
          },
        })
      }
    }
    dialog.showSaveDialog = async (_, { defaultPath }) => {
      globalThis.defaultPaths.push(defaultPath)
      return { filePath: defaultPath }
    }
    dialog.showOpenDialog = async (_, { defaultPath, filters }) => {
      globalThis.defaultPaths.push(defaultPath)
      return { filePaths: filters[0].extensions[0] === 'json' ? [join(folder, 'clipspace-presets.json')] : [] }
    }
    fs.existsSync(folder)
  }, folder)

  await dropFiles(app.page, [folder])
  await modelShown(app.page, 'a.gltf')
  writeFileSync(file, square(BLUE))
  await app.page.getByText('Reloaded a.gltf').waitFor()
  await app.press('Control+s')
  await app.page.getByText(/^Saved/).waitFor()
  for (const [id, notice] of Object.entries({
    exportPresets: 'Exported',
    importPresets: 'Imported',
    exportReport: 'Saved a-report',
  })) {
    await app.menu(id)
    await app.page.getByText(notice).waitFor()
  }
  for (const id of ['open', 'openEnvironment']) await app.menu(id)
  await expect
    .poll(() => app.electron.evaluate(() => globalThis.defaultPaths))
    .toEqual([join(folder, 'clipspace-presets.json'), folder, join(folder, 'a-report.html'), folder, folder])
  expect(await app.electron.evaluate(() => globalThis.touched), "only the test's own").toEqual(['existsSync'])
})

test('while a disk does not answer, presets are saved, and the next model opens and is watched', async ({ start }) => {
  test.skip(...NO_SIGNALS)
  const app = await start({ ownWorkers: true, ...SMALL, file: writeFiles({ 'red.gltf': square(RED) }) })
  await app.waitForChecks()
  const importer = await app.waitForSpareImporter()
  await expect.poll(() => app.processIds(/watcher/)).toHaveLength(1)
  // A paused process stands for one that waits for a network share which has gone. Only a process that has been asked
  // something can be waiting, so the watcher is paused as it is sent its next poll.
  const watcher = await app.electron.evaluate(() => {
    const worker = [...globalThis.workers].find(({ name }) => /watcher/.test(name))
    return new Promise((resolve) => {
      worker.beforeMessage = () => {
        process.kill(worker.child.pid, 'SIGSTOP')
        resolve(worker.child.pid)
      }
    })
  })
  try {
    process.kill(importer, 'SIGSTOP')
    await dropFiles(app.page, [writeFiles({ 'stuck.gltf': square(RED) })])
    await app.page.getByRole('progressbar').first().waitFor()
    await app.menu('savePreset')
    await expect(app.page.getByText(/^Saved/)).toBeVisible()
    const next = writeFiles({ 'next.gltf': square(BLUE) })
    await app.drop(next)
    writeFileSync(next, square(GREEN))
    await app.expectColor('green')
  } finally {
    spawnSync('kill', ['-CONT', String(importer), String(watcher)])
  }
})

test('files from elsewhere are named before a report is written, and the report names no folder', async ({ start }) => {
  const file = writeFiles({
    'model/a.obj': 'mtllib a.mtl\nusemtl M\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3',
    'model/a.mtl': 'newmtl M\nmap_Kd ../diary/scan.png\nmap_Ke ../diary/gone.png',
    'diary/scan.png': png([[[255, 0, 0]]]),
  })
  const app = await start({ ...SMALL, file })
  const report = join(scratchFolder(), 'report.html')
  await app.answerDialogs(report)
  await app.press('Control+e')
  await expect(app.page.getByRole('dialog')).toContainText(join('diary', 'scan.png'))
  await app.button('Export anyway').click()
  await app.page.getByText('Saved report.html').waitFor()
  const text = readFileSync(report, 'utf8')
  expect(text).toMatch(/gone\.png.*scan\.png/s)
  expect(text).not.toMatch(new RegExp(`diary|${basename(dirname(dirname(file)))}`))
})

test('a context that is lost again and again is left alone, with the reason, until the user asks', async ({
  start,
}) => {
  const app = await start({ ...SMALL, file: writeFiles({ 'a.gltf': square(RED) }) })
  const canvas = app.page.locator('canvas')
  const control = await canvas.evaluateHandle((element) =>
    element.getContext('webgl2').getExtension('WEBGL_lose_context'),
  )
  for (const text of ['was reset', 'was reset', 'keeps being reset']) {
    await control.evaluate((extension) => extension.loseContext())
    await expect(app.alert).toContainText(text)
    await canvas.evaluate(
      (element, extension) =>
        new Promise((resolve) => {
          element.addEventListener('webglcontextrestored', resolve, { once: true })
          extension.restoreContext()
        }),
      control,
    )
  }
  await expect(app.alert).toContainText('keeps being reset')
  await app.button('Try again').click()
  await app.expectColor('red')
})

test('the window starts on a depth format that the driver has, unless another is asked for', async ({ start }) => {
  const file = writeFiles({ 'a.gltf': square(RED) })
  for (const [flags, label] of [
    ['', 'D32F · OpenGL'],
    ['--format d24', 'D24 · OpenGL · emulated'],
  ]) {
    const app = await start({ ...SMALL, hide: ['matrices'], file, flags, backEnd: 'swiftshader' })
    await expect(
      app.page.getByRole('region', { name: 'Depth', exact: true }).getByText(label, { exact: true }),
    ).toBeVisible()
    await app.quit()
  }
})

test('a picture that is drawn in bands is the one that is drawn whole, through frosted glass too', async ({
  render,
}) => {
  const frosted = {
    pbrMetallicRoughness: { roughnessFactor: 0.6, metallicFactor: 0 },
    extensions: { KHR_materials_transmission: { transmissionFactor: 1 } },
  }
  const model = [
    { faces: [rectangle(-4, -4, 4, 0.2, -1)], color: RED },
    { faces: [rectangle(-4, 0.2, 4, 4, -1)], color: BLUE },
    { faces: [rectangle(-0.3, -1, 0.3, 1)], material: frosted },
  ]
  const renderAt = (size) =>
    render(model, [], `--eye 0,0,5 --target 0,0,0 --projection ortho --height 9 --size ${size}`)
  const whole = await renderAt('1024x576')
  const banded = await renderAt('4096x2304')
  // A unit is 256 pixels.
  expect([-900, 900].map((down) => banded.colorNear(800, down))).toEqual(['blue', 'red'])
  expect([
    banded.at(2848, 127)[3],
    banded.at(2848, 128)[3],
    banded.at(2848, 2175)[3],
    banded.at(2848, 2176)[3],
  ]).toEqual([0, 255, 255, 0])
  for (let y = 240; y < 340; y += 3) {
    const expected = whole.at(512, y)
    const actual = banded.at(2050, 4 * y + 2)
    expect(Math.max(...actual.map((value, k) => Math.abs(value - expected[k]))), `row ${y}`).toBeLessThan(8)
  }
})
