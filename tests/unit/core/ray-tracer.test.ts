import fc from 'fast-check'
import { expect, test } from 'vitest'
import { savedParts } from '@core/scene/parts'
import { RayTracer } from '@core/spatial/ray-tracer'
import { gatherSurfaces } from '@core/spatial/surfaces'
import { box, gltfScene, sphere } from '../../support/models'
import { expectNear } from '../../support/numbers'
import { between, direction } from '../arbitraries'
import { open } from '../import/helpers'

/** Builds a model, and returns a function that lists every hit of a world-space ray on it, the nearest first. */
async function createCaster(nodes) {
  const scene = await open({ 'a.gltf': gltfScene(nodes) })
  const { surfaces, origin } = gatherSurfaces(savedParts(scene), scene.materials)
  const tracer = new RayTracer(surfaces)
  return (start, rayDirection, maxDistance = 100) => {
    const hits = []
    const localStart = start.map((value, k) => value - origin[k])
    tracer.cast(localStart, rayDirection, 0, maxDistance, (hit) => {
      hits.push(hit)
      return maxDistance
    })
    return hits.sort((a, b) => a.distance - b.distance)
  }
}

test('a ray enters and leaves each of two spheres where the quadratic says, through a front and then a back', async () => {
  const faces = sphere(1, 60)
  const cast = await createCaster([
    { faces, scale: [-2, 2, 2] },
    { faces, scale: [5, 5, 5] },
  ])
  fc.assert(
    fc.property(direction, direction, between(0.05, 1.5), (rayDirection, offsetDirection, offset) => {
      const start = rayDirection.map((value, k) => offset * offsetDirection[k] - 20 * value)
      const closestApproach = -start.reduce((sum, value, k) => sum + value * rayDirection[k], 0)
      const halfChord = (radius) => Math.sqrt(radius ** 2 - Math.hypot(...start) ** 2 + closestApproach ** 2)
      // A ray through an edge hits both of its faces, so hits at one distance count once.
      const hits = cast(start, rayDirection).filter(({ distance }, i, all) => !(distance - all[i - 1]?.distance < 1e-9))
      expectNear(
        hits.map(({ distance }) => distance),
        [-halfChord(5), -halfChord(2), halfChord(2), halfChord(5)].map((value) => closestApproach + value),
        1e-3,
      )
      expect(hits.map(({ isFront }) => isFront)).toEqual([true, true, false, false])
    }),
  )
})

test('a ray along an axis meets a node without thickness, and stops where it is told to', async () => {
  const cast = await createCaster([{ faces: box([0, 0, 0], [1, 1, 1]), scale: [1, 1, 0] }])
  expect(cast([0.3, 0.4, 5], [0, 0, -1]).map(({ distance }) => distance)).toEqual([5, 5])
  expect(cast([0.3, 0.4, 5], [0, 0, -1], 4.9)).toEqual([])
})
