import { copyFileSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { dropFiles } from '../../scripts/drive.mjs'
import { ROOT, scratchFolder, writeFiles } from '../support/files'
import { gltfScene, GREEN, rectangle, RED } from '../support/models'
import { hdr } from '../support/panoramas'
import { expect, SMALL, test, WITH_MATRICES } from './fixtures'
import { Picture } from './picture'

const writeSquare = () => writeFiles({ 'a.gltf': gltfScene([{ faces: [rectangle(-1, -1, 1, 1)], color: RED }]) })

test('a screenshot has the chosen size, background and overlays, and can be copied', async ({ start }) => {
  const app = await start({
    ...WITH_MATRICES,
    file: writeSquare(),
    flags: '--eye 0,0,5 --target 0,0,0 --projection ortho --height 10',
  })
  async function save(name, prepare) {
    const path = join(scratchFolder(), name)
    await app.answerDialogs(path)
    await app.press('Control+Shift+S')
    await prepare()
    await app.button('Save…').click()
    await expect(app.page.getByText(`Saved ${name}`)).toBeVisible()
    await expect(app.page.getByRole('dialog')).toHaveCount(0)
    return new Picture(readFileSync(path))
  }
  const plain = await save('plain.png', async () => {
    await app.type('Picture width', 1500)
    await app.type('Picture height', 1000)
  })
  expect([plain.width, plain.height, plain.patch('red').count, plain.at(100, 100)[3]]).toEqual([
    1500,
    1000,
    200 * 200,
    255,
  ])
  const cutOut = await save('cut.png', async () => {
    await app.page.getByRole('checkbox', { name: 'Background' }).uncheck()
    await app.page.getByRole('checkbox', { name: 'Overlays' }).check()
  })
  expect(cutOut.at(750, 100)[3]).toBe(0)
  expect(cutOut.at(100, 100)[3], 'the matrices').toBeGreaterThan(200)

  await app.press('Control+Shift+C')
  await expect(app.page.getByText('Copied the picture.')).toBeVisible()
  const pastedWidth = await app.startWaiting(
    () =>
      new Promise((resolve) =>
        document.addEventListener('paste', async ({ clipboardData }) =>
          resolve((await createImageBitmap(clipboardData.files[0])).width),
        ),
      ),
  )
  await app.press('ControlOrMeta+v')
  expect(await pastedWidth()).toBe(1500)
})

test('the report is one page with pictures, checks and verdicts, and names stay text in it', async ({ start }) => {
  const name = '<img src=x onerror="document.title=1"></td><script>1</script>'
  const nodes = [
    { name, faces: [rectangle(-2, -2, 2, 2)], color: RED },
    { name: 'Poster', faces: [rectangle(-1, -1, 1, 1)], color: GREEN },
  ]
  const app = await start({ ...SMALL, file: writeFiles({ 'wall.gltf': gltfScene(nodes) }) })
  const path = join(scratchFolder(), 'report.html')
  await app.answerDialogs(path)
  await app.press('Control+s')
  await expect(app.page.getByText('Saved “View 1”')).toBeVisible()
  await app.press('Control+e')
  await expect(app.page.getByText('Saved report.html')).toBeVisible()

  const report = await app.page.evaluate(
    (html) => {
      const page = new DOMParser().parseFromString(html, 'text/html')
      return {
        text: page.body.textContent.replace(/\s+/g, ' '),
        scripts: page.scripts.length,
        sources: [...page.querySelectorAll('[src], [href]')].map((element) =>
          element.getAttribute('src')?.slice(0, 15),
        ),
      }
    },
    readFileSync(path, 'utf8'),
  )
  expect(report).toMatchObject({ scripts: 0, sources: Array(3).fill('data:image/jpeg') })
  for (const words of [
    'View 1',
    `Poster on ${name}`,
    'Open edges · 8 edges',
    'Unreal 1 place flickers at any distance',
    'Area 20 m²',
  ]) {
    expect(report.text).toContain(words)
  }
})

test('window, layout and settings survive a restart', async ({ launch }) => {
  const file = writeSquare()
  const first = await launch({ file, size: null })
  await first.electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].setSize(1111, 701))
  await dropFiles(first.page, [writeFiles({ 'lawn.hdr': hdr(() => [0.01, 0.9, 0.01]) })])
  await first.button('Light').click()
  await first.choose('Environment')
  await expect(first.page.getByRole('combobox', { name: 'Environment' })).toHaveValue('own')
  await first.press('Escape', 'm', 'g', 'v')
  await first.page.getByRole('separator', { name: 'Panel width' }).press('ArrowLeft')
  await first.menu('navigate-blender')
  await expect(first.page.getByText('Middle-drag to orbit')).toBeAttached()
  await first.close()

  const second = await launch({ file, size: null, dataFolder: first.dataFolder })
  expect(await second.electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getSize())).toEqual([
    1111, 701,
  ])
  await expect(second.page.getByRole('tab', { selected: true })).toHaveText('Checks')
  await expect(second.page.getByRole('region', { name: 'Matrices' })).toHaveCount(0)
  await expect(second.page.getByRole('separator', { name: 'Panel width' })).toHaveAttribute('aria-valuenow', '340')
  await expect(second.page.getByText('Middle-drag to orbit')).toBeAttached()
  await second.expectColor('green', -200, -280)
})

test('settings of version 1 take effect', async ({ start }) => {
  const dataFolder = scratchFolder()
  copyFileSync(join(ROOT, 'tests', 'fixtures', 'settings-v1.json'), join(dataFolder, 'settings.json'))
  const app = await start({ file: writeSquare(), size: null, dataFolder })
  await expect(app.page.getByRole('tab', { selected: true })).toHaveText('Object')
  await app.button('Light').click()
  await expect(app.page.getByRole('combobox', { name: 'Tone mapping' })).toHaveValue('agx')
  await expect(app.alert).toHaveCount(0)
})
