import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { scratchFolder, writeFiles } from '../support/files'
import { fbxScene, fbxText, threeMfModel, threeMfTriangle, zip } from '../support/formats'
import { fbxCurve, fbxTake, GLTF_POINTERS } from '../support/motion'
import { expect, test } from './app'

test("a clip changes a material's colour, and shows a hidden node", async ({ look }) => {
  const app = await look(writeFiles({ 'pointers.gltf': GLTF_POINTERS }))
  const counts = async () => {
    const picture = await app.picture()
    return ['red', 'green', 'blue'].map((color) => picture.patch(color).count > 500)
  }
  expect(await counts()).toEqual([true, false, false])
  await app.page.getByRole('slider', { name: 'Time' }).fill('2')
  await app.press('a')
  expect(await counts()).toEqual([false, true, true])
})

test('a skeleton without a mesh is drawn, and plays', async ({ look }) => {
  const take = fbxTake([
    [
      {},
      [
        [
          1,
          'Lcl Rotation',
          'Z',
          fbxCurve([
            [0, 0],
            [8, 20],
          ]),
        ],
      ],
    ],
  ])
  const bones = [
    [1, 'Model', 'Hips', 'LimbNode'],
    [2, 'Model', 'Head', 'LimbNode', { 'Lcl Translation': [0, 10, 0] }],
  ]
  const app = await look(
    writeFiles({ 'walk.fbx': fbxText(fbxScene([...bones, ...take.objects], [[1, 0], [2, 1], ...take.links])) }),
  )
  await expect(app.page.getByText('Bones alone')).toBeVisible()
  if (!(await app.page.evaluate(() => matchMedia('(prefers-reduced-motion: reduce)').matches)))
    await app.button('Pause').click()
  await app.page.getByRole('slider', { name: 'Time' }).fill('0')
  const [red, , blue] = await app.picture().then((picture) => picture.at(picture.width / 2, picture.height / 2))
  expect(blue - red).toBeGreaterThan(25)
})

test("a 3MF's colours are interpolated as sRGB", async ({ look }) => {
  const colors = '<colorgroup id="7"><color color="#FF0000"/><color color="#00FF00"/></colorgroup>'
  const model = threeMfModel(colors + threeMfTriangle(1, 'pid="7" p1="0" p2="1" p3="1"'), '<item objectid="1"/>')
  const app = await look(writeFiles({ 'gradient.3mf': zip({ '3D/3dmodel.model': model }) }))
  await app.press('Shift+5')
  const picture = await app.picture()
  await app.press('Shift+1')
  // Half way, that is 128 of each, where light would give 188.
  const halfWay = (level) =>
    picture.patch(([r, g, b]) => b < 5 && Math.abs(r - level) < 6 && Math.abs(g - level) < 6).count
  expect([halfWay(128) > 100, halfWay(188)]).toEqual([true, 0])
})

test('a Blender project opens, and again when it is saved', async ({ look }) => {
  const path = join(scratchFolder(), 'scene.blend')
  const save = (count) => {
    const script = `import bpy, sys\nbpy.data.objects['Cube'].modifiers.new('', 'ARRAY').count = ${count}\nbpy.ops.wm.save_as_mainfile(filepath=sys.argv[-1])`
    return spawnSync('blender', ['-b', '--factory-startup', '--python-expr', script, '--', path])
  }
  test.skip(Boolean(save(2).error), 'Blender is not on the path.')
  const app = await look(path)
  await expect(app.page.getByText('24 triangles')).toBeVisible()
  save(3)
  await expect(app.page.getByText('36 triangles')).toBeVisible({ timeout: 30_000 })
})
