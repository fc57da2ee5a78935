// Tests what differs between operating systems and GPUs, in ways that run on any one machine.
import { readdirSync, readFileSync } from 'node:fs'
import { join, posix, win32 } from 'node:path'
import { describe, expect, test } from 'vitest'
import { acceleratorOf, commandForKeys } from '@core/commands/table'
import { chooseSwitches } from '@main/app/choose-switches'
import { menuTemplate } from '@main/app/menu-template'
import { expandWildcards } from '@main/cli/wildcards'
import { createNetworkGuard, normalizeReference } from '@main/import/network-paths'
import { splitIntoBands } from '@renderer/gl/bands'
import { ROOT } from '../../support/files'

function menuKeys(platform) {
  const items = menuTemplate({ ticks: [], recentFiles: [] }, platform).flatMap(({ submenu = [] }) => submenu)
  return items.flatMap(({ accelerator }) => accelerator ?? [])
}

test("macOS's menu has only keys with ⌘, and the others' have plain keys too", () => {
  expect(menuKeys('darwin')).toEqual(menuKeys('win32').filter((keys) => keys.startsWith('CmdOrCtrl+')))
  expect(menuKeys('darwin')).toContain('CmdOrCtrl+O')
  expect(menuKeys('win32')).toEqual(expect.arrayContaining(['D', 'O', 'R', 'Space', 'Shift+1']))
})

test('⌥H shows all on macOS, where it types a dot above', () => {
  expect(commandForKeys(acceleratorOf({ key: '˙', code: 'KeyH', altKey: true }))).toBe('showAll')
})

test.each([
  ['win32', {}, '', false, false],
  ['darwin', {}, '', false, false],
  ['linux', {}, 'gl', true, false],
  ['linux', {}, '', false, true],
  ['linux', { LIBGL_ALWAYS_SOFTWARE: '1' }, '', true, true],
  ['win32', {}, 'swiftshader', false, true],
])(
  'on %s with %j, back end "%s" and a card file %s, software switches are %s',
  (platform, env, angle, card, isSoftware) => {
    const switchValue = (name) => (name === 'use-angle' ? angle : '')
    const switches = chooseSwitches({ platform, env, switchValue, hasGpuDevice: () => card })
    expect(['ignore-gpu-blocklist' in switches, 'disable-gpu-rasterization' in switches]).toEqual([
      isSoftware,
      isSoftware,
    ])
    expect('js-flags' in switches).toBe(platform === 'linux')
  },
)

describe('wildcards', () => {
  const NAMES = ['a.obj', 'B.OBJ', 'c [v2].obj', 'c.mtl', '.hidden.obj']
  const disk = ({ basename }) => ({
    list: (folder) => (/props$/.test(folder) ? NAMES : ['props']),
    isFile: (path) => /props/.test(path) && NAMES.includes(basename(path)),
    isFolder: () => false,
  })
  test.each([
    [win32, 'props/*.obj', ['props\\B.OBJ', 'props\\a.obj', 'props\\c [v2].obj']],
    [win32, 'C:\\pr*\\?.obj', ['C:\\props\\B.OBJ', 'C:\\props\\a.obj']],
    [win32, '\\\\nas\\art\\props\\c [*', ['\\\\nas\\art\\props\\c [v2].obj']],
    [win32, '\\\\?\\C:\\props\\a.obj', ['\\\\?\\C:\\props\\a.obj']],
    [posix, 'props/*.obj', ['props/a.obj', 'props/c [v2].obj']],
    [posix, 'props/*.fbx', ['props/*.fbx']],
  ])('pattern %#', (system, pattern, paths) => {
    expect(expandWildcards(pattern, system, disk(system))).toEqual(paths)
  })
})

describe('a reference is followed on the share of its model, and on no other', () => {
  const follows = (system, names, reference) =>
    createNetworkGuard(names, system)(system.dirname(names[0]), normalizeReference(reference))
  const ON_SHARE = ['\\\\NAS\\Art\\props\\a.fbx']
  test.each([
    ['wood.png', true, true],
    ['D:\\maps\\wood.png', true, true],
    ['\\\\?\\D:\\maps\\wood.png', true, true],
    ['file:///D:/maps/wood.png', true, true],
    ['file://..\\maps\\wood.png', true, true],
    ['file://./maps/wood.png', true, true],
    ['file://..other/art/wood.png', false, false],
    ['\\\\nas\\art\\maps\\wood.png', true, false],
    ['file://nas/art/maps/wood.png', true, false],
    ['\\\\?\\UNC\\nas\\art\\wood.png', true, false],
    ['\\\\nas\\private\\wood.png', false, false],
    ['\\\\other\\art\\wood.png', false, false],
    ['\\\\nas@80\\art\\wood.png', false, false],
    ['file:////other/art/wood.png', false, false],
    ['\\\\?\\UNC\\nas\\art\\..\\..\\other\\art\\wood.png', false, false],
    ['\\??\\UNC\\other\\art\\wood.png', false, false],
    ['\\\\.\\pipe\\wood', false, false],
    ['https://nas/art/wood.png', false, false],
  ])('%s: from the share %s, from a disk %s', (reference, fromShare, fromDisk) => {
    const mapped = ['Z:\\props\\a.fbx', ...ON_SHARE]
    expect([ON_SHARE, mapped, ['C:\\props\\a.fbx']].map((names) => follows(win32, names, reference))).toEqual([
      fromShare,
      fromShare,
      fromDisk,
    ])
  })

  test('the folders that mount any host count as shares', () => {
    const references = ['/net/nas/art/wood.png', '/net/other/art/wood.png', '../../../other/art/wood.png']
    expect(references.map((reference) => follows(posix, ['/net/nas/art/props/a.fbx'], reference))).toEqual([
      true,
      false,
      false,
    ])
  })
})

test('the bands of a large picture cover it, and each is far under 1.25 GiB', () => {
  for (const [width, height] of [
    [8192, 8192],
    [7001, 4999],
    [16_384, 16_384],
    [3840, 2160],
  ]) {
    const bands = splitIntoBands({ width, height })
    bands.forEach(({ start }, i) => expect(start).toBe(i * bands[0].height))
    expect(bands.length * bands[0].height).toBeGreaterThanOrEqual(height)
    // Four samples of eight bytes.
    expect(width * bands[0].height * 32).toBeLessThanOrEqual(2 ** 28)
  }
})

test('no shader takes a power of a base that could be negative, which real GPUs answer with NaN', () => {
  const folder = join(ROOT, 'renderer', 'gl', 'shaders')
  const calls = readdirSync(folder).flatMap(
    (name) => readFileSync(join(folder, name), 'utf8').match(/\bpow\(\w*/g) ?? [],
  )
  expect(new Set(calls)).toEqual(new Set(['pow(abs', 'pow(clamp', 'pow(max']))
})
