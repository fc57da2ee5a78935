import { expect, test } from 'vitest'
import { orbit } from '@core/camera/navigate'
import { curesFor } from '@core/flicker/cures'
import { writeFiles } from '../../support/files'
import { box, obj } from '../../support/models'
import { eventually, openWindow } from '../../support/window/open-window'
import { writeCube, writeDecal } from './models'

const FAR_PLANE_WARNING = expect.stringContaining('Unity’s far plane, at 1 km, would cut the model')
const writeHugeObj = () => writeFiles({ 'huge.obj': obj({ Hall: box([0, 0, 0], [5000, 5000, 5000]) }) })

test("the last model's size and unit bring no warning about the next model's far plane", async () => {
  const win = await openWindow({ engine: 'unity' })
  await win.open(writeHugeObj())
  win.doc.state.chosenUnit = 0.001
  win.notices.dismiss('engine')
  await win.open(writeCube())
  expect(win.noticeTexts()).toEqual([])
  // Unity's default camera.
  expect(win.view.goal.lens).toMatchObject({ near: 0.3, far: 1000 })
})

test('a true warning about the far plane lasts until the unit is put right, or the model goes', async () => {
  const win = await openWindow({ engine: 'unity' })
  await win.open(writeHugeObj())
  expect(win.noticeTexts()).toEqual([FAR_PLANE_WARNING])
  win.doc.state.chosenUnit = 0.001
  expect(win.noticeTexts()).toEqual([])
  expect(win.view.goal.lens).toMatchObject({ near: 300, far: 1e6 })
  win.doc.state.chosenUnit = 1
  expect(win.noticeTexts()).toEqual([FAR_PLANE_WARNING])
  await win.open(writeCube())
  expect(win.noticeTexts()).toEqual([])
})

/** Opens the decal, chooses its one place, and previews the cure that moves the decal. */
async function previewMove(win) {
  await win.open(writeDecal())
  await win.checked()
  await win.run('showFlicker', 'showFlicker')
  const closeUp = win.view.goal
  const { place, sightings } = win.places.chosen
  const cures = curesFor(place, win.targets.ticked, win.doc.flicker.circumstances)
  win.focus.previewCure(
    sightings[0],
    cures.find(({ text }) => text.startsWith('Move Decal')),
  )
  await eventually(() => win.focus.outcome).toMatchObject({ stillIn: [] })
  return { closeUp }
}

test('once Esc has ended a preview and its focus, undo has nothing of them left to undo', async () => {
  const win = await openWindow()
  win.targets.saveProfile({ name: 'Mine', depth: win.view.goal.depth, nearMetres: 1, farMetres: 10 })
  win.targets.deleteProfile('own:mine')
  await previewMove(win)
  await win.run('cancel', 'cancel')
  win.view.steer(orbit(win.view.goal, 0.3, 0))
  const { pose } = win.view.goal

  await win.run('undo')
  expect(win.targets.profiles, 'the first undo reaches the step before them').toMatchObject([{ name: 'Mine' }])
  await win.run('undo')
  expect(win.view.goal.pose).toEqual(pose)
})

test('while they last, undo ends first the preview and then the focus, and brings the view back', async () => {
  const win = await openWindow()
  const { closeUp } = await previewMove(win)
  expect([win.compare.camera !== null, win.engine.id]).toEqual([true, 'threejs'])
  await win.run('undo')
  expect([win.compare.camera, win.focus.previewedCure, win.engine.id]).toEqual([null, null, 'threejs'])
  await win.run('undo')
  expect([win.focus.sighting, win.engine.id]).toEqual([null, null])
  expect(win.view.goal.pose).toEqual(closeUp.pose)
})

test('a preview ends with its document, and leaves neither a wipe nor an undo step', async () => {
  const win = await openWindow()
  await previewMove(win)
  await win.open(writeCube())
  const { goal } = win.view
  expect([win.compare.camera, win.focus.previewedCure]).toEqual([null, null])
  await win.run('undo', 'undo')
  expect(win.view.goal).toBe(goal)
})
