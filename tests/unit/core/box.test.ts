import { expect, test } from 'vitest'
import { stableBoundsFor } from '@core/math/box'

const cubeAt = (x, side = 1) => ({ min: [x, 0, 0], max: [x + side, side, side] })

test('stable bounds stay the same while their box moves only a little', () => {
  const bounds = stableBoundsFor(cubeAt(0), null)
  expect(stableBoundsFor(cubeAt(0.1), bounds)).toBe(bounds)
})

test('stable bounds always contain a box that travels, and stay near its size', () => {
  let bounds = null
  for (let step = 0; step < 200; step++) {
    const side = 10 / (1 + step)
    const box = cubeAt(3 * Math.sin(step / 10), side)
    bounds = stableBoundsFor(box, bounds)
    for (const axis of [0, 1, 2]) {
      expect(bounds.min[axis]).toBeLessThanOrEqual(box.min[axis])
      expect(bounds.max[axis]).toBeGreaterThanOrEqual(box.max[axis])
      expect(bounds.max[axis] - bounds.min[axis]).toBeLessThan(3 * side)
    }
  }
})
