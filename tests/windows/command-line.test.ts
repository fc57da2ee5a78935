// Runs the command line under Wine, for what differs on Windows: wildcards, paths, network shares and the data folder.
import { mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs'
import { userInfo } from 'node:os'
import { dirname, join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { WINE } from '../../scripts/setup/wine.mjs'
import { ROOT, SAMPLE, writeFiles } from '../support/files'
import { daeWithTexture, fbxWithTexture, zip } from '../support/formats'
import { png } from '../support/models'
import { clipspace, toWindowsPath } from './wine'

const TRIANGLE = 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3'
const PICTURE = png([[[255, 0, 0]]])
/** The files of an OBJ triangle and its material, whose texture is at `path`. */
const texturedObjFiles = (name, path) => ({
  [`${name}.obj`]: `mtllib ${name.split('/').at(-1)}.mtl\nusemtl M\n${TRIANGLE}`,
  [`${name}.mtl`]: `newmtl M\nmap_Kd ${path}`,
})
const inspect = async (args, cwd = undefined) => (await clipspace(['inspect', '--json', ...args], { cwd })).results

test('wildcards are expanded, in any case, and one that matches nothing is an error', async () => {
  const cwd = dirname(dirname(writeFiles({ 'props/a.obj': TRIANGLE, 'props/木 [2].OBJ': TRIANGLE, 'props/a.txt': '' })))
  expect(await inspect(['props/*.obj', 'props\\*.fbx'], cwd)).toMatchObject([
    { file: 'props\\a.obj', triangles: 1 },
    { file: 'props\\木 [2].OBJ', triangles: 1 },
    { file: 'props\\*.fbx', error: 'There is no such file or folder.' },
  ])
})

test('the commands that need no window give their results and exit statuses', async () => {
  const flicker = await clipspace(['flicker', toWindowsPath(SAMPLE), '--engine', 'threejs', '--json'])
  expect(flicker).toMatchObject({ status: 1, results: [{ places: [{ kind: 'coplanar' }, { kind: 'precision' }] }] })
  expect((await clipspace(['zfight', toWindowsPath(SAMPLE)])).status).toBe(1)
  const depth = await clipspace('depth --near 1 --far inf --at 4 --json'.split(' '))
  expect([depth.status, depth.results[0].window]).toEqual([0, 0.75])
})

test('textures are found in folders and zips, and those from elsewhere are named', async () => {
  const elsewhere = writeFiles({ 'scan.png': PICTURE })
  const cwd = dirname(
    dirname(
      writeFiles({
        ...texturedObjFiles('m/a', 'C:\\Users\\someone\\WOOD.PNG'),
        ...texturedObjFiles('m/b', toWindowsPath(elsewhere)),
        'm/c.fbx': fbxWithTexture('..\\Textures\\wood.png'),
        'm/d.dae': daeWithTexture('wood.png'),
        'm/e.zip': zip({ ...texturedObjFiles('deep/e', '..\\maps\\bark.png'), 'maps/bark.png': PICTURE }),
        'textures/wood.png': PICTURE,
      }),
    ),
  )
  const results = await inspect(['m\\*.obj', 'm\\c.fbx', 'm\\d.dae', 'm\\e.zip\\deep\\e.obj'], cwd)
  expect(results.map(({ warnings }) => warnings)).toEqual([
    [],
    [expect.stringMatching(/scan.png" was read from outside/)],
    [],
    [],
    [],
  ])
})

test('a model on a share reads from that share, and from no other', async () => {
  const root = dirname(
    dirname(
      dirname(
        writeFiles({
          ...texturedObjFiles('art/props/own', '\\\\NAS\\art\\library\\wood.png'),
          ...texturedObjFiles('art/props/other', '\\\\nas\\private\\scan.png'),
          'art/library/wood.png': PICTURE,
          'private/scan.png': PICTURE,
        }),
      ),
    ),
  )
  // Wine takes \\nas\… from this folder, and goes to no network.
  const server = join(WINE.prefix, 'dosdevices', 'unc', 'nas')
  mkdirSync(dirname(server), { recursive: true })
  rmSync(server, { force: true })
  symlinkSync(root, server)
  onTestFinished(() => rmSync(server))
  expect((await inspect(['\\\\nas\\art\\props\\*.obj'])).map(({ warnings }) => warnings)).toEqual([
    [expect.stringMatching(/scan.png" is on a network/)],
    [expect.stringMatching(/wood.png" was read from outside/)],
  ])
})

test('presets are read from the roaming folder', async () => {
  const presets = readFileSync(join(ROOT, 'tests', 'fixtures', 'presets-v1.json'))
  const folder = join(WINE.prefix, 'drive_c', 'users', userInfo().username, 'AppData', 'Roaming', 'Clipspace')
  rmSync(folder, { force: true })
  symlinkSync(dirname(writeFiles({ 'presets.json': presets })), folder)
  onTestFinished(() => rmSync(folder))
  const args = ['depth', '--preset', 'Plan', '--at', '4']
  expect((await clipspace(args)).status).toBe(2)
  expect(await clipspace(args, { env: { CLIPSPACE_DATA_DIR: '' } })).toMatchObject({ status: 0, stderr: '' })
})
