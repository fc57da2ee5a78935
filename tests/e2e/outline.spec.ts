import { writeFiles } from '../support/files'
import { BLUE, box, gltfScene, GREEN, rectangle, RED, textures } from '../support/models'
import { expect, NARROW, SMALL, test } from './fixtures'

const PLAN = '--eye 0,0,20 --target 0,0,0 --projection ortho --height 13.04'

const PIXELS_PER_UNIT = 50
/** The orange of the line round the selection. */
const isOutline = ([r, g, b]) => r > 225 && g > 150 && g < 180 && b < 80

const writeShelf = () =>
  writeFiles({
    'shelf.gltf': gltfScene([
      { name: 'Pair', children: [1, 2] },
      { name: 'Red box', faces: box([-3, 0, 0], [-1, 3, 0.5]), color: RED },
      { name: 'Green box', faces: box([0, 0, 0], [1, 1, 1]), color: GREEN },
      { name: 'Blue card', faces: [rectangle(2, 0, 3, 1)], color: BLUE },
    ]),
  })
const row = (app, name) => app.page.getByRole('treeitem', { name, exact: true })

test('the outline and the viewport select together, and parts hide and isolate', async ({ start }) => {
  const app = await start({ file: writeShelf(), flags: PLAN, hide: NARROW.hide })
  await app.press('t')
  const expectColors = (names) =>
    app.expectPicture((picture) => {
      expect(['red', 'green', 'blue'].filter((color) => picture.patch(color).count > 500)).toEqual(names)
    })
  await app.click(-2 * PIXELS_PER_UNIT, -PIXELS_PER_UNIT)
  await expect(row(app, 'Red box')).toHaveAttribute('aria-selected', 'true')
  await row(app, 'Pair').click()
  await app.expectPicture((picture) => {
    const { width, height } = picture.patch(isOutline)
    expect(width).toBeCloseTo(4 * PIXELS_PER_UNIT + 3, -0.6)
    expect(height).toBeCloseTo(3 * PIXELS_PER_UNIT + 3, -0.6)
  })

  await app.page.keyboard.press('ArrowDown')
  await app.page.keyboard.press('h')
  await expectColors(['green', 'blue'])
  await app.click(-2 * PIXELS_PER_UNIT, -PIXELS_PER_UNIT)
  await expect(app.page.getByRole('treeitem', { selected: true })).toHaveCount(0)

  await row(app, 'Green box').click()
  await app.button('Isolate').click()
  const isolated = await expectColors(['green'])
  expect(isolated.patch('green').height, 'it is framed').toBeGreaterThan(400)
  await app.press('i', 'a')
  await expectColors(['green', 'blue'])
  await app.press('Alt+h', 'a')
  await expectColors(['red', 'green', 'blue'])
})

test('of 100,000 nodes only those in sight are drawn, and any can be found', async ({ start }) => {
  const count = 100_000
  const nodes = Array.from({ length: count }, (_, i) => ({ name: `Item ${i}` }))
  nodes.push(
    { name: 'Needle <b>', faces: [rectangle(0, 0, 1, 1)] },
    { name: 'Root', children: [...Array(count + 1).keys()] },
  )
  const app = await start({ ...NARROW, size: '1000x500', file: writeFiles({ 'many.gltf': gltfScene(nodes) }) })
  await app.press('Control+f')
  await expect(row(app, 'Item 0')).toBeVisible()
  expect(await app.page.getByRole('treeitem').count()).toBeLessThan(60)
  await expect(app.page.locator('input:focus')).toBeVisible()
  await app.page.keyboard.type('item 9999')
  // The numbers below 100,000 with four nines in a row: 9999x and x9999.
  await expect(app.page.getByText('19 matches')).toBeVisible()
  await app.page.keyboard.press('Escape')
  await app.click()
  await expect(row(app, 'Needle <b>')).toBeInViewport()
})

test('the Object tab measures the model and the selection', async ({ start }) => {
  const app = await start({ file: writeShelf(), flags: PLAN, ...NARROW })
  await app.openTab('Object')
  await expect(app.fact('Triangles')).toHaveText('26')
  await expect(app.fact('Draw calls')).toHaveText('3')
  await expect(app.fact('Volume')).toHaveText('Not closed')
  await app.click(-2 * PIXELS_PER_UNIT, -PIXELS_PER_UNIT)
  for (const [label, value] of Object.entries({
    Size: '2 × 3 × 0.5 m',
    Area: '17 m²',
    Volume: '3 m³',
    Colour: '#FF0000',
    'GPU memory': '432 bytes',
  })) {
    await expect(app.fact(label)).toHaveText(value)
  }
})

test('a texture is given with its size, its memory and its texel density', async ({ start }) => {
  const material = { pbrMetallicRoughness: { baseColorTexture: { index: 0 } } }
  const attributes = { TEXCOORD_0: ([x, y]) => [0.25 + x / 4, 0.25 + y / 4] }
  const model = gltfScene([{ faces: [rectangle(0, 0, 2, 2)], material, attributes }], () =>
    textures(Array(60).fill(Array(60).fill([10, 90, 200]))),
  )
  const app = await start({ ...SMALL, file: writeFiles({ 'textured.gltf': model }) })
  await app.openTab('Object')
  await expect(app.fact('Pixels')).toHaveText('60 × 60')
  await expect(app.fact('Memory')).toContainText('19.2 kB')
  await expect(app.fact('Texel density')).toHaveText('15 px/m')
})
