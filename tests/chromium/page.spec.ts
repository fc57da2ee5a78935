import { SAMPLE, writeFiles } from '../support/files'
import { gltfScene, rectangle, RED } from '../support/models'
import { expect, test } from './page'

const writeSquare = () => writeFiles({ 'a.gltf': gltfScene([{ faces: [rectangle(-1, -1, 1, 1)], color: RED }]) })
const FROM_FIVE = { eye: [0, 0, 5], target: [0, 0, 0] }

test('a square is drawn at its size', async ({ open }) => {
  const app = await open(writeSquare(), { ...FROM_FIVE, projection: 'ortho', height: 10 })
  await app.press('m', 'd', 'g')
  await app.expectPicture((picture) => {
    const { width, height } = picture.patch('red')
    for (const side of [width, height]) expect(Math.abs(side - picture.height / 5)).toBeLessThanOrEqual(2)
  })
})

test('the sample is drawn in each view that has a key, and no two look alike', async ({ open }) => {
  const app = await open(SAMPLE)
  await app.press('m', 'd')
  const pictures = new Set()
  for (const digit of '1234567890') {
    await app.press(`Shift+${digit}`)
    pictures.add((await app.picture()).data.toString('base64'))
  }
  expect(pictures.size).toBe(10)
})

// With planes at 1 and 9, the window depth at 5 is (1 − 1/5) / (1 − 1/9) = 0.9.
for (const [setup, stored, tolerance] of [
  [{ format: 'd16' }, 0.9 * (2 ** 16 - 1), 1],
  [{ format: 'd24' }, 0.9 * (2 ** 24 - 1), 4],
  [{ format: 'd32f', range: 'd3d', reversed: true }, 0.1, 4 * 2 ** -27],
]) {
  test(`the depth that is read back in ${setup.format} is the formula's, with no emulation`, async ({ open }) => {
    const app = await open(writeSquare(), { ...FROM_FIVE, ...setup, near: 1, far: 9 })
    const { measured } = await app.measureAt(10, 10)
    expect(Math.abs(measured - stored)).toBeLessThanOrEqual(tolerance)
    await expect(app.page.getByText('emulated')).toHaveCount(0)
  })
}

test('the worker checks the sample, finds its two places, and judges a cure', async ({ open }) => {
  const app = await open(SAMPLE)
  expect(await app.page.evaluate(() => crossOriginIsolated)).toBe(true)
  await app.press('z')
  await expect(app.page.getByText('2 places flicker in the ticked engines.')).toBeVisible()
  await expect(app.button('1 fault')).toBeVisible()
  await app.page.getByRole('button', { name: /^Poster/ }).click()
  await app.button('Try it').first().click()
  await expect(app.page.getByText('Judged again: it is clean')).toBeVisible()
})
