import { writeFiles } from '../support/files'
import { BLUE, gltfScene, rectangle, RED } from '../support/models'
import { expectNear, expectWithin, product } from '../support/numbers'
import { eventually, expect, NARROW, test, WITH_MATRICES } from './fixtures'

/** A red wall in the middle, and a blue book 2 to its right and 1 nearer. */
const writeModel = () =>
  writeFiles({
    'two.gltf': gltfScene([
      { name: 'Wall', faces: [rectangle(-1, -1, 1, 1)], color: RED },
      { name: 'Shelf', translation: [2, 0, 1], children: [2] },
      { name: 'Book', scale: [0.5, 2, 1], faces: [rectangle(-0.5, -0.25, 0.5, 0.25)], color: BLUE },
    ]),
  })
const FLAGS = '--eye 0,0,5 --target 0,0,0 --fov 90 --near 1 --far 9'
const VIEW = [
  [1, 0, 0, 0],
  [0, 1, 0, 0],
  [0, 0, 1, -5],
  [0, 0, 0, 1],
]

test("both switches change the overlay's numbers, and leave the subject as it was", async ({ start }) => {
  const app = await start({ file: writeModel(), flags: FLAGS })
  const { width, height } = await app.viewport.boundingBox()
  const aspect = width / height
  const perspective = (a, b) => [
    [1 / aspect, 0, 0, 0],
    [0, 1, 0, 0],
    [0, 0, a, b],
    [0, 0, -1, 0],
  ]
  // 5 from the pivot, a 90° lens spans 10.
  const ortho = (a, b) => [
    [0.2 / aspect, 0, 0, 0],
    [0, 0.2, 0, 0],
    [0, 0, a, b],
    [0, 0, 0, 1],
  ]
  await app.expectPicture((picture) => expect(picture.patch('red').count).toBeGreaterThan(16_000))
  await app.click()
  await expect(app.page.getByRole('columnheader', { name: 'Pinned' })).toBeVisible()
  const { left, width: wallWidth, height: wallHeight } = (await app.picture()).patch('red')

  for (const [choice, projection, ndc, windowDepth] of [
    ['Persp', perspective(-10 / 8, -18 / 8), 0.8, 0.9],
    ['Direct3D', perspective(-9 / 8, -9 / 8), 0.9, 0.9],
    ['Ortho', ortho(-1 / 8, -1 / 8), 0.5, 0.5],
    ['OpenGL', ortho(-2 / 8, -10 / 8), 0, 0.5],
  ]) {
    await app.choose(choice)
    await app.expectMatrix('View', VIEW)
    await app.expectMatrix('Projection', projection)
    await app.expectMatrix('MVP', product(projection, VIEW))
    await eventually(async () => {
      const readout = await app.readout()
      expectNear([readout.distance, readout.ndc], [5, ndc], 1e-6)
      expect(Math.abs(readout.measured - windowDepth * (2 ** 24 - 1))).toBeLessThan(4)
    })
    await app.expectPicture((picture) =>
      expect(picture.patch('red')).toMatchObject({ left, width: wallWidth, height: wallHeight }),
    )
    const clipDepthMode = await app.page.locator('canvas').evaluate((canvas) => {
      const gl = canvas.getContext('webgl2')
      const control = gl.getExtension('EXT_clip_control')
      return gl.getParameter(control.CLIP_DEPTH_MODE_EXT) === control.ZERO_TO_ONE_EXT ? '0..1' : '-1..1'
    })
    expect(clipDepthMode).toBe(ndc === windowDepth ? '0..1' : '-1..1')
  }
})

test('flipping the range lights up the two cells that it changes', async ({ start }) => {
  const app = await start({ file: writeModel(), flags: FLAGS, ...WITH_MATRICES })
  await expect(app.page.locator('td.lit')).toHaveCount(0)
  const litCells = await app.watchFor(() => {
    const cells = [...document.querySelectorAll('table[aria-label=Projection] td.lit, table[aria-label=View] td.lit')]
    return cells.length > 0 && cells.map((cell) => `${cell.parentElement.rowIndex},${cell.cellIndex}`)
  })
  await app.choose('Direct3D')
  expect(await litCells()).toEqual(['2,2', '2,3'])
  await expect(app.page.locator('td.lit')).toHaveCount(0)
})

test('a click shows the matrices of that part, and the readout follows the cursor', async ({ start }) => {
  const app = await start({ file: writeModel(), flags: FLAGS })
  // The book is 2 aside and 4 away: half of half the picture's height.
  await app.click(163, 0)
  await expect(app.page.getByRole('region', { name: 'Matrices' })).toContainText('Book')
  await expect
    .poll(() => app.matrix('Model'))
    .toEqual([
      [0.5, 0, 0, 2],
      [0, 2, 0, 0],
      [0, 0, 1, 1],
      [0, 0, 0, 1],
    ])
  await eventually(async () => expectNear((await app.readout()).distance, 4, 1e-6))

  await app.hover()
  await expect.poll(async () => (await app.readout()).distance).toBeCloseTo(5, 5)
  expectWithin((await app.readout()).step, (5 ** 2 * 8) / 9 / (2 ** 24 - 1), 1e-4)
  await expect(app.page.getByText('Surfaces closer together than 1.3 µm can flicker at this distance.')).toBeVisible()
})

test('an impossible value is refused at its field, with the reason', async ({ start }) => {
  const app = await start({ ...WITH_MATRICES, file: writeModel(), flags: FLAGS })
  const before = await app.matrix('Projection')
  for (const [name, text, reason] of [
    ['Near', '9', 'Near (9) must be less than far (9).'],
    ['Near', '0', 'Near must be greater than 0 in perspective'],
    ['Far', 'lots', '“lots” is not a number.'],
    ['Field of view', '200', 'between 0° and 180°'],
  ]) {
    await app.type(name, text)
    await expect(app.alert).toContainText(reason)
    await expect(app.field(name)).toHaveAttribute('aria-invalid', 'true')
    await app.field(name).press('Escape')
  }
  expect(await app.matrix('Projection')).toEqual(before)
})

test('typed planes cut the model, and automatic ones do not', async ({ start }) => {
  const app = await start({ ...NARROW, file: writeModel(), flags: FLAGS })
  const expectWallAndBook = (names) =>
    app.expectPicture((picture) => expect([picture.colorNear(), picture.colorNear(163, 0)]).toEqual(names))
  await app.type('Near', '4,5')
  await expectWallAndBook(['red', null])
  await app.button('Auto near plane').click()
  await app.type('Far', '4.5 m')
  await expectWallAndBook([null, 'blue'])
  await app.type('Far', 'auto')
  await expectWallAndBook(['red', 'blue'])
})

test('a focal length sets the field of view, and a field can be scrubbed', async ({ start }) => {
  const app = await start({ ...WITH_MATRICES, file: writeModel(), flags: FLAGS })
  await app.type('Focal length', 48)
  await expect(app.field('Field of view')).toHaveValue('28.07')
  await eventually(async () => expectNear((await app.matrix('Projection'))[1][1], 48 / 12))

  await app.field('Field of view').hover()
  const { x, y } = await app.field('Field of view').boundingBox()
  await app.page.mouse.move(x + 20, y + 5)
  await app.page.mouse.down()
  await app.page.mouse.move(x + 70, y + 5)
  await app.page.mouse.up()
  await expect(app.field('Field of view')).toHaveValue('38.1')
})
