import fc from 'fast-check'
import { expect, test } from 'vitest'
import { projectionMatrix } from '@core/camera/projection'
import { describeDepth } from '@core/depth/describe'
import { distanceAt, sampleDepth, windowDepthAt } from '@core/depth/precision'
import { toRows } from '@core/math/mat4'
import { apply, expectNear, expectWithin } from '../../support/numbers'
import { between, mapping } from '../arbitraries'

const mappingAndDistance = fc
  .tuple(mapping, between(0.01, 0.99))
  .map(([depth, t]) => [depth, depth.near * (depth.far / depth.near) ** t])
const standard = { projection: 'perspective', range: 'gl', reversed: false, format: 'd24', near: 0.1, far: 1e4 }

test('the predicted depth is what the projection matrix gives', () => {
  fc.assert(
    fc.property(mappingAndDistance, ([depth, distance]) => {
      const rows = toRows(projectionMatrix({ ...depth, left: -1, right: 1, bottom: -1, top: 1 }))
      const [, , z, w] = apply(rows, [0, 0, -distance, 1])
      const { ndc, window } = sampleDepth(depth, distance)
      expectNear([ndc, window], [z / w, depth.range === 'gl' ? z / w / 2 + 0.5 : z / w])
    }),
  )
})

test('a distance survives the round trip through window depth', () => {
  fc.assert(
    fc.property(mappingAndDistance, ([depth, distance]) =>
      expectWithin(distanceAt(depth, windowDepthAt(depth, distance)), distance, 1e-9),
    ),
  )
})

test('the stored value holds all through its interval, and changes just outside it', () => {
  fc.assert(
    fc.property(mappingAndDistance, ([depth, distance]) => {
      const { stored, interval, step } = sampleDepth(depth, distance)
      const [from, to] = interval
      fc.pre(from > depth.near && to < depth.far)
      const same = [from - step / 100, from + step / 100, to - step / 100, to + step / 100].map(
        (at) => sampleDepth(depth, at).stored === stored,
      )
      expect(same).toEqual([false, true, true, false])
    }),
  )
})

test('an integer step is close to d² (far − near) / (near · far · codes)', () => {
  expectWithin(sampleDepth(standard, 100).step, (100 ** 2 * (1e4 - 0.1)) / (0.1 * 1e4 * (2 ** 24 - 1)), 1e-3)
  expectWithin(sampleDepth({ ...standard, projection: 'ortho', format: 'd16' }, 100).step, (1e4 - 0.1) / 65535, 1e-9)
})

test('a float buffer stores the nearest float32', () => {
  const depth = { ...standard, format: 'd32f', range: 'd3d', reversed: true, far: Infinity }
  expect(sampleDepth(depth, 300).stored).toBe(Math.fround(0.1 / 300))
})

test('reversed float depth pays only in the 0..1 range', () => {
  const reversed = { ...standard, format: 'd32f', reversed: true }
  expect(sampleDepth({ ...reversed, range: 'd3d' }, 1000).step).toBeLessThan(1e-4)
  // What a GPU does in the GL range: NDC depth as a float32, then 0.5 z + 0.5.
  const stored = (d) => Math.fround(0.5 * Math.fround((2 * (0.1 / d - 1e-5)) / (1 - 1e-5) - 1) + 0.5)
  const values = new Set(Array.from({ length: 30_000 }, (_, i) => stored(985 + i / 1000)))
  expectWithin(sampleDepth(reversed, 1000).step, 30 / values.size, 0.02)
})

test('the readout says the step in a plain sentence, or that the point is clipped', () => {
  expect(describeDepth(standard, 100, null, 1).sentence).toBe(
    'Surfaces closer together than 6 mm can flicker at this distance.',
  )
  expect(describeDepth(standard, 0.05, null, 1).sentence).toMatch(/nearer than the near plane/)
})
