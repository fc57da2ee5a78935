// Tests `clipspace flicker`, and the z-fighting check of `inspect`, by running the built command line.
import { readFileSync } from 'node:fs'
import { basename, dirname } from 'node:path'
import { expect, test } from 'vitest'
import { clipspace } from '../../support/cli'
import { writeFiles } from '../../support/files'
import { BLUE, gltfScene, rectangle, RED } from '../../support/models'

/** Returns a glTF file of a blue wall with a poster `gap` metres in front of it. */
const scene = (gap, color = RED) =>
  gltfScene([
    { name: 'Wall', faces: [rectangle(-5, -5, 5, 5)], color: BLUE },
    { name: 'Poster', faces: [rectangle(-1.5, -1, 1.5, 1, gap)], color },
  ])
const writePoster = (...args) => writeFiles({ 'a.gltf': scene(...args) })
const anyVector = Array(3).fill(expect.any(Number))

test('each engine gets a line, in the order given, and one place is enough for a status of 1', () => {
  const file = writePoster(0.001)
  const { status, results } = clipspace(['flicker', [file], '--engine Unity,three.js --distance 100 --json'])
  const common = { file, distance: 100, complete: true, dismissed: [] }
  expect(status).toBe(1)
  expect(results).toMatchObject([
    { ...common, engine: 'unity', places: [] },
    {
      ...common,
      engine: 'threejs',
      places: [
        {
          parts: ['Poster', 'Wall'],
          kind: 'precision',
          point: anyVector,
          area: expect.closeTo(6),
          gap: expect.closeTo(0.001, 6),
          safeDistance: expect.closeTo(40.96),
          pixels: expect.any(Number),
          witness: { eye: anyVector, target: anyVector },
        },
      ],
    },
  ])
  expect(results[1].places[0].cures[0]).toEqual({ kind: 'gap', gap: 0.03, text: 'Move Poster out to 3 cm from Wall.' })
})

test('an overlap that is not seen leaves the status at 0, and has its reason', () => {
  expect(clipspace(['--engine unreal flicker --json', [writePoster(0, BLUE)]])).toMatchObject({
    status: 0,
    results: [
      { dismissed: [{ parts: ['Poster', 'Wall'], point: anyVector, reason: expect.stringContaining('same colour') }] },
    ],
  })
})

test('the summary is in plain words', () => {
  expect(clipspace(['flicker', [writePoster(0.001)], '--engine threejs']).stdout).toMatch(
    /in three.js, seen from 1 m to 141 m: 1 place flickers\n.*Poster on Wall[^]*1 mm apart: flickers beyond 41 m[^]*Cure: Move/,
  )
})

test('every model of a folder is judged, and a bad one does not stop the rest', () => {
  const folder = dirname(writeFiles({ 'a.gltf': scene(1), 'b.obj': 'v 1 x 0', 'c.gltf': scene(0) }))
  const { status, results } = clipspace(['flicker', [folder], '--engine godot --json'])
  expect([status, ...results.map(({ file, places }) => `${basename(file)} ${places?.length}`)]).toEqual([
    2,
    'a.gltf 0',
    'b.obj undefined',
    'c.gltf 1',
  ])
})

test("a profile of the user's own is a target, and its file is left as it is", () => {
  const profile = {
    name: 'Our Unity game',
    depth: { range: 'gl', reversed: false, format: 'd16' },
    nearMetres: 1,
    farMetres: null,
  }
  const text = JSON.stringify({ version: 1, settings: [{ name: 'profiles', value: [profile] }] })
  const path = writeFiles({ 'settings.json': text })
  const { results } = clipspace(['flicker --json', [writePoster(0.001), '--engine', 'our unity game']], {
    CLIPSPACE_DATA_DIR: dirname(path),
  })
  expect(results).toMatchObject([
    { engine: 'Our Unity game', places: [{ safeDistance: expect.closeTo(Math.sqrt(65.535)) }] },
  ])
  expect(readFileSync(path, 'utf8')).toBe(text)
})

test.each([
  ['', 'Name the targets with --engine'],
  ['--engine unity,source', 'There is no engine "source"'],
  ['--engine unity --distance 0', 'greater than 0'],
  ['--engine unity --nearest 5 --distance 2', '--nearest (5) must not be greater than --distance (2)'],
  ['--engine unity --lod 3', 'It has no LOD 3'],
])('the call "%s" is refused with its cause', (flags, cause) => {
  expect(clipspace([`flicker ${flags}`.trim(), [writePoster(0)]])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(cause),
  })
})

test.each([
  ['seen in any engine', [0], '', 'error', 1],
  ['not seen', [0, BLUE], '', 'info', 0],
  ['seen in an engine that was not asked for', [0.001], '', 'warning', 0],
  ['seen in the engine that was', [0.001], '--engine threejs', 'error', 1],
  ['clean in the engine that was', [0.001], '--engine unity', undefined, 0],
])('the z-fighting check of an overlap that is %s', (_, model, flags, severity, status) => {
  const run = clipspace([`inspect --checks --json ${flags}`.trim(), [writePoster(...model)]])
  expect([run.results[0].checks.find(({ id }) => id === 'z-fighting')?.severity, run.status]).toEqual([
    severity,
    status,
  ])
})

test.each(['inspect --checks', 'report -o out.html'])('%s refuses such distances without an engine too', (command) => {
  expect(clipspace([`${command} --nearest 5 --distance 2`, [writePoster(0)]])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('must not be greater than --distance'),
  })
})
