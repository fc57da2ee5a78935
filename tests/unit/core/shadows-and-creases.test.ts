import { expect, test } from 'vitest'
import { sumOf } from '@core/basics/collections'
import { packEnvironment, unpackEnvironment } from '@core/light/environment'
import { luminanceOf, sampleEnvironment } from '@core/light/light-samples'
import { prefilter } from '@core/light/prefilter'
import { cascadesFor } from '@core/light/shadow-views'
import { buildCreaseLines } from '@core/scene/creases'
import { box, obj, sphere } from '../../support/models'
import { firstPrimitive, open } from '../import/helpers'

test('samples carry the light of their part of the sky, and survive being packed', () => {
  // The cap within 22.5° of the zenith is 50 times as bright as the rest.
  const values = new Float32Array(3 * 64 * 32).map((_, i) => (i < 3 * 64 * 4 ? 50 : 1))
  const environment = unpackEnvironment(packEnvironment(prefilter({ width: 64, height: 32, values }, true)))
  const samples = sampleEnvironment(environment, 256)
  const cap = (1 - Math.cos(Math.PI / 8)) / 2
  const lightAbove = (height) =>
    sumOf(samples, ({ direction, light }) => (direction[1] > height ? luminanceOf(light) : 0))
  expect([sumOf(samples, ({ share }) => share), lightAbove(-1)]).toEqual([expect.closeTo(1, 1), expect.closeTo(1, 1)])
  expect(lightAbove(0)).toBeCloseTo((49 * cap + 0.5) / (49 * cap + 1), 1)
  expect(samples.filter(({ direction }) => direction[1] > 0.9).length).toBeGreaterThan(64)
  expect(environment.backdrop).toMatchObject({ width: 64, height: 32 })
})

test('a street in a town gets a fine map for what is near, and a whole prop gets one map', () => {
  const town = { centre: [0, 0, 0], radius: 1000 }
  const street = Array.from({ length: 100 }, (_, i) => [0, 0, i < 80 ? i / 10 : 10 * i])
  expect(cascadesFor(street, town).map(({ radius }) => radius < 5)).toEqual([true, false])
  const prop = { centre: [0, 0, 4], radius: 5 }
  expect(cascadesFor(street.slice(0, 80), prop)).toEqual([prop])
})

test('a box has twelve creases and no diagonals, and a ball only edges that may be its silhouette', async () => {
  const flagsOf = async (faces) =>
    buildCreaseLines(firstPrimitive(await open({ 'a.obj': obj({ Body: faces }) }))).tangents.filter(
      (_, i) => i % 8 === 3,
    )
  expect([...(await flagsOf(box([0, 0, 0], [1, 2, 3])))]).toEqual(Array(12).fill(1))
  const rounded = sphere(1, 16).map((face) => face.map((point) => point.map((value) => +value.toFixed(6))))
  expect(new Set(await flagsOf(rounded))).toEqual(new Set([0]))
})

test('each material names the textures that it lacks', async () => {
  const { materials } = await open({
    'a.obj': 'mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl a\nf 1 2 3\nusemtl b\nf 1 2 3\nusemtl c\nf 1 2 3',
    'a.mtl': 'newmtl a\nmap_Kd gone.png\nnewmtl b\nKd 1 0 0\nnewmtl c\nmap_Kd gone.png\nnorm flat.png',
  })
  expect(materials.map(({ missingTextures }) => missingTextures?.toSorted())).toEqual([
    ['gone.png'],
    undefined,
    ['flat.png', 'gone.png'],
  ])
})
