import { dirname } from 'node:path'
import { dropFiles, modelShown } from '../../scripts/drive.mjs'
import { writeFiles } from '../support/files'
import { FBX_RIG, fbxBinary, zip } from '../support/formats'
import { BLUE, gltfScene, GREEN, rectangle, RED } from '../support/models'
import { expectNear } from '../support/numbers'
import { expect, test } from './app'

const square = (color, half = 1) => gltfScene([{ faces: [rectangle(-half, -half, half, half)], color }])
const middleOf = async (app) => (await app.picture()).colorNear()

test('a zip becomes a list, stepped through with the arrow keys, past a bad file', async ({ start }) => {
  const app = await start()
  await dropFiles(app.page, [
    writeFiles({
      'set.zip': zip({
        'a.gltf': square(RED),
        'b.obj': 'v 1 x',
        'c.gltf': square(BLUE, 5),
        'd.gltf': square(GREEN, 2),
      }),
    }),
  ])
  await modelShown(app.page, 'a.gltf')
  await app.button('Close the contact sheet').click()
  await expect(app.page.getByRole('navigation')).toContainText('1 of 4')
  await app.press('ArrowRight')
  await expect(app.page.getByRole('alert')).toContainText('b.obj could not be opened')
  await expect(app.page.getByRole('navigation'), 'it names the model that is shown').toContainText('1 of 4')
  await app.press('ArrowRight')
  await modelShown(app.page, 'c.gltf')
  expect(await middleOf(app)).toBe('blue')

  const view = await app.matrix('View')
  await app.page.getByRole('checkbox', { name: 'Keep the camera' }).check()
  await app.press('ArrowRight')
  await modelShown(app.page, 'd.gltf')
  expectNear(await app.matrix('View'), view)
})

test('a dropped folder opens, and a missing TGA is found by pointing at its folder, for good', async ({ start }) => {
  const file = writeFiles({
    'sign.obj': 'mtllib sign.mtl\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nusemtl m\nf 1/1 2/1 3/1 4/1',
    'sign.mtl': 'newmtl m\nmap_Kd C:\\art\\red.tga',
  })
  const first = await start()
  await dropFiles(first.page, [dirname(file)])
  await modelShown(first.page, 'sign.obj')
  expect(await middleOf(first)).toBeNull()
  await first.answerDialogs(
    dirname(writeFiles({ 'red.tga': Buffer.from([0, 0, 2, ...Array(9).fill(0), 1, 0, 1, 0, 24, 0, 0, 0, 255]) })),
  )
  await first.button('1 import warning').click()
  await first.button('Locate the missing files…').click()
  await expect.poll(() => middleOf(first)).toBe('red')
  await first.close()

  expect(await middleOf(await start({ file, dataFolder: first.dataFolder }))).toBe('red')
})

test("the file's unit and up axis are shown, and can be overridden", async ({ look }) => {
  const app = await look(writeFiles({ 'rig.fbx': fbxBinary(FBX_RIG) }))
  await app.openTab('Object')
  await expect(app.page.getByRole('contentinfo')).toContainText('3 × 2 × 0 cm')
  await expect(app.page.getByRole('radio', { name: 'Y up (file)' })).toBeChecked()
  await app.page.getByLabel('Model unit').selectOption('m')
  await expect(app.page.getByRole('contentinfo')).toContainText('3 × 2 × 0 m')
})

test('a USDZ, whose reader is loaded late, opens in the importer process', async ({ look }) => {
  const mesh =
    'def Mesh "a" {\nint[] faceVertexCounts = [3]\nint[] faceVertexIndices = [0, 1, 2]\npoint3f[] points = [(0, 0, 0), (1, 0, 0), (0, 1, 0)]\n}'
  const app = await look(writeFiles({ 'a.usdz': zip({ 'a.usda': `#usda 1.0\n${mesh}` }) }))
  await expect(app.page.getByRole('contentinfo')).toContainText('1 triangle')
})
