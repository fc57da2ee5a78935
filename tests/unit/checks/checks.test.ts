// Tests that each check finds its fault in a small built model, and that sound models pass them all.
import { expect, test } from 'vitest'
import { findBodies } from '@core/checks/bodies'
import { circumstancesForScene } from '@core/flicker/player-options'
import { listParts } from '@core/scene/parts'
import { computeStatistics } from '@core/scene/statistics'
import { importModel } from '@main/import/import-model'
import { checkModel } from '@main/review/check-model'
import { clipspace } from '../../support/cli'
import { writeFiles } from '../../support/files'
import { box, gltfScene, obj, png, rectangle, rotateAndMove, sphere } from '../../support/models'
import { open } from '../import/helpers'

async function findFaults(files) {
  const path = writeFiles(files)
  const scene = await importModel(path)
  return (await checkModel(path, scene, {}, circumstancesForScene(scene, {}))).faults
}
/** The count of each check that found something, by its id. */
const countFaults = async (files) => Object.fromEntries((await findFaults(files)).map(({ id, count }) => [id, count]))

const cube = (at = 0, side = 1) => box([at, 0, 0], [at + side, side, side])
const flipped = (faces) => faces.map((face) => face.toReversed())
const asObj = (faces) => ({ 'a.obj': obj({ Body: faces }) })
const asGltf = (...nodes) => ({ 'a.gltf': gltfScene(nodes) })
/** The smooth normal at a corner of the unit cube. */
const outward = (point) => point.map((value) => (value - 0.5) / Math.sqrt(0.75))
/** A cube whose material names the texture in `IMAGE`. */
const textured = (hasUvs) => ({
  'a.obj': `mtllib a.mtl\nvt 0 0\n${obj({ Body: cube() }).replace(/(?<=^f.*)-\d/gm, hasUvs ? '$&/1' : '$&')}`,
  'a.mtl': 'newmtl Body\nmap_Kd a.png',
})
const IMAGE = { 'a.png': png([[[0, 0, 0]]]) }
const EIGHTH_TURN = [0, 0, Math.sin(Math.PI / 8), Math.cos(Math.PI / 8)]
/** Removes the `min` and `max` that glTF requires of an accessor of positions. */
const withoutExtremes = (text) => text.replace(/"min":.*?"max":\[.*?\],/, '')

test.each([
  ['a face missing', asObj(cube().slice(1)), { 'open-edges': 4 }],
  [
    'a point and a line for triangles',
    asObj([
      ...cube(),
      [
        [0, 0, 0],
        [0, 0, 0],
        [1, 0, 0],
      ],
      [
        [0.1, 0.2, 0.3],
        [0.2, 0.4, 0.6],
        [0.3, 0.6, 0.9],
      ],
    ]),
    { 'degenerate-triangles': 2 },
  ],
  ['a face doubled', asObj([...cube(), cube()[0]]), { 'duplicate-triangles': 2, 'z-fighting': 1 }],
  [
    'a fin',
    asObj([
      ...cube(),
      [
        [0, 0, 0],
        [1, 0, 0],
        [0.5, -1, -1],
      ],
    ]),
    { 'non-manifold-edges': 1, 'open-edges': 2 },
  ],
  ['a face flipped', asObj([...flipped(cube().slice(0, 1)), ...cube().slice(1)]), { 'inconsistent-winding': 4 }],
  ['two of three solids inside out', asObj([...flipped(cube()), ...cube(2), ...flipped(cube(4))]), { 'inside-out': 2 }],
  ['a coordinate that is no number', { 'a.obj': `${obj({ Body: cube() })}\nv nan 0 0\nf 1 2 -1` }, { 'non-finite': 1 }],
  [
    'normals that point inward',
    asGltf({ faces: cube(), normal: (point) => outward(point).map((value) => -value) }),
    { 'bad-normals': 36 },
  ],
  [
    'a zero normal',
    { 'a.obj': 'v 0 0 0\nv 1 0 0\nv 0 1 0\nvn 0 0 0\nvn 0 0 1\nf 1//1 2//2 3//2' },
    { 'bad-normals': 1, 'open-edges': 3 },
  ],
  ['a texture without UVs', { ...textured(false), ...IMAGE }, { 'missing-uvs': 1 }],
  ['a texture that is not there', textured(true), { 'missing-files': 1 }],
  ['a negative scale', asGltf({ faces: cube(), scale: [-2, 2, 2] }), { mirrored: 1 }],
  ['an uneven scale', asGltf({ faces: cube(), scale: [1, 2, 1] }), { 'non-uniform-scale': 1 }],
  [
    'a turn under an uneven scale',
    asGltf({ scale: [1, 2, 1], children: [1] }, { faces: cube(), rotation: EIGHTH_TURN }),
    { shear: 1, 'non-uniform-scale': 1 },
  ],
  ['a place 500 km out', asObj(cube(500_000)), { 'far-from-origin': 1 }],
  [
    'a sticker on a face',
    asGltf({ faces: cube() }, { faces: [rectangle(0.2, 0.2, 0.8, 0.8, 1)], color: [1, 0, 0] }),
    { 'z-fighting': 1, 'open-edges': 4 },
  ],
  [
    'positions without their extremes',
    { 'a.gltf': withoutExtremes(gltfScene([{ faces: cube() }])) },
    { 'gltf-validator': 1 },
  ],
])('%s is found, and nothing else', async (_, files, expected) => {
  expect(await countFaults(files)).toEqual(expected)
})

const tilted = (faces) =>
  faces.map((face) => face.map((point) => rotateAndMove(point, [0.6, 0.8, 0], 0.7, [3.3, 1.7, -2.9])))
/** Nodes that are given the same list of faces are instances of one mesh. */
const sharedCube = cube()
const rodSides = tilted(box([0, 0, 0], [0.1, 0.1, 50])).slice(0, 5)
const rodEnd = tilted(box([0, 0, 0], [0.1, 0.1, 50])).slice(5)

test.each([
  ['a cube whose faces share no vertices', asObj(cube())],
  ['a cube with normals', asGltf({ faces: cube(), normal: outward })],
  ['a textured cube', { ...textured(true), ...IMAGE }],
  [
    'a cube with a group for each face',
    { 'a.obj': obj(Object.fromEntries(cube().map((face, i) => [`Side${i}`, [face]]))) },
  ],
  [
    'a rod whose small end has a material of its own',
    { 'a.obj': obj({ Rod: rodSides, End: rodEnd }).replace('o End\n', '') },
  ],
  ['a hollow solid', asObj([...cube(0, 3), ...flipped(box([1, 1, 1], [2, 2, 2]))])],
  ['two objects that touch', { 'a.obj': obj({ Left: cube(), Right: cube(1) }) }],
  [
    'turned and evenly scaled instances',
    asGltf(
      { faces: sharedCube, scale: [-2, -2, 2] },
      { faces: sharedCube, translation: [5, 0, 0], rotation: EIGHTH_TURN },
    ),
  ],
  ['a landscape 100 km wide', asObj(cube(0, 100_000))],
  ['a speck a micrometre wide', asObj(cube(0, 1e-6))],
  [
    'a cube with one flat face among smooth ones',
    { 'a.obj': `s 1\n${obj({ Body: cube() }).replace(/\nf(?=[^f]*$)/, '\ns off\nf')}` },
  ],
])('%s is clean', async (_, files) => {
  expect(await countFaults(files)).toEqual({})
})

test('an outline hull is no fault, in its mesh or beside it, but a solid that only holds something is', async () => {
  const hull = flipped(box([-0.02, -0.02, -0.02], [1.02, 1.02, 1.02]))
  expect(await countFaults({ 'a.obj': obj({ Body: cube(), Ink: hull }).replace('o Ink\n', '') })).toEqual({})
  const scaled = { faces: flipped(cube()), scale: [1.04, 1.04, 1.04], translation: [-0.02, -0.02, -0.02] }
  expect(await countFaults(asGltf({ faces: cube() }, scaled))).toEqual({})
  expect(await countFaults(asGltf({ faces: cube() }, { faces: flipped(box([-1, -1, -1], [2, 2, 2])) }))).toEqual({
    'inside-out': 1,
  })
  const trinkets = [0, 0.9].map((at) => ({ faces: box([at, at, at], [at + 0.1, at + 0.1, at + 0.1]) }))
  expect(await countFaults(asGltf({ faces: hull }, ...trinkets))).toEqual({ 'inside-out': 1 })
  expect(await countFaults(asObj([...cube(), ...hull]))).toEqual({ 'inside-out': 1 })
})

test('a two-sided card has only its border to report', async () => {
  const card = [
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 0],
  ]
  expect(await countFaults(asObj([card, card.toReversed()]))).toEqual({ 'open-edges': 3 })
})

test('inspect --checks ranks by severity, names the parts, and exits 1 only on an error', () => {
  const bad = writeFiles({ 'a.obj': obj({ Lid: cube().slice(1), Pot: flipped(cube(2)) }) })
  expect(clipspace(['inspect', [bad], '--checks --json'])).toMatchObject({
    status: 1,
    results: [
      {
        checks: [
          { id: 'inside-out', severity: 'error', count: 1, parts: ['Pot'] },
          { id: 'open-edges', severity: 'info', count: 4, parts: ['Lid'] },
        ],
      },
    ],
  })
  expect(clipspace(['inspect', [writeFiles(asObj(cube().slice(1)))], '--checks'])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('4 edges in Body'),
  })
  expect(clipspace(['inspect', [bad, 'nothing.obj'], '--checks']).status).toBe(2)
})

test('area and volume follow the transform, and an open surface has no volume', async () => {
  const measure = async (files) => {
    const scene = await open(files)
    return computeStatistics(listParts(scene), findBodies(scene.nodes, scene.meshes), ({ source }) => source.material)
  }
  const sheared = asGltf({ faces: cube(), matrix: [-2, 0, 0, 0, 3, 4, 0, 0, 0, 0, 5, 0, 9, 9, 9, 1] })
  expect(await measure(sheared)).toMatchObject({ area: expect.closeTo(2 * (8 + 10 + 25)), volume: expect.closeTo(40) })
  const ball = await measure(
    asObj(sphere(2, 40).map((face) => face.map((point) => point.map((value) => Number(value.toFixed(6)))))),
  )
  expect([ball.area / (16 * Math.PI), ball.volume / ((32 / 3) * Math.PI)]).toEqual([
    expect.closeTo(1, 2),
    expect.closeTo(1, 2),
  ])
  expect(await measure(asObj(cube().slice(1)))).toMatchObject({ area: expect.closeTo(5), volume: null })
})
