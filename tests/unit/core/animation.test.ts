import { test } from 'vitest'
import { poseAt, sampleKeyframes } from '@core/animation/clips'
import { posedNodes } from '@core/animation/pose'
import { gltf } from '../../support/models'
import { expectNear } from '../../support/numbers'
import { drawnPoints, open } from '../import/helpers'

/** Creates a channel with two keys, at 1 s and at 3 s. */
const channel = (interpolation, values, path = 'weights') => ({
  path,
  interpolation,
  times: new Float32Array([1, 3]),
  values: new Float32Array(values),
})

test.each([
  ['step', [10, 20], [10, 10, 10, 20, 20]],
  ['linear', [10, 20], [10, 12.5, 15, 20, 20]],
  // The cubic with slope 4 at 10 and slope 0 at 20, over 2 s: 10 + 8u + 14u² − 12u³ for u in 0..1.
  ['cubic', [9, 10, 4, 0, 20, 9], [10, 12.6875, 16, 20, 20]],
])('a %s channel at 0, 1.5, 2, 3 and 9 s', (interpolation, values, expected) => {
  expectNear(
    [0, 1.5, 2, 3, 9].map((time) => sampleKeyframes(channel(interpolation, values), time)),
    expected,
  )
})

test('a rotation turns at an even pace, the short way round', () => {
  const sin = Math.sin(Math.PI / 3)
  const cos = Math.cos(Math.PI / 3)
  expectNear(
    sampleKeyframes(channel('linear', [0, 0, 0, 1, 0, 0, -sin, -cos], 'rotation'), 1.5),
    [0, 0, Math.sin(Math.PI / 12), Math.cos(Math.PI / 12)],
    1e-6,
  )
})

test('a glTF vertex follows its morph and then its joints, and ignores its own node', async () => {
  const arrays = [
    new Float32Array([2, 0, 0]),
    new Uint8Array([0, 1, 0, 0]),
    new Float32Array([0.25, 0.75, 0, 0]),
    new Float32Array([2, 0, 0]),
    new Float32Array([0, 2]),
    new Float32Array([0, 0, 0, 1, 0, 0, 1, 0]),
  ]
  const types = [
    ['VEC3', 1],
    ['VEC4', 1],
    ['VEC4', 1],
    ['VEC3', 1],
    ['SCALAR', 2],
    ['VEC4', 2],
  ]
  const scene = await open({
    'a.gltf': gltf(arrays, {
      accessors: types.map(([type, count], bufferView) => ({
        bufferView,
        type,
        count,
        componentType: bufferView === 1 ? 5121 : 5126,
      })),
      meshes: [
        {
          primitives: [{ mode: 0, attributes: { POSITION: 0, JOINTS_0: 1, WEIGHTS_0: 2 }, targets: [{ POSITION: 3 }] }],
          weights: [0.5],
        },
      ],
      nodes: [{ mesh: 0, skin: 0, translation: [100, 0, 0] }, {}, { scale: [-1, 1, 1] }],
      skins: [{ joints: [1, 2] }],
      animations: [
        { channels: [{ sampler: 0, target: { node: 2, path: 'rotation' } }], samplers: [{ input: 4, output: 5 }] },
      ],
    }),
  })
  const pointsOf = (nodes) => drawnPoints({ ...scene, nodes })
  // Morphed to x = 3; the second joint mirrors it, and after 1 s has turned a quarter.
  expectNear(pointsOf(scene.nodes), [0.75 - 2.25, 0, 0], 1e-5)
  expectNear(pointsOf(poseAt(scene.nodes, scene.clips[0], 1)), [0.75, -2.25, 0], 1e-5)
  expectNear(
    pointsOf(posedNodes(scene.nodes, { clip: scene.clips[0], time: 1, weights: new Map([[0, new Map([[0, 1]])]]) })),
    [1, -3, 0],
    1e-5,
  )
})
