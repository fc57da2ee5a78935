import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { dropFiles, modelShown } from '../../scripts/drive.mjs'
import { writeFiles } from '../support/files'
import { zip } from '../support/formats'
import { BLUE, gltfScene, png, rectangle, RED } from '../support/models'
import { expect, NO_SIGNALS, test } from './app'

const square = (name, color) => writeFiles({ [name]: gltfScene([{ name, faces: [rectangle(-1, -1, 1, 1)], color }]) })
const middleOf = async (app) => (await app.picture()).colorNear()

test('the empty window invites a drop, and a dropped file is drawn', async ({ start }) => {
  const app = await start()
  await expect(app.page.getByRole('heading', { name: 'Drop a model here' })).toBeVisible()
  await app.drop(square('red square.gltf', RED))
  expect(await middleOf(app)).toBe('red')
  await expect(app.page.getByRole('contentinfo')).toContainText(/red square.gltf\s*2 triangles\s*2 × 2 × 0 m/)
})

test('an OBJ dropped together with its texture shows it the right way up', async ({ start }) => {
  const path = writeFiles({
    'sign.obj':
      'mtllib sign.mtl\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl m\nf 1/1 2/2 3/3 4/4',
    'sign.mtl': 'newmtl m\nmap_Kd sign.png',
    'sign.png': png([...Array(4).fill([[255, 0, 0]]), ...Array(4).fill([[0, 0, 255]])]),
  })
  const app = await start()
  await dropFiles(app.page, [join(dirname(path), 'sign.png'), path])
  await modelShown(app.page, 'sign.obj')
  const picture = await app.picture()
  expect([picture.colorNear(0, -90), picture.colorNear(0, 90)]).toEqual(['red', 'blue'])
})

test('the sample opens', async ({ start }) => {
  const app = await start({ flags: '--sample' })
  await modelShown(app.page, 'kiosk.glb')
  const teal = (await app.picture()).patch(([r, g, b]) => r < 50 && g > 80 && b > 80)
  expect(teal.count).toBeGreaterThan(5000)
})

test('File > Open and the recent files open models, also after a restart', async ({ start }) => {
  const first = await start({ file: square('red.gltf', RED) })
  await first.answerDialogs(square('blue.gltf', BLUE))
  await first.menu('open')
  await modelShown(first.page, 'blue.gltf')
  expect(await middleOf(first)).toBe('blue')
  await first.close()

  const app = await start({ dataFolder: first.dataFolder })
  const recent = app.page.getByRole('list', { name: 'Recent files' }).getByRole('button')
  await expect(recent).toHaveText([/^blue.gltf/, /^red.gltf/])
  await recent.last().click()
  await modelShown(app.page, 'red.gltf')
  expect(await middleOf(app)).toBe('red')
})

test('a bad file is named with its cause, and the open model stays', async ({ start }) => {
  const app = await start({ file: square('red.gltf', RED) })
  await dropFiles(app.page, [writeFiles({ 'broken.obj': 'v 0 0 0\nv 1 x 0' })])
  await expect(app.page.getByRole('alert')).toHaveText('broken.obj could not be opened. Line 2: "x" is not a number.')
  expect(await middleOf(app)).toBe('red')
})

test('a long load shows progress and can be cancelled', async ({ start }) => {
  const app = await start({ file: square('red.gltf', RED) })
  const importer = await app.spareImporter()
  const long = writeFiles({ 'long.obj': 'v 0.125 0.25 0.5\n'.repeat(4_000_000) })
  // The page clicks at the first sign of progress, so the load cannot finish first.
  const cancelled = app.page.waitForFunction(() => {
    const bar = document.querySelector('progress')
    if (!bar?.value) return false
    bar.nextElementSibling.click()
    return bar.value
  })
  await dropFiles(app.page, [long])
  expect(await (await cancelled).jsonValue()).toBeLessThan(1)

  await expect.poll(() => app.importers()).not.toContain(importer)
  expect(await middleOf(app)).toBe('red')
  await expect(app.page).toHaveTitle(/^red.gltf/)
  await expect(app.page.getByRole('alert')).toHaveCount(0)
})

test('of ten files dropped in quick succession, the last one wins', async ({ start }) => {
  test.skip(...NO_SIGNALS)
  const app = await start({ file: square('first.gltf', RED) })
  // The first drop is still being read when the last one comes, and so is the list of the zip before it.
  const paused = await app.spareImporter()
  process.kill(paused, 'SIGSTOP')
  const reds = Array.from({ length: 8 }, (_, i) => square(`red ${i}.gltf`, RED))
  const packed = writeFiles({ 'red.zip': zip({ 'packed.gltf': readFileSync(reds[0]) }) })
  const blue = square('blue.gltf', BLUE)
  try {
    for (const path of [...reds, packed, blue]) await dropFiles(app.page, [path])
    await modelShown(app.page, 'blue.gltf')
  } finally {
    // The app may have ended it by now.
    spawnSync('kill', ['-CONT', String(paused)])
  }
  await app.spareImporter()
  expect(await middleOf(app)).toBe('blue')
  await expect(app.page).toHaveTitle(/^blue.gltf/)
})
