// What the GPU really stores, on both software rasterisers. SwiftShader keeps floats for D24, so there it is emulated.
import { modelShown } from '../../scripts/drive.mjs'
import { clipspace } from '../support/cli'
import { writeFiles } from '../support/files'
import { gltfScene, rectangle, RED } from '../support/models'
import { apply, expectNear } from '../support/numbers'
import { expect, test } from './fixtures'

const RASTERISERS = { llvmpipe: 'gl', SwiftShader: 'swiftshader' }
/** The largest value that each fixed-point format stores. */
const MAX_CODES = { D16: 65535, D24: 2 ** 24 - 1, D32F: null }

/** Counts the depth buffer's steps between a measurement and the exact window depth. */
function countStepsOff(measured, exact, format, range) {
  if (MAX_CODES[format]) return Math.abs(measured - Math.round(exact * MAX_CODES[format]))
  const floatStep = 2 ** (Math.floor(Math.log2(exact)) - 23)
  // In OpenGL's range a depth near 0 passes through a value near −1, and loses what is finer than that one's step.
  const minStep = range === 'OpenGL' ? 2 ** -25 : 0
  return Math.abs(measured - exact) / Math.max(floatStep, minStep)
}

/** In this window, a 90° lens has a focal length of 206 pixels: half the viewport's height. */
const WINDOW = { size: '760x480', hide: ['matrices', 'grid', 'gizmo'] }
const FOCAL_PIXELS = 206

/** Each wall's distance from the origin, and the offset in pixels at which a 90° camera there sees its middle. */
const WALLS = [
  { distance: 0.7, dx: -95, dy: -100 },
  { distance: 13.37, dx: 0, dy: -100 },
  { distance: 420.5, dx: 95, dy: -100 },
]
/** In ortho, 2 units fill the picture's height, and only the nearest wall is in it. */
const WALLS_IN_ORTHO = [{ distance: 0.7, dx: -66, dy: -70 }]

function writeWalls() {
  const nodes = WALLS.map(({ distance, dx, dy }) => {
    const edgesInPixels = [dx - 20, -dy - 20, dx + 20, -dy + 20]
    const edges = edgesInPixels.map((pixels) => (pixels / FOCAL_PIXELS) * distance)
    return { faces: [rectangle(...edges)], translation: [0, 0, -distance], color: RED }
  })
  return writeFiles({ 'walls.gltf': gltfScene(nodes) })
}

/** Runs in the page. Gives the readout's figures once it holds a measurement of the wall at `distance`. */
function readMeasurementAt(distance) {
  const read = (row) => Number(document.querySelector(`[aria-label=Depth] tr.${row} td`).dataset.value)
  const isReady = Math.abs(read('distance') / distance - 1) < 1e-6 && !Number.isNaN(read('measured'))
  return isReady && { measured: read('measured'), predicted: read('predicted') }
}

/** The window depth of a distance with the near plane at 0.1, before it is reversed. */
function standardDepth(projection, far, distance) {
  if (projection === 'Ortho') return (distance - 0.1) / (far - 0.1)
  return (1 / 0.1 - 1 / distance) / (1 / 0.1 - 1 / far)
}

/** Goes through three lenses, both ranges and both directions for each format, and measures every wall in each. */
async function checkEverySetup(app, formats) {
  const { page } = app
  await app.openTab('Depth')
  const [middleX, middleY] = await app.pagePosition()
  // These controls are used many times, so they are found once, and are pressed without a move of the cursor.
  const findRadio = (name) => page.getByRole('radio', { name, exact: true }).first().elementHandle()
  const controls = { Reversed: await app.button('Reversed').elementHandle() }
  for (const name of [...formats, 'OpenGL', 'Direct3D']) controls[name] = await findRadio(name)
  const press = (name) => controls[name].evaluate((control) => control.click())

  async function checkWalls(projection, far, format, range, reversed) {
    for (const { distance, dx, dy } of projection === 'Persp' ? WALLS : WALLS_IN_ORTHO) {
      await page.mouse.move(middleX + dx, middleY + dy)
      const figures = await (await page.waitForFunction(readMeasurementAt, distance)).jsonValue()
      const standard = standardDepth(projection, far, distance)
      const exact = reversed ? 1 - standard : standard
      const label = `${projection} far ${far} ${format} ${range} reversed ${reversed} at ${distance}`
      for (const value of [figures.measured, figures.predicted]) {
        expect.soft(countStepsOff(value, exact, format, range), label).toBeLessThanOrEqual(format === 'D16' ? 1 : 4)
      }
    }
  }

  const lenses = [
    ['Persp', 1000],
    ['Persp', Infinity],
    ['Ortho', 1000],
  ]
  for (const [projection, far] of lenses) {
    await app.choose(projection)
    await app.type('Far', Number.isFinite(far) ? far : 'inf')
    for (const format of formats) {
      await press(format)
      for (const range of ['OpenGL', 'Direct3D']) {
        await press(range)
        for (const reversed of [false, true]) {
          await checkWalls(projection, far, format, range, reversed)
          await press('Reversed')
        }
      }
    }
  }
}

/** The depth readout's subtitle, if it is exactly `text`. */
const setupLabel = (app, text) =>
  app.page.getByRole('region', { name: 'Depth', exact: true }).getByText(text, { exact: true })

const AT_THE_ORIGIN = '--eye 0,0,0 --target 0,0,-1 --fov 90 --near 0.1 --far 1000'

for (const [name, backEnd] of Object.entries(RASTERISERS)) {
  test(`on ${name}, measured and predicted depth agree in all 36 set-ups`, async ({ start }) => {
    const app = await start({ ...WINDOW, file: writeWalls(), flags: AT_THE_ORIGIN, backEnd })
    await checkEverySetup(app, Object.keys(MAX_CODES))
    await app.choose('D24')
    await expect(setupLabel(app, name === 'SwiftShader' ? 'D24 · Direct3D · emulated' : 'D24 · Direct3D')).toBeVisible()
  })

  test(`on ${name}, only reversed float depth in the 0..1 range tells 100 far planes apart`, async ({ command }) => {
    expect((await command(['doctor --json'], { backEnd })).results[0].gpu).toContain(name)
    // At 1,000 m a pixel is 20 m wide, so each strip fills four columns.
    const strips = Array.from({ length: 100 }, (_, i) => ({
      faces: [rectangle(80 * i - 4000, -500, 80 * i - 3920, 500)],
      translation: [0, 0, -1000 - i / 100],
    }))
    const file = writeFiles({ 'planes.gltf': gltfScene(strips) })
    const pixels = strips.map((_, i) => `--pixel ${4 * i + 2},50`).join(' ')
    const view = '--eye 0,0,0 --target 0,0,-1 --fov 90 --size 400x100 --near 0.1 --far 10000'
    for (const [setup, distinct] of [
      ['d16 --range gl', 1],
      ['d24 --range gl', 3],
      ['d24 --range d3d --reversed', 3],
      ['d32f --range gl --reversed', 5],
      ['d32f --range d3d --reversed', 100],
    ]) {
      const { results } = await command(['probe --json', [file], view, pixels, `--format ${setup}`], { backEnd })
      expect(new Set(results.map(({ part }) => part)).size).toBe(100)
      expect(Math.abs(new Set(results.map(({ measured }) => measured)).size - distinct), setup).toBeLessThanOrEqual(2)
    }
  })
}

test('without clip control, the 0..1 range is emulated and labelled so', async ({ start }) => {
  const app = await start({ ...WINDOW, file: writeWalls(), flags: AT_THE_ORIGIN })
  await app.page.addInitScript(() => {
    const { getExtension } = WebGL2RenderingContext.prototype
    WebGL2RenderingContext.prototype.getExtension = function (name) {
      return name === 'EXT_clip_control' ? null : getExtension.call(this, name)
    }
  })
  await app.page.reload()
  await modelShown(app.page, 'walls.gltf')
  await checkEverySetup(app, ['D32F'])
  await expect(setupLabel(app, 'D32F · Direct3D · emulated')).toBeVisible()
})

test('probe follows a pixel through every space', () => {
  const file = writeFiles({
    'a.gltf': gltfScene([
      { name: 'Door', faces: [rectangle(-1, -1, 1, 1)], scale: [-2, 4, 1], translation: [1, 0, -1] },
    ]),
  })
  const view = '--eye 0,0,4 --target 0,0,0 --fov 90 --size 200x100 --near 1 --far 9 --range d3d --format d16'
  const [hit, miss] = clipspace(['probe --json', [file], view, '--pixel 104,29 --pixel 0,0']).results
  // 5 from the eye, a pixel is a tenth of a unit.
  const world = [0.45, 2.05, -1]
  expect(hit).toMatchObject({ hit: true, part: 'Door', triangle: 1, emulated: false })
  expectNear([hit.object, hit.world, hit.view], [0.275, 0.5125, 0, world, 0.45, 2.05, -5])
  expectNear([hit.clip, hit.ndc, hit.window], [0.225, 2.05, 4.5, 5, 0.045, 0.41, 0.9, 104.5, 29.5, 0.9])
  const { model, view: viewMatrix, projection } = hit.matrices
  expectNear(apply(projection, apply(viewMatrix, apply(model, [...hit.object, 1]))), hit.clip)
  for (const code of [hit.predicted, hit.measured]) expect(Math.abs(code - 0.9 * 65535)).toBeLessThan(1)
  expect(miss.hit).toBe(false)
})

test('measured and predicted depth also agree between planes that hug the model', async ({ command }) => {
  const file = writeFiles({ 'a.gltf': gltfScene([{ faces: [rectangle(-5, -5, 5, 5, -913.7)] }]) })
  for (const lens of ['--eye 0,0,-900.4', '--eye 0,0,-900.4 --projection ortho', '--eye 0,0,0 --near 0.1 --far 1000']) {
    for (const [format, setup] of [
      ['D24', 'd24'],
      ['D32F', 'd32f --range d3d --reversed'],
    ]) {
      const { results } = await command(['probe --json --size 99x99 --pixel 49,49', [file], lens, `--format ${setup}`])
      const [{ measured, window }] = results
      expect(countStepsOff(measured, window[2], format, 'Direct3D'), `${lens} ${setup}`).toBeLessThanOrEqual(4)
    }
  }
})
