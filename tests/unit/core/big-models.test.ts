import { expect, test } from 'vitest'
import { transformPoint } from '@core/math/mat4'
import { createLoadPreview } from '@core/scene/load-preview'
import { mergeParts, splitIntoMergeRuns } from '@core/scene/merge'
import { listParts } from '@core/scene/parts'
import { createProxyMesh } from '@core/scene/proxy-mesh'
import { isSolid } from '@core/scene/solid'
import { box, gltfScene, obj, rectangle, sphere } from '../../support/models'
import { firstPrimitive, open } from '../import/helpers'

const cube = box([0, 0, 0], [1, 1, 1])
const primitiveOf = async (faces) => firstPrimitive(await open({ 'a.obj': obj({ Body: faces }) }))
const cornersOf = ({ indices, positions }) =>
  Array.from(indices ?? Array(positions.length / 3).keys(), (i) => [...positions.subarray(3 * i, 3 * i + 3)])

test.each([
  ['a cube', cube, true],
  ['a cube without a face', cube.slice(1), false],
  ['a cube with a face flipped', [cube[0].toReversed(), ...cube.slice(1)], false],
  ['a cube inside out', cube.map((face) => face.toReversed()), false],
])('%s is a solid or not', async (_, faces, expected) => {
  expect(isSolid(await primitiveOf(faces))).toBe(expected)
})

test('merged parts keep their positions, their fronts and their normals, also when mirrored', async () => {
  const faces = [
    [
      [0, 0, 0],
      [1, 0, 0],
      [0, 1, 0],
    ],
  ]
  const nodes = [
    { faces, normal: [0.6, 0, 0.8], translation: [5e6, 0, 0] },
    { faces, translation: [5e6, 4, 0], scale: [-2, 1, 1] },
  ]
  const { primitive, worldFromPositions } = mergeParts(listParts(await open({ 'a.gltf': gltfScene(nodes) })))
  expect(cornersOf(primitive).map((point) => transformPoint(worldFromPositions, point))).toEqual([
    [5e6, 0, 0],
    [5e6 + 1, 0, 0],
    [5e6, 1, 0],
    [5e6, 5, 0],
    [5e6 - 2, 4, 0],
    [5e6, 4, 0],
  ])
  expect([...primitive.normals.subarray(9, 12)]).toEqual(
    [-0.3, 0, 0.8].map((value) => expect.closeTo(value / Math.hypot(0.3, 0.8), 5)),
  )
})

test('parts too far apart for float32 are not merged', async () => {
  const faces = [rectangle(0, 0, 1, 1)]
  const parts = listParts(
    await open({ 'a.gltf': gltfScene([0, 2, 1e5, 1e5 + 2].map((x) => ({ faces, translation: [x, 0, 0] }))) }),
  )
  expect(splitIntoMergeRuns(parts.map((part) => ({ part }))).map(({ length }) => length)).toEqual([2, 2])
})

test('a proxy mesh has about the share asked for, and stays on the surface', async () => {
  const corners = cornersOf(createProxyMesh(await primitiveOf(sphere(1, 100)), 0.05))
  expect(corners.length / 3 / 40_000).toBeGreaterThan(0.025)
  expect(corners.length / 3 / 40_000).toBeLessThan(0.1)
  expect(Math.max(...corners.map((point) => Math.abs(Math.hypot(...point) - 1)))).toBeLessThan(0.01)
})

test('a load preview keeps a plain floor whole, simplifies a dense ball, and has points for what is tiny', async () => {
  const scene = await open({
    'a.gltf': gltfScene([
      { faces: [rectangle(-9, -9, 9, 9)], color: [1, 0, 0] },
      { faces: sphere(4, 150), translation: [0, 0, 5], color: [0, 1, 0] },
      { faces: sphere(0.001, 10), translation: [7, 7, 1], color: [0, 0, 1] },
      { faces: cube, translation: [90, 0, 0], extensions: { KHR_node_visibility: { visible: false } } },
    ]),
  })
  const [floor, ball, tinyBall, ...rest] = listParts(createLoadPreview(scene, listParts(scene)).scene)
  const worldCornersOf = (part) =>
    cornersOf(part.primitive).map((corner) => transformPoint(part.worldFromPositions, corner))
  expect([worldCornersOf(floor).length, tinyBall.primitive.mode, rest]).toEqual([6, 'points', []])
  expect(worldCornersOf(ball).length / 3).toBeGreaterThan(10_000)
  expect(worldCornersOf(ball).length / 3).toBeLessThan(45_000)
  expect(worldCornersOf(ball).every(([x, y, z]) => Math.abs(Math.hypot(x, y, z - 5) - 4) < 0.02)).toBe(true)
  expect(worldCornersOf(tinyBall)[0].map(Math.round)).toEqual([7, 7, 1])
})
