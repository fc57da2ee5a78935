import { describe, expect, test } from 'vitest'
import { resolveView } from '@core/camera/view-options'
import { frameForCommand, frameForEngine, guidesForPicture, showsCreasesByDefault } from '@core/policy/drawing'

test('only STEP shows crease lines by default', () => {
  expect(['step', 'stl', 'glb', undefined].map(showsCreasesByDefault)).toEqual([true, false, false, false])
})

test.each([
  ['step', undefined, undefined, ['creases']],
  ['step', 'lit', false, []],
  ['step', 'depth-raw', undefined, []],
  ['step', 'depth-raw', true, ['creases']],
  ['obj', 'lit', undefined, []],
  ['obj', 'lit', true, ['creases']],
])('a picture of %s, shaded %s, with creases set to %s, has the guides %j', (format, shading, creases, guides) => {
  expect(guidesForPicture(format, shading, creases)).toEqual(guides)
})

describe("framing between Unity's planes, at 0.3 m and 1,000 m", () => {
  const cube = (side) => ({ min: [-side / 2, -side / 2, -side / 2], max: [side / 2, side / 2, side / 2] })
  const viewFrom = (distance) => resolveView({ engine: 'unity', eye: [0, 0, distance], target: [0, 0, 0] }, null, 1)
  const ring = cube(0.02)
  const city = cube(2000)

  test('a model that fits between them keeps its view', () => {
    const view = viewFrom(5)
    expect(frameForEngine(view, cube(1))).toEqual({ view, hasDroppedFarPlane: false })
  })

  test('the camera backs away from a small model, and the planes stay', () => {
    const { view, hasDroppedFarPlane } = frameForEngine(viewFrom(0.05), ring)
    expect(view.pose.eye[2] - ring.max[2]).toBeGreaterThan(0.3)
    expect([view.lens.near, view.lens.far, hasDroppedFarPlane]).toEqual([0.3, 1000, false])
  })

  test('the far plane gives way to a large model, except for a command', () => {
    const view = viewFrom(5000)
    expect(frameForEngine(view, city)).toMatchObject({ view: { lens: { far: 'auto' } }, hasDroppedFarPlane: true })
    expect(frameForCommand(view, { engine: 'unity' }, city).lens.far).toBe(1000)
  })

  test('a command moves the camera only for an engine, and only if no flag fixes it', () => {
    const view = viewFrom(0.05)
    expect(frameForCommand(view, { engine: 'unity' }, ring)).toEqual(frameForEngine(view, ring).view)
    expect(frameForCommand(view, {}, ring)).toBe(view)
    for (const flag of [{ eye: [0, 0, 0.05] }, { base: view }, { near: 0.3 }, { fov: 40 }]) {
      expect(frameForCommand(view, { engine: 'unity', ...flag }, ring)).toBe(view)
    }
  })
})
