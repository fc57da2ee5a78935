import { appendFileSync, renameSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { writeFiles } from '../support/files'
import { BLUE, box, gltfScene, GREEN, obj, png, rectangle, RED } from '../support/models'
import { expect, SMALL, test } from './fixtures'

const FRONT = '--eye 0,0,10 --target 0,0,0'

test('a model replaced by a rename reloads, keeping camera, selection and what is hidden', async ({ start }) => {
  const lid = { name: 'Lid', faces: [rectangle(-2, -2, 2, 2, 1)], color: BLUE }
  const pot = (shade) => ({ name: 'Pot', faces: [rectangle(-1, -1, 1, 1)], color: shade })
  const file = writeFiles({ 'a.gltf': gltfScene([lid, pot(RED)]) })
  const app = await start({ file, flags: FRONT, hide: ['readout'] })
  await app.press('t')
  await app.click()
  await expect(app.page.getByRole('treeitem', { selected: true })).toHaveText('Lid')
  await app.press('h', 'ArrowUp')
  await app.click()
  await expect(app.page.getByRole('treeitem', { selected: true })).toHaveText('Pot')
  const eye = await app.eye()

  writeFileSync(`${file}.tmp`, gltfScene([{ name: 'New' }, pot(GREEN), lid]))
  renameSync(`${file}.tmp`, file)
  await app.expectColor('green', 20, 20)
  await expect(app.page.getByRole('treeitem', { selected: true })).toHaveText('Pot')
  expect(await app.eye()).toEqual(eye)
})

test('a texture that appears or changes reloads, and half of one does not', async ({ start }) => {
  const image = (rgb) => png(Array(64).fill(Array(64).fill(rgb)))
  const material = { pbrMetallicRoughness: { baseColorTexture: { index: 0 } } }
  const nodes = [
    { faces: [rectangle(-1, -1, 1, 1)], color: RED, material, attributes: { TEXCOORD_0: ([x, y]) => [x, y] } },
  ]
  const file = writeFiles({
    'a.gltf': gltfScene(nodes, () => ({ images: [{ uri: 'paint.png' }], textures: [{ source: 0 }] })),
  })
  const texture = join(dirname(file), 'paint.png')
  const app = await start({ file, flags: FRONT, ...SMALL })
  writeFileSync(texture, image([0, 255, 0]))
  await app.expectColor('green', 20, 20)

  const blue = image([0, 0, 255])
  writeFileSync(texture, blue.subarray(0, blue.length / 2))
  await expect(app.alert).toContainText('the last good version is still shown')
  await app.expectColor('green', 20, 20)
  appendFileSync(texture, blue.subarray(blue.length / 2))
  await app.expectColor('blue', 20, 20)
  await expect(app.alert).toHaveCount(0)
})

test('an exporter that stalls never replaces a good view', async ({ start }) => {
  const objOfBoxes = (count) =>
    `${obj(Object.fromEntries(Array.from({ length: count }, (_, i) => [`Box${i}`, box([2 * i, 0, 0], [2 * i + 1, 1, 1])])))}\n`
  const file = writeFiles({ 'a.obj': objOfBoxes(2) })
  const app = await start({ ...SMALL, file })
  const whole = objOfBoxes(4)
  // The first pause is in the middle of a line, and the second between a face's vertices and the face.
  const cuts = [whole.indexOf('\nv', whole.indexOf('Box1')) + 4, whole.lastIndexOf('\nf') + 1]
  writeFileSync(file, whole.slice(0, cuts[0]))
  await expect(app.alert).toContainText(/last good version.*line/i)
  appendFileSync(file, whole.slice(cuts[0], cuts[1]))
  await expect(app.alert).toContainText('It seems to stop short')
  await expect(app.statusBar).toContainText('24 triangles')
  await app.button('Show it anyway').click()
  await expect(app.statusBar).toContainText('46 triangles')
  appendFileSync(file, whole.slice(cuts[1]))
  await expect(app.statusBar).toContainText('48 triangles')
})
