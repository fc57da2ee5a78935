import { expect, test } from 'vitest'
import { avoidFarClipping, avoidNearClipping } from '@core/camera/avoid-clipping'
import { DEFAULT_VIEW } from '@core/camera/view'

const cube = (half) => ({ min: [-half, -half, -half], max: [half, half, half] })
const viewFromZ = (z, lens = {}, target = [0, 0, 0]) => ({
  ...DEFAULT_VIEW,
  pose: { eye: [0, 0, z], target, up: [0, 1, 0] },
  lens: { ...DEFAULT_VIEW.lens, near: 0.3, far: 1000, ...lens },
})
const heightAtPivot = ({ pose, lens }) => pose.eye[2] * Math.tan((lens.fovYDegrees * Math.PI) / 360)

test('a toy is seen from beyond the near plane, as large as before', () => {
  const adjusted = avoidNearClipping(viewFromZ(0.15), cube(0.03))
  expect(adjusted.pose.eye[2] - 0.03 * Math.sqrt(3)).toBeGreaterThan(0.3)
  expect(heightAtPivot(adjusted)).toBeCloseTo(heightAtPivot(viewFromZ(0.15)), 9)
})

test('a view that cuts nothing, or that stands in the streets of a town, is left as it is', () => {
  for (const [view, bounds] of [
    [viewFromZ(5), cube(1)],
    [viewFromZ(4), cube(100)],
    [viewFromZ(0.15, { near: 'auto' }), cube(0.03)],
  ]) {
    expect(avoidNearClipping(view, bounds)).toBe(view)
  }
})

test('in ortho the eye moves back, and the lens stays', () => {
  const view = viewFromZ(0.15, { projection: 'ortho' })
  const { pose, lens } = avoidNearClipping(view, cube(0.03))
  expect([pose.eye[2] > 0.33, lens]).toEqual([true, view.lens])
})

test('a far plane becomes automatic only if it would cut the model', () => {
  expect([900, 990].map((z) => avoidFarClipping(viewFromZ(z), cube(50)).lens.far)).toEqual([1000, 'auto'])
})
