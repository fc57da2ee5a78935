// Tests USD animation: time samples, layer offsets, the playback range, and skinning.
import { expect, test } from 'vitest'
import { poseAt } from '@core/animation/clips'
import { clipspace } from '../../../support/cli'
import { writeFiles } from '../../../support/files'
import { expectNear } from '../../../support/numbers'
import { usdaLayer, xformOps } from '../../../support/usd'
import { drawnPoints, open } from '../helpers'

/** Returns the drawn points at a time in seconds. */
const pointsAt = (scene, time) => drawnPoints({ ...scene, nodes: poseAt(scene.nodes, scene.clips[0], time) })
/** Writes a Points prim with one point at (1, 0, 0), and further statements. */
const pointPrim = (statements, name = 'P') => `def Points "${name}" { point3f[] points = [(1, 0, 0)]\n${statements} }`
/** This op moves along Y by one unit for each time code. */
const SLIDING = xformOps('double3 xformOp:translate.timeSamples = { 0: (0, 0, 0), 100: (0, 100, 0) }')

test('two whole turns between two samples are played as two turns', async () => {
  const scene = await open({
    'a.usda': usdaLayer(pointPrim(xformOps('float xformOp:rotateZ.timeSamples = { 0: 0, 48: 720 }'))),
  })
  for (const time of [0.1, 0.25, 0.6, 1.37]) {
    expectNear(pointsAt(scene, time)[0], [Math.cos(2 * Math.PI * time), Math.sin(2 * Math.PI * time), 0], 3e-3)
  }
})

test('a clip runs over the range of the stage, at its rate, and the saved pose is its start', async () => {
  const file = writeFiles({
    'a.usda': usdaLayer(pointPrim(SLIDING), 'startTimeCode = 20\nendTimeCode = 80\ntimeCodesPerSecond = 30'),
  })
  const inspect = (flags) => clipspace(['inspect --json', [file], ...flags]).results[0]
  expect(inspect([])).toMatchObject({ bounds: { min: [1, 20, 0] }, clips: [{ name: 'Stage', duration: 2 }] })
  expect(inspect(['--time 1 --clip Stage']).bounds.min).toEqual([1, 50, 0])
  expect(inspect(['--time 1 --clip Walk']).error).toBe('There is no clip "Walk". There are: "Stage".')
})

test("a layer's offset, scale and own rate apply through a sublayer and then a reference", async () => {
  const scene = await open({
    'a.usda': usdaLayer('', 'subLayers = [@sub.usda@ (offset = 24)]'),
    'sub.usda': usdaLayer('def "A" (references = @b.usda@</P> (offset = 12; scale = 2)) {}'),
    'b.usda': usdaLayer(pointPrim(SLIDING), 'timeCodesPerSecond = 48'),
  })
  // At 2 s, which is code 48, the reference is 12 codes in. At half speed and twice the rate, that is its code 12.
  expectNear(pointsAt(scene, 2)[0], [1, 12, 0], 1e-4)
})

test('of two prims with one name only the animated one moves, and each instance of it does', async () => {
  const scene = await open({
    'a.usda': usdaLayer(`def "Still" { ${pointPrim('')} }\nclass "K" { ${pointPrim(SLIDING)} }
      ${['A', 'B'].map((name) => `def "${name}" (instanceable = true; references = </K>) {}`).join('\n')}`),
  })
  expect(pointsAt(scene, 1).map(([, y]) => Math.round(y))).toEqual([0, 24, 24])
})

test('a skin follows its joints from where it was bound, after its blend shapes', async () => {
  const translationY = (y) => `((1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), (0, ${y}, 0, 1))`
  const scene = await open({
    'a.usda': usdaLayer(`def SkelRoot "Rig" {
      rel skel:skeleton = </Rig/Bones>
      def Mesh "Arm" {
        int[] faceVertexCounts = [3]; int[] faceVertexIndices = [0, 1, 2]; point3f[] points = [(0, -1, 0), (1, 0, 0), (0, 1, 0)]
        matrix4d primvars:skel:geomBindTransform = ${translationY(1)}
        token[] skel:joints = ["Root/Tip", "Root"]
        int[] primvars:skel:jointIndices = [1, 0, 1, 0, 0, 0] (interpolation = "vertex"; elementSize = 2)
        float[] primvars:skel:jointWeights = [1, 0, 0.5, 0.5, 1, 0] (interpolation = "vertex"; elementSize = 2)
        token[] skel:blendShapes = ["bulge"]; rel skel:blendShapeTargets = <Bulge>
        def BlendShape "Bulge" { vector3f[] offsets = [(0, 2, 0)]; int[] pointIndices = [2] }
      }
      def Skeleton "Bones" {
        ${xformOps('double3 xformOp:translate = (0, 0, 5)')}
        token[] joints = ["Root", "Root/Tip"]
        matrix4d[] bindTransforms = [${translationY(0)}, ${translationY(1)}]; matrix4d[] restTransforms = [${translationY(0)}, ${translationY(1)}]
        rel skel:animationSource = </Rig/Wave>
      }
      def SkelAnimation "Wave" {
        token[] joints = ["Root/Tip"]; float3[] translations = [(0, 1, 0)]; half3[] scales = [(1, 1, 1)]
        quatf[] rotations.timeSamples = { 0: [(1, 0, 0, 0)], 24: [(0.70710678, 0, 0, 0.70710678)] }
        token[] blendShapes = ["other", "bulge"]; float[] blendShapeWeights.timeSamples = { 0: [1, 0], 24: [1, 0.5] }
      }
    }`),
  })
  expect(scene.warnings).toEqual([])
  expectNear(drawnPoints(scene).flat(), [0, 0, 5, 1, 1, 5, 0, 2, 5], 1e-6)
  // The tip turns a quarter about (0, 1). The third point has first moved out to (0, 3).
  expectNear(pointsAt(scene, 1).flat(), [0, 0, 5, 0.5, 1.5, 5, -2, 1, 5], 1e-5)
})

test("a clip's frame rate is framesPerSecond, or else timeCodesPerSecond", async () => {
  const rateOf = async (metadata) =>
    (await open({ 'a.usda': usdaLayer(pointPrim(SLIDING), metadata) })).clips[0].framesPerSecond
  expect(await rateOf('timeCodesPerSecond = 120\nframesPerSecond = 25')).toBe(25)
  expect(await rateOf('timeCodesPerSecond = 30')).toBe(30)
})
