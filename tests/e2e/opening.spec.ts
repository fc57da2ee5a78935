import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { dropFiles, modelShown } from '../../scripts/drive.mjs'
import { writeFiles } from '../support/files'
import { zip } from '../support/formats'
import { BLUE, gltfScene, png, rectangle, RED } from '../support/models'
import { expect, NARROW, NO_SIGNALS, SMALL, test } from './fixtures'

const writeSquare = (name, color) =>
  writeFiles({ [name]: gltfScene([{ name, faces: [rectangle(-1, -1, 1, 1)], color }]) })

test('the empty window invites a drop, and a dropped file is drawn', async ({ start }) => {
  const app = await start()
  await expect(app.page.getByRole('heading', { name: 'Drop a model here' })).toBeVisible()
  await app.drop(writeSquare('red square.gltf', RED))
  await app.expectColor('red')
  await expect(app.statusBar).toContainText(/red square.gltf\s*2 triangles\s*2 × 2 × 0 m/)
})

test('an OBJ dropped together with its texture shows it the right way up', async ({ start }) => {
  const path = writeFiles({
    'sign.obj':
      'mtllib sign.mtl\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl m\nf 1/1 2/2 3/3 4/4',
    'sign.mtl': 'newmtl m\nmap_Kd sign.png',
    'sign.png': png([...Array(4).fill([[255, 0, 0]]), ...Array(4).fill([[0, 0, 255]])]),
  })
  const app = await start(SMALL)
  await dropFiles(app.page, [join(dirname(path), 'sign.png'), path])
  await modelShown(app.page, 'sign.obj')
  await app.expectPicture((picture) =>
    expect([picture.colorNear(0, -90), picture.colorNear(0, 90)]).toEqual(['red', 'blue']),
  )
})

test('the sample opens', async ({ start }) => {
  const app = await start({ ...NARROW, size: '1000x720', flags: '--sample' })
  await modelShown(app.page, 'kiosk.glb')
  const isTeal = ([r, g, b]) => r < 50 && g > 80 && b > 80
  await app.expectPicture((picture) => expect(picture.patch(isTeal).count).toBeGreaterThan(5000))
})

test('File > Open and the recent files open models, also after a restart', async ({ start }) => {
  const first = await start({ ...SMALL, file: writeSquare('red.gltf', RED) })
  await first.answerDialogs(writeSquare('blue.gltf', BLUE))
  await first.menu('open')
  await modelShown(first.page, 'blue.gltf')
  await first.expectColor('blue')
  await first.close()

  const app = await start({ ...SMALL, dataFolder: first.dataFolder })
  const recent = app.page.getByRole('list', { name: 'Recent files' }).getByRole('button')
  await expect(recent).toHaveText([/^blue.gltf/, /^red.gltf/])
  await recent.last().click()
  await modelShown(app.page, 'red.gltf')
  await app.expectColor('red')
})

test('a bad file is named with its cause, and the open model stays', async ({ start }) => {
  const app = await start({ ...SMALL, file: writeSquare('red.gltf', RED) })
  await dropFiles(app.page, [writeFiles({ 'broken.obj': 'v 0 0 0\nv 1 x 0' })])
  await expect(app.alert).toHaveText('broken.obj could not be opened. Line 2: "x" is not a number.')
  await app.expectColor('red')
})

test('a long load shows progress and can be cancelled', async ({ start }) => {
  const app = await start({ ownWorkers: true, ...SMALL, file: writeSquare('red.gltf', RED) })
  await app.waitForChecks()
  const importer = await app.waitForSpareImporter()
  const long = writeFiles({ 'long.obj': 'v 0.125 0.25 0.5\n'.repeat(4_000_000) })
  // The page clicks at the first sign of progress, so the load cannot finish first.
  const progressAtCancel = await app.watchFor(() => {
    const bar = document.querySelector('progress')
    if (!bar?.value) return false
    bar.nextElementSibling.click()
    return bar.value
  })
  await dropFiles(app.page, [long])
  expect(await progressAtCancel()).toBeLessThan(1)

  await expect.poll(() => app.importerIds()).not.toContain(importer)
  await expect(app.page.locator('progress')).toHaveCount(0)
  await app.expectColor('red')
  await expect(app.page).toHaveTitle(/^red.gltf/)
  await expect(app.alert).toHaveCount(0)
})

test('of ten files dropped in quick succession, the last one wins', async ({ start }) => {
  test.skip(...NO_SIGNALS)
  const app = await start({ ownWorkers: true, ...SMALL, file: writeSquare('first.gltf', RED) })
  // The first drop is still being read when the last one comes, and so is the list of the zip before it.
  await app.waitForChecks()
  const paused = await app.waitForSpareImporter()
  process.kill(paused, 'SIGSTOP')
  const reds = Array.from({ length: 8 }, (_, i) => writeSquare(`red ${i}.gltf`, RED))
  const packed = writeFiles({ 'red.zip': zip({ 'packed.gltf': readFileSync(reds[0]) }) })
  const blue = writeSquare('blue.gltf', BLUE)
  try {
    for (const path of [...reds, packed, blue]) await dropFiles(app.page, [path])
    await modelShown(app.page, 'blue.gltf')
  } finally {
    // The app may have ended it by now.
    spawnSync('kill', ['-CONT', String(paused)])
  }
  await app.waitForChecks()
  await app.waitForSpareImporter()
  await app.expectColor('blue')
  await expect(app.page).toHaveTitle(/^blue.gltf/)
})
