// A model can be replaced while its worker still owes answers. Every tool must then work on the next model.
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { rippledTorus, writeGlb } from '../../bench/workloads.mjs'
import { scratchFolder } from '../../support/files'
import { eventually, openWindow } from '../../support/window/open-window'
import { FROM_FRONT, square, writeCube, writeGltf } from './models'

const writeSquare = () => writeGltf([square('Square')])

/** Opens a model, lets its analyses finish, and then makes its worker seem busy for good. */
async function openWithBusyWorker(win, path) {
  await win.open(path, FROM_FRONT)
  await win.checked()
  const [worker] = win.workers
  worker.hold()
  const callCount = worker.calls.length
  return { whenCalled: () => eventually(() => worker.calls.length).toBeGreaterThan(callCount) }
}

test('the hover readout works after a heavy model was replaced in the middle of a pick', async () => {
  // Without targets there is no search for flicker, which would take most of this test's time.
  const win = await openWindow({ targets: [] })
  const heavy = join(scratchFolder(), 'heavy.glb')
  await writeGlb(heavy, [rippledTorus(310_000)])
  const { whenCalled } = await openWithBusyWorker(win, heavy)
  win.probe.hover(win.pixelOf([0, 0, 0]))
  await whenCalled()

  await win.open(writeSquare(), FROM_FRONT)
  win.probe.hover(win.pixelOf([0.5, 0.2, 0]))
  await eventually(() => win.probe.hovered?.distance).toBeCloseTo(10, 6)
  expect(win.noticeTexts()).toEqual([])
})

test('measuring works after the model was replaced in the middle of a click', async () => {
  const win = await openWindow()
  const { whenCalled } = await openWithBusyWorker(win, writeCube())
  await win.run('toggleMeasure')
  win.measure.hover(win.pixelOf([0.5, 0.4, 1]))
  win.measure.add(win.pixelOf([0.5, 0.4, 1]))
  await whenCalled()

  await win.open(writeSquare(), FROM_FRONT)
  win.measure.add(win.pixelOf([0.99, 0.98, 0]))
  win.measure.hover(win.pixelOf([-0.99, -0.98, 0]))
  await eventually(() => win.measure.points).toEqual([{ world: [1, 1, 0], isVertex: true }])
  await eventually(() => win.measure.snapTarget).toEqual([-1, -1, 0])
  expect(win.noticeTexts()).toEqual([])
})

test('a report can be exported after the model was replaced in the middle of one', async () => {
  const win = await openWindow()
  const { whenCalled } = await openWithBusyWorker(win, writeCube())
  await win.run('exportReport')
  await whenCalled()

  await win.open(writeSquare())
  await eventually(win.noticeTexts).toEqual(['The model changed, so no report was written.'])
  await win.run('exportReport')
  await eventually(() => win.main.argumentsOf('saveReport')).toEqual([expect.stringContaining('model.gltf')])
  expect(win.noticeTexts()).toEqual([])
})

test('Esc cancels a report that is being prepared, and another can be exported afterwards', async () => {
  const win = await openWindow()
  const { whenCalled } = await openWithBusyWorker(win, writeCube())
  await win.run('exportReport')
  await whenCalled()
  expect(win.noticeTexts()).toEqual(['Preparing the report…'])
  await win.run('cancel')
  expect(win.noticeTexts()).toEqual([])

  // The cancelled report would have been saved first, and has the other unit.
  win.workers[0].release()
  win.doc.state.chosenUnit = 0.001
  await win.run('exportReport')
  await eventually(() => win.main.argumentsOf('saveReport')).toEqual([expect.stringContaining('1 × 1 × 1 mm')])
  expect(win.noticeTexts()).toEqual([])
})

test('a worker that fails rejects its calls, and no report is written without its checks', async () => {
  const win = await openWindow()
  await win.open(writeCube())
  await win.checked()
  win.workers[0].hold()
  const pending = win.doc.worker.call('findClosedParts')
  win.workers[0].crash()
  await expect(pending).rejects.toThrow('The analysis stopped unexpectedly.')

  win.doc.state.chosenUnit = 0.01
  await win.run('exportReport')
  await eventually(win.noticeTexts).toContain('The checks did not finish, so no report was written.')
  expect(win.main.argumentsOf('saveReport')).toEqual([])
})
