// Tests of the OBJ and MTL readers.
import { expect, test } from 'vitest'
import { listParts } from '@core/scene/parts'
import { png } from '../../support/models'
import { expectNear } from '../../support/numbers'
import { drawnPoints, firstPrimitive, open, signedAreas } from './helpers'

const TRIANGLE = 'v 0 0 0\nv 1 0 0\nv 0 1 0\n'
const IMAGE = png([[[255, 0, 0]]])

test('negative indices count back from their own line', async () => {
  const scene = await open({ 'a.obj': `${TRIANGLE}f -3 -2 -1\nv 0 0 5\nf -1 -2 -3\nv 9 9 9` })
  expect(drawnPoints(scene).map(String)).toEqual(['0,0,0', '1,0,0', '0,1,0', '0,0,5', '0,1,0', '1,0,0'])
  expect(scene.bounds).toEqual({ min: [0, 0, 0], max: [1, 1, 5] })
})

test('a concave polygon is filled without spilling over', async () => {
  const outline = ['2 1', '1 1', '1 2', '0 2', '0 0', '2 0'].map((xy) => `v ${xy} 0\n`).join('')
  const areas = signedAreas(await open({ 'a.obj': `${outline}f 1 2 3 4 5 6` }))
  expect(areas).toHaveLength(4)
  expect(areas.reduce((sum, area) => sum + Math.abs(area), 0)).toBe(3)
  expect(Math.min(...areas)).toBeGreaterThanOrEqual(0)
})

test('corners bring their own UVs and normals', async () => {
  const text = `${TRIANGLE}vt 0.25 0\nvt 0.5 1\nvn 0 1 0\nf 1/2/1 2/1/1 3/1/1`
  const { uvs, normals, indices } = firstPrimitive(await open({ 'a.obj': text }))
  const first = indices?.[0] ?? 0
  expect([...uvs[0].subarray(first * 2, first * 2 + 2)]).toEqual([0.5, 0])
  expect([...normals.subarray(first * 3, first * 3 + 3)]).toEqual([0, 1, 0])
})

test('lines and points count beside faces, and bare vertices are a point cloud', async () => {
  expect(await open({ 'a.obj': `${TRIANGLE}f 1 2 3\nl 1 2 3\np 1` })).toMatchObject({
    triangles: 1,
    lines: 2,
    points: 1,
  })
  expect(await open({ 'a.obj': TRIANGLE })).toMatchObject({ triangles: 0, points: 3 })
})

test('survey coordinates keep their millimetres', async () => {
  const scene = await open({ 'a.obj': 'v 5000000.001 0 0\nv 5000001.002 0 0\nv 5000000.003 1 0\nf 1 2 3' })
  const offsets = drawnPoints(scene).map(([x]) => x - 5e6)
  expectNear(offsets, [0.001, 1.002, 0.003], 1e-6)
})

test('objects keep their names, in Windows-1252 too', async () => {
  const text = Buffer.from(`${TRIANGLE}o Tür links\nf 1 2 3\no Roof\nf 3 2 1`, 'latin1')
  expect(listParts(await open({ 'a.obj': text })).map(({ name }) => name)).toEqual(['Tür links', 'Roof'])
})

test('a material gets its colour and opacity from the MTL file', async () => {
  const scene = await open({
    'a.obj': `mtllib my colours.mtl\n${TRIANGLE}usemtl glass\nf 1 2 3`,
    'my colours.mtl': 'newmtl glass\nKd 0.25 0.5 1\nd 0.5',
  })
  expect(scene.materials).toMatchObject([{ baseColor: [0.25, 0.5, 1, 0.5], alphaMode: 'blend' }])
})

test.each([
  ['Maps/old wood.png', 'Maps/old wood.png'],
  ['maps\\WOOD.PNG', 'Maps/wood.png'],
  ['C:\\Users\\artist\\wood.png', 'textures/wood.png'],
  ['-s 2 2 1 -clamp on wood.png', 'wood.png'],
])('the texture "%s" is found at %s', async (reference, path) => {
  const scene = await open({
    'a.obj': `mtllib a.mtl\n${TRIANGLE}vt 0 0\nusemtl m\nf 1/1 2/1 3/1`,
    'a.mtl': `newmtl m\nmap_Kd ${reference}`,
    [path]: IMAGE,
  })
  expect(scene.warnings).toEqual([])
  expect(Buffer.from(scene.images[scene.materials[0].textures.baseColor.image].bytes)).toEqual(IMAGE)
})

test('a missing MTL file leaves the geometry, with a warning', async () => {
  const scene = await open({ 'a.obj': `mtllib gone.mtl\n${TRIANGLE}usemtl m\nf 1 2 3` })
  expect(scene).toMatchObject({ triangles: 1, warnings: [expect.stringContaining('"gone.mtl" was not found')] })
})

test('a face that names a vertex beyond the last is refused, with its line', async () => {
  await expect(open({ 'a.obj': `${TRIANGLE}f 1 2 7` })).rejects.toThrow(/Line 4: it refers to vertex 7/)
})
