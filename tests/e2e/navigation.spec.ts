import { writeFiles } from '../support/files'
import { gltfScene, rectangle, RED } from '../support/models'
import { expect, test, WITH_MATRICES } from './fixtures'

const wallOptions = () => ({
  ...WITH_MATRICES,
  file: writeFiles({ 'a.gltf': gltfScene([{ faces: [rectangle(-3, -3, 3, 3)], color: RED }]) }),
  flags: '--eye 0,0,10 --target 0,0,0',
})

/** Makes a gesture, and says what it did to the camera: "orbit", "pan", "zoom" or "nothing". */
async function effectOf(app, gesture) {
  const eyeBefore = await app.eye()
  const [rightBefore] = await app.matrix('View')
  await gesture()
  const eye = await app.eye()
  const [right, , ahead] = await app.matrix('View')
  const step = eye.map((value, axis) => value - eyeBefore[axis])
  if (Math.abs(right[0] - rightBefore[0]) > 1e-3) return 'orbit'
  if (Math.hypot(...step) < 1e-6) return 'nothing'
  return Math.abs(step.reduce((sum, value, axis) => sum + value * ahead[axis], 0)) > 1e-3 ? 'zoom' : 'pan'
}

/** Swipes with two fingers. A wheel event reaches the page some time after it is sent, so this waits for it. */
async function swipe(app) {
  const received = await app.startWaiting(
    () => new Promise((resolve) => addEventListener('wheel', () => resolve(), { capture: true, once: true })),
  )
  await app.page.mouse.wheel(40, 10)
  await received()
}

/** Does something with a key held down. An empty name stands for no key. */
async function withKeyDown(app, key, action) {
  if (key) await app.page.keyboard.down(key)
  await action()
  if (key) await app.page.keyboard.up(key)
}

test("the palette finds Blender's and Maya's navigation, and trackpad gestures", async ({ start }) => {
  const app = await start(wallOptions())
  async function runFromPalette(words) {
    const palette = app.page.getByRole('dialog')
    await app.press('Control+k')
    await expect(palette.getByRole('combobox')).toBeFocused()
    await app.page.keyboard.type(words)
    await expect(palette.locator('[role=option][data-highlighted]')).toContainText(words.split(' ')[0], {
      ignoreCase: true,
    })
    await app.page.keyboard.press('Enter')
    await expect(palette).toHaveCount(0)
  }
  const effectsOfDrags = async (...presses) => {
    const effects = []
    for (const [key, button] of presses) {
      effects.push(await effectOf(app, () => withKeyDown(app, key, () => app.dragBy(30, 0, button))))
    }
    return effects
  }
  await runFromPalette('blender')
  expect(await effectsOfDrags(['', 'left'], ['', 'middle'], ['Shift', 'middle'], ['Control', 'middle'])).toEqual([
    'nothing',
    'orbit',
    'pan',
    'zoom',
  ])
  await runFromPalette('maya nav')
  expect(await effectsOfDrags(['', 'middle'], ['Alt', 'left'], ['Alt', 'middle'], ['Alt', 'right'])).toEqual([
    'nothing',
    'orbit',
    'pan',
    'zoom',
  ])
  await app.press('F1')
  await expect(app.page.getByRole('dialog', { name: 'Shortcuts' })).toContainText(
    /as in Maya.*Alt\+Left-drag.*Frame All\s*A/s,
  )
  await app.page.keyboard.press('Escape')
  await expect(app.page.getByRole('dialog')).toHaveCount(0)

  await runFromPalette('trackpad')
  await app.hover()
  const swipes = []
  for (const key of ['', 'Shift', 'Control']) {
    swipes.push(await effectOf(app, () => withKeyDown(app, key, () => swipe(app))))
  }
  expect(swipes).toEqual(['orbit', 'pan', 'zoom'])
})

test('a double click sets the pivot, and flying moves and turns the eye', async ({ start }) => {
  const app = await start({ ...wallOptions(), animate: true })
  const pixelsPerUnit = (await app.viewport.boundingBox()).height / (20 * Math.tan(Math.PI / 9))
  await app.page.mouse.dblclick(...(await app.pagePosition(2 * pixelsPerUnit, -pixelsPerUnit)))
  await expect.poll(() => app.eye()).toEqual([2, 1, 10].map((value) => expect.closeTo(value, 1.5)))

  await app.press('Shift+F')
  await app.page.keyboard.down('w')
  await expect.poll(async () => (await app.matrix('View'))[2][3]).toBeGreaterThan(-9.5)
  await app.page.keyboard.up('w')
  const eye = await app.eye()
  expect(eye.slice(0, 2)).toEqual([2, 1].map((value) => expect.closeTo(value, 1.5)))
  expect(await effectOf(app, () => app.dragBy(60, 0))).toBe('orbit')
  expect(await app.eye()).toEqual(eye.map((value) => expect.closeTo(value, 4)))
  await app.press('Escape')
  expect(await effectOf(app, () => app.press('s'))).toBe('nothing')
})
