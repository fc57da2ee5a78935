import { writeFiles } from '../support/files'
import { BLUE, gltfScene, obj, rectangle, textures } from '../support/models'
import { expectNear } from '../support/numbers'
import { armOf } from '../support/rigs'
import { eventually, expect, test } from './fixtures'

/** Seen square on, with the origin in the middle and 8 units from top to bottom. */
const PLAN = '--eye 0,0,10 --target 0,0,0 --projection ortho --height 8'

/** Opens a model in the plan view, and adds methods to the app that take points in the model's units. */
async function startInPlanView(start, files, flags = '') {
  const app = await start({
    file: writeFiles(files),
    flags: `${PLAN} ${flags}`,
    size: '1100x600',
    hide: ['matrices', 'readout', 'grid'],
  })
  const pixelsPerUnit = (await app.viewport.boundingBox()).height / 8
  return Object.assign(app, {
    clickAt: (x, y) => app.click(pixelsPerUnit * x, -pixelsPerUnit * y),
    async colorsAt(...points) {
      const picture = await app.picture()
      return points.map(([x, y]) => picture.atOffset(pixelsPerUnit * x, -pixelsPerUnit * y).slice(0, 3))
    },
  })
}

const strongestChannel = (color) => ['red', 'green', 'blue'][color.indexOf(Math.max(...color))]
const isPink = ([r, g, b]) => r > g + 50 && b > g + 15

test('the layers under the pin are listed, and a row lights its surface', async ({ start }) => {
  const model = gltfScene([
    { name: 'Wall', faces: [rectangle(-2, -2, 2, 2)], color: BLUE },
    { name: 'Decal', faces: [rectangle(-1, -1, 1, 1, 1e-5)], color: BLUE },
    { name: 'Yard', faces: [rectangle(-3, -3, 3, 3, -2)], color: BLUE },
  ])
  const app = await startInPlanView(start, { 'a.gltf': model }, '--near 1 --far 66.535 --format d16')
  await app.openTab('Depth')
  await app.clickAt(0.3, 0.6)
  const rows = app.page.getByRole('list', { name: 'Layers' }).getByRole('listitem')
  // A step is a thousandth of a unit.
  await expect(rows).toContainText([
    /Decal.*Ties.*9,000.*0.01 steps/,
    /Wall.*Ties.*9,000.*2,000 steps/,
    /Yard.*Behind.*11,000/,
  ])
  const [before] = await app.colorsAt([0.6, 0.3])
  await rows.last().hover()
  await expect.poll(async () => (await app.colorsAt([0.6, 0.3]))[0], 'through what is in front').not.toEqual(before)

  await app.choose('D24')
  await expect(rows).toContainText([/Decal.*Wins/, /Wall.*Behind/, /Yard.*Behind/])
})

test('the UV view shows maps and channels, is linked to the model, and colours faults', async ({ start }) => {
  const material = { pbrMetallicRoughness: { baseColorTexture: { index: 0 } } }
  const square = (name, x, uvAt) => ({
    name,
    faces: [rectangle(x, 0, x + 1, 1)],
    material,
    primitive: { material: 0 },
    attributes: { TEXCOORD_0: ([px, py]) => uvAt(px - x, py) },
  })
  const model = gltfScene(
    [
      square('Alone', -3, (u, v) => [0.1 + 0.3 * u, 0.1 + 0.3 * v]),
      square('Twin', -1.5, (u, v) => [0.6 + 0.3 * u, 0.1 + 0.3 * v]),
      square('Other twin', 0, (u, v) => [0.6 + 0.3 * u, 0.1 + 0.3 * v]),
      square('Stretched', 1.5, (u, v) => [0.1 + 0.8 * u, 0.6 + 0.1 * v]),
    ],
    () => textures([[[10, 90, 200]]]),
  )
  const app = await startInPlanView(start, { 'a.gltf': model })
  const { page } = app
  await app.press('t', 'Shift+U')
  const layout = page.getByRole('application', { name: 'UV layout' })
  const { x, y, width, height } = await layout.boundingBox()
  /** The image is fitted with a margin of 8%. */
  const positionOf = (u, v) => [width / 2 + ((u - 0.5) * height) / 1.08, height / 2 + ((v - 0.5) * height) / 1.08]
  const readTexel = (u, v) =>
    layout
      .locator('canvas')
      .evaluate((canvas, [x, y]) => [...canvas.getContext('2d').getImageData(x, y, 1, 1).data], positionOf(u, v))
  await expect.poll(() => readTexel(0.5, 0.85)).toEqual([10, 90, 200, 255])
  await app.choose('G')
  await expect.poll(() => readTexel(0.5, 0.85)).toEqual([90, 90, 90, 255])

  const [across, down] = positionOf(0.3, 0.63)
  await page.mouse.click(x + across, y + down)
  await expect(page.getByRole('treeitem', { selected: true })).toHaveText('Stretched')
  await page.mouse.wheel(0, -1500)
  await expect(page.getByRole('region', { name: 'UV view' }), 'zooming keeps the place').toContainText(
    /U 0\.(30|29)\d\d · V 0\.3[67]/,
  )

  await app.button('Close the UV view').click()
  await app.clickAt(-2.5, 0.5)
  await app.press('Shift+U')
  // The earlier pin stays until the click has been measured.
  await eventually(async () => {
    const pin = await layout.locator('.pin').boundingBox()
    expectNear([pin.x + pin.width / 2 - x, pin.y + pin.height / 2 - y], positionOf(0.25, 0.25), 0.02)
  })

  await page.getByLabel('Colour by').selectOption('Overlap')
  await expect.poll(async () => isPink(await readTexel(0.7, 0.3))).toBe(true)
  expect((await layout.getByLabel('Legend').boundingBox()).height).toBeLessThan(100)
  expect(isPink(await readTexel(0.2, 0.3))).toBe(false)
  await app.button('Close the UV view').click()
  await app.press('Escape')
  const middles = [-2.5, -1, 0.5, 2].map((x) => [x + 0.2, 0.3])
  await expect.poll(async () => (await app.colorsAt(...middles)).map(isPink)).toEqual([false, true, true, false])
  await app.menu('shade-uv-stretch')
  await expect
    .poll(async () => (await app.colorsAt(...middles)).map(strongestChannel))
    .toEqual(['blue', 'blue', 'blue', 'red'])

  await app.press('Shift+U')
  await expect(layout).toBeVisible()
  await app.drop(writeFiles({ 'bare.gltf': gltfScene([{ faces: [rectangle(0, 0, 1, 1)] }]) }))
  await expect(layout, 'a model without UVs is shown itself').toBeHidden()
})

test('wireframes show faces as authored, and a bone is picked and shows its weights', async ({ start }) => {
  // prettier-ignore
  const faces = [rectangle(-3, -1, -1, 1), [[1, -1, 0], [3, -1, 0], [3, 1, 0], [2, 2, 0], [1, 1, 0]]]
  const app = await startInPlanView(start, { 'a.obj': obj({ Body: faces }) })
  const { page } = app
  await app.openTab('Object')
  await expect(app.fact('Faces')).toHaveText('1 quad, 1 n-gon')
  await app.press('w')
  const spreadOfRed = (colors) => Math.max(...colors.map(([r]) => r)) - Math.min(...colors.map(([r]) => r))
  // The border shows that the wires are drawn, so the same picture shows that there are no diagonals.
  await app.expectPicture((picture) => {
    const pixelsPerUnit = picture.height / 8
    const colorsAlong = (fromX, toX) =>
      Array.from({ length: 200 }, (_, i) =>
        picture.atOffset(pixelsPerUnit * (fromX + ((toX - fromX) * i) / 199), -0.3 * pixelsPerUnit),
      )
    expect(colorsAlong(0.9, 1.1).some(isPink), "the n-gon's border").toBe(true)
    expect(colorsAlong(-1.1, -0.9).some(isPink), "the quad's border").toBe(false)
    expect(spreadOfRed(colorsAlong(-2.9, -1.1)), 'no diagonal crosses the quad').toBeLessThan(4)
    expect(spreadOfRed(colorsAlong(1.1, 2.9)), 'nor the n-gon').toBeLessThan(4)
  })

  await app.press('w')
  await app.drop(writeFiles({ 'arm.gltf': armOf() }))
  await app.press('Alt+1', 'k')
  await expect(app.fact('Bones')).toHaveText('2')
  await expect(app.fact('Influences')).toHaveText('Up to 2 a vertex, 1.5 on average')
  await app.click()
  await expect(page.getByRole('heading', { name: 'Weights of Lower' })).toBeVisible()
  await app.expectPicture((picture) => {
    const line = Array.from({ length: picture.width }, (_, x) => picture.at(x, picture.height / 2 - 30).slice(0, 3))
    const painted = line.filter((color) => Math.max(...color) - Math.min(...color) > 80)
    const samples = [0.02, 0.5, 0.98].map((share) => painted[Math.floor(share * painted.length)])
    expect(samples.map(strongestChannel)).toEqual(['blue', 'green', 'red'])
  })

  await app.press('.', '.', '.')
  await expect(page.getByRole('region', { name: 'Timeline' })).toContainText(/Frame 3 \/ 48.*0\.13 \/ 2\.00 s/)

  await app.press('Control+k')
  for (const [word, label] of Object.entries({
    'z-fighting': 'Flicker',
    unity: 'Flicker',
    hdri: 'Environment',
    walk: 'Fly',
    backface: 'Face Orientation',
  })) {
    await page.getByRole('dialog').getByRole('combobox').fill(word)
    await expect(page.getByRole('dialog').getByRole('option').filter({ hasText: label })).toBeVisible()
  }
})

test("the model is coloured on the chosen map's UVs, and a solid mask in front of the pin wins", async ({ start }) => {
  const material = {
    alphaMode: 'MASK',
    pbrMetallicRoughness: { baseColorTexture: { index: 0 } },
    occlusionTexture: { index: 0, texCoord: 1 },
  }
  const square = (name, x) => ({
    name,
    faces: [rectangle(x, 0, x + 1, 1)],
    material,
    primitive: { material: 0 },
    attributes: { TEXCOORD_0: ([px, py]) => [px - x, py], TEXCOORD_1: ([px, py]) => [(px + 2) / 4, py] },
  })
  const behind = {
    name: 'Behind',
    faces: [rectangle(1.2, 0.2, 1.8, 0.8, -1)],
    attributes: { TEXCOORD_0: ([px, py]) => [px - 1, py] },
  }
  const model = gltfScene([square('Left', -2), square('Right', 1), behind], () => textures([[[10, 90, 200]]]))
  const app = await startInPlanView(start, { 'a.gltf': model })
  const { page } = app
  const arePink = async () => (await app.colorsAt([-1.3, 0.4], [1.7, 0.4])).map(isPink)
  await app.menu('shade-uv-overlap')
  await expect.poll(arePink).toEqual([true, true])
  await app.press('Shift+U')
  await page.getByLabel('Map', { exact: true }).selectOption('Occlusion')
  await app.button('Close the UV view').click()
  await expect.poll(arePink).toEqual([false, false])
  await expect(page.getByLabel('Legend')).toContainText('On the occlusion map')

  await app.openTab('Depth')
  await app.press('Shift+U')
  await page.getByLabel('Material', { exact: true }).selectOption({ index: 1 })
  const layout = page.getByRole('application', { name: 'UV layout' })
  const { width, height } = await layout.boundingBox()
  await layout.click({ position: { x: width / 2 + 30, y: height / 2 + 10 } })
  await expect(page.getByRole('list', { name: 'Layers' }).getByRole('listitem')).toContainText([
    /Right.*Wins/,
    /Behind.*Behind/,
  ])
})
