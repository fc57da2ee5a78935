// Tests of glTF animation: visibility, KHR_animation_pointer and skins.
import { expect, test } from 'vitest'
import { applyTracks } from '@core/animation/tracks'
import { basisDeterminant } from '@core/math/mat4'
import { listParts } from '@core/scene/parts'
import { gltfScene, rectangle, textures } from '../../support/models'
import { GLTF_POINTERS, gltfPointers } from '../../support/motion'
import { expectNear } from '../../support/numbers'
import { drawnPoints, open, posedAt } from './helpers'

const faces = [rectangle(0, 0, 1, 1)]

test('a hidden node hides all below it until its clip shows it, and a colour is played', async () => {
  const scene = await open({ 'a.gltf': GLTF_POINTERS })
  expect(scene).toMatchObject({ triangles: 2, warnings: [], bounds: { max: [1, 1, 0] } })
  expect([1.9, 2].map((time) => posedAt(scene, time).nodes[1].isHidden)).toEqual([true, false])
  const [animated, untouched] = applyTracks(scene.materials, 'materials', scene.clips[0], 0.5)
  expect([animated.baseColor, untouched === scene.materials[1], scene.materials[0].baseColor]).toEqual([
    [0.75, 0.25, 0, 1],
    true,
    [1, 0, 0, 1],
  ])
})

test("pointers play a node, a light and a texture's whole turn, and name what they cannot", async () => {
  const material = { emissiveTexture: { index: 0, extensions: { KHR_texture_transform: {} } } }
  const text = gltfScene([{ faces, material, extensions: { KHR_lights_punctual: { light: 0 } } }], (accessor) => ({
    ...textures([[[255, 0, 0]]]),
    extensions: { KHR_lights_punctual: { lights: [{ type: 'point', color: [1, 0.5, 0] }] } },
    ...gltfPointers(accessor, [
      [
        '/nodes/0/translation',
        [
          [0, 0, 0],
          [0, 0, 8],
        ],
      ],
      ['/extensions/KHR_lights_punctual/lights/0/intensity', [[0], [40]]],
      ['/materials/0/emissiveTexture/extensions/KHR_texture_transform/rotation', [[0], [2 * Math.PI]]],
      ['/cameras/0/perspective/yfov', [[1], [2]]],
    ]),
  }))
  const scene = await open({ 'a.gltf': text })
  expectNear(drawnPoints(posedAt(scene, 0.5))[0], [0, 0, 2])
  expectNear(applyTracks(scene.lights, 'lights', scene.clips[0], 0.5)[0].color, [10, 5, 0])
  expectNear(
    applyTracks(scene.materials, 'materials', scene.clips[0], 0.5)[0].textures.emissive.uvTransform,
    [0, 1, 0, -1, 0, 0],
    1e-3,
  )
  expect(scene.warnings).toEqual(['glTF animation of "/cameras/perspective/yfov" is not played.'])
})

test.each([[[2, 2, 2]], [[-1, 1, 1]], [[0, 0, 0]], [[1, 5, 1]]])(
  "a skinned node's own scale of %j is ignored",
  async (scale) => {
    const attributes = { JOINTS_0: () => [0, 0, 0, 0], WEIGHTS_0: () => [1, 0, 0, 0] }
    const nodes = [{ faces, attributes, skin: 0, scale, translation: [9, 9, 9] }, { translation: [0, 0, 3] }]
    const scene = await open({ 'a.gltf': gltfScene(nodes, () => ({ skins: [{ joints: [1] }] })) })
    expectNear([scene.bounds.min, scene.bounds.max], [0, 0, 3, 1, 1, 3], 1e-6)
    expect(basisDeterminant(listParts(scene)[0].worldFromObject), 'its faces are not turned over').toBeGreaterThan(0)
  },
)
