import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { scratchFolder, writeFiles } from '../support/files'
import { fbxScene, fbxText, threeMfModel, threeMfTriangle, zip } from '../support/formats'
import { fbxCurve, fbxTake, GLTF_POINTERS } from '../support/motion'
import { expect, NARROW, SMALL, test } from './fixtures'

test("a clip changes a material's colour, and shows a hidden node", async ({ start }) => {
  const app = await start({ ...SMALL, file: writeFiles({ 'pointers.gltf': GLTF_POINTERS }) })
  const expectColors = (names) =>
    app.expectPicture((picture) => {
      expect(['red', 'green', 'blue'].filter((color) => picture.patch(color).count > 500)).toEqual(names)
    })
  await expectColors(['red'])
  await app.page.getByRole('slider', { name: 'Time' }).fill('2')
  await app.press('a')
  await expectColors(['green', 'blue'])
})

test('a skeleton without a mesh is drawn, and plays', async ({ start }) => {
  const turn = fbxCurve([
    [0, 0],
    [8, 20],
  ])
  const take = fbxTake([[{}, [[1, 'Lcl Rotation', 'Z', turn]]]])
  const bones = [
    [1, 'Model', 'Hips', 'LimbNode'],
    [2, 'Model', 'Head', 'LimbNode', { 'Lcl Translation': [0, 10, 0] }],
  ]
  const app = await start({
    ...SMALL,
    file: writeFiles({ 'walk.fbx': fbxText(fbxScene([...bones, ...take.objects], [[1, 0], [2, 1], ...take.links])) }),
    animate: true,
  })
  await expect(app.page.getByText('Bones alone')).toBeVisible()
  await app.button('Pause').click()
  await app.page.getByRole('slider', { name: 'Time' }).fill('0')
  await app.expectPicture((picture) => {
    const [red, , blue] = picture.atOffset()
    expect(blue - red).toBeGreaterThan(25)
  })
})

test("a 3MF's colours are interpolated as sRGB", async ({ start }) => {
  const colors = '<colorgroup id="7"><color color="#FF0000"/><color color="#00FF00"/></colorgroup>'
  const model = threeMfModel(colors + threeMfTriangle(1, 'pid="7" p1="0" p2="1" p3="1"'), '<item objectid="1"/>')
  const app = await start({ ...NARROW, file: writeFiles({ 'gradient.3mf': zip({ '3D/3dmodel.model': model }) }) })
  await app.press('Shift+5')
  // Half way along, each channel is 128, where interpolating the light would give 188.
  await app.expectPicture((picture) => {
    const countYellow = (level) =>
      picture.patch(([r, g, b]) => b < 5 && Math.abs(r - level) < 6 && Math.abs(g - level) < 6).count
    expect(countYellow(128)).toBeGreaterThan(100)
    expect(countYellow(188)).toBe(0)
  })
})

test('a Blender project opens, and again when it is saved', async ({ start }) => {
  const path = join(scratchFolder(), 'scene.blend')
  const save = (count) => {
    const script = `import bpy, sys\nbpy.data.objects['Cube'].modifiers.new('', 'ARRAY').count = ${count}\nbpy.ops.wm.save_as_mainfile(filepath=sys.argv[-1])`
    return spawnSync('blender', ['-b', '--factory-startup', '--python-expr', script, '--', path])
  }
  test.skip(Boolean(save(2).error), 'Blender is not on the path.')
  const app = await start({ file: path })
  await expect(app.page.getByText('24 triangles')).toBeVisible()
  save(3)
  await expect(app.page.getByText('36 triangles')).toBeVisible()
})
