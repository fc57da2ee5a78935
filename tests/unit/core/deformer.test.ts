import { expect, test } from 'vitest'
import { poseAt } from '@core/animation/clips'
import { listParts } from '@core/scene/parts'
import { BUSY_RIG, TWISTED_RIG } from '../../support/rigs'
import { open } from '../import/helpers'

test.each([
  ['a.gltf', BUSY_RIG],
  ['a.fbx', TWISTED_RIG],
])('the box of %s in motion holds its pose, which is the one it has at rest', async (name, file) => {
  const scene = await open({ [name]: file })
  for (const time of [0, 0.3, 0.7, 1]) {
    const rig = { ...scene, nodes: poseAt(scene.nodes, scene.clips[0], time) }
    const [moving] = listParts(rig, true)
    const { positions, bounds } = listParts(rig)[0].primitive
    expect(moving.primitive.positions).toEqual(positions)
    for (let k = 0; k < 3; k++) {
      expect(moving.deformer.bounds.min[k]).toBeLessThanOrEqual(bounds.min[k] + 1e-6)
      expect(moving.deformer.bounds.max[k]).toBeGreaterThanOrEqual(bounds.max[k] - 1e-6)
    }
  }
})
