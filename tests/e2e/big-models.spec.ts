import { join } from 'node:path'
import { rippledTorus, writeGlb } from '../bench/workloads.mjs'
import { scratchFolder, writeFiles } from '../support/files'
import { gltfScene, GREEN, rectangle, RED } from '../support/models'
import { expect, NARROW, test } from './fixtures'

test('of thousands of merged parts, each is drawn, picked and hidden on its own', async ({ start }) => {
  const red = [rectangle(0, 0, 0.8, 0.8)]
  const green = [rectangle(-0.8, 0, 0, 0.8)]
  const nodes = Array.from({ length: 1600 }, (_, i) => ({
    name: `Tile ${i}`,
    translation: [(i % 40) - 20, Math.floor(i / 40) - 20, 0],
    ...(i % 2 ? { faces: green, color: GREEN, scale: [-1, 1, 1] } : { faces: red, color: RED }),
  }))
  // One unit is 50 pixels.
  const app = await start({
    file: writeFiles({ 'a.gltf': gltfScene(nodes) }),
    flags: '--eye 0,0,9 --target 0,0,0 --projection ortho --height 13.04',
  })
  const expectColors = (names) =>
    app.expectPicture((picture) => expect([20, 70, 120, 170].map((dx) => picture.colorNear(dx, -20))).toEqual(names))
  await expectColors(['red', 'green', 'red', 'green'])
  await app.click(70, -20)
  await expect(app.page.getByRole('region', { name: 'Matrices' })).toContainText('Tile 821')
  await app.press('h')
  await expectColors(['red', null, 'red', 'green'])
})

test('a heavy model returns to full detail at rest, and its readout is that of a whole frame', async ({
  start,
  command,
}) => {
  const file = join(scratchFolder(), 'torus.glb')
  await writeGlb(file, [rippledTorus(400_000)])
  const view = '--eye 0,0,5 --target 0,0,0 --near 1 --far 9'
  const app = await start({ ...NARROW, size: '900x720', file, flags: view })
  await app.button('No faults').waitFor()
  await app.press('g')
  const before = await app.picture()
  // The ring's middle line has radius 1, and lies 4.6 from the eye. No stretch of it may be missing.
  const radius = before.height / 2 / Math.tan(Math.PI / 9) / 4.6
  for (let angle = 0; angle < 2 * Math.PI; angle += 0.05) {
    const [red] = before.at(before.width / 2 + radius * Math.cos(angle), before.height / 2 + radius * Math.sin(angle))
    expect(red, `at ${angle}`).toBeGreaterThan(80)
  }
  await app.press('ArrowLeft', 'ArrowLeft', 'ArrowRight', 'ArrowRight')
  await app.expectPicture(({ data }) => {
    const changedBytes = data.filter((value, i) => Math.abs(value - before.data[i]) > 8)
    expect(changedBytes.length).toBeLessThan(8000)
  })

  await app.press('d')
  const { measured } = await app.measureAt(150, -60)
  await app.quit()
  const pixel = [before.width / 2 + 150, before.height / 2 - 60]
  const { results } = await command([
    'probe',
    [file],
    `${view} --size ${before.width}x${before.height} --pixel ${pixel} --json`,
  ])
  expect(measured).toBe(results[0].measured)
})
