import { writeFiles } from '../support/files'
import { gltfScene, rectangle } from '../support/models'
import { expectNear, expectWithin } from '../support/numbers'
import { eventually, expect, NARROW, SMALL, test } from './fixtures'
import { LEFT_OF_WIPE, RIGHT_OF_WIPE, SAFE_DISTANCE, shareOfDecal, showsWall, viewFrom, writeDecal } from './decal'

test('the wipe draws two set-ups side by side, and the probe reads the side it is on', async ({ start }) => {
  const app = await start({ file: writeDecal(), flags: viewFrom(2.5 * SAFE_DISTANCE), hide: ['matrices'] })
  await app.press('c')
  await app.expectPicture((picture) => {
    expect(shareOfDecal(picture, showsWall, LEFT_OF_WIPE)).toBeGreaterThan(0.3)
    expect(shareOfDecal(picture, showsWall, RIGHT_OF_WIPE)).toBe(0)
  })
  expect((await app.measureAt(60, 0)).measured).toBeLessThan(0.001)

  await app.dragBy(140, 0)
  await app.expectPicture((picture) => expect(shareOfDecal(picture, showsWall, RIGHT_OF_WIPE)).toBeGreaterThan(0.3))
  expect((await app.measureAt(60, 0)).measured).toBeGreaterThan(16e6)
})

test('the depth views show the values that their legends name', async ({ start }) => {
  const walls = [4, 2].map((z, i) => ({ faces: [rectangle(-i, -1, 1 - i, 1, -z)] }))
  const flags = '--eye 0,0,0 --target 0,0,-1 --fov 90 --near 1 --far 5 --format d16'
  const app = await start({ ...NARROW, size: '1000x720', file: writeFiles({ 'a.gltf': gltfScene(walls) }), flags })
  /** Switches to a view by its key, and expects the colour of the nearer wall, and then that of the farther one. */
  async function expectWallColors(key, ...colors) {
    await app.press(key)
    await app.expectPicture((picture) => {
      for (const [wall, color] of colors.entries()) {
        const pixel = picture.atOffset([-40, 40][wall], 0)
        color.forEach((value, channel) => expect(Math.abs(pixel[channel] - value)).toBeLessThan(2.5))
      }
    })
  }
  const grey = (share) => Array(3).fill(255 * share)
  const legend = app.page.getByRole('region', { name: 'Legend' })

  await expectWallColors('Shift+2', grey(1.25 * (1 - 1 / 2)), grey(1.25 * (1 - 1 / 4)))
  await expectWallColors('Shift+3', grey(1), grey(0))
  await expect(legend).toContainText(/2 m\s*3 m\s*4 m/)

  // A step of 10^(−7 + 6 · 3/7) m falls on the fourth of Viridis's eight stops. At 2 m it is 4 (1/near − 1/5) / 65535.
  await app.type('Near', 1 / ((10 ** (-7 + 18 / 7) * 65535) / 4 + 1 / 5))
  await expectWallColors('Shift+4', [0x27, 0x7f, 0x8e])
  await expect(legend).toContainText(/100 nm\s*10 µm\s*1 mm\s*10 cm/)
})

test('dragging the near plane in the chart moves the curve and the share of values', async ({ start }) => {
  const app = await start({
    ...NARROW,
    file: writeDecal(),
    flags: '--eye 0,0,20 --target 0,0,0 --near 0.1 --far 1000',
  })
  await app.openTab('Depth')
  await expect(app.page.getByText('90% of the values go to the first 1 m;')).toBeVisible()
  const chart = app.page.getByRole('img', { name: 'Depth step against distance' })
  const curveEnd = () => chart.locator('.curve.current').evaluate((line) => line.points[line.points.length - 1].y)
  const before = await curveEnd()
  const [near, far] = await Promise.all(['near', 'far'].map((plane) => chart.locator(`.${plane} rect`).boundingBox()))

  // Near and far are four decades apart.
  await app.page.mouse.move(near.x + near.width / 2, near.y + 50)
  await app.page.mouse.down()
  await app.page.mouse.move(near.x + near.width / 2 + (far.x - near.x) / 4, near.y + 50)
  await expect.poll(curveEnd).toBeGreaterThan(before + 5)
  await app.page.mouse.up()
  await eventually(async () => expectWithin(Number(await app.field('Near').inputValue()), 1, 0.11))
})

test('a pinned point is measured again when the set-up changes', async ({ start }) => {
  const app = await start({
    ...SMALL,
    hide: ['matrices'],
    file: writeDecal(1),
    flags: '--eye 0,0,5 --target 0,0,0 --near 1 --far 9',
  })
  await app.click()
  await expect(app.page.getByRole('columnheader', { name: 'Pinned' })).toBeVisible()
  await app.openTab('Depth')
  await app.choose('D16')
  await eventually(async () => {
    const { measured, from, to } = await app.readout()
    expectNear(measured, Math.round(1.125 * (1 - 1 / 4) * 65535), 2e-5)
    expect([from < 4, to > 4]).toEqual([true, true])
  })
})
