// A document owns all that belongs to one load, and closing it leaves nothing behind.
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { expect, onTestFinished, test } from 'vitest'
import { effectScope } from 'vue'
import { initialState } from '@core/document/state'
import { writeFiles } from '../../support/files'
import { eventually, openWindow } from '../../support/window/open-window'
import { FROM_FRONT, slidingGltf, square, writeCube, writeDecal, writeGltf } from './models'

/** Waits until the canvas shows the present picture, so that every buffer that it needs has been made. */
async function whenDrawn(win) {
  const { drawCalls } = win.graphics.canvas.fakeGl
  drawCalls.length = 0
  await win.run('toggleGrid', 'toggleGrid')
  await eventually(() => drawCalls.length).toBeGreaterThan(0)
}

test('closing a document rejects its pending and later calls, and ends its worker', async () => {
  const win = await openWindow()
  await win.open(writeCube())
  await win.checked()
  const first = win.documents.current
  win.workers[0].hold()
  const pending = first.worker.call('findClosedParts').catch((error) => error.name)
  await win.open(writeDecal())
  expect(await pending).toBe('AbortError')
  await expect(first.worker.call('findClosedParts')).rejects.toMatchObject({ name: 'AbortError' })
  expect([first.signal.aborted, first.gpu.model, win.workers[0].isTerminated]).toEqual([true, null, true])
  expect(win.noticeTexts()).toEqual([])
})

test('a window holds as many GL objects and workers after many models as after one', async () => {
  const win = await openWindow()
  const cube = writeCube()
  const crowd = writeGltf(Array.from({ length: 520 }, (_, i) => square(`Tile ${i}`, 3 * i)))
  await win.open(cube)
  await whenDrawn(win)
  const before = win.countGlObjects()
  await win.open(crowd)
  win.outline.toggleHidden(7)
  await whenDrawn(win)
  await win.reloadSaved()
  await win.open(cube)
  await whenDrawn(win)
  await win.checked()
  expect(win.countGlObjects()).toEqual(before)
  expect(win.graphics.canvas.fakeGl.usesAfterDelete).toEqual([])
  expect(win.workers.filter(({ isTerminated }) => !isTerminated)).toHaveLength(1)
})

test('nothing keeps a closed document or its scene in memory', async () => {
  setFlagsFromString('--expose-gc')
  const collectGarbage = runInNewContext('gc')
  const win = await openWindow()
  const { useWorkerResult } = await import('@renderer/document/worker-result')
  // Like a component, this outlives the document, and asks nothing of the next one.
  const component = effectScope()
  onTestFinished(() => component.stop())
  const createRequest = () => (win.doc.file?.name === 'model.gltf' ? win.doc.worker.request('findClosedParts') : null)
  const result = component.run(() => useWorkerResult(win.doc, createRequest))
  await win.open(writeDecal(), FROM_FRONT)
  await win.checked()
  win.probe.pinAt(win.pixelOf([0.3, 0.1, 0]))
  await eventually(() => result.value !== null && win.probe.clickedPoint !== null).toBe(true)
  const closed = [new WeakRef(win.documents.current), new WeakRef(win.doc.scene)]

  await win.open(writeCube())
  await win.checked()
  // The list of workers is the test's own, and would keep them alive.
  win.workers.length = 0
  await eventually(() => {
    collectGarbage()
    return closed.map((reference) => reference.deref() !== undefined)
  }).toEqual([false, false])
})

test('two documents can be open at once, each with its own state, GPU copy and findings', async () => {
  const win = await openWindow()
  await win.open(writeDecal())
  const { file, scene } = win.doc
  // The second is the same model with its decal hidden.
  const state = { ...initialState(scene), hiddenNodes: new Set([1]) }
  const secondFile = { ...file, loadId: 99 }
  const second = new win.ModelDocument(
    { file: secondFile, scene, state, gpuScene: null, isReload: false },
    win.useWindowContext(),
  )
  await win.checked()
  await eventually(() => second.flicker.isDone && !second.checks.isBusy && second.gpu.model !== null).toBe(true)
  expect([win.doc, second].map(({ flicker }) => flicker.summary.entries.length)).toEqual([1, 0])
  expect([win.doc, second].map(({ gpu }) => gpu.model.drawables.length)).toEqual([2, 1])

  second.close()
  expect(win.drawnNames()).toEqual(['Wall', 'Decal'])
  expect(await win.doc.worker.call('findClosedParts')).toEqual(Uint8Array.of(0, 0))
})

test('after a lost context the model is uploaded again as it was arranged, and keeps its findings', async () => {
  const win = await openWindow()
  await win.open(writeDecal())
  win.outline.toggleHidden(0)
  await win.checked()
  const { faults } = win.doc.checks
  win.graphics.canvas.announceContextLoss()
  expect(win.doc.gpu.model).toBeNull()
  win.graphics.canvas.restoreContext()
  expect(win.doc.gpu.isRestoring).toBe(true)
  await eventually(() => win.doc.gpu.isRestoring).toBe(false)
  expect(win.drawnNames()).toEqual(['Decal'])
  expect(win.doc.checks.faults).toBe(faults)
})

test('a closed document plays no further', async () => {
  const win = await openWindow()
  await win.open(writeFiles({ 'clip.gltf': slidingGltf() }))
  await win.run('togglePlay')
  const first = win.documents.current
  await win.open(writeCube())
  const { time } = first.state.pose
  await win.checked()
  expect([first.state.pose.time, win.doc.state.isPlaying]).toEqual([time, false])
})

test('a method that was taken from a document store acts on the document that is open when it is called', async () => {
  const win = await openWindow()
  const { toggleHidden } = win.outline
  await win.open(writeDecal())
  toggleHidden(1)
  expect(win.drawnNames()).toEqual(['Wall'])
})

test('a cursor that rests over the viewport reads the next model without being moved', async () => {
  const win = await openWindow()
  await win.open(writeGltf([square('Near', 0, 2)]), FROM_FRONT)
  win.probe.hover(win.pixelOf([0.3, 0.1, 0]))
  await eventually(() => win.probe.hovered?.distance).toBeCloseTo(8, 6)
  await win.open(writeGltf([square('Far', 0, -2)]), FROM_FRONT)
  await eventually(() => win.probe.hovered?.distance).toBeCloseTo(12, 6)
})

test('verdicts and faults are withdrawn as soon as the model changes, and follow it', async () => {
  const win = await openWindow()
  await win.open(writeDecal())
  await win.checked()
  const isFlickerAnError = () =>
    win.doc.checks.faults.some(({ id, severity }) => id === 'z-fighting' && severity === 'error')
  expect(isFlickerAnError()).toBe(true)
  win.outline.select(1)
  win.whatIf.add('translate')
  win.whatIf.change(win.whatIf.steps[0], { offset: [0, 0, 1] })
  expect([win.doc.flicker.isDone, win.doc.checks.isBusy, win.places.entries]).toEqual([false, true, []])
  await win.checked()
  expect(isFlickerAnError()).toBe(false)
  await win.run('undo')
  await win.checked()
  expect(isFlickerAnError()).toBe(true)
})
