import { writeFiles } from '../support/files'
import { gltfScene, rectangle, RED } from '../support/models'
import { expect, test } from './app'

const wall = () => ({
  file: writeFiles({ 'a.gltf': gltfScene([{ faces: [rectangle(-3, -3, 3, 3)], color: RED }]) }),
  flags: '--eye 0,0,10 --target 0,0,0',
})

/** Says what a gesture did to the camera. */
async function effectOf(app, gesture) {
  const eye = await app.eye()
  const [right] = await app.matrix('View')
  await gesture()
  const moved = await app.eye()
  const [turned, , ahead] = await app.matrix('View')
  const step = moved.map((value, k) => value - eye[k])
  if (Math.abs(turned[0] - right[0]) > 1e-3) return 'orbit'
  if (Math.hypot(...step) < 1e-6) return 'nothing'
  return Math.abs(step.reduce((sum, value, k) => sum + value * ahead[k], 0)) > 1e-3 ? 'zoom' : 'pan'
}

async function holding(app, key, action) {
  if (key) await app.page.keyboard.down(key)
  await action()
  if (key) await app.page.keyboard.up(key)
}

test("the palette finds Blender's and Maya's navigation, and trackpad gestures", async ({ start }) => {
  const app = await start(wall())
  const command = async (words) => {
    await app.press('Control+k')
    await app.page.keyboard.type(words)
    await app.page.keyboard.press('Enter')
  }
  const drags = async (...presses) => {
    const effects = []
    for (const [key, button] of presses)
      effects.push(await effectOf(app, () => holding(app, key, () => app.dragBy(30, 0, button))))
    return effects
  }
  await command('blender')
  expect(await drags(['', 'left'], ['', 'middle'], ['Shift', 'middle'], ['Control', 'middle'])).toEqual([
    'nothing',
    'orbit',
    'pan',
    'zoom',
  ])
  await command('maya nav')
  expect(await drags(['', 'middle'], ['Alt', 'left'], ['Alt', 'middle'], ['Alt', 'right'])).toEqual([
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

  await command('trackpad')
  await app.hover()
  const swipes = []
  for (const key of ['', 'Shift', 'Control'])
    swipes.push(await effectOf(app, () => holding(app, key, () => app.page.mouse.wheel(40, 10))))
  expect(swipes).toEqual(['orbit', 'pan', 'zoom'])
})

test('a double click sets the pivot, and flying moves and turns the eye', async ({ start }) => {
  const app = await start(wall())
  const unit = (await app.viewport.boundingBox()).height / (20 * Math.tan(Math.PI / 9))
  await app.page.mouse.dblclick(...(await app.near(2 * unit, -unit)))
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
