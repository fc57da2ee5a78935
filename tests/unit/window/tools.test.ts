import { expect, test } from 'vitest'
import { eventually, openWindow } from '../../support/window/open-window'
import { square, writeCube, writeGltf } from './models'

test('the UV view closes for a new model without UVs, but can be opened on it, and stays over a reload', async () => {
  const win = await openWindow()
  await win.run('toggleUvs')
  await win.open(writeCube())
  expect(win.commands.isOn('toggleUvs')).toBe(false)
  await win.run('toggleUvs')
  win.useUv()
  await win.reloadSaved()
  expect(win.commands.isOn('toggleUvs')).toBe(true)
})

test('the UV view opens on the material of the part that was selected before', async () => {
  const win = await openWindow()
  const mapped = { attributes: { TEXCOORD_0: ([x, y]) => [x, y] } }
  await win.open(writeGltf([square('First', 0, 0, mapped), square('Second', 3, 0, mapped)]))
  win.outline.select(1)
  await win.run('toggleUvs')
  expect(win.useUv().materialIndex).toBe(1)
})

test('a picture that is asked for while another is being taken is taken too', async () => {
  const win = await openWindow()
  await win.open(writeCube())
  await win.run('copyScreenshot', 'copyScreenshot')
  await eventually(() => win.main.argumentsOf('copyScreenshot')).toHaveLength(2)
})
