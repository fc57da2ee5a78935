import { writeFiles } from '../support/files'
import { FBX_RIG, fbxBinary } from '../support/formats'
import { BLUE, box, gltfScene, rectangle, RED } from '../support/models'
import { expect, NARROW, SMALL, test } from './fixtures'

/**
 * Options that open a rig whose bone is at x = 3, and moves from z = 0 to z = 4 in 2 s. From this camera, a unit at
 * z = 0 is about 31 pixels.
 */
const rigOptions = () => ({
  file: writeFiles({ 'rig.fbx': fbxBinary(FBX_RIG) }),
  flags: '--eye 0,0,10 --target 0,0,0 --fov 90',
})
const isClay = ([r, g, b]) => r > 110 && r < 215 && Math.abs(r - g) < 10 && r >= b

test('the timeline scrubs, steps and plays a clip, and the probe and the trace follow the pose', async ({ start }) => {
  const app = await start({ ...rigOptions(), size: '900x720', hide: ['matrices', 'grid'] })
  const time = app.page.getByRole('slider', { name: 'Time' })
  await app.openTab('Pipeline')
  await app.page.getByRole('checkbox', { name: 'Snap to a vertex' }).check()
  await app.click(75, -4)
  await expect(app.page.getByText(/^Vertex 1 of Body/)).toBeVisible()
  const before = (await app.readout()).distance

  await time.fill('1')
  await app.expectMatrix('In world space', [3, 0, 2, 1], 1e-6)
  await expect.poll(async () => (await app.readout()).distance).toBeLessThan(before - 1.4)
  await app.press('.', '.', '.')
  await app.expectMatrix('In world space', [3, 0, 2.2, 1], 1e-6)

  await app.button('Loop').click()
  await app.button('Play').click()
  await expect(app.page.getByRole('region', { name: 'Timeline' })).toContainText('2.00 / 2.00 s')
  await expect(app.button('Play')).toBeVisible()
  await app.press('Escape', 'd', 'z')
  await expect(app.page.getByText('Judged in “Reach” at 2 s.')).toBeVisible()
  // The corner is now 6 away, and so 153 pixels out.
  await app.expectPicture((picture) => expect(isClay(picture.atOffset(130, -3))).toBe(true))
})

test('a morph slider deforms the model, and the skeleton can be shown', async ({ start }) => {
  const app = await start({ ...NARROW, ...rigOptions() })
  await app.openTab('Object')
  await app.page.getByRole('slider', { name: 'Tall' }).fill('1')
  await expect(app.statusBar).toContainText('3 × 3 × 0 cm')
  const picture = await app.expectPicture((picture) => expect(isClay(picture.atOffset(4, -80))).toBe(true))
  await app.press('k')
  await expect(app.page.locator('.skeleton .joints')).toHaveAttribute(
    'd',
    new RegExp(`^M${Math.floor(picture.width / 2 + 0.15 * picture.height)}`),
  )
})

test("each of a file's scenes can be shown", async ({ start }) => {
  const json = JSON.parse(gltfScene([RED, BLUE].map((color) => ({ faces: [rectangle(-1, -1, 1, 1)], color }))))
  const app = await start({
    ...SMALL,
    file: writeFiles({
      'scenes.gltf': JSON.stringify({ ...json, scenes: [{ nodes: [0] }, { name: 'Night', nodes: [1] }] }),
    }),
  })
  await app.openTab('Object')
  await app.page.getByLabel('Scene').selectOption('Night')
  await app.expectColor('blue')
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
  const app = await start({ ...SMALL, file, flags: '--eye 0,0,10 --target 0,0,0' })
  const readNear = async () => Number(await app.field('Near').inputValue())
  const time = app.page.getByRole('slider', { name: 'Time' })
  async function waitForTimeToPass() {
    await expect(time).not.toHaveValue(await time.inputValue())
  }
  await app.button('Play').click()
  // The cube's front is never nearer than this, so the plane has then been given room for the motion.
  await expect.poll(readNear).toBeLessThan(8.8)
  const nearInMotion = await readNear()
  await waitForTimeToPass()
  await waitForTimeToPass()
  expect(await readNear()).toBe(nearInMotion)
  await app.button('Pause').click()
  await expect.poll(readNear).toBeGreaterThan(nearInMotion)
})
