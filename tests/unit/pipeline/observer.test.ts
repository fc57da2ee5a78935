import fc from 'fast-check'
import { expect, test } from 'vitest'
import { resolveCamera } from '@core/camera/camera'
import { transform } from '@core/math/mat4'
import { DEFAULT_OBSERVER_POSE, frustumCorners, observe, observeLine, observePoint } from '@core/pipeline/observer'
import { expectNear } from '../../support/numbers'
import { between, pipeline, view } from '../arbitraries'

const BOUNDS = { min: [-1, -1, -1], max: [1, 1, 1] }
const SIZE = { width: 1000, height: 400 }
const observeFromSide = (camera, stage, zoom = 1) =>
  observe(camera, BOUNDS, { yawDegrees: 90, pitchDegrees: 0, zoom, stage }, SIZE)

test('at the NDC stage the frustum is a cube, or half of one under Direct3D', () => {
  fc.assert(
    fc.property(pipeline, ({ camera }) => {
      const observation = observeFromSide(camera, 2)
      const [near, far] = [camera.mapping.near, camera.mapping.far].map((distance) =>
        frustumCorners(camera, distance).map((corner) => observePoint(observation, corner)),
      )
      const height = near[0][1] - near[3][1]
      expect(height).toBeGreaterThan(100)
      expectNear([far[0][1], far[3][1], far[0][0]], [near[0][1], near[3][1], far[2][0]], 1e-7)
      expectNear(far[0][0] - near[0][0], camera.mapping.range === 'gl' ? height : height / 2, 1e-7)
    }),
  )
})

test('at the world stage, up is up however the camera is tilted', () => {
  fc.assert(
    fc.property(view, (anyView) => {
      const camera = resolveCamera(anyView, BOUNDS, SIZE)
      const { observerFromView } = observeFromSide(camera, 0)
      const [x, y, z] = transform(observerFromView, transform(camera.viewFromWorld, [0, 1, 0, 0]))
      expectNear([x / y, z / y, Math.sign(y)], [0, 0, 1], 1e-7)
    }),
  )
})

test("at the screen stage the frustum is one upright rectangle of the picture's shape", () => {
  fc.assert(
    fc.property(pipeline, ({ camera }) => {
      const observation = observe(camera, BOUNDS, { ...DEFAULT_OBSERVER_POSE, stage: 3 }, SIZE)
      const [near, farther] = [camera.mapping.near, 15].map((distance) =>
        frustumCorners(camera, distance).map((corner) => observePoint(observation, corner)),
      )
      expectNear(farther, near, 1e-7)
      expectNear((near[1][0] - near[0][0]) / (near[0][1] - near[3][1]), 800 / 500, 1e-7)
    }),
  )
})

test('a line that runs behind the eye leaves on the near side, and never wraps round past the far plane', () => {
  fc.assert(
    fc.property(pipeline, between(1, 2), ({ camera }, stage) => {
      fc.pre(camera.mapping.projection === 'perspective')
      const [inFront, behind] = observeLine(observeFromSide(camera, stage, 0.01), [0, 0, -3, 1], [0, 0, 1000, 1])
      expect(behind[0]).toBeLessThan(inFront[0])
    }),
  )
})
