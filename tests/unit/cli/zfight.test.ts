// Tests `clipspace zfight` by running the built command line.
import { basename, dirname } from 'node:path'
import { expect, test } from 'vitest'
import { clipspace } from '../../support/cli'
import { writeFiles } from '../../support/files'
import { obj, rectangle } from '../../support/models'
import { expectNear } from '../../support/numbers'

/** Writes a wall with a decal 1/512 in front of it, all scaled by `unit`, and returns its path. */
const writeDecal = (unit) =>
  writeFiles({
    'a.obj': obj({
      wall: [rectangle(0, 0, 8 * unit, 6 * unit)],
      decal: [rectangle(unit, unit, 3 * unit, 2 * unit, unit / 512)],
    }),
  })
const zfight = (file, flags) => clipspace(['zfight', [file], flags])
const MAX_D24_CODE = 2 ** 24 - 1

test('a finding has its figures, and the exit status is 1', () => {
  const { status, results } = zfight(writeDecal(1), '--near 0.1 --far inf --json')
  const [{ parts, kind, gap, area, safeDistance, minNear }] = results[0].findings
  expect([status, parts, kind]).toEqual([1, ['decal', 'wall'], 'precision'])
  // The model is judged from ten times its diagonal, which is 100.
  expectNear(
    [gap, area, safeDistance, minNear],
    [1 / 512, 2, Math.sqrt((0.1 * MAX_D24_CODE) / 512), (1e4 * 512) / MAX_D24_CODE],
    1e-6,
  )
})

test('a clean result exits with 0', () => {
  expect(zfight(writeDecal(1), '--engine unreal --json')).toMatchObject({
    status: 0,
    results: [{ findings: [], truncated: false }],
  })
})

test('an automatic far plane does not hide a viewing distance beyond it', () => {
  expect(zfight(writeDecal(1), '--near 0.1 --distance 200 --json').results[0].findings).toHaveLength(1)
})

test("an engine's planes follow the model's unit, and the summary is in real units", () => {
  expect(zfight(writeDecal(1000), '--engine three.js --unit mm').stdout).toContain(
    'decal and wall: 2 m², 1.95 mm apart, clean up to 57.2 m',
  )
})

test('every model of a folder is judged, and a bad one does not stop the rest', () => {
  const wall = [rectangle(0, 0, 8, 6)]
  const files = { 'a.obj': obj({ wall }), 'c.obj': obj({ wall, decal: [rectangle(1, 1, 2, 2)] }) }
  const judgeFolder = (files) => {
    const { status, results } = zfight(dirname(writeFiles(files)), '--json')
    return [status, ...results.map(({ file, findings }) => `${basename(file)} ${findings?.length ?? 'error'}`)]
  }
  expect(judgeFolder(files)).toEqual([1, 'a.obj 0', 'c.obj 1'])
  expect(judgeFolder({ ...files, 'b.obj': 'v 1 x 0' })).toEqual([2, 'a.obj 0', 'b.obj error', 'c.obj 1'])
})
