import { readFileSync } from 'node:fs'
import { writeFiles } from '../support/files'
import { BLUE, gltfScene, rectangle, RED } from '../support/models'
import { apply, expectNear, identity, product, transpose } from '../support/numbers'
import { eventually, expect, NARROW, test, WITH_MATRICES } from './fixtures'

/** The quaternion of a quarter turn about Z. */
const QUARTER_TURN = [0, 0, Math.SQRT1_2, Math.SQRT1_2]

/** A tile in a mirrored, stretched node, inside one that is turned a quarter about Z and moved. */
const writeNestedTile = () =>
  writeFiles({
    'nested.gltf': gltfScene([
      { name: 'Shelf', translation: [0.5, 1, -1], rotation: QUARTER_TURN, children: [1] },
      { name: 'Tile', scale: [-2, 0.5, 3], faces: [rectangle(0, -1, 1, 2, 0.25)], normal: [0.6, 0, 0.8], color: RED },
    ]),
  })
/** The tile's model matrix, by rows. */
const MODEL = [
  [0, -0.5, 0, 0.5],
  [-2, 0, 0, 1],
  [0, 0, 3, -1],
  [0, 0, 0, 1],
]
const FLAGS = '--eye 0,0,4 --target 0,0,0 --fov 90 --near 1 --far 9'

/** Reads the traced point's coordinates in a space, such as "world". */
const readPoint = async (app, space) => (await app.matrix(`In ${space} space`))[0].filter(Number.isFinite)

const expectPoint = (app, space, point) => eventually(async () => expectNear(await readPoint(app, space), point))

/** Waits until the model matrix on the screen has this translation. */
const expectTranslation = (app, translation) =>
  eventually(async () =>
    expectNear(
      (await app.matrix('Model')).map((row) => row[3]),
      [...translation, 1],
    ),
  )

async function openPage(app, page) {
  await app.openTab('Pipeline')
  await app.choose(page)
}

/** The matrices that the next frame hands to GL, read back from it at the model's draw call. */
async function readUniformsOfNextFrame(app) {
  await app.page.evaluate(() => {
    const { drawArrays } = WebGL2RenderingContext.prototype
    window.uniforms = new Promise((resolve) => {
      WebGL2RenderingContext.prototype.drawArrays = function (...args) {
        const program = this.getParameter(this.CURRENT_PROGRAM)
        const locations = ['u_viewFromPositions', 'u_clipFromView'].map((name) =>
          this.getUniformLocation(program, name),
        )
        if (locations.every(Boolean)) {
          WebGL2RenderingContext.prototype.drawArrays = drawArrays
          resolve(locations.map((location) => [...this.getUniform(program, location)]))
        }
        drawArrays.apply(this, args)
      }
    })
  })
  await app.press('g')
  const uniforms = await app.page.evaluate(() => window.uniforms)
  return uniforms.map((values) => transpose([0, 4, 8, 12].map((start) => values.slice(start, start + 4))))
}

test('a vertex of a nested, mirrored, stretched node is drawn at its traced pixel', async ({ start }) => {
  const app = await start({ size: '920x720', hide: ['readout'], file: writeNestedTile(), flags: FLAGS })
  await openPage(app, 'Trace')
  await app.page.getByRole('checkbox', { name: 'Snap to a vertex' }).check()
  // The vertex (0, −1, 0.25) is at (1, 1, −0.25) in the world: the tile's top right corner.
  await app.click(65, -65)
  await expect(app.page.getByText(/^Vertex \d of Tile/)).toBeVisible()
  await expect.poll(() => readPoint(app, 'object')).toEqual([0, -1, 0.25, 1])
  await expectPoint(app, 'world', [1, 1, -0.25, 1])
  await expectPoint(app, 'view', [1, 1, -4.25, 1])

  for (const [choice, pixelsPerUnit] of [
    ['Persp', 326 / 4.25],
    ['Direct3D', 326 / 4.25],
    ['Ortho', 326 / 4],
    ['OpenGL', 326 / 4],
  ]) {
    await app.choose(choice)
    const x = 300 + pixelsPerUnit
    const y = 326 - pixelsPerUnit
    await eventually(async () => expectNear((await readPoint(app, 'window')).slice(0, 2), [x, y]))
    const [model, view, projection] = await Promise.all(['Model', 'View', 'Projection'].map((name) => app.matrix(name)))
    expectNear(model, MODEL)
    await expectPoint(app, 'clip', apply(product(projection, view, model), [0, -1, 0.25, 1]))
    expectNear(await readUniformsOfNextFrame(app), [product(view, model), projection], 1e-7)
    await app.expectPicture((picture) => {
      const { right, top } = picture.patch('red')
      expect(Math.max(Math.abs(right - x), Math.abs(top - y)), choice).toBeLessThan(1)
    })
  }
})

test('the trace shows the normal, the plane that clips, a direction, and what-if viewports', async ({ start }) => {
  const app = await start({ ...NARROW, file: writeNestedTile(), flags: FLAGS })
  await openPage(app, 'Trace')
  await app.click(20, 20)
  await expect(app.page.getByText(/^A point on triangle/)).toBeVisible()
  await eventually(async () => expectNear((await readPoint(app, 'window')).slice(0, 2), [240.5, 346.5]))
  const normalize = (vector) => vector.map((value) => value / Math.hypot(...vector))
  await app.expectMatrix(
    'The normal',
    [0.6, 0, 0.8, normalize([0, -0.6 / 2, 0.8 / 3]), normalize([0, -1.2, 2.4])],
    1e-7,
  )
  await app.expectMatrix('The way back', (await readPoint(app, 'world')).slice(0, 3), 1e-5)

  await app.type('Viewport width', 44)
  await app.type('Viewport X', 1000)
  await app.type('Greatest depth', 0.5)
  await expectPoint(app, 'window', [1024.05, 346.5, 0.5 * (9 / 8) * (1 - 1 / 4.25)])

  await app.type('Object Z', 1.5)
  await expect(app.page.getByText('Clipped by near (z < −w).')).toBeVisible()
  await app.choose('Direct3D')
  await expect(app.page.getByText('Clipped by near (z < 0).')).toBeVisible()
  await app.type('Object X', 1)
  await app.type('Object Y', 0)
  await app.choose('Direction, w = 0')
  await expectPoint(app, 'world', [0, -2, 4.5, 0])
})

test('matrices explain themselves, and conventions change the numbers but not the picture', async ({ start }) => {
  const app = await start({ ...WITH_MATRICES, file: writeNestedTile(), flags: FLAGS })
  await app.page.getByRole('table', { name: 'Projection', exact: true }).locator('td').nth(11).hover()
  await expect(app.page.getByRole('tooltip')).toHaveText('−2 · far · near / (far − near)= −2 · 9 · 1 / (9 − 1)= -2.25')

  await openPage(app, 'Matrices')
  const factors = app.page.getByRole('group', { name: 'The product of the local matrices' }).getByRole('button')
  await expect(factors).toHaveText(['Shelf', 'Tile'])
  expectNear(product(await app.matrix('Model in full'), await app.matrix('Inverse Model')), identity(4))
  const [translation, , , , scale, , [determinant]] = await app.matrix('Decomposed')
  expectNear([translation.slice(0, 3), scale.slice(0, 3).map(Math.abs), determinant], [0.5, 1, -1, 2, 0.5, 3, -3])

  const before = (await app.picture()).patch('red')
  for (const choice of ['Rows', 'Left-handed', '+Y down']) await app.choose(choice)
  await expect(factors).toHaveText(['Tile', 'Shelf'])
  await app.expectMatrix('View', [
    [1, 0, 0, 0],
    [0, 1, 0, 0],
    [0, 0, -1, 0],
    [0, 0, 4, 1],
  ])
  expectNear((await app.matrix('Projection')).slice(1), [0, -1, 0, 0, 0, 0, 10 / 8, 1, 0, 0, -18 / 8, 0])
  expect((await app.picture()).patch('red')).toEqual(before)

  await app.button('Copy Model').click()
  await app.page.getByRole('menuitem', { name: 'Copy as HLSL' }).click()
  await expect(app.page.getByText('Copied Model as HLSL.')).toBeVisible()
  const copied = await app.electron.evaluate(({ clipboard }) => clipboard.readText())
  expect(copied).toMatch(/mul\(v, M\)[^]*0\.5f, 1\.0f, -1\.0f, 1\.0f\)$/)
  await app.field('A matrix to decompose').fill(copied)
  await eventually(async () => expectNear((await app.matrix('Pasted, decomposed'))[0].slice(0, 3), [0.5, 1, -1]))
})

test('what-if steps move the node in their order, and bounds, picking and the finder follow', async ({ start }) => {
  const file = writeFiles({
    'a.gltf': gltfScene([
      { name: 'Card', faces: [rectangle(-0.5, -0.5, 0.5, 0.5)], color: RED },
      { name: 'Board', faces: [rectangle(1, -1, 3, 1)], color: BLUE },
    ]),
  })
  const original = readFileSync(file)
  const app = await start({ file, flags: FLAGS, size: '960x720', hide: ['readout', 'grid'] })
  async function addStep(kind, field, value) {
    await app.button('Add a step').click()
    await app.page.getByRole('menuitem', { name: kind }).click()
    await expect(app.button('Add a step')).toBeFocused()
    await app.type(field, value)
  }
  await openPage(app, 'What if')
  await addStep('Rotate', 'Angle', 90)
  await app.choose('Z')
  await addStep('Translate', 'Offset X', 2)
  await expect(app.statusBar).toContainText('1 place flickers')

  await app.page.getByRole('listitem', { name: 'Translate' }).getByRole('button', { name: 'Earlier' }).click()
  await expectTranslation(app, [0, 2, 0])
  await app.expectColor('red', 0, -163)
  await expect(app.statusBar).toContainText('3.5 × 3.5 × 0 m')
  // The count is also gone while the moved model is being judged, and the checks wait for that.
  await app.waitForChecks()
  await expect(app.statusBar).not.toContainText('flicker')
  await app.click(163, 0)
  await expect(app.page.getByRole('region', { name: 'Matrices' })).toContainText('Board')
  await app.click(0, -163)
  await expect(app.page.getByRole('region', { name: 'Matrices' })).toContainText('Card')

  await addStep('Scale', 'Factor X', -1)
  // Mirrored, the card keeps its front.
  await expect.poll(async () => (await app.matrix('Model'))[0][1]).toBeCloseTo(1, 9)
  await app.expectColor('red', 25, -163)
  await app.press('Control+z', 'Control+z', 'Control+z')
  await expectTranslation(app, [2, 0, 0])
  await app.button('Reset the node').click()
  await expect.poll(() => app.matrix('Model')).toEqual(identity(4))
  expect(readFileSync(file)).toEqual(original)
})

test('an off-axis lens shifts the picture, fixes its shape, and is kept in a preset', async ({ start }) => {
  const app = await start({ file: writeNestedTile(), flags: FLAGS })
  const before = (await app.picture()).patch('red')
  await app.button('Off-axis').click()
  await app.type('Shift X', 0.1)
  await app.expectPicture((picture) => expect(picture.patch('red').right).toBe(before.right - 96))

  const edges = { left: -0.25, right: 0.75, bottom: -0.5, top: 0.5 }
  for (const [edge, value] of Object.entries(edges)) await app.type(`The ${edge} edge`, value)
  const expected = [
    [2, 0, 0.5, 0],
    [0, 2, 0, 0],
    [0, 0, -10 / 8, -18 / 8],
    [0, 0, -1, 0],
  ]
  await app.expectMatrix('Projection', expected)
  await expect.poll(() => app.viewport.boundingBox()).toMatchObject({ width: 652, height: 652 })
  await app.type('The left edge', 1)
  await expect(app.alert).toHaveText('Left must be less than right.')

  await app.button('Save view').click()
  await app.button('Centre the lens and fill the viewport').click()
  await expect.poll(async () => (await app.matrix('Projection'))[0][2]).toBeCloseTo(0, 9)
  await app.button('Apply View 1').click()
  await app.expectMatrix('Projection', expected)
})

test('a camera stored in the file can be looked through', async ({ start }) => {
  const json = JSON.parse(
    gltfScene([
      { faces: [rectangle(-1, -1, 1, 1)], color: RED },
      { translation: [0, 0, 3], children: [2] },
      { name: 'Dutch angle', camera: 0, translation: [0, 0, 1], rotation: QUARTER_TURN, scale: [5, 5, 5] },
    ]),
  )
  json.cameras = [{ type: 'perspective', perspective: { yfov: Math.PI / 2, aspectRatio: 1, znear: 0.5 } }]
  const app = await start({ file: writeFiles({ 'a.gltf': JSON.stringify(json) }) })
  await app.page.getByRole('button', { name: /Dutch angle/ }).click()
  await app.expectMatrix('View', [
    [0, 1, 0, 0],
    [-1, 0, 0, 0],
    [0, 0, 1, -4],
    [0, 0, 0, 1],
  ])
  await app.expectMatrix('Projection', [
    [1, 0, 0, 0],
    [0, 1, 0, 0],
    [0, 0, -1, -1],
    [0, 0, -1, 0],
  ])
  await app.expectPicture((picture) => expect(Math.abs(picture.patch('red').height - 163)).toBeLessThan(2))
})
