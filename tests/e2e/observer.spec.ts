import { writeFiles } from '../support/files'
import { BLUE, gltfScene, GREEN, rectangle } from '../support/models'
import { eventually, expect, NARROW, SMALL, test } from './fixtures'

/** A green wall in front of the camera, and a blue floor that runs on far behind its eye. */
const writeRoom = () =>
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
const FLAGS = '--eye 0,0,5 --target 0,0,0 --fov 60 --near 2 --far 7'

const observerOf = (app) => app.page.getByRole('region', { name: 'Observer' })
/** The observer tints what the camera's planes clip. */
const isTinted = ([r, g, b]) => r > 150 && g < 70 && b > 120

/** Waits until the assertions that `check` makes on a Picture of the observer hold. */
function expectObserverPicture(app, check) {
  return eventually(async () => check(await app.picture(observerOf(app).getByRole('application'))))
}

async function startWithObserver(start, options = {}) {
  const app = await start({ hide: NARROW.hide, file: writeRoom(), flags: FLAGS, ...options })
  await app.press('o')
  await expectObserverPicture(app, (picture) => expect(picture.patch('green').count).toBeGreaterThan(100))
  return app
}

test('the observer tints what is clipped, and its planes can be dragged', async ({ start }) => {
  const app = await startWithObserver(start)
  await expectObserverPicture(app, (picture) => expect(picture.patch(isTinted).count).toBeGreaterThan(100))

  const [near, far] = await Promise.all(
    ['near', 'far'].map((plane) => observerOf(app).locator(`.${plane} circle`).boundingBox()),
  )
  await app.page.mouse.move(far.x + far.width / 2, far.y + far.height / 2)
  await app.page.mouse.down()
  await app.page.mouse.move((far.x + near.x + far.width) / 2, (far.y + near.y + far.height) / 2, { steps: 4 })
  await app.page.mouse.up()
  await expect.poll(async () => Number(await app.field('Far').inputValue())).toBeCloseTo(4.5, 0)
  await expectObserverPicture(app, (picture) => expect(picture.patch('green').count).toBe(0))
  await app.expectPicture((picture) => expect(picture.colorNear(0, -20)).not.toBe('green'))
})

test('the morph ends in the picture itself, and what is behind the eye tears nothing on the way', async ({ start }) => {
  const app = await startWithObserver(start)
  const slider = app.page.getByRole('slider', { name: 'Stage of the pipeline' })
  const observerCanvas = observerOf(app).getByRole('application')
  let picture = await app.picture(observerCanvas)
  for (const stage of ['1.2', '1.5', '1.8', '2']) {
    const lastPixels = picture.data
    await slider.fill(stage)
    await eventually(async () => {
      picture = await app.picture(observerCanvas)
      expect(picture.data.equals(lastPixels), `stage ${stage} is drawn`).toBe(false)
    })
    // The floor ends at the wall. Wrapped round through infinity, it would come back from beyond it.
    const floor = picture.patch((pixel) => isTinted(pixel) || (pixel[2] > 200 && pixel[0] < 60))
    expect(floor.count, stage).toBeGreaterThan(100)
    expect(floor.right, stage).toBeLessThanOrEqual(picture.patch('green').right + 2)
  }

  await slider.fill('3')
  const main = await app.picture()
  await expectObserverPicture(app, async (screen) => {
    const frameHeight = await observerOf(app)
      .locator('.near.outline')
      .evaluate((path) => path.getBBox().height)
    expect(screen.patch(isTinted).count).toBe(0)
    expect(screen.patch('green').height / frameHeight).toBeCloseTo(main.patch('green').height / main.height, 1)
  })
})

test('the observer can be opened and closed many times without costing the viewport its context', async ({ start }) => {
  const app = await startWithObserver(start, SMALL)
  // Chromium takes the oldest context away when a page has more than 16.
  await app.press(...Array(40).fill('o'))
  await expectObserverPicture(app, (picture) => expect(picture.patch('green').count).toBeGreaterThan(100))
  const isLost = await app.viewport.locator('canvas').evaluate((canvas) => canvas.getContext('webgl2').isContextLost())
  expect(isLost).toBe(false)
  await app.expectColor('green', 0, -20)
  await expect(app.alert).toHaveCount(0)
})
