import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { linearFromSrgb } from '@core/math/scalar'
import { dropFiles } from '../../scripts/drive.mjs'
import { scratchFolder, writeFiles } from '../support/files'
import { box, gltfScene, rectangle, textures } from '../support/models'
import { hdr } from '../support/panoramas'
import { expect, test } from './app'
import { render } from './render'

const matt = (color, more = {}) => ({
  pbrMetallicRoughness: { baseColorFactor: [...color, 1], metallicFactor: 0, roughnessFactor: 1 },
  extensions: { KHR_materials_specular: { specularFactor: 0 } },
  doubleSided: true,
  ...more,
})
const lightOf = (pixel) => linearFromSrgb(pixel[1] / 255)
const sky = (light) => [
  '--environment',
  [writeFiles({ 'sky.hdr': hdr(() => [light, light, light]) })],
  '--tone-mapping none',
]

test('far from the origin, a wall hides the share of an even sky that its angle gives, and a cut-out one hides none', () => {
  const FAR = 4e6
  const wall = (x, material) => ({
    faces: box([x - 0.2, -40, 0], [x, 40, 1]),
    translation: [FAR, 0, 0],
    material,
    attributes: { TEXCOORD_0: () => [0.5, 0.5] },
  })
  const clear = matt([0, 0, 0], { alphaMode: 'MASK', pbrMetallicRoughness: { baseColorTexture: { index: 0 } } })
  const model = gltfScene(
    [
      { faces: [rectangle(-40, -40, 40, 40)], translation: [FAR, 0, 0], material: matt([0.8, 0.8, 0.8]) },
      wall(-6, matt([0, 0, 0])),
      wall(5, clear),
    ],
    () => textures([[[0, 0, 0, 0]]]),
  )
  const { seen } = render(
    model,
    ['--refine', ...sky(1)],
    `--eye ${FAR},0,5 --target ${FAR},0,0 --projection ortho --height 10 --size 300x200`,
  )
  // Beside a long wall of height 1, at a distance d, half of the sky is whole and the other half is cut off at its top.
  for (const away of [0.35, 1, 2, 11.3])
    expect(
      Math.abs(lightOf(seen(away - 6, 0)) / 0.8 - (1 + away / Math.hypot(away, 1)) / 2),
      `at ${away}`,
    ).toBeLessThan(0.05)
})

test("the model's own lamp casts a shadow where similar triangles put it", () => {
  const model = gltfScene(
    [
      { faces: [rectangle(-7, -5, 7, 5)], material: matt([1, 1, 1]) },
      { faces: [rectangle(-3, -0.5, -2, 0.5, 2)], material: matt([1, 1, 1]) },
      { translation: [-4, 0, 4], extensions: { KHR_lights_punctual: { light: 0 } } },
    ],
    () => ({ extensions: { KHR_lights_punctual: { lights: [{ type: 'point', intensity: 40 }] } } }),
  )
  const { seen } = render(model, ['--refine', ...sky(0.001)])
  const unshaded = (x, y) => (40 * 4) / Math.hypot(x + 4, y, 4) ** 3 / Math.PI
  for (const [x, y] of [
    [-1.7, 0],
    [-0.3, 0.8],
  ])
    expect(lightOf(seen(x, y))).toBeLessThan(0.02)
  for (const [x, y] of [
    [0.3, 0],
    [-1, 1.3],
  ])
    expect(lightOf(seen(x, y)) / unshaded(x, y)).toBeCloseTo(1, 1)
})

test('layers blend in linear light and are tone-mapped once, and a missing texture is striped', () => {
  const veil = (color, alpha, more) => ({
    alphaMode: 'BLEND',
    ...matt(color),
    pbrMetallicRoughness: { baseColorFactor: [...color, alpha], metallicFactor: 0 },
    ...more,
  })
  const glowing = matt([0, 0, 0], {
    emissiveFactor: [1, 1, 1],
    extensions: { KHR_materials_emissive_strength: { emissiveStrength: 4 } },
  })
  const model = gltfScene(
    [
      { faces: [rectangle(-7, 0, -1, 4)], color: [0, 0, 0] },
      {
        faces: [rectangle(-7, 0, -1, 4, 1)],
        material: veil([1, 1, 1], 0.5, { extensions: { KHR_materials_unlit: {} } }),
      },
      { faces: [rectangle(1, 0, 7, 4)], material: glowing },
      { faces: [rectangle(1, 0, 7, 4, 1)], material: veil([0, 0, 0], 0.875) },
      {
        faces: [rectangle(-7, -4, 7, -1)],
        color: [1, 1, 1],
        material: { pbrMetallicRoughness: { baseColorTexture: { index: 0 } } },
      },
    ],
    () => ({ images: [{ uri: 'gone.png' }], textures: [{ source: 0 }] }),
  )
  const picture = render(model, sky(0.001))
  // Half of white, and an eighth of 4, are both 0.5: the byte 188.
  for (const x of [-4, 4]) expect(Math.abs(picture.seen(x, 2)[1] - 188)).toBeLessThan(3)
  expect(picture.patch(([red, green, blue]) => red > 200 && blue > 170 && green < 170).count).toBeGreaterThan(
    (280 * 60) / 3,
  )
})

test('a coplanar decal fights in the finished picture as in the first, and its readout stays', async ({ start }) => {
  const model = gltfScene([
    { faces: [rectangle(-5, -5, 5, 5)], material: matt([0, 0, 0.8]) },
    {
      faces: [
        [
          [-3, -2, 0],
          [3.1, -2.3, 0],
          [2.7, 2.2, 0],
          [-2.9, 1.9, 0],
        ],
      ],
      material: matt([0.8, 0, 0]),
    },
    { faces: box([-3, 2.5, 0], [3, 2.7, 2]), material: matt([0, 0, 0]) },
  ])
  const app = await start({
    file: writeFiles({ 'a.gltf': model }),
    size: '800x500',
    flags: '--eye 3,-2,12 --target 0,0,0 --near 0.1 --far 100',
  })
  await app.press('m', 'n')
  await app.hover(10, -20)
  const readout = await app.readout()
  await app.press('d')
  const winners = (picture) =>
    Array.from({ length: 120 * 80 }, (_, i) =>
      picture.at(picture.width / 2 - 60 + (i % 120), picture.height / 2 - 40 + i / 120),
    ).map(([red, , blue]) => Math.round((4 * red) / (red + blue)))
  const first = await app.picture()
  await app.menu('toggleShadows')
  await app.page.locator('canvas[data-picture=whole]').waitFor()
  await app.page.locator('canvas[data-picture=finished]').waitFor({ timeout: 60_000 })
  const finished = await app.picture()
  const before = winners(first)
  expect(new Set(before).size, 'it fights').toBeGreaterThan(2)
  expect(winners(finished).filter((each, i) => each !== before[i]).length).toBeLessThan(10)
  expect(finished.differsFrom(first, 10), 'the shelf shades the wall').toBeGreaterThan(2000)
  await app.press('d')
  await app.hover(0, 0)
  await app.hover(10, -20)
  await expect.poll(() => app.readout()).toEqual(readout)
})

test('a preset keeps the look, an own panorama is sharp, and a turntable is a video of a whole turn', async ({
  start,
}) => {
  const model = gltfScene([
    { faces: [rectangle(-1, -1, 1, 1, 0.1)], color: [1, 0, 0] },
    { faces: [rectangle(-1, -1, 1, 1).toReversed()], color: [0, 0, 1] },
  ])
  const app = await start({
    file: writeFiles({ 'a.gltf': model }),
    size: '900x600',
    flags: '--eye 0,0,6 --target 0,0,0',
  })
  const { page } = app
  await app.press('m', 'd', 'g', 'Shift+6')
  await page.getByRole('checkbox', { name: 'Save the shading and light too' }).check()
  await app.press('Control+s')
  await app.button('Apply View 1').waitFor()
  await app.press('Shift+1')
  expect((await app.picture()).colorNear()).toBe('red')
  await app.press('1')
  expect(
    (await app.picture())
      .at(290, 260)
      .slice(0, 3)
      .map((byte) => Math.round(byte / 127.5)),
    'the normal +Z',
  ).toEqual([1, 1, 2])
  await app.press('Shift+1')

  const path = join(scratchFolder(), 'turn.video')
  await app.answerDialogs(path)
  await app.menu('showTurntable')
  await app.choose('Small')
  await app.type('Length', 1)
  await app.button('Record…').click()
  await page.getByText('Saved turn.video').waitFor({ timeout: 60_000 })
  const played = await app.electron.evaluate(
    async ({ BrowserWindow }, bytes) => {
      const player = new BrowserWindow({ show: false, webPreferences: { partition: 'player' } })
      await player.loadURL('about:blank')
      const play = async (text) => {
        const video = Object.assign(document.createElement('video'), {
          src: URL.createObjectURL(new Blob([Uint8Array.from(atob(text), (each) => each.charCodeAt(0))])),
        })
        const context = new OffscreenCanvas(640, 360).getContext('2d')
        const seen = []
        for (const time of [0.01, 0.51]) {
          video.currentTime = time
          await new Promise((resolve) => (video.onseeked = resolve))
          context.drawImage(video, 0, 0)
          seen.push([...context.getImageData(320, 180, 1, 1).data.slice(0, 3)].map((byte) => Math.round(byte / 255)))
        }
        return { seen, seconds: video.duration, width: video.videoWidth }
      }
      return player.webContents.executeJavaScript(`(${play})('${bytes}')`).finally(() => player.destroy())
    },
    readFileSync(path, 'base64'),
  )
  expect(played).toEqual({
    seen: [
      [1, 0, 0],
      [0, 0, 1],
    ],
    seconds: expect.closeTo(1, 1),
    width: 640,
  })

  // The panorama's texels are 5.6° wide, and the camera looks at the edge between two.
  await dropFiles(page, [
    writeFiles({ 'half.hdr': hdr((across) => (across < 0.25 ? [0.001, 0.9, 0.001] : [0.001, 0.001, 0.001])) }),
  ])
  await app.button('Light').click()
  await expect(page.getByRole('combobox', { name: 'Environment' })).toHaveValue('own', { timeout: 30_000 })
  await app.choose('Environment')
  await page.keyboard.press('Escape')
  const picture = await app.picture()
  expect(
    [-45, 45]
      .map((dx) => picture.at(picture.width / 2 + dx, picture.height - 20)[1])
      .map((green) => (green < 8 ? 'black' : green > 225 ? 'green' : green)),
  ).toEqual(['green', 'black'])
})

test('shadows go with a model that its clip has carried far off', async ({ start }) => {
  const model = gltfScene(
    [
      { children: [1, 2] },
      { faces: [rectangle(-3, -3, 3, 3)], material: matt([0.8, 0.8, 0.8]) },
      { faces: box([-0.1, -3, 0], [0, 3, 2]), material: matt([0, 0, 0]) },
    ],
    (accessor) => ({
      animations: [
        {
          samplers: [
            {
              input: accessor([[0], [0.5], [1]]),
              output: accessor([
                [0, 0, 0],
                [40, 0, 0],
                [40, 0, 0],
              ]),
            },
          ],
          channels: [{ sampler: 0, target: { node: 0, path: 'translation' } }],
        },
      ],
    }),
  )
  const app = await start({
    file: writeFiles({ 'a.gltf': model }),
    size: '800x500',
    flags: '--eye 40,0,10 --target 40,0,0 --projection ortho --height 8',
  })
  await app.press('m', 'd')
  await app.page.getByRole('slider', { name: 'Time' }).fill('0.8')
  await app.menu('toggleShadows')
  await app.page.locator('canvas[data-picture=whole]').waitFor()
  await app.page.locator('canvas[data-picture=finished]').waitFor({ timeout: 60_000 })
  const picture = await app.picture()
  const bothSides = (x) =>
    [-x, x].reduce(
      (sum, at) => sum + lightOf(picture.at(picture.width / 2 + (at * picture.height) / 8, picture.height / 2)),
      0,
    )
  // Close beside the wall nearly half of the sky is hidden, and at the floor's edge a tenth.
  expect(bothSides(0.3) / bothSides(2.8)).toBeLessThan(0.85)
})
