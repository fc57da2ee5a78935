import { expect, test } from 'vitest'
import { avoidOverlays } from '@core/camera/avoid-overlays'
import { DEFAULT_VIEW } from '@core/camera/view'
import { IDENTITY } from '@core/math/mat4'

// At first a unit is 100 pixels, so the bar reaches from 100 to 900.
const SIZE = { width: 1000, height: 600 }
const VIEW = {
  ...DEFAULT_VIEW,
  pose: { eye: [0, 0, 10], target: [0, 0, 0], up: [0, 1, 0] },
  lens: { ...DEFAULT_VIEW.lens, projection: 'ortho', height: 6 },
}
const BAR = [{ primitive: { positions: new Float32Array([-4, 0, 0, 4, 0, 0]) }, worldFromPositions: IDENTITY }]

/** Frames the bar beside an overlay that ends at `right`. Returns the pixels of the bar's ends, and the pivot's x. */
function framedBeside(right) {
  const { pose, lens } = avoidOverlays(VIEW, BAR, SIZE, [{ left: 0, top: 0, right, bottom: 400 }])
  return { ends: [-4, 4].map((x) => 500 + ((x - pose.target[0]) * 600) / lens.height), pivot: pose.target[0] }
}

test('a model that no overlay covers stays as it was framed', () => {
  expect(framedBeside(90)).toEqual({ ends: [100, 900], pivot: 0 })
})

test('a model moves back from under an overlay, and aside only if that is not enough', () => {
  const [besideNarrow, besideWide] = [160, 250].map(framedBeside)
  expect(besideNarrow.pivot).toBe(0)
  expect(besideNarrow.ends[0]).toBeGreaterThanOrEqual(160)
  expect(besideWide.ends[0]).toBeGreaterThanOrEqual(250)
  expect(besideWide.ends[1]).toBeLessThanOrEqual(1000)
})

test('a model that cannot get clear stays in the middle', () => {
  expect(framedBeside(450).pivot).toBe(0)
})
