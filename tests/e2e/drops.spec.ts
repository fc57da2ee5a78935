import { dirname } from 'node:path'
import { dropFiles, modelShown } from '../../scripts/drive.mjs'
import { writeFiles } from '../support/files'
import { FBX_RIG, fbxBinary, zip } from '../support/formats'
import { BLUE, gltfScene, GREEN, rectangle, RED } from '../support/models'
import { expect, SMALL, test, WITH_MATRICES } from './fixtures'

const square = (color, half = 1) => gltfScene([{ faces: [rectangle(-half, -half, half, half)], color }])

test('a zip becomes a list, stepped through with the arrow keys, past a bad file', async ({ start }) => {
  const app = await start({ ...WITH_MATRICES })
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
  await expect(app.alert).toContainText('b.obj could not be opened')
  await expect(app.page.getByRole('navigation'), 'it names the model that is shown').toContainText('1 of 4')
  await app.press('ArrowRight')
  await modelShown(app.page, 'c.gltf')
  await app.expectColor('blue')

  const view = await app.matrix('View')
  await app.page.getByRole('checkbox', { name: 'Keep the camera' }).check()
  await app.press('ArrowRight')
  await modelShown(app.page, 'd.gltf')
  await app.expectMatrix('View', view)
})

test('a dropped folder opens, and a missing TGA is found by pointing at its folder, for good', async ({ start }) => {
  const file = writeFiles({
    'sign.obj': 'mtllib sign.mtl\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nusemtl m\nf 1/1 2/1 3/1 4/1',
    'sign.mtl': 'newmtl m\nmap_Kd C:\\art\\red.tga',
  })
  const first = await start(SMALL)
  await dropFiles(first.page, [dirname(file)])
  await modelShown(first.page, 'sign.obj')
  await first.expectColor(null)
  // This TGA is one red pixel, uncompressed, in 24 bits.
  const tga = Buffer.from([0, 0, 2, ...Array(9).fill(0), 1, 0, 1, 0, 24, 0, 0, 0, 255])
  await first.answerDialogs(dirname(writeFiles({ 'red.tga': tga })))
  await first.button('1 import warning').click()
  await first.button('Locate the missing files…').click()
  await first.expectColor('red')
  await first.close()

  const second = await start({ ...SMALL, file, dataFolder: first.dataFolder })
  await second.expectColor('red')
})

test("the file's unit and up axis are shown, and can be overridden", async ({ start }) => {
  const app = await start({ ...SMALL, file: writeFiles({ 'rig.fbx': fbxBinary(FBX_RIG) }) })
  await app.openTab('Object')
  await expect(app.statusBar).toContainText('3 × 2 × 0 cm')
  await expect(app.page.getByRole('radio', { name: 'Y up (file)' })).toBeChecked()
  await app.page.getByLabel('Model unit').selectOption('m')
  await expect(app.statusBar).toContainText('3 × 2 × 0 m')
})

test('a USDZ, whose reader is loaded late, opens in the importer process', async ({ start }) => {
  const mesh =
    'def Mesh "a" {\nint[] faceVertexCounts = [3]\nint[] faceVertexIndices = [0, 1, 2]\npoint3f[] points = [(0, 0, 0), (1, 0, 0), (0, 1, 0)]\n}'
  const app = await start({ ...SMALL, file: writeFiles({ 'a.usdz': zip({ 'a.usda': `#usda 1.0\n${mesh}` }) }) })
  await expect(app.statusBar).toContainText('1 triangle')
})
