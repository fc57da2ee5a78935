import { expect, test } from 'vitest'
import { frameRateOf } from '@core/animation/clips'
import { computeRigStatistics } from '@core/animation/rig'
import { clipspace } from '../../support/cli'
import { writeFiles } from '../../support/files'
import { fbxBinary, fbxScene } from '../../support/formats'
import { DAE_RIG, fbxSlide } from '../../support/motion'
import { armOf } from '../../support/rigs'
import { open } from '../import/helpers'

test('bones and influences are counted', async () => {
  const { bones, weightsByBone, maxInfluences, meanInfluences } = computeRigStatistics(
    await open({ 'a.gltf': armOf() }),
  )
  // Of the twelve corners, the six in the middle are weighted to both bones.
  expect({ bones, maxInfluences, meanInfluences }).toEqual({ bones: 2, maxInfluences: 2, meanInfluences: 1.5 })
  expect([...weightsByBone.values()]).toEqual(Array(2).fill({ vertices: 9, maxWeight: 1 }))
})

test.each([
  [[0.5, 0.5], {}],
  [[0, 0], { 'unweighted-vertices': 6 }],
  [[0.5, 0.2], { 'unnormalised-weights': 6 }],
])('weights of %j at the elbow give the faults %j', (elbow, faults) => {
  const [{ checks }] = clipspace(['inspect --checks --json', [writeFiles({ 'a.gltf': armOf(elbow) })]]).results
  expect(Object.fromEntries(checks.flatMap(({ id, count }) => (/weight/.test(id) ? [[id, count]] : [])))).toEqual(
    faults,
  )
})

test.each([24, 25, 30, 60])('keys at %d a second give that rate, where the file states none', (rate) => {
  const times = Float32Array.from({ length: 50 }, (_, frame) => frame / rate)
  expect(frameRateOf({ channels: [{ times }] })).toBe(rate)
})

test("an FBX file's own rate comes before what its keys suggest", async () => {
  // TimeMode 10 is PAL.
  const [settings] = fbxScene([], [], { TimeMode: 10 })
  const records = fbxSlide([
    [0, 0],
    [1, 1],
  ]).map((record) => (record[0] === 'GlobalSettings' ? settings : record))
  expect(frameRateOf((await open({ 'a.fbx': fbxBinary(records) })).clips[0])).toBe(25)
})

test('a DAE vertex that its skin leaves out is found as unweighted', () => {
  const rig = DAE_RIG.replace('<vcount>1 1 1</vcount><v>0 0 0 0 0 0</v>', '<vcount>1 0 1</vcount><v>0 0 0 0</v>')
  const found = [DAE_RIG, rig].map((text) => {
    const [{ checks }] = clipspace(['inspect --checks --json', [writeFiles({ 'a.dae': text })]]).results
    return checks.find(({ id }) => id === 'unweighted-vertices')?.count
  })
  // The skin is instanced twice, and a fault in a mesh counts once.
  expect(found).toEqual([undefined, 1])
})

test('vertices that several primitives share count once', async () => {
  const scene = await open({ 'a.gltf': armOf() })
  const [whole] = scene.meshes[0].primitives
  scene.meshes[0].primitives = [0, 3].map((first) => ({
    ...whole,
    indices: Uint16Array.from({ length: 9 }, (_, i) => first + i),
  }))
  expect([...computeRigStatistics(scene).weightsByBone.values()].map(({ vertices }) => vertices)).toEqual([9, 9])
})
