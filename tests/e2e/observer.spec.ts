import { settle } from '../../scripts/drive.mjs'
import { writeFiles } from '../support/files'
import { BLUE, gltfScene, GREEN, rectangle } from '../support/models'
import { expect, test } from './app'
import { Picture } from './picture'

/** A green wall in front of the camera, and a blue floor that runs on far behind its eye. */
const room = () =>
  writeFiles({
    'room.gltf': gltfScene([
      { faces: [rectangle(-1, -1, 1, 1)], color: GREEN, material: { doubleSided: true } },
      {
        faces: [
          [
            [-1, -1, 12],
            [1, -1, 12],
            [1, -1, 0],
            [-1, -1, 0],
          ],
        ],
        color: BLUE,
      },
    ]),
  })
const flags = '--eye 0,0,5 --target 0,0,0 --fov 60 --near 2 --far 7'

const observerOf = (app) => app.page.getByRole('region', { name: 'Observer' })
const isTinted = ([r, g, b]) => r > 150 && g < 70 && b > 120

async function observed(app) {
  await settle(app.page)
  return new Picture(await observerOf(app).getByRole('application').screenshot())
}

async function open(start) {
  const app = await start({ file: room(), flags })
  await app.press('o')
  await expect.poll(async () => (await observed(app)).patch('green').count).toBeGreaterThan(100)
  return app
}

test('the observer tints what is clipped, and its planes can be dragged', async ({ start }) => {
  const app = await open(start)
  expect((await observed(app)).patch(isTinted).count).toBeGreaterThan(100)

  const [near, far] = await Promise.all(
    ['near', 'far'].map((plane) => observerOf(app).locator(`.${plane} circle`).boundingBox()),
  )
  await app.page.mouse.move(far.x + far.width / 2, far.y + far.height / 2)
  await app.page.mouse.down()
  await app.page.mouse.move((far.x + near.x + far.width) / 2, (far.y + near.y + far.height) / 2, { steps: 4 })
  await app.page.mouse.up()
  expect(Number(await app.field('Far').inputValue())).toBeCloseTo(4.5, 0)
  expect((await observed(app)).patch('green').count).toBe(0)
  expect((await app.picture()).colorNear(0, -20)).not.toBe('green')
})

test('the morph ends in the picture itself, and what is behind the eye tears nothing on the way', async ({ start }) => {
  const app = await open(start)
  const slider = app.page.getByRole('slider', { name: 'Stage of the pipeline' })
  for (const stage of ['1.2', '1.5', '1.8', '2']) {
    await slider.fill(stage)
    const picture = await observed(app)
    // The floor ends at the wall. Wrapped round through infinity, it would come back from beyond it.
    const floor = picture.patch((pixel) => isTinted(pixel) || (pixel[2] > 200 && pixel[0] < 60))
    expect(floor.count, stage).toBeGreaterThan(100)
    expect(floor.right, stage).toBeLessThanOrEqual(picture.patch('green').right + 2)
  }

  await slider.fill('3')
  const screen = await observed(app)
  const main = await app.picture()
  const frame = await observerOf(app)
    .locator('.near.outline')
    .evaluate((path) => path.getBBox().height)
  expect(screen.patch(isTinted).count).toBe(0)
  expect(screen.patch('green').height / frame).toBeCloseTo(main.patch('green').height / main.height, 1)
})

test('the observer can be opened and closed many times without costing the viewport its context', async ({ start }) => {
  const app = await open(start)
  await app.press(...Array(40).fill('o'))
  expect((await app.picture()).colorNear(0, -20)).toBe('green')
  await expect(app.page.getByRole('alert')).toHaveCount(0)
})
