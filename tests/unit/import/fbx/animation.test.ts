// Tests FBX animation: tangent modes, extrapolation, the blending of layers, and the takes of version 6.
import { expect, test } from 'vitest'
import { importModel } from '@main/import/import-model'
import { writeFiles } from '../../../support/files'
import { FBX_TRIANGLE, fbxScene, fbxText } from '../../../support/formats'
import { FBX_6_TAKE, fbxCurve, fbxMoving, fbxSlide, fbxTake } from '../../../support/motion'
import { expectNear } from '../../../support/numbers'
import { drawnPoints, open, posedAt } from '../helpers'

const openFbx = (records) => open({ 'a.fbx': fbxText(records) })
/** Returns the x of the first drawn point at each of some times, in seconds. */
const xAt = (scene, times) => times.map((time) => drawnPoints(posedAt(scene, time))[0][0])
/** Each key is [seconds, value]. */
const KEYS = [
  [0, 0],
  [1, 2],
  [3, 3],
  [4, 0],
]
/** Returns the value half way along a cubic segment, from the values and slopes at its ends and its duration. */
const cubicMidpoint = (from, to, leaving, arriving, seconds) => (from + to) / 2 + (seconds * (leaving - arriving)) / 8

// The straight lines between KEYS have the slopes 2, 0.5 and −3. The flags are those of KeyAttrFlags.
test.each([
  ['linear', { flags: 0x4 }, 2.5],
  ['stepped', { flags: 0x2 }, 2],
  ['stepped to the next', { flags: 0x102 }, 3],
  ['user', { flags: 0x408, data: [4, -2] }, cubicMidpoint(2, 3, 4, -2, 2)],
  ['auto', { flags: 0x108 }, cubicMidpoint(2, 3, 1.25, -1.25, 2)],
  ['spline', { flags: 0x2108 }, cubicMidpoint(2, 3, 1, -2 / 3, 2)],
  ['auto that never overshoots', { flags: 0x6108 }, cubicMidpoint(2, 3, 1, 0, 2)],
  ['auto with a full bias', { flags: 0x108, data: [100, -100] }, cubicMidpoint(2, 3, 0.5, -3, 2)],
  ['TCB with tension', { flags: 0x208, data: [0.5, 0, 0] }, cubicMidpoint(2, 3, 0.625, -0.625, 2)],
  ['TCB with a full bias', { flags: 0x208, data: [0, 0, 1] }, cubicMidpoint(2, 3, 2, 0.5, 2)],
])('%s tangents, half way between two keys', async (_, style, expected) => {
  expectNear(xAt(await openFbx(fbxSlide(KEYS, style)), [1, 2, 3]), [2, expected, 3], 1e-3)
})

test('weighted tangents are a Bézier curve in time too', async () => {
  const scene = await openFbx(
    fbxSlide(
      [
        [0, 0],
        [1, 1],
      ],
      { flags: 0x300_0408, data: [0, 0, (1000n << 16n) | 9000n] },
    ),
  )
  // Its control points are (0, 0), (0.9, 0), (0.9, 1) and (1, 1). Half way along it is at (0.8, 0.5).
  expectNear(xAt(scene, [0.8]), [0.5], 1e-3)
})

test('a step is sharp, between frames too', async () => {
  expect(
    xAt(
      await openFbx(
        fbxSlide(
          [
            [0, 0],
            [0.51, 5],
          ],
          { flags: 0x2 },
        ),
      ),
      [0.509, 0.51],
    ),
  ).toEqual([0, 5])
})

// The modes are constant, keep slope, repeat, mirror and relative repeat. A count of −1 means no limit.
test.each([
  ['C', -1, [1, 3, 3]],
  ['K', -1, [0.5, 3.5, 6.5]],
  ['R', -1, [2.5, 1.5, 2.5]],
  ['M', -1, [1.5, 2.5, 2.5]],
  ['A', -1, [0.5, 3.5, 6.5]],
  ['A', 1, [0.5, 3.5, 5]],
])('a curve is extrapolated in the mode %s with %d repetitions', async (mode, repetitions, expected) => {
  const beyond = ['Pre', 'Post'].map((side) => [
    `${side}-Extrapolation`,
    [],
    [
      ['Type', [mode]],
      ['Repetition', [repetitions]],
    ],
  ])
  const scene = await openFbx(
    fbxSlide(
      [
        [1, 1],
        [3, 3],
      ],
      { beyond },
    ),
  )
  expectNear(xAt(scene, [0.5, 3.5, 6.5]), expected, 1e-4)
})

const constantCurve = (value) => fbxCurve([[0, value]])
// The base layer sets x to 4, and the layer under test has the value 10.
test.each([
  ['adds', { Weight: 50 }, [], 4 + 5],
  ['replaces', { BlendMode: 1 }, [], 10],
  ['lets half through', { BlendMode: 2, Weight: 50 }, [], 7],
  ['is muted', { Mute: 1 }, [], 4],
  [
    'fades in',
    { Weight: 0 },
    [
      [
        'layer',
        'Weight',
        'Weight',
        fbxCurve([
          [0, 0],
          [8, 100],
        ]),
      ],
    ],
    4 + 2.5,
  ],
])('a layer that %s', async (_, properties, weightCurves, expected) => {
  const layers = [
    [{}, [[1, 'Lcl Translation', 'X', constantCurve(4)]]],
    [properties, [[1, 'Lcl Translation', 'X', constantCurve(10)], ...weightCurves]],
  ]
  expectNear(xAt(await openFbx(fbxMoving(layers)), [2]), [expected], 1e-5)
})

test.each([
  ['as a quaternion, applied before the one below', 0, [0, 0, 1]],
  ['angle by angle', 1, [0, 1, 0]],
])("a layer's rotation adds %s", async (_, RotationAccumulationMode, expected) => {
  const layers = [
    [{}, [[1, 'Lcl Rotation', 'X', constantCurve(90)]]],
    [{ RotationAccumulationMode }, [[1, 'Lcl Rotation', 'Z', constantCurve(90)]]],
  ]
  expectNear(drawnPoints(posedAt(await openFbx(fbxMoving(layers)), 0))[1], expected, 1e-6)
})

test("a child that undoes its parent's uneven scale keeps its shape as it turns", async () => {
  const take = fbxTake([
    [
      {},
      [
        [
          1,
          'Lcl Rotation',
          'Z',
          fbxCurve([
            [0, 0],
            [8, 120],
          ]),
        ],
      ],
    ],
  ])
  const objects = [
    [3, 'Model', 'Long', 'Null', { 'Lcl Scaling': [3, 1, 1] }],
    [1, 'Model', 'A', 'Mesh', { InheritType: 2 }],
    [2, 'Geometry', '', 'Mesh', {}, FBX_TRIANGLE],
  ]
  const scene = await openFbx(fbxScene([...objects, ...take.objects], [[3, 0], [1, 3], [2, 1], ...take.links]))
  const half = Math.SQRT1_2
  expectNear(drawnPoints(posedAt(scene, 3)).slice(1), [half, half, 0, -half, half, 0], 1e-3)
})

test('visibility is played, and what is not played is named in a warning', async () => {
  const blink = [
    1,
    'Visibility',
    'Visibility',
    fbxCurve(
      [
        [0, 1],
        [2, 0],
      ],
      { flags: 2 },
    ),
  ]
  const scene = await openFbx(fbxMoving([[{}, [blink, [1, 'FieldOfView', 'FieldOfView', fbxCurve(KEYS)]]]]))
  expect([1.99, 2].map((time) => posedAt(scene, time).nodes[0].isHidden)).toEqual([false, true])
  expect(scene.warnings).toEqual(['FBX animation of "FieldOfView" is not played.'])
})

test("version 6's takes move nodes and shapes", async () => {
  const scene = await open({ 'a.fbx': FBX_6_TAKE })
  expect(scene).toMatchObject({ clips: [{ name: 'Slide', duration: 3 }], warnings: [] })
  expectNear(xAt(scene, [0.5, 1.5, 2, 2.25]), [1, 2, 6, 6 + 2 * (3 / 16 - 2 / 64)], 1e-3)
  expectNear(drawnPoints(posedAt(scene, 0.5))[2], [1, 2, 5], 1e-6)
})

test('a skeleton without a mesh gets bone shapes for display, which count as no triangles', async () => {
  const take = fbxTake([
    [
      {},
      [
        [
          1,
          'Lcl Rotation',
          'Z',
          fbxCurve([
            [0, 0],
            [8, 90],
          ]),
        ],
      ],
    ],
  ])
  const bones = [
    [1, 'Model', 'Hips', 'LimbNode'],
    [2, 'Model', 'Head', 'LimbNode', { 'Lcl Translation': [0, 10, 0] }],
  ]
  const path = writeFiles({ 'a.fbx': fbxText(fbxScene([...bones, ...take.objects], [[1, 0], [2, 1], ...take.links])) })
  expect(await importModel(path)).toMatchObject({
    triangles: 0,
    bounds: null,
    warnings: ['It has a skeleton, but no mesh.'],
  })
  const displayed = await importModel(path, { isForDisplay: true })
  expect([displayed.triangles, displayed.bounds.max[1]]).toEqual([0, 10])
  expectNear(Math.min(...drawnPoints(posedAt(displayed, 8)).map(([x]) => x)), -10, 1e-6)
})
