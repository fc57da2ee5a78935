// Tests the lengths of depth steps, and which overlaps fight under a depth set-up.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { DEFAULT_VIEW } from '@core/camera/view'
import { codeBudget } from '@core/depth/codes'
import { ENGINES, findEngineByName, matchesEngine, withEngine } from '@core/depth/engines'
import { sampleDepth } from '@core/depth/precision'
import { longestStep, minNearForGap, safeDistance, stepAt } from '@core/depth/steps'
import { findFightingOverlaps } from '@core/overlaps/z-fighting'
import { expectNear, expectWithin } from '../../support/numbers'
import { between, magnitude, mapping } from '../arbitraries'

const D24 = { projection: 'perspective', range: 'gl', reversed: false, format: 'd24', near: 0.1, far: Infinity }
const CODES = 2 ** 24 - 1
/** Builds an overlap from the gap and the area of each layer, closest first. */
const overlap = (...layers) => ({
  kind: layers[0][0] === 0 ? 'coplanar' : 'precision',
  gap: layers[0][0],
  layers: layers.map(([gap, area]) => ({ gap, area })),
})
/** Distances from the near plane to `end`, evenly spaced in their logarithm. */
const distances = ({ near }, end) => Array.from({ length: 400 }, (_, i) => near * (end / near) ** ((i + 0.5) / 400))

test('the smooth step agrees with the interval of the stored value', () => {
  fc.assert(
    fc.property(mapping, between(0.05, 0.7), (depth, t) => {
      const distance = depth.near * (depth.far / depth.near) ** t
      const { step, interval } = sampleDepth(depth, distance)
      fc.pre(interval[0] > depth.near)
      expectWithin(stepAt(depth, distance), step, 0.01)
    }),
  )
})

test('the safe distance is √(gap · near · codes), and no step before it exceeds the gap', () => {
  expectWithin(safeDistance(D24, 0.001), Math.sqrt(0.001 * 0.1 * CODES), 1e-12)
  fc.assert(
    fc.property(mapping, magnitude(-8, 0), (depth, gap) => {
      const safe = safeDistance(depth, gap)
      const steps = distances(depth, Math.min(safe, depth.far)).map((distance) => stepAt(depth, distance))
      if (safe > 0) expect(Math.max(...steps)).toBeLessThanOrEqual(gap)
      if (Number.isFinite(safe)) expect(stepAt(depth, Math.max(safe, depth.near) * (1 + 1e-9))).toBeGreaterThan(gap)
    }),
  )
})

test('the longest step is the greatest of those on the way', () => {
  fc.assert(
    fc.property(mapping, (depth) => {
      const sampled = Math.max(...distances(depth, depth.far).map((distance) => stepAt(depth, distance)))
      expect(longestStep(depth, depth.far) / sampled).toBeGreaterThanOrEqual(1 - 1e-9)
      expect(longestStep(depth, depth.far) / sampled).toBeLessThan(1.1)
    }),
  )
})

test('the least near plane is distance² / (gap · codes), and there is none where it would pass the subject', () => {
  expectWithin(minNearForGap(D24, 0.001, 100), 100 ** 2 / (0.001 * CODES), 1e-6)
  expect(minNearForGap({ ...D24, format: 'd16' }, 0.001, 100)).toBeNull()
})

test('findings are ranked by the area that flickers at the viewing distance', () => {
  const layered = overlap([0.001, 1], [0.02, 50])
  const flush = overlap([0, 3])
  const wide = overlap([0.5, 99])
  const areasAt = (distance) => findFightingOverlaps([layered, flush, wide], D24, distance).map(({ area }) => area)
  // The steps there are 0.06 mm, 6 mm and 54 mm.
  expect([areasAt(10), areasAt(100), areasAt(300)]).toEqual([[3], [3, 1], [51, 3]])
})

test('the least near plane cures an overlap, and a nearer one does not', () => {
  const decal = overlap([0.001, 1])
  const minNear = minNearForGap(D24, 0.001, 100)
  expect(findFightingOverlaps([decal], { ...D24, near: minNear }, 100)).toEqual([])
  expect(findFightingOverlaps([decal], { ...D24, near: minNear * 0.99 }, 100)).toHaveLength(1)
})

test('with near at 0.1, 90% of the values go to the first metre', () => {
  const { shares, sentence } = codeBudget(D24, { near: 25, far: 50 }, 1)
  expectNear(shares, [0.996, 0.002, 0.002])
  expect(sentence).toBe('90% of the values go to the first 1 m; your model gets 0.2% (33,554).')
})

test('reversed float depth gives each doubling of distance 2²³ values', () => {
  const depth = { ...D24, format: 'd32f', range: 'd3d', reversed: true }
  expect(codeBudget(depth, { near: 25, far: 100 }, 1).sentence).toContain('(16,777,216)')
})

test("an engine's planes are converted to the model's unit", () => {
  const inCentimetres = withEngine(DEFAULT_VIEW, ENGINES.unity, 0.01)
  expect(inCentimetres).toMatchObject({ lens: { near: 30, far: 100_000 }, depth: { format: 'd32f', reversed: true } })
  expect([0.01, 1].map((unit) => matchesEngine(inCentimetres, ENGINES.unity, unit))).toEqual([true, false])
  expect(['Unity on Android', 'godot-mobile', 'Godot 4'].map(findEngineByName)).toEqual([
    'unity-android',
    'godot-mobile',
    'godot',
  ])
  expect(['Three.js', 'babylon', 'Unreal Engine', 'mobile-16bit', 'source'].map(findEngineByName)).toEqual([
    'threejs',
    'babylonjs',
    'unreal',
    'mobile16',
    undefined,
  ])
})
