import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { pixelOf, planesOutside, pointOnRay, rayThrough, resolveCamera, toClip } from '@core/camera/camera'
import { interpolateView } from '@core/camera/interpolate-view'
import { frameExtent, lookFrom, orbit, pan, sideFacing, withProjection, withUpAxis, zoom } from '@core/camera/navigate'
import { DEFAULT_VIEW, focalLengthMm, fovYDegreesOf, lensProblem, targetDistance } from '@core/camera/view'
import { corners, transformBox } from '@core/math/box'
import { expectNear } from '../../support/numbers'
import { between, magnitude, view } from '../arbitraries'

const size = { width: 800, height: 500 }
const cameraOf = (anyView, bounds = null) => resolveCamera(anyView, bounds, size)
const pixel = fc.tuple(between(0, 800), between(0, 500))
const pointAt = (anyView, at, distance) => pointOnRay(rayThrough(cameraOf(anyView), at), distance)

test('zooming keeps the point under the cursor in its place, and magnifies its surroundings', () => {
  fc.assert(
    fc.property(view, pixel, magnitude(0, 2), between(0.2, 4), (anyView, [x, y], distance, factor) => {
      const [anchor, beside] = [x, x + 10].map((at) => pointAt(anyView, [at, y], distance))
      const camera = cameraOf(zoom(anyView, factor, anchor))
      expectNear([pixelOf(camera, anchor), pixelOf(camera, beside)], [x, y, x + 10 / factor, y], 1e-6)
    }),
  )
})

test('what is grabbed follows a pan', () => {
  fc.assert(
    fc.property(view, pixel, magnitude(0, 2), (anyView, [x, y], distance) => {
      const moved = pan(anyView, 50 / 500, -20 / 500, distance)
      expectNear(pixelOf(cameraOf(moved), pointAt(anyView, [x, y], distance)), [x + 50, y - 20], 1e-6)
    }),
  )
})

test('orbiting keeps the pivot, the distance and a level horizon, and stops at the poles', () => {
  fc.assert(
    fc.property(view, between(-7, 7), between(-7, 7), (anyView, yaw, pitch) => {
      const turned = orbit(anyView, yaw, pitch)
      const { right, up } = cameraOf(turned).basis
      expectNear([turned.pose.target, targetDistance(turned.pose)], [anyView.pose.target, targetDistance(anyView.pose)])
      expectNear(right[1], 0)
      expect(up[1]).toBeGreaterThan(-1e-9)
    }),
  )
})

test('switching the projection keeps what is at the pivot at its place in the picture', () => {
  fc.assert(
    fc.property(view, pixel, (anyView, at) => {
      const other = withProjection(anyView, anyView.lens.projection === 'ortho' ? 'perspective' : 'ortho')
      expectNear(pixelOf(cameraOf(other), pointAt(anyView, at, targetDistance(anyView.pose))), at, 1e-6)
    }),
  )
})

test.each([
  ['a micrometre wide', 1e-6, 0],
  ['a metre wide', 1, 3],
  ['100 km wide', 1e5, 0],
  ['5,000 km from the origin', 2, 5e6],
])('a model %s is framed whole and large, between the automatic planes', (_, width, offset) => {
  const share = between(0.05, 1)
  fc.assert(
    fc.property(view, fc.tuple(share, share, share), (anyView, shares) => {
      const box = { min: [offset, offset, -offset], max: shares.map((s, k) => (k < 2 ? offset : -offset) + s * width) }
      const camera = cameraOf(
        frameExtent(anyView, (m) => transformBox(m, box), 1.6),
        box,
      )
      const clips = corners(box).map((corner) => toClip(camera, corner))
      expect(clips.flatMap((clip) => planesOutside(clip, camera.mapping))).toEqual([])
      expect(Math.max(...clips.flatMap(([x, y, , w]) => [Math.abs(x / w), Math.abs(y / w)]))).toBeGreaterThan(0.15)
    }),
  )
})

describe('axis views', () => {
  test.each([
    ['y', 'front', [0, 0, -1], [0, 1, 0]],
    ['y', 'right', [-1, 0, 0], [0, 1, 0]],
    ['y', 'top', [0, -1, 0], [0, 0, -1]],
    ['y', 'bottom', [0, 1, 0], [0, 0, 1]],
    ['z', 'front', [0, 1, 0], [0, 0, 1]],
    ['z', 'back', [0, -1, 0], [0, 0, 1]],
    ['z', 'left', [1, 0, 0], [0, 0, 1]],
    ['z', 'top', [0, 0, -1], [0, 1, 0]],
  ])('with %s up, %s', (upAxis, side, forward, up) => {
    const { basis } = cameraOf(lookFrom(withUpAxis(DEFAULT_VIEW, upAxis), side))
    expectNear([basis.forward, basis.up], [forward, up])
    const backward = forward.map((value) => -value)
    expect(sideFacing(backward, upAxis)).toBe(side)
  })
})

test('an interpolation starts at one view and arrives smoothly at the other', () => {
  fc.assert(
    fc.property(view, view, (from, other) => {
      const to = withProjection(other, from.lens.projection)
      expectNear(cameraOf(interpolateView(from, to, 0)).viewFromWorld, cameraOf(from).viewFromWorld, 1e-6)
      expectNear(cameraOf(interpolateView(from, to, 1 - 1e-10)).viewFromWorld, cameraOf(to).viewFromWorld, 1e-6)
    }),
  )
})

test('a 12 mm lens sees 90° of a 24 mm sensor', () => {
  expectNear([fovYDegreesOf(12), focalLengthMm(90)], [90, 12])
})

test.each([
  [{ near: 5, far: 5 }, /less than far/],
  [{ near: 0 }, /greater than 0/],
  [{ near: -1 }, /greater than 0/],
  [{ fovYDegrees: 180 }, /field of view/],
  [{ projection: 'ortho', far: 'inf' }, /finite/],
  [{ projection: 'ortho', height: 0 }, /height/],
])('the lens %j is refused with its reason', (changes, reason) => {
  expect(lensProblem({ ...DEFAULT_VIEW.lens, ...changes })).toMatch(reason)
})

test('an ortho near plane may lie behind the eye, and becomes automatic in perspective', () => {
  const lens = { ...DEFAULT_VIEW.lens, projection: 'ortho', near: -5, far: 5 }
  expect(lensProblem(lens)).toBeNull()
  expect(withProjection({ ...DEFAULT_VIEW, lens }, 'perspective').lens).toMatchObject({ near: 'auto', far: 5 })
})
