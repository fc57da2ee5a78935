import { writeFiles } from '../support/files'
import { FBX_RIG, fbxBinary } from '../support/formats'
import { BLUE, box, gltfScene, rectangle, RED } from '../support/models'
import { expectNear } from '../support/numbers'
import { expect, test } from './app'

/** Its bone is at x = 3, and moves from z = 0 to z = 4 in 2 s. Seen from 10 along Z, a unit at z = 0 is about 31 pixels. */
const rig = () => ({
  file: writeFiles({ 'rig.fbx': fbxBinary(FBX_RIG) }),
  flags: '--eye 0,0,10 --target 0,0,0 --fov 90',
})
const isClay = ([r, g, b]) => r > 110 && r < 215 && Math.abs(r - g) < 10 && r >= b

test('the timeline scrubs, steps and plays a clip, and the probe and the trace follow the pose', async ({ start }) => {
  const app = await start(rig())
  await app.press('m', 'g')
  const time = app.page.getByRole('slider', { name: 'Time' })
  await app.openTab('Pipeline')
  await app.page.getByRole('checkbox', { name: 'Snap to a vertex' }).check()
  await app.click(75, -4)
  await expect(app.page.getByText(/^Vertex 1 of Body/)).toBeVisible()
  const before = (await app.readout()).distance

  await time.fill('1')
  expectNear((await app.matrix('In world space'))[0], [3, 0, 2, 1], 1e-6)
  await expect.poll(async () => (await app.readout()).distance).toBeLessThan(before - 1.4)
  await app.press('.', '.', '.')
  expectNear((await app.matrix('In world space'))[0], [3, 0, 2.2, 1], 1e-6)

  await app.button('Loop').click()
  await app.button('Play').click()
  await expect(app.page.getByRole('region', { name: 'Timeline' })).toContainText('2.00 / 2.00 s')
  await expect(app.button('Play')).toBeVisible()
  await app.press('Escape', 'd', 'z')
  await expect(app.page.getByText('Judged in “Reach” at 2 s.')).toBeVisible()
  const picture = await app.picture()
  expect(
    isClay(picture.at(picture.width / 2 + 130, picture.height / 2 - 3)),
    'the corner is now 6 away, 153 pixels out',
  ).toBe(true)
})

test('a morph slider deforms the model, and the skeleton can be shown', async ({ start }) => {
  const app = await start(rig())
  await app.openTab('Object')
  await app.page.getByRole('slider', { name: 'Tall' }).fill('1')
  await expect(app.page.getByRole('contentinfo')).toContainText('3 × 3 × 0 cm')
  const picture = await app.picture()
  expect(isClay(picture.at(picture.width / 2 + 4, picture.height / 2 - 80))).toBe(true)
  await app.press('k')
  await expect(app.page.locator('.skeleton .joints')).toHaveAttribute(
    'd',
    new RegExp(`^M${Math.floor(480 + 0.15 * picture.height)}`),
  )
})

test("each of a file's scenes can be shown", async ({ look }) => {
  const json = JSON.parse(gltfScene([RED, BLUE].map((color) => ({ faces: [rectangle(-1, -1, 1, 1)], color }))))
  const app = await look(
    writeFiles({
      'scenes.gltf': JSON.stringify({ ...json, scenes: [{ nodes: [0] }, { name: 'Night', nodes: [1] }] }),
    }),
  )
  await app.openTab('Object')
  await app.page.getByLabel('Scene').selectOption('Night')
  await expect.poll(async () => (await app.picture()).colorNear()).toBe('blue')
})

test('automatic planes hold still while a clip moves a little, and hug the model when it stops', async ({ start }) => {
  const sway = (accessor) => ({
    animations: [
      {
        samplers: [
          {
            input: accessor([[0], [4]]),
            output: accessor([
              [0, 0, 0],
              [0, 0, 0.2],
            ]),
          },
        ],
        channels: [{ sampler: 0, target: { node: 0, path: 'translation' } }],
      },
    ],
  })
  const file = writeFiles({ 'a.gltf': gltfScene([{ faces: box([-1, -1, -1], [1, 1, 1]) }], sway) })
  const app = await start({ file, flags: '--eye 0,0,10 --target 0,0,0' })
  const near = async () => Number(await app.page.getByRole('textbox', { name: 'Near' }).inputValue())
  const time = app.page.getByRole('slider', { name: 'Time' })
  async function later() {
    const before = await time.inputValue()
    await expect(time).not.toHaveValue(before)
  }
  await app.button('Play').click()
  await later()
  const held = await near()
  await later()
  await later()
  expect(await near()).toBe(held)
  // The cube's front is never nearer than this.
  expect(held).toBeLessThan(8.8)
  await app.button('Pause').click()
  await expect.poll(near).toBeGreaterThan(held)
})
