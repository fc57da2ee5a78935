import { expect, test } from 'vitest'
import { distanceInFront, pixelOf } from '@core/camera/camera'
import { eventually, openWindow } from '../../support/window/open-window'
import { writeCube, writeDecal } from './models'

const TOY_SIDE = 0.04

/** Expects every corner of the toy between the planes and in the picture, and the toy to fill most of its height. */
async function expectWholeToy({ view }) {
  await eventually(() => view.isGliding).toBe(false)
  const { camera } = view
  const corners = Array.from({ length: 8 }, (_, bits) => [1, 2, 4].map((bit) => (bits & bit ? TOY_SIDE : 0)))
  for (const corner of corners) expect(distanceInFront(camera, corner)).toBeGreaterThan(camera.frustum.near)
  const rows = corners.map((corner) => pixelOf(camera, corner)[1] / camera.size.height)
  expect(Math.min(...rows)).toBeGreaterThan(0)
  expect(Math.max(...rows)).toBeLessThan(1)
  expect(Math.max(...rows) - Math.min(...rows)).toBeGreaterThan(0.62)
}

test('an engine lasts through the next model and a change of unit, and never cuts the model away', async () => {
  const win = await openWindow()
  await win.open(writeDecal())
  win.engine.choose('unreal')
  await win.open(writeCube(TOY_SIDE, 'toy.gltf'))
  expect(win.view.goal.lens.near).toBe(0.1)
  await expectWholeToy(win)

  win.doc.state.chosenUnit = 0.01
  expect(win.view.goal.lens.near).toBe(10)
  await expectWholeToy(win)
  await win.run('frameAll')
  await expectWholeToy(win)

  // The long lens that the toy needed does not pass to the next model.
  await win.open(writeDecal())
  expect(win.view.goal.lens).toMatchObject({ near: 0.1, fovYDegrees: 40 })
})
