import { writeFiles } from '../support/files'
import { box, gltfScene, rectangle, RED } from '../support/models'
import { expectNear } from '../support/numbers'
import { eventually, expect, SMALL, test, WITH_MATRICES } from './fixtures'

const writeScene = (nodes, name = 'scene.gltf') => writeFiles({ [name]: gltfScene(nodes) })
const writeRedSquare = (half) => writeScene([{ faces: [rectangle(-half, -half, half, half)], color: RED }])
/** The viewport is 652 pixels high, so one unit in the plane z = 0 is 65.2 of them. */
const HEAD_ON = '--eye 0,0,5 --target 0,0,0 --fov 90'
const expectPixels = (actual, expected) => expect(Math.abs(actual - expected)).toBeLessThanOrEqual(2)

test('dragging pans and orbits, and the wheel zooms to the cursor', async ({ start }) => {
  const app = await start({ file: writeRedSquare(1), flags: HEAD_ON, size: '1040x720', hide: ['readout'] })
  /** Waits until the assertions of `check` on the square's box hold, and returns that box. */
  const expectSquare = async (check) => (await app.expectPicture((picture) => check(picture.patch('red')))).patch('red')
  const before = await expectSquare(({ width }) => expectPixels(width, 130.4))

  await app.dragBy(40, -30, 'right')
  const panned = await expectSquare(({ left, top }) => {
    expectPixels(left, before.left + 40)
    expectPixels(top, before.top - 30)
  })

  await app.hover(40 + 65, -30 - 65)
  await app.page.mouse.wheel(0, -300)
  await expectSquare(({ width, right, top }) => {
    expect(width).toBeGreaterThan(160)
    expectPixels(right, panned.right)
    expectPixels(top, panned.top)
  })

  await app.dragBy(100, 0)
  await eventually(async () => {
    const [, , backward] = await app.matrix('View')
    expect(backward[0], 'dragging right takes the camera round to the left').toBeLessThan(-0.3)
    expectNear(backward[1], 0)
  })
})

test('the six axis views show the six sides, with Y up and with Z up', async ({ start }) => {
  const colors = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
    [1, 1, 0],
    [1, 1, 1],
    [0, 0, 0],
  ]
  const sides = box([-1, -1, -1], [1, 1, 1]).map((face, i) => ({ faces: [face], color: colors[i] }))
  const app = await start({ file: writeScene(sides), ...WITH_MATRICES })
  /** Looks from each side in turn. Black has no name, and so is null. */
  async function expectSides(names) {
    for (const [i, name] of names.entries()) {
      await app.press(`Alt+${i + 1}`)
      await app.expectColor(name)
    }
  }
  // Front, back, right, left, top, bottom.
  await expectSides([null, 'white', 'green', 'red', 'yellow', 'blue'])
  await app.openTab('Object')
  await app.choose('Z up')
  await expectSides(['blue', 'yellow', 'green', 'red', null, 'white'])
  expect(await app.matrix('Model')).toEqual([
    [1, 0, 0, 0],
    [0, 1, 0, 0],
    [0, 0, 1, 0],
    [0, 0, 0, 1],
  ])
})

test('a model of any size, anywhere, is framed the same', async ({ start }) => {
  const app = await start(SMALL)
  const patches = []
  for (const [size, offset] of [
    [1, 0],
    [1e-6, 0],
    [1e5, 0],
    [0.01, 5e6],
  ]) {
    const node = { faces: box([0, 0, 0], [size, size, size]), translation: [offset, offset, offset], color: RED }
    await app.drop(writeScene([node], `cube ${size}.gltf`))
    patches.push((await app.picture()).patch('red'))
  }
  expect(patches[0].height).toBeGreaterThan(0.7 * 432)
  for (const patch of patches) {
    for (const side of ['left', 'top', 'right', 'bottom']) expectPixels(patch[side], patches[0][side])
  }
})

test('a model that is out of view is said to be, and frames again', async ({ start }) => {
  const app = await start({ file: writeRedSquare(1), flags: '--eye 0,0,5 --target 0,0,9', animate: true, ...SMALL })
  await expect(app.page.getByText('The model is out of view.')).toBeVisible()
  await app.button('Frame it').click()
  await app.press('Alt+1')
  await app.expectColor('red')
})

test("on a high-DPI screen the picture has the screen's pixels", async ({ launch }) => {
  const app = await launch({
    file: writeRedSquare(1),
    flags: `${HEAD_ON} --force-device-scale-factor=2`,
    size: '760x480',
    hide: ['matrices'],
    gpuCompositing: true,
  })
  const { width, height } = await app.viewport.boundingBox()
  expect(await app.page.locator('canvas').evaluate((canvas) => [canvas.width, canvas.height])).toEqual([
    2 * width,
    2 * height,
  ])
  await app.expectPicture((picture) => expectPixels(picture.patch('red').width, (2 * 2 * height) / 10))
  expectNear((await app.measureAt(-40, -40)).distance, 5, 1e-6)
})

test('the model is not drawn again while the window is idle, or for a change of tab', async ({ start }) => {
  const app = await start({ ...SMALL, file: writeRedSquare(1) })
  await app.page.evaluate(() => {
    const blit = WebGL2RenderingContext.prototype.blitFramebuffer
    window.frameCount = 0
    WebGL2RenderingContext.prototype.blitFramebuffer = function (...args) {
      window.frameCount++
      blit.apply(this, args)
    }
  })
  await app.press('ArrowLeft')
  const before = await app.page.evaluate(() => window.frameCount)
  for (const tab of ['Object', 'Flicker', 'Checks']) await app.openTab(tab)
  await app.waitForChecks()
  const after = await app.page.evaluate(async () => {
    for (let i = 0; i < 30; i++) await new Promise(requestAnimationFrame)
    return window.frameCount
  })
  expect(before).toBeGreaterThan(0)
  expect(after).toBe(before)
})

test('the model comes back after the GL context is lost', async ({ start }) => {
  const app = await start({ ...SMALL, file: writeRedSquare(1) })
  const control = await app.page
    .locator('canvas')
    .evaluateHandle((canvas) => canvas.getContext('webgl2').getExtension('WEBGL_lose_context'))
  // The context is lost just before a frame that needs a new shader, when the app has not yet been told.
  await control.evaluate((extension) => {
    requestAnimationFrame(() => extension.loseContext())
    window.dispatchEvent(new KeyboardEvent('keydown', { key: '#', code: 'Digit3', shiftKey: true }))
  })
  await expect(app.alert).toContainText('graphics driver was reset')
  await control.evaluate((extension) => extension.restoreContext())
  await expect(app.alert).toHaveCount(0)
  // The new shader shows linear depth, in which the square is a grey.
  await app.expectPicture((picture) => expect(picture.colorNear()).not.toBe('red'))
  await app.press('Shift+1')
  await app.expectColor('red')
})
