import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { linearFromSrgb } from '@core/math/scalar'
import { dropFiles } from '../../scripts/drive.mjs'
import { scratchFolder, writeFiles } from '../support/files'
import { BLUE, box, gltfScene, rectangle, RED, textures } from '../support/models'
import { hdr } from '../support/panoramas'
import { expect, SMALL, test } from './fixtures'

/** A diffuse material without any specular reflection. */
const matt = (color, more = {}) => ({
  pbrMetallicRoughness: { baseColorFactor: [...color, 1], metallicFactor: 0, roughnessFactor: 1 },
  extensions: { KHR_materials_specular: { specularFactor: 0 } },
  doubleSided: true,
  ...more,
})
const linearGreen = (pixel) => linearFromSrgb(pixel[1] / 255)
/** Flags for a sky of one radiance, whose light is shown as it is. */
const evenSky = (light) => [
  '--environment',
  [writeFiles({ 'sky.hdr': hdr(() => [light, light, light]) })],
  '--tone-mapping none',
]

test('far from the origin, a wall hides the share of an even sky that its angle gives, and a cut-out one hides none', async ({
  render,
}) => {
  const FAR_X = 4e6
  const wall = (x, material) => ({
    faces: box([x - 0.2, -40, 0], [x, 40, 1]),
    translation: [FAR_X, 0, 0],
    material,
    attributes: { TEXCOORD_0: () => [0.5, 0.5] },
  })
  const clear = matt([0, 0, 0], { alphaMode: 'MASK', pbrMetallicRoughness: { baseColorTexture: { index: 0 } } })
  const model = gltfScene(
    [
      { faces: [rectangle(-40, -40, 40, 40)], translation: [FAR_X, 0, 0], material: matt([0.8, 0.8, 0.8]) },
      wall(-6, matt([0, 0, 0])),
      wall(5, clear),
    ],
    () => textures([[[0, 0, 0, 0]]]),
  )
  const { atPoint } = await render(
    model,
    ['--refine', ...evenSky(1)],
    `--eye ${FAR_X},0,5 --target ${FAR_X},0,0 --projection ortho --height 10 --size 300x200`,
  )
  // Beside a long wall of height 1, at a distance d, half of the sky is whole and the other half is cut off at its top.
  for (const distance of [0.35, 1, 2, 11.3]) {
    expect(
      Math.abs(linearGreen(atPoint(distance - 6, 0)) / 0.8 - (1 + distance / Math.hypot(distance, 1)) / 2),
      `at ${distance}`,
    ).toBeLessThan(0.05)
  }
})

test("the model's own lamp casts a shadow where similar triangles put it", async ({ render }) => {
  const model = gltfScene(
    [
      { faces: [rectangle(-7, -5, 7, 5)], material: matt([1, 1, 1]) },
      { faces: [rectangle(-3, -0.5, -2, 0.5, 2)], material: matt([1, 1, 1]) },
      { translation: [-4, 0, 4], extensions: { KHR_lights_punctual: { light: 0 } } },
    ],
    () => ({ extensions: { KHR_lights_punctual: { lights: [{ type: 'point', intensity: 40 }] } } }),
  )
  const { atPoint } = await render(model, ['--refine', ...evenSky(0.001)])
  const unshaded = (x, y) => (40 * 4) / Math.hypot(x + 4, y, 4) ** 3 / Math.PI
  for (const [x, y] of [
    [-1.7, 0],
    [-0.3, 0.8],
  ]) {
    expect(linearGreen(atPoint(x, y))).toBeLessThan(0.02)
  }
  for (const [x, y] of [
    [0.3, 0],
    [-1, 1.3],
  ]) {
    expect(linearGreen(atPoint(x, y)) / unshaded(x, y)).toBeCloseTo(1, 1)
  }
})

test('layers blend in linear light and are tone-mapped once, and a missing texture is striped', async ({ render }) => {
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
  const picture = await render(model, evenSky(0.001))
  // Half of white, and an eighth of 4, are both 0.5: the byte 188.
  for (const x of [-4, 4]) expect(Math.abs(picture.atPoint(x, 2)[1] - 188)).toBeLessThan(3)
  expect(picture.patch(([red, green, blue]) => red > 200 && blue > 170 && green < 170).count).toBeGreaterThan(
    (280 * 60) / 3,
  )
})

/** Turns the shadows on, and waits until the picture has been drawn without them and then finished. */
async function finishPicture(app) {
  const wasDrawnWhole = await app.watchFor(() => document.querySelector('canvas').dataset.picture === 'whole')
  await app.menu('toggleShadows')
  await wasDrawnWhole()
  await app.page.locator('canvas[data-picture=finished]').waitFor({ timeout: 60_000 })
}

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
  const readout = await app.measureAt(10, -20)
  await app.press('d')
  /** For each pixel near the middle, counts how many of its four samples the red decal wins. */
  const countRedSamples = (picture) =>
    Array.from({ length: 120 * 80 }, (_, i) => {
      const [red, , blue] = picture.atOffset((i % 120) - 60, i / 120 - 40)
      return Math.round((4 * red) / (red + blue))
    })
  const first = await app.picture()
  await finishPicture(app)
  const finished = await app.picture()
  const before = countRedSamples(first)
  expect(new Set(before).size, 'it fights').toBeGreaterThan(2)
  expect(countRedSamples(finished).filter((count, i) => count !== before[i]).length).toBeLessThan(10)
  expect(finished.countDifferences(first, 10), 'the shelf shades the wall').toBeGreaterThan(2000)
  await app.press('d')
  expect(await app.measureAt(10, -20)).toEqual(readout)
})

/** Options that open a card, red in front and blue behind, with nothing else in the picture. */
const cardOptions = () => ({
  file: writeFiles({
    'a.gltf': gltfScene([
      { faces: [rectangle(-1, -1, 1, 1, 0.1)], color: [1, 0, 0] },
      { faces: [rectangle(-1, -1, 1, 1).toReversed()], color: [0, 0, 1] },
    ]),
  }),
  size: '900x600',
  flags: '--eye 0,0,6 --target 0,0,0',
  hide: ['matrices', 'readout', 'grid'],
})

test('a preset keeps the shading, and a dropped panorama is a sharp background', async ({ start }) => {
  const app = await start(cardOptions())
  const { page } = app
  await app.press('Shift+6')
  await page.getByRole('checkbox', { name: 'Save the shading and light too' }).check()
  await app.press('Control+s')
  await app.button('Apply View 1').waitFor()
  await app.press('Shift+1')
  await app.expectColor('red')
  await app.press('1')
  await app.expectPicture((picture) => {
    const normal = picture
      .at(290, 260)
      .slice(0, 3)
      .map((byte) => Math.round(byte / 127.5) - 1)
    expect(normal).toEqual([0, 0, 1])
  })
  await app.press('Shift+1')

  // The panorama's texels are 5.6° wide, and the camera looks at the edge between two.
  const halfGreen = hdr((across) => (across < 0.25 ? [0.001, 0.9, 0.001] : [0.001, 0.001, 0.001]))
  await dropFiles(page, [writeFiles({ 'half.hdr': halfGreen })])
  await app.button('Light').click()
  await expect(page.getByRole('combobox', { name: 'Environment' })).toHaveValue('own')
  await app.choose('Environment')
  await page.keyboard.press('Escape')
  await app.expectPicture((picture) => {
    const greenAt = (dx) => picture.at(picture.width / 2 + dx, picture.height - 20)[1]
    expect(greenAt(-45)).toBeGreaterThan(225)
    expect(greenAt(45)).toBeLessThan(8)
  })
})

/** Runs in a page. Gives a video's length and width, and the colour of its middle in the frames that start at `times`. */
async function inspectVideo(base64, times) {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))
  const video = Object.assign(document.createElement('video'), { src: URL.createObjectURL(new Blob([bytes])) })
  const nextEvent = (name) => new Promise((resolve) => video.addEventListener(name, resolve, { once: true }))
  const context = new OffscreenCanvas(640, 360).getContext('2d')

  function takeCurrentFrame() {
    try {
      return new VideoFrame(video)
    } catch {
      return null
    }
  }

  // At `seeked` the element may still hold the last frame, or none, since it is handed the new one from another thread.
  // So this waits for a frame with the right timestamp, and that very frame is what is drawn.
  async function seekToFrame(seconds) {
    video.currentTime = seconds + 0.01
    await nextEvent('seeked')
    for (;;) {
      const frame = takeCurrentFrame()
      if (frame && Math.abs(frame.timestamp / 1e6 - seconds) < 0.01) return frame
      frame?.close()
      await new Promise((resolve) => setTimeout(resolve, 10))
    }
  }

  await nextEvent('loadeddata')
  const colors = []
  for (const seconds of times) {
    const frame = await seekToFrame(seconds)
    context.drawImage(frame, 0, 0)
    frame.close()
    colors.push([...context.getImageData(320, 180, 1, 1).data.slice(0, 3)].map((byte) => Math.round(byte / 255)))
  }
  return { colors, seconds: video.duration, width: video.videoWidth }
}

test('a turntable is a video of a whole turn', async ({ start }) => {
  const app = await start(cardOptions())
  const path = join(scratchFolder(), 'turn.video')
  await app.answerDialogs(path)
  await app.menu('showTurntable')
  await app.choose('Small')
  await app.type('Length', 1)
  await app.button('Record…').click()
  await app.page.getByText('Saved turn.video').waitFor({ timeout: 60_000 })

  // The app's own page may play no media, so the video is played in a blank window.
  const video = await app.electron.evaluate(
    async ({ BrowserWindow }, script) => {
      const player = new BrowserWindow({ show: false, webPreferences: { partition: 'player' } })
      await player.loadURL('about:blank')
      return player.webContents.executeJavaScript(script).finally(() => player.destroy())
    },
    `(${inspectVideo})('${readFileSync(path, 'base64')}', [0, 0.5])`,
  )
  expect(video).toEqual({ colors: [RED, BLUE], seconds: expect.closeTo(1, 1), width: 640 })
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
    ...SMALL,
    flags: '--eye 40,0,10 --target 40,0,0 --projection ortho --height 8',
  })
  await app.page.getByRole('slider', { name: 'Time' }).fill('0.8')
  await finishPicture(app)
  const picture = await app.picture()
  const lightAt = (x) => linearGreen(picture.atOffset((x * picture.height) / 8, 0))
  const bothSides = (x) => lightAt(-x) + lightAt(x)
  // Close beside the wall nearly half of the sky is hidden, and at the floor's edge a tenth.
  expect(bothSides(0.3) / bothSides(2.8)).toBeLessThan(0.85)
})
