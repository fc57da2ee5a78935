// Tests of the tangents that are generated for normal maps.
import { expect, test } from 'vitest'
import { png } from '../../support/models'
import { open } from './helpers'

test('where UVs are mirrored, shared vertices are split so that each side keeps its tangent', async () => {
  const scene = await open({
    'a.obj':
      'mtllib a.mtl\nv 0 0 0\nv 0 1 0\nv 1 0 0\nv -1 0 0\nvt 0 0\nvt 0 1\nvt 1 0\nvn 0 0 1\nusemtl m\nf 1/1/1 3/3/1 2/2/1\nf 1/1/1 2/2/1 4/3/1',
    'a.mtl': 'newmtl m\nnorm n.png',
    'n.png': png([[[128, 128, 255]]]),
  })
  const [{ indices, tangents, positions }] = scene.meshes[0].primitives
  const frames = Array.from(indices, (vertex) =>
    Array.from(tangents.subarray(4 * vertex, 4 * vertex + 4), (value) => value + 0),
  )
  // On both sides, normal × tangent × sign is +Y, which is up the image.
  expect(frames).toEqual([...Array(3).fill([1, 0, 0, 1]), ...Array(3).fill([-1, 0, 0, -1])])
  expect(positions.length / 3).toBe(6)
})
