// What the user has done to a model survives a new version of its file.
import { writeFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { writeFiles } from '../../support/files'
import { gltfScene } from '../../support/models'
import { eventually, openWindow } from '../../support/window/open-window'
import { FROM_FRONT, HIDDEN, nodeNamed, slidingGltf, square, writeCube, writeGltf } from './models'

test('a playing clip goes on after a save that adds a node before the animated one', async () => {
  const win = await openWindow()
  const path = writeFiles({ 'clip.gltf': slidingGltf() })
  await win.open(path)
  win.playback.seek(40)
  await win.run('togglePlay')

  writeFileSync(path, slidingGltf([square('Extra', 0, -5)]))
  await win.reloadSaved()
  expect(win.noticeTexts()).toEqual(['Reloaded clip.gltf.'])
  const xOf = (name) => win.picture.request.model.parts.find((part) => part.name === name).worldFromObject[12]
  const xAtReload = xOf('Slider')
  expect(xAtReload).toBeGreaterThanOrEqual(40)
  await eventually(() => xOf('Slider')).toBeGreaterThan(xAtReload)
  expect(xOf('Extra')).toBe(0)

  await win.run('reload')
  await eventually(() => win.main.argumentsOf('modelShown')).toEqual([1, 2, 3])
  expect(win.noticeTexts()).toEqual(['Reloaded clip.gltf.'])
})

test('playing stops if the new version has lost the clip', async () => {
  const win = await openWindow()
  const path = writeFiles({ 'clip.gltf': slidingGltf() })
  await win.open(path)
  await win.run('togglePlay')
  writeFileSync(path, slidingGltf([], 'Another'))
  await win.reloadSaved()
  expect(win.commands.isOn('togglePlay')).toBe(false)
  expect(win.playback.description).toBe('the saved pose')
})

test('ending an isolation after a reload hides again what the file and the user had hidden', async () => {
  const win = await openWindow()
  const nodes = [square('Pot'), square('Tray', 3), square('Spoon', 6), square('Lid', 0, 1, HIDDEN)]
  const path = writeGltf(nodes)
  await win.open(path)
  win.outline.toggleHidden(nodeNamed(win, 'Spoon'))
  win.outline.select(nodeNamed(win, 'Pot'))
  await win.run('toggleIsolate')
  expect(win.drawnNames()).toEqual(['Pot'])

  writeFileSync(path, gltfScene(nodes.toReversed()))
  await win.reloadSaved()
  expect(win.drawnNames()).toEqual(['Pot'])
  await win.run('toggleIsolate')
  expect(win.drawnNames()).toEqual(['Tray', 'Pot'])
})

test("the validator's failure is no longer shown once another version has been read", async () => {
  const win = await openWindow()
  win.main.validation = null
  await win.open(writeCube())
  await eventually(win.noticeTexts).toEqual([expect.stringContaining('The glTF validator could not be run')])
  win.main.validation = { count: 0, messages: [] }
  await win.reloadSaved()
  await win.checked()
  expect(win.noticeTexts()).toEqual(['Reloaded cube.gltf.'])
})

test('the camera, the section, the unit and what-if steps survive a reload, but not another model', async () => {
  const win = await openWindow()
  const path = writeGltf([square('Pot')])
  await win.open(path, FROM_FRONT)
  win.outline.select(0)
  win.whatIf.add('translate')
  win.whatIf.change(win.whatIf.steps[0], { offset: [5, 0, 0] })
  win.doc.state.chosenUnit = 0.01
  await win.run('toggleSection')
  win.section.flip()
  const { cut } = win.section

  writeFileSync(path, gltfScene([square('New'), square('Pot')]))
  await win.reloadSaved()
  expect(win.view.goal.pose.eye).toEqual([0, 0, 10])
  expect(win.doc.model.parts.map(({ worldFromObject }) => worldFromObject[12])).toEqual([0, 5])
  expect(win.doc.model.metresPerUnit).toBe(0.01)
  expect(win.section.cut.normal).toEqual(cut.normal)
  // The carried step must not share its id with a new one, or changing either would change both.
  win.whatIf.add('scale')
  expect(new Set(win.whatIf.steps.map(({ id }) => id)).size).toBe(2)

  await win.open(path)
  expect(win.doc.model.parts.map(({ worldFromObject }) => worldFromObject[12])).toEqual([0, 0])
  expect([win.doc.model.metresPerUnit, win.section.cut, win.doc.model.selectedNode]).toEqual([1, null, null])
})

test('a save that cannot be read leaves the open document as it was', async () => {
  const win = await openWindow()
  const path = writeCube()
  await win.open(path)
  const before = win.documents.current
  writeFileSync(path, '{"asset": {"vers')
  await win.reloadSaved()
  expect(win.noticeTexts()).toEqual([expect.stringContaining('the last good version is still shown')])
  expect(win.documents.current === before && !before.signal.aborted).toBe(true)
  expect(win.drawnNames()).toEqual(['Cube'])
})
