import fc from 'fast-check'
import { expect, test } from 'vitest'
import { pixelOf, planesOutside, pointOnRay, rayThrough, resolveCamera, toClip } from '@core/camera/camera'
import { projectionMatrix } from '@core/camera/projection'
import { DEFAULT_VIEW } from '@core/camera/view'
import { toRows } from '@core/math/mat4'
import { apply, expectNear } from '../../support/numbers'
import { between, mapping, point, view } from '../arbitraries'

const size = { width: 800, height: 500 }
const sides = fc
  .tuple(between(-2, 2), between(0.1, 3), between(-2, 2), between(0.1, 3))
  .map(([left, width, bottom, height]) => ({ left, right: left + width, bottom, top: bottom + height }))

test("the frustum's corners land on the cube's", () => {
  fc.assert(
    fc.property(mapping, sides, fc.constantFrom('right', 'left'), (depth, edges, hand) => {
      const rows = toRows(projectionMatrix({ ...depth, ...edges }, hand))
      const ends = [depth.range === 'gl' ? -1 : 0, 1]
      if (depth.reversed) ends.reverse()
      for (const [plane, distance] of [depth.near, depth.far].entries()) {
        const spread = depth.projection === 'ortho' ? 1 : distance / depth.near
        for (const x of [-1, 1]) {
          for (const y of [-1, 1]) {
            const corner = [(x < 0 ? edges.left : edges.right) * spread, (y < 0 ? edges.bottom : edges.top) * spread]
            const clip = apply(rows, [...corner, hand === 'right' ? -distance : distance, 1])
            expect(clip[3]).toBeGreaterThan(0)
            expectNear(
              clip.map((value) => value / clip[3]),
              [x, y, ends[plane], 1],
            )
          }
        }
      }
    }),
  )
})

test('an infinite far plane is the limit of finite ones', () => {
  fc.assert(
    fc.property(mapping, sides, (depth, edges) => {
      const frustum = { ...depth, ...edges, projection: 'perspective' }
      expectNear(projectionMatrix({ ...frustum, far: Infinity }), projectionMatrix({ ...frustum, far: 1e14 }))
    }),
  )
})

test('a 90° lens on a 2:1 picture has the matrix of gluPerspective', () => {
  const lens = { ...DEFAULT_VIEW.lens, fovYDegrees: 90, near: 1, far: 3 }
  expectNear(toRows(resolveCamera({ ...DEFAULT_VIEW, lens }, null, { width: 200, height: 100 }).clipFromView), [
    [0.5, 0, 0, 0],
    [0, 1, 0, 0],
    [0, 0, -2, -3],
    [0, 0, -1, 0],
  ])
})

test("every point on a pixel's ray projects to that pixel", () => {
  fc.assert(
    fc.property(
      view,
      point(1),
      between(0, 800),
      between(0, 500),
      between(0.5, 90),
      (anyView, shift, x, y, distance) => {
        const camera = resolveCamera({ ...anyView, lens: { ...anyView.lens, shift } }, null, size)
        expectNear(pixelOf(camera, pointOnRay(rayThrough(camera, [x, y]), distance)), [x, y], 1e-7)
      },
    ),
  )
})

test('a point is clipped by the planes that it lies beyond, in every set-up', () => {
  fc.assert(
    fc.property(view, between(-400, 1200), between(-300, 800), between(0.5, 15), (anyView, x, y, distance) => {
      const camera = resolveCamera({ ...anyView, lens: { ...anyView.lens, near: 2, far: 10 } }, null, size)
      const beyond = {
        left: x < 0,
        right: x > 800,
        bottom: y > 500,
        top: y < 0,
        near: distance < 2,
        far: distance > 10,
      }
      const clip = toClip(camera, pointOnRay(rayThrough(camera, [x, y]), distance))
      expect(planesOutside(clip, camera.mapping)).toEqual(Object.keys(beyond).filter((plane) => beyond[plane]))
    }),
  )
})
