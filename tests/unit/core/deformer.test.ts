import { expect, test } from 'vitest'
import { poseAt } from '@core/animation/clips'
import { listParts } from '@core/scene/parts'
import { BUSY_RIG, TWISTED_RIG } from '../../support/rigs'
import { open } from '../import/helpers'

test.each([
  ['a.gltf', BUSY_RIG],
  ['a.fbx', TWISTED_RIG],
])(
  'a part of %s has the same pose in motion as at rest, and the bounds of its deformer contain it',
  async (name, file) => {
    const scene = await open({ [name]: file })
    for (const time of [0, 0.3, 0.7, 1]) {
      const posedScene = { ...scene, nodes: poseAt(scene.nodes, scene.clips[0], time) }
      const [moving] = listParts(posedScene, true)
      const { positions, bounds } = listParts(posedScene)[0].primitive
      expect(moving.primitive.positions).toEqual(positions)
      for (let k = 0; k < 3; k++) {
        expect(moving.deformer.bounds.min[k]).toBeLessThanOrEqual(bounds.min[k] + 1e-6)
        expect(moving.deformer.bounds.max[k]).toBeGreaterThanOrEqual(bounds.max[k] - 1e-6)
      }
    }
  },
)
