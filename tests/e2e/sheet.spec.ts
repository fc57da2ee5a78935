import { readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { dropFiles, modelShown } from '../../scripts/drive.mjs'
import { clipspace } from '../support/cli'
import { scratchFolder, writeFiles } from '../support/files'
import { BLUE, box, gltfScene, GREEN, rectangle, RED } from '../support/models'
import { expect, NARROW, SMALL, test } from './fixtures'

const crate = (color) => gltfScene([{ faces: box([0, 0, 0], [1, 1, 1]), color }])
/** Writes a folder with a broken model, a sound one and one that flickers, and returns its path. */
const writeDelivery = (more = {}) =>
  dirname(
    writeFiles({
      'a broken.obj': 'v 1 x',
      'crate.gltf': crate(GREEN),
      'wall.gltf': gltfScene([
        { name: 'Wall', faces: [rectangle(-2, 0, 2, 3)], color: BLUE },
        { name: 'Decal', faces: [rectangle(-1, 1, 1, 2)], color: RED },
      ]),
      ...more,
    }),
  )

/** Which of red, green and blue is strongest in the middle of a tile's picture. */
const colorOf = (tile) =>
  tile.locator('img').evaluate(async (image) => {
    await image.decode()
    const context = new OffscreenCanvas(3, 3).getContext('2d')
    context.drawImage(image, 0, 0, 3, 3)
    const color = [...context.getImageData(1, 1, 1, 1).data].slice(0, 3)
    return ['red', 'green', 'blue'][color.indexOf(Math.max(...color))]
  })

test('a folder opens as a contact sheet, which is judged, sorted, exported and opened from', async ({ start }) => {
  const folder = writeDelivery({ 'project.blend': 'BLENDER-v304' })
  const app = await start({ ownWorkers: true, ...NARROW, size: '1100x600', env: { CLIPSPACE_BLENDER: '' } })
  const { page } = app
  const tiles = page.getByRole('list', { name: 'Models' }).getByRole('button')
  await dropFiles(page, [folder])
  await expect(app.statusBar).toContainText('4 models: 1 passes, 1 fails, 1 cannot be opened, 1 not looked at')
  await expect(tiles).toContainText([
    /a broken.obj.*Cannot be opened.*"x" is not a number/,
    /crate.gltf.*Passes.*12 triangles.*No textures.*No faults.*No flicker/,
    /project.blend.*Blender converts it/,
    /wall.gltf.*Fails.*4 triangles.*1 place flickers/,
  ])
  await expect(app.alert).toHaveCount(0)
  await expect.poll(() => colorOf(tiles.nth(1))).toBe('green')
  await expect.poll(() => app.processIds(/reviewer/), 'nothing is left running').toEqual([])

  await app.type('Triangle budget', 11)
  await expect(tiles.nth(1)).toContainText('Fails')
  await page.getByLabel('Sort by').selectOption('Most flicker')
  await expect(tiles.first()).toContainText('wall.gltf')

  const path = join(scratchFolder(), 'all.html')
  await app.answerDialogs(path)
  await app.button('Export report').click()
  await expect(page.getByText('Saved all.html')).toBeVisible()
  const report = readFileSync(path, 'utf8')
  expect(report.match(/<img src="data:image\/jpeg/g)).toHaveLength(2)
  expect(report).toContain('12 triangles, over the budget of 11')

  await tiles.first().press('ArrowRight')
  await page.keyboard.press('Enter')
  await modelShown(page, 'crate.gltf')
  await app.expectColor('green')

  writeFileSync(join(folder, 'crate.gltf'), crate(RED))
  await expect(page.getByText('Reloaded crate.gltf')).toBeVisible()
  await app.button('All models').click()
  await expect.poll(() => colorOf(tiles.filter({ hasText: 'crate.gltf' })), 'its tile follows a save').toBe('red')
  await app.close()
  expect(readFileSync(join(app.dataFolder, 'settings.json'), 'utf8')).toMatch(/"triangles": ?11/)
})

test('report gives a line for each model, and one page for them all', async ({ command }) => {
  const folder = writeDelivery()
  const output = join(scratchFolder(), 'new', 'all.html')
  const { status, results } = clipspace(['report', [folder, '-o', output], '--engine unity --max-triangles 12 --json'])
  expect(results).toMatchObject([
    { file: join(folder, 'a broken.obj'), error: expect.stringContaining('"x" is not a number') },
    { file: join(folder, 'crate.gltf'), passes: true, reasons: [] },
    { file: join(folder, 'wall.gltf'), passes: false, reasons: ['1 place flickers'] },
  ])
  expect(status).toBe(2)
  expect(readFileSync(output, 'utf8').match(/<img src="data:image\/jpeg/g)).toHaveLength(2)

  const over = await command(['report', [join(folder, 'crate.gltf'), '-o', output], '--max-triangles 11'])
  expect(over.stdout).toMatch(/\[1\/1\].*crate.gltf: fails\n {2}12 triangles, over the budget of 11/)
  expect(over.status).toBe(1)
})

test('a report that was asked for is written though a model is opened meanwhile', async ({ start }) => {
  const more = Object.fromEntries([1, 2, 3].map((i) => [`more ${i}.gltf`, crate(BLUE)]))
  const app = await start(SMALL)
  const { page } = app
  const path = join(scratchFolder(), 'all.html')
  await app.answerDialogs(path)
  await dropFiles(page, [writeDelivery(more)])
  await app.button('Export report').click()
  await page
    .getByRole('list', { name: 'Models' })
    .getByRole('button', { name: /crate.gltf/ })
    .click()
  await expect(page.getByText('Saved all.html')).toBeVisible({ timeout: 60_000 })
  expect(readFileSync(path, 'utf8').match(/<img src="data:image\/jpeg/g)).toHaveLength(5)
})
