// Tests `inspect` and `depth`, and what all commands share, by running the built command line.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, openSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { clipspace } from '../../support/cli'
import { ROOT, SAMPLE, writeFiles } from '../../support/files'
import { box, obj } from '../../support/models'
import { expectNear } from '../../support/numbers'

describe('inspect', () => {
  const crate = writeFiles({ 'my crate.obj': obj({ crate: box([-1, 0, 2], [1, 3, 4]) }) })

  test('prints a line for each file, and a bad one does not stop the rest', () => {
    const { status, results } = clipspace(['inspect --json gone.glb', [crate]])
    const bounds = { min: [-1, 0, 2], max: [1, 3, 4] }
    expect(results).toEqual([
      { file: 'gone.glb', error: 'There is no such file or folder.' },
      {
        file: crate,
        format: 'obj',
        triangles: 12,
        polygons: { triangles: 0, quads: 6, ngons: 0 },
        points: 0,
        lines: 0,
        bounds,
        warnings: [],
        metresPerUnit: null,
        upAxis: 'y',
        clips: [],
      },
    ])
    expect(status).toBe(2)
  })

  test('prints a summary without --json', () => {
    expect(clipspace(['inspect', [crate]])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('12 triangles, Y up\n  2 × 3 × 2 units'),
    })
  })

  test("shows a model's terminal escape codes instead of sending them", () => {
    const { stdout } = clipspace(['inspect', [writeFiles({ 'a.obj': 'mtllib a\x1b[2Jb.mtl\nv 0 0 0' })]])
    expect(stdout).toContain('a\\x1b[2Jb.mtl')
  })
})

describe('depth', () => {
  test('gives the code and its interval', () => {
    const [result] = clipspace(['depth --near 1 --far 3 --format d16 --range gl --at 2 --json']).results
    // Window depth is 1.5 (1 − 1/d), so the distance at w is 1 / (1 − w / 1.5).
    const interval = [49150.5, 49151.5].map((code) => 1 / (1 - code / 65535 / 1.5))
    expect(Object.keys(result)).toEqual(['ndc', 'window', 'stored', 'interval', 'step'])
    expectNear(Object.values(result), [0.5, 0.75, 49151, interval, interval[1] - interval[0]])
  })

  test('takes negative numbers as they are typed', () => {
    const { results } = clipspace(['depth --projection ortho --near -5 --far 5 --eye -1,-2,-3 --at -2.5 --json'])
    expect(results[0].window).toBe(0.25)
  })

  test('takes its view from a preset', () => {
    const presets = writeFiles({ 'presets.json': readFileSync(join(ROOT, 'tests/fixtures/presets-v1.json')) })
    const call = 'depth --preset Plan --near 0 --far 10 --at 10 --json'
    expect(clipspace([call], { CLIPSPACE_DATA_DIR: dirname(presets) }).results[0].stored).toBe(65535)
  })
})

test.each([
  ['depth --near 5 --far 1 --at 2', /less than far/],
  ['depth --near 0 --at 2', /greater than 0/],
  ['depth --near 1 --far 2 --at 3', /clipped/],
  ['depth --at two', /Expected a number/],
  ['depth --at 1 --format d8', /d16, d24, d32f/],
  ['depth --at 1 --preset Nope', /no preset "Nope"/],
  ['inspect', /missing required argument/],
  ['inspekt a.obj', /neither a file nor a command/],
])('"%s" exits with 2 and says why on standard error', (call, cause) => {
  expect(clipspace([call])).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(cause) })
})

test("view flags count before a command's name, and give way to those after it", () => {
  // With near 1 and no far plane, depth at 4 is 1 - 1/4.
  const { results } = clipspace(['--near 1 --far inf --format d24 depth --format d16 --at 4 --json'])
  expect(results[0].stored).toBe(Math.round(0.75 * 65535))
})

test('"help" is a command, and a path that leads through a file is a missing file', () => {
  expect(clipspace(['help zfight'])).toMatchObject({ status: 0, stdout: expect.stringContaining('--distance') })
  const pathThroughFile = join(writeFiles({ 'a.obj': 'v 0 0 0' }), 'b.obj')
  expect(clipspace([[pathThroughFile]])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('neither a file nor'),
  })
  expect(clipspace(['inspect --json', [pathThroughFile]]).results[0].error).not.toMatch(/zip/)
})

describe('when standard output fails', () => {
  async function statusOf(stdout, args) {
    const child = spawn(process.execPath, [join(ROOT, 'scripts', 'clipspace.mjs'), 'inspect', ...args], {
      stdio: ['ignore', stdout, 'ignore'],
    })
    child.stdout?.destroy()
    return (await once(child, 'exit'))[0]
  }
  const writeValidModel = () => writeFiles({ 'a.obj': 'v 0 0 0' })

  test('a reader that leaves early does not change the status', async () => {
    expect(await statusOf('pipe', [writeValidModel(), writeValidModel()])).toBe(0)
    // Checking a glTF file takes long enough for the closed pipe to be noticed before the bad file is.
    expect(await statusOf('pipe', ['--checks', writeValidModel(), SAMPLE, writeFiles({ 'b.ply': 'ply' })])).toBe(2)
  })

  test.runIf(existsSync('/dev/full'))('a full disk is a failure', async () => {
    expect(await statusOf(openSync('/dev/full', 'w'), [writeValidModel()])).toBe(2)
  })
})
