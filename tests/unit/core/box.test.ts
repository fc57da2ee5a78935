import { expect, test } from 'vitest'
import { stableBoundsFor } from '@core/math/box'

const cubeAt = (x, side = 1) => ({ min: [x, 0, 0], max: [x + side, side, side] })

test('the room for a box is kept while it stirs', () => {
  const room = stableBoundsFor(cubeAt(0), null)
  expect(stableBoundsFor(cubeAt(0.1), room)).toBe(room)
})

test('the room always holds a box that travels, and stays near its size', () => {
  let room = null
  for (let step = 0; step < 200; step++) {
    const side = 10 / (1 + step)
    const box = cubeAt(3 * Math.sin(step / 10), side)
    room = stableBoundsFor(box, room)
    for (const axis of [0, 1, 2]) {
      expect(room.min[axis]).toBeLessThanOrEqual(box.min[axis])
      expect(room.max[axis]).toBeGreaterThanOrEqual(box.max[axis])
      expect(room.max[axis] - room.min[axis]).toBeLessThan(3 * side)
    }
  }
})
