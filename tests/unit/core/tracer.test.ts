import fc from 'fast-check'
import { expect, test } from 'vitest'
import { savedParts } from '@core/scene/parts'
import { RayTracer } from '@core/spatial/ray-tracer'
import { gatherSurfaces } from '@core/spatial/surfaces'
import { box, gltfScene, sphere } from '../../support/models'
import { expectNear } from '../../support/numbers'
import { between, direction } from '../arbitraries'
import { open } from '../import/helpers'

async function caster(nodes) {
  const scene = await open({ 'a.gltf': gltfScene(nodes) })
  const { surfaces, origin } = gatherSurfaces(savedParts(scene), scene.materials)
  const tracer = new RayTracer(surfaces)
  return (start, way, to = 100) => {
    const hits = []
    tracer.cast(
      start.map((value, k) => value - origin[k]),
      way,
      0,
      to,
      (hit) => (hits.push(hit), to),
    )
    return hits.sort((a, b) => a.distance - b.distance)
  }
}

test('a ray enters and leaves each of two spheres where the quadratic says, through a front and then a back', async () => {
  const faces = sphere(1, 60)
  const cast = await caster([
    { faces, scale: [-2, 2, 2] },
    { faces, scale: [5, 5, 5] },
  ])
  fc.assert(
    fc.property(direction, direction, between(0.05, 1.5), (way, aside, offset) => {
      const start = way.map((value, k) => offset * aside[k] - 20 * value)
      const along = -start.reduce((sum, value, k) => sum + value * way[k], 0)
      const half = (radius) => Math.sqrt(radius ** 2 - Math.hypot(...start) ** 2 + along ** 2)
      // Through an edge, both of its faces are met.
      const hits = cast(start, way).filter(({ distance }, i, all) => !(distance - all[i - 1]?.distance < 1e-9))
      expectNear(
        hits.map(({ distance }) => distance),
        [-half(5), -half(2), half(2), half(5)].map((value) => along + value),
        1e-3,
      )
      expect(hits.map(({ isFront }) => isFront)).toEqual([true, true, false, false])
    }),
  )
})

test('a ray along an axis meets a node without thickness, and stops where it is told to', async () => {
  const cast = await caster([{ faces: box([0, 0, 0], [1, 1, 1]), scale: [1, 1, 0] }])
  expect(cast([0.3, 0.4, 5], [0, 0, -1]).map(({ distance }) => distance)).toEqual([5, 5])
  expect(cast([0.3, 0.4, 5], [0, 0, -1], 4.9)).toEqual([])
})
