import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { DEFAULT_LIGHTING } from '@core/light/lighting'
import { dropFiles } from '../../scripts/drive.mjs'
import { ROOT, writeFiles } from '../support/files'
import { box, gltfScene, GREEN, rectangle, RED } from '../support/models'
import { hdr } from '../support/panoramas'
import { eventually, expect, NARROW, NO_SIGNALS, SMALL, test } from './fixtures'

const white = { pbrMetallicRoughness: { metallicFactor: 0 } }
const writeCube = () =>
  writeFiles({ 'cube.gltf': gltfScene([{ faces: box([-1, -1, -1], [1, 1, 1]), material: white }]) })
const writeGreenPanorama = () => writeFiles({ 'lawn.hdr': hdr(() => [0.01, 0.9, 0.01]) })
const brightness = (picture, dx, dy) => picture.atOffset(dx, dy)[1]

test('a dropped panorama lights the model, and a bad one changes nothing', async ({ start }) => {
  const app = await start({ ...NARROW, file: writeCube() })
  await dropFiles(app.page, [writeGreenPanorama()])
  await app.expectColor('green')
  await dropFiles(app.page, [writeFiles({ 'cut.hdr': hdr(() => RED).subarray(0, 40) })])
  await expect(app.alert).toContainText('cut.hdr could not be opened. It is damaged or cut short')

  await app.button('Light').click()
  await expect(app.page.getByRole('combobox', { name: 'Environment' })).toContainText('lawn.hdr')
  await app.choose('Environment')
  await app.expectColor('green', -200, -290)
  await app.type('Exposure', -3)
  await app.expectPicture((picture) => expect(brightness(picture, 0, 0)).toBeLessThan(110))
})

test('a panorama that is given at launch lights the model', async ({ start }) => {
  const app = await start({ file: writeCube(), flags: [writeGreenPanorama()], ...SMALL })
  await app.expectColor('green')
})

for (const version of [1, 2]) {
  test(`a stored panorama of version ${version} lights the model`, async ({ start }) => {
    const settings = {
      version: 1,
      settings: [{ name: 'lighting', value: { ...DEFAULT_LIGHTING, environment: 'own' } }],
    }
    const storedPanorama = writeFiles({
      'environment.gz': readFileSync(join(ROOT, 'tests', 'fixtures', `environment-v${version}.gz`)),
      'settings.json': JSON.stringify(settings),
    })
    const app = await start({ file: writeCube(), dataFolder: dirname(storedPanorama), ...SMALL })
    await app.expectColor('green')
  })
}

test('a start without shadows is not stored with the rest of the light', async ({ start }) => {
  const app = await start({ ...SMALL, file: writeCube() })
  await app.button('Light').click()
  await app.page.getByRole('combobox', { name: 'Environment' }).selectOption('warehouse')
  const readStoredLighting = () =>
    JSON.parse(readFileSync(join(app.dataFolder, 'settings.json'), 'utf8')).settings.find(
      ({ name }) => name === 'lighting',
    )
  await eventually(() => expect(readStoredLighting().value).toMatchObject({ environment: 'warehouse', shadows: true }))
})

test('a light that is chosen while a panorama is being prepared stays', async ({ start }) => {
  test.skip(...NO_SIGNALS)
  const app = await start({ ownWorkers: true, ...SMALL, file: writeCube() })
  await app.waitForChecks()
  const spare = await app.waitForSpareImporter()
  await expect.poll(() => app.processIds(/watcher/)).toHaveLength(1)
  // The next process that the app starts is the one that prepares the panorama. It is paused as soon as it exists.
  const pausedWorker = await app.electron.evaluateHandle(({ utilityProcess }) => {
    const { fork } = utilityProcess
    const { promise, resolve } = Promise.withResolvers()
    utilityProcess.fork = (...args) => {
      utilityProcess.fork = fork
      const child = fork(...args)
      return child.once('spawn', () => {
        process.kill(child.pid, 'SIGSTOP')
        resolve(child.pid)
      })
    }
    return { id: promise }
  })
  await dropFiles(app.page, [writeGreenPanorama()])
  const pausedId = await pausedWorker.evaluate(({ id }) => id)
  const environment = app.page.getByRole('combobox', { name: 'Environment' })
  try {
    await app.button('Light').click()
    const received = await app.startWaiting(
      () => new Promise((resolve) => window.clipspace.on('environment', ({ id }) => resolve(id))),
    )
    await environment.selectOption('warehouse')
    expect(await received()).toBe('warehouse')
  } finally {
    process.kill(pausedId, 'SIGCONT')
  }
  await expect.poll(() => app.importerIds()).toEqual([spare])
  // The main process's messages arrive in order, so a panorama that it had sent would be here before this command.
  await app.menu('toggleGizmo')
  expect((await app.picture()).colorNear()).not.toBe('green')
  await expect(environment).toHaveValue('warehouse')
})

test('the ground gets a soft shadow, which can be turned off', async ({ start }) => {
  const app = await start({
    file: writeCube(),
    flags: '--eye 0,9,0.01 --target 0,0,0 --projection ortho --height 8',
    hide: ['matrices', 'readout', 'grid'],
  })
  await app.button('Light').click()
  await app.choose('Light')
  const shaded = await app.picture()
  await app.page.getByRole('checkbox', { name: 'Shadow on the ground' }).uncheck()
  await app.expectPicture((bare) => {
    const pixelsPerUnit = bare.height / 8
    const lightShares = [1.1, 1.6, 2.4, 3.9].map(
      (distance) => brightness(shaded, -distance * pixelsPerUnit, 0) / brightness(bare, -distance * pixelsPerUnit, 0),
    )
    expect(lightShares[0]).toBeLessThan(0.8)
    expect(lightShares).toEqual(lightShares.toSorted((a, b) => a - b))
    expect(lightShares[3]).toBeGreaterThan(0.97)
  })
})

test('a variant is picked from a list', async ({ start }) => {
  const primitive = { extensions: { KHR_materials_variants: { mappings: [{ material: 1, variants: [0] }] } } }
  const nodes = [
    { faces: [rectangle(-1, -1, 1, 1)], color: RED, primitive },
    { faces: [rectangle(1, 1, 1.1, 1.1)], color: GREEN },
  ]
  const model = gltfScene(nodes, () => ({ extensions: { KHR_materials_variants: { variants: [{ name: 'Grass' }] } } }))
  const app = await start({ ...SMALL, file: writeFiles({ 'variants.gltf': model }) })
  await app.expectColor('red')
  await app.page.getByRole('combobox', { name: 'Variant' }).selectOption('Grass')
  await app.expectColor('green')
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
      size: '900x600',
      hide: ['matrices'],
    })
    const before = await app.measureAt(-30, -20)
    expect(before.distance).toBeCloseTo(9, 4)
    let last = await app.expectColor('red', -30, -20)
    for (const id of ['toggleEdges', 'toggleBounds', 'shade-normals', 'shade-wireframe']) {
      await app.menu(id)
      last = await app.expectPicture((picture) => expect(picture.data.equals(last.data), id).toBe(false))
      expect(await app.measureAt(-30, -20)).toEqual(before)
    }
  })
}

test('normal lines stand off the surface', async ({ start }) => {
  const app = await start({ ...SMALL, file: writeCube() })
  const countBlue = (picture) => picture.patch(([r, g, b]) => b > 200 && r < 130 && g > 150).count
  await app.menu('toggleGizmo')
  await app.expectPicture((picture) => expect(countBlue(picture)).toBe(0))
  await app.menu('toggleNormals')
  await app.expectPicture((picture) => expect(countBlue(picture)).toBeGreaterThan(10))
})
