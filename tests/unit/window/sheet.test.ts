import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { writeFiles } from '../../support/files'
import { box, obj } from '../../support/models'
import { eventually, openWindow } from '../../support/window/open-window'

function writeProps() {
  const names = ['a.obj', 'b.obj', 'c.obj']
  const prop = obj({ Crate: box([0, 0, 0], [1, 1, 1]) })
  const folder = dirname(writeFiles(Object.fromEntries(names.map((name) => [name, prop]))))
  return names.map((name) => join(folder, name))
}

const hasPictures = ({ sheet }) => sheet.tiles.map(({ reviewed }) => reviewed && reviewed.picture !== null)

test('tiles that were drawn on a dead context get their pictures when it is back', async () => {
  const win = await openWindow()
  const { canvas } = win.graphics
  canvas.killContext()
  win.main.list(writeProps())
  await eventually(() => hasPictures(win)).toEqual([false, false, false])
  canvas.announceContextLoss()
  canvas.restoreContext()
  await eventually(() => hasPictures(win)).toEqual([true, true, true])
  expect(win.sheet.tiles.flatMap(({ reviewed }) => reviewed.review.warnings).join()).not.toContain('No picture')
})

test('once drawing has been given up, tiles are still judged, and get their pictures if it starts again', async () => {
  const win = await openWindow()
  const { canvas } = win.graphics
  for (let reset = 0; reset < 3; reset++) {
    canvas.announceContextLoss()
    canvas.restoreContext()
  }
  win.main.list(writeProps())
  await eventually(() => win.sheet.summary).toContain('3 pass')
  expect(hasPictures(win)).toEqual([false, false, false])
  win.graphics.tryAgain()
  await eventually(() => hasPictures(win)).toEqual([true, true, true])
})
