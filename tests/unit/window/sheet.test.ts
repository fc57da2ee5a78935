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
