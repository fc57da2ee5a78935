import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { settle } from '../../scripts/drive.mjs'
import { clipspace } from '../support/cli'
import { scratchFolder, writeFiles } from '../support/files'
import { box, gltfScene, RED } from '../support/models'
import { expectNear } from '../support/numbers'
import { eventually, expect, test, WITH_MATRICES } from './fixtures'

const writeCube = (name = 'cube.gltf') =>
  writeFiles({ [name]: gltfScene([{ faces: box([0, 0, 0], [1, 1, 1]), color: RED }]) })
const cards = (app) => app.page.getByRole('region', { name: 'Presets' }).getByRole('listitem')

/** Reads the view and projection matrices, once the camera is at rest. */
async function readMatrices(app) {
  await settle(app.page)
  return Promise.all([app.matrix('View'), app.matrix('Projection')])
}

const expectMatrices = (app, matrices) => eventually(async () => expectNear(await readMatrices(app), matrices))

async function chooseFromCardMenu(app, preset, item) {
  await app.button(`More for ${preset}`).click()
  await app.page.getByRole('menu').getByText(item).click()
}

test('a preset and the last view are there again after a restart', async ({ start }) => {
  const file = writeCube()
  const first = await start({ ...WITH_MATRICES, file })
  await first.dragBy(80, 30)
  await first.choose('Ortho')
  await first.choose('Direct3D')
  await first.type('Far', 77)
  const saved = await readMatrices(first)
  await first.button('Save view').click()
  await chooseFromCardMenu(first, 'View 1', 'Rename')
  await first.field('Preset name').fill('Hero shot')
  await first.page.keyboard.press('Enter')
  await expect(cards(first)).toContainText(['Hero shot'])
  await first.press('p', 'r', 'Alt+5')
  const last = await readMatrices(first)
  await first.close()

  const app = await start({ ...WITH_MATRICES, file, dataFolder: first.dataFolder })
  await expectMatrices(app, last)
  await app.press('1')
  await expectMatrices(app, saved)
  const middleOfThumbnail = await cards(app)
    .locator('img')
    .evaluate(async (image) => {
      await image.decode()
      const context = new OffscreenCanvas(9, 9).getContext('2d')
      context.drawImage(image, 0, 0, 9, 9)
      return [...context.getImageData(4, 4, 1, 1).data]
    })
  expect(middleOfThumbnail[0] - middleOfThumbnail[1]).toBeGreaterThan(200)
})

test('updating and deleting can be undone', async ({ start }) => {
  const app = await start({ animate: true, ...WITH_MATRICES, file: writeCube() })
  const original = await readMatrices(app)
  await app.press('Control+s')
  await app.press('Alt+3')
  const updated = await readMatrices(app)
  await chooseFromCardMenu(app, 'View 1', 'Update to This View')
  await expect(app.page.getByText('now holds this view')).toBeVisible()
  await app.press('Alt+5')
  await app.button('Apply View 1').click()
  await expectMatrices(app, updated)

  await app.button('Apply View 1').press('Delete')
  await expect(cards(app)).toHaveCount(0)
  await app.button('Undo').click()
  await expect(cards(app)).toHaveCount(1)
  await app.press('Control+z')
  // The undo goes through the main process, and nothing in the card shows when it is done.
  await eventually(async () => {
    await app.press('1')
    expectNear(await readMatrices(app), original)
  })
})

test('a preset stays with its model unless it is for all, and travels in an exported file', async ({ start }) => {
  const app = await start({ ...WITH_MATRICES, file: writeCube(), flags: '--near 1 --far 3 --format d16' })
  await app.press('Control+s', 'Control+s')
  await chooseFromCardMenu(app, 'View 2', 'For All Models')
  await expect(cards(app).getByLabel('For all models')).toHaveCount(1)
  const exported = join(scratchFolder(), 'views.json')
  await app.answerDialogs(exported)
  await app.menu('exportPresets')
  await expect(app.page.getByText('Exported 2 presets.')).toBeVisible()

  await app.drop(writeCube('other.gltf'))
  await expect(cards(app)).toContainText(['View 2'])
  await expect(cards(app)).toHaveCount(1)
  await app.menu('importPresets')
  await expect(cards(app)).toContainText(['View 1', 'View 2'])

  const { results } = clipspace(['depth --at 2 --json --preset', ['View 2']], { CLIPSPACE_DATA_DIR: app.dataFolder })
  expect(results[0].stored).toBe(49151)
})

test('two running copies both keep what they save', async ({ start, launch }) => {
  const file = writeCube()
  const one = await start({ ...WITH_MATRICES, file })
  const two = await launch({ ...WITH_MATRICES, file, dataFolder: one.dataFolder })
  await Promise.all([one, two].map((app) => app.press('Control+s', 'Control+s')))
  const readStored = () => JSON.parse(readFileSync(join(one.dataFolder, 'presets.json'), 'utf8')).presets
  await eventually(() => expect(readStored()).toHaveLength(4))
})

test('a damaged file is set aside with a notice', async ({ start }) => {
  const dataFolder = dirname(writeFiles({ 'presets.json': '{"version": 1, "presets": [{"na' }))
  const app = await start({ ...WITH_MATRICES, dataFolder })
  await expect(app.alert).toContainText('presets.json was damaged, and has been set aside')
  expect(readdirSync(dataFolder).filter((name) => name.startsWith('presets.damaged'))).toHaveLength(1)
})

test('a save that cannot be made is reported, and shows no preset', async ({ start }) => {
  const path = writeFiles({ 'presets.json': '{"version": 2}' })
  const app = await start({ ...WITH_MATRICES, file: writeCube(), dataFolder: dirname(path) })
  await app.button('Dismiss').click()
  await app.button('Save view').click()
  await expect(app.alert).toContainText('is from a newer version of Clipspace')
  await expect(cards(app)).toHaveCount(0)
  expect(readFileSync(path, 'utf8')).toBe('{"version": 2}')
})
