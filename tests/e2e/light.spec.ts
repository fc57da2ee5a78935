import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { DEFAULT_LIGHTING } from '@core/light/lighting'
import { dropFiles } from '../../scripts/drive.mjs'
import { ROOT, writeFiles } from '../support/files'
import { box, gltfScene, GREEN, rectangle, RED } from '../support/models'
import { hdr } from '../support/panoramas'
import { expect, NO_SIGNALS, test } from './app'

const white = { pbrMetallicRoughness: { metallicFactor: 0 } }
const cube = () => writeFiles({ 'cube.gltf': gltfScene([{ faces: box([-1, -1, -1], [1, 1, 1]), material: white }]) })
const brightness = (picture, dx, dy) => picture.at(picture.width / 2 + dx, picture.height / 2 + dy)[1]

test('a dropped panorama lights the model, and a bad one changes nothing', async ({ start }) => {
  const app = await start({ file: cube() })
  await dropFiles(app.page, [writeFiles({ 'lawn.hdr': hdr(() => [0.01, 0.9, 0.01]) })])
  await expect.poll(async () => (await app.picture()).colorNear(), { timeout: 30_000 }).toBe('green')
  await dropFiles(app.page, [writeFiles({ 'cut.hdr': hdr(() => RED).subarray(0, 40) })])
  await expect(app.page.getByRole('alert')).toContainText('cut.hdr could not be opened. It is damaged or cut short')

  await app.button('Light').click()
  await expect(app.page.getByRole('combobox', { name: 'Environment' })).toContainText('lawn.hdr')
  await app.choose('Environment')
  expect((await app.picture()).colorNear(-330, 290)).toBe('green')
  await app.type('Exposure', -3)
  expect(brightness(await app.picture(), 0, 0)).toBeLessThan(110)
})

test('a panorama that is given at launch lights the model', async ({ start }) => {
  const app = await start({ file: cube(), flags: writeFiles({ 'lawn.hdr': hdr(() => [0.01, 0.9, 0.01]) }) })
  await expect.poll(async () => (await app.picture()).colorNear()).toBe('green')
})

for (const version of [1, 2])
  test(`a kept panorama of version ${version} lights the model`, async ({ start }) => {
    const settings = {
      version: 1,
      settings: [{ name: 'lighting', value: { ...DEFAULT_LIGHTING, environment: 'own' } }],
    }
    const kept = writeFiles({
      'environment.gz': readFileSync(join(ROOT, 'tests', 'fixtures', `environment-v${version}.gz`)),
      'settings.json': JSON.stringify(settings),
    })
    const app = await start({ file: cube(), dataFolder: dirname(kept) })
    await expect.poll(async () => (await app.picture()).colorNear()).toBe('green')
  })

test('a start without shadows is not stored with the rest of the light', async ({ start }) => {
  const app = await start({ file: cube() })
  await app.button('Light').click()
  await app.page.getByRole('combobox', { name: 'Environment' }).selectOption('warehouse')
  const stored = () =>
    JSON.parse(readFileSync(join(app.dataFolder, 'settings.json'), 'utf8')).settings.find(
      ({ name }) => name === 'lighting',
    )
  await expect(() => expect(stored().value).toMatchObject({ environment: 'warehouse', shadows: true })).toPass()
})

test('a light that is chosen while a panorama is being prepared stays', async ({ start }) => {
  test.skip(...NO_SIGNALS)
  const app = await start({ file: cube() })
  const spare = await app.spareImporter()
  const preparing = app.electron.evaluate(({ utilityProcess }) => {
    const { fork } = utilityProcess
    return new Promise((resolve) => {
      utilityProcess.fork = (...args) => {
        const child = (utilityProcess.fork = fork)(...args)
        return child.once('spawn', () => (process.kill(child.pid, 'SIGSTOP'), resolve(child.pid)))
      }
    })
  })
  await dropFiles(app.page, [writeFiles({ 'lawn.hdr': hdr(() => [0.01, 0.9, 0.01]) })])
  const paused = await preparing
  const environment = app.page.getByRole('combobox', { name: 'Environment' })
  try {
    await app.button('Light').click()
    await environment.selectOption('warehouse')
  } finally {
    process.kill(paused, 'SIGCONT')
  }
  await expect.poll(() => app.importers()).toEqual([spare])
  expect((await app.picture()).colorNear()).not.toBe('green')
  await expect(environment).toHaveValue('warehouse')
})

test('the ground gets a soft shadow, which can be turned off', async ({ start }) => {
  const app = await start({ file: cube(), flags: '--eye 0,9,0.01 --target 0,0,0 --projection ortho --height 8' })
  await app.press('m', 'd', 'g')
  await app.button('Light').click()
  await app.choose('Light')
  const shaded = await app.picture()
  await app.page.getByRole('checkbox', { name: 'Shadow on the ground' }).uncheck()
  const bare = await app.picture()
  const unit = bare.height / 8
  const kept = [1.1, 1.6, 2.4, 3.9].map(
    (away) => brightness(shaded, -away * unit, 0) / brightness(bare, -away * unit, 0),
  )
  expect(kept[0]).toBeLessThan(0.8)
  expect(kept).toEqual(kept.toSorted((a, b) => a - b))
  expect(kept[3]).toBeGreaterThan(0.97)
})

test('a variant is picked from a list', async ({ look }) => {
  const primitive = { extensions: { KHR_materials_variants: { mappings: [{ material: 1, variants: [0] }] } } }
  const nodes = [
    { faces: [rectangle(-1, -1, 1, 1)], color: RED, primitive },
    { faces: [rectangle(1, 1, 1.1, 1.1)], color: GREEN },
  ]
  const model = gltfScene(nodes, () => ({ extensions: { KHR_materials_variants: { variants: [{ name: 'Grass' }] } } }))
  const app = await look(writeFiles({ 'variants.gltf': model }))
  expect((await app.picture()).colorNear()).toBe('red')
  await app.page.getByRole('combobox', { name: 'Variant' }).selectOption('Grass')
  expect((await app.picture()).colorNear()).toBe('green')
})

for (const flags of ['--format d16', '--format d32f --range d3d --reversed --far inf']) {
  test(`with ${flags}, views and overlays show, and leave the depth readout alone`, async ({ start }) => {
    const glass = {
      extensions: { KHR_materials_transmission: { transmissionFactor: 1 } },
      pbrMetallicRoughness: { metallicFactor: 0, roughnessFactor: 0 },
    }
    const nodes = [
      { faces: [rectangle(-1, -1, 1, 1)], material: glass },
      { faces: [rectangle(-2, -2, 2, 2, -1)], color: RED },
    ]
    const app = await start({
      file: writeFiles({ 'a.gltf': gltfScene(nodes) }),
      flags: `--eye 0,0,9 --target 0,0,0 --near 1 ${flags}`,
    })
    await app.press('m')
    await app.hover(30, 20)
    const before = await app.readout()
    expect(before.distance).toBeCloseTo(9, 4)
    let last = await app.picture()
    expect(last.colorNear(30, 20)).toBe('red')
    for (const id of ['toggleEdges', 'toggleBounds', 'shade-normals', 'shade-wireframe']) {
      await app.menu(id)
      await app.hover(0, 0)
      await app.hover(30, 20)
      await expect.poll(() => app.readout()).toEqual(before)
      const picture = await app.picture()
      expect(picture.data.equals(last.data), id).toBe(false)
      last = picture
    }
  })
}

test('normal lines stand off the surface', async ({ start }) => {
  const app = await start({ file: cube() })
  const blueLines = async () => (await app.picture()).patch(([r, g, b]) => b > 200 && r < 130 && g > 150).count
  await app.press('m', 'd')
  await app.menu('toggleGizmo')
  expect(await blueLines()).toBe(0)
  await app.menu('toggleNormals')
  await expect.poll(blueLines).toBeGreaterThan(10)
})
