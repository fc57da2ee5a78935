// Tests the settings on disk: the released format, competing copies, and damaged and newer files.
import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { SettingsStore } from '@main/storage/settings-store'
import { ROOT, writeFiles } from '../../support/files'

const FIXTURE = readFileSync(join(ROOT, 'tests', 'fixtures', 'settings-v1.json'), 'utf8')
const folderWith = (text) => dirname(writeFiles({ 'settings.json': text }))

test('a file of version 1 opens whole', async () => {
  const notify = vi.fn()
  const settings = await new SettingsStore(folderWith(FIXTURE), notify).read()
  expect(Object.entries(settings)).toEqual(JSON.parse(FIXTURE).settings.map(({ name, value }) => [name, value]))
  expect(notify).not.toHaveBeenCalled()
})

test("two copies keep each other's changes, and what a later version added", async () => {
  const folder = folderWith('{"version":1,"settings":[{"name":"later","value":[1]}]}')
  const [first, second] = [0, 1].map(() => new SettingsStore(folder, vi.fn()))
  await Promise.all([first.write([{ name: 'tab', value: 'depth' }]), second.write([{ name: 'trackpad', value: true }])])
  expect(await first.read()).toEqual({ later: [1], tab: 'depth', trackpad: true })
})

test('an impossible value sets the file aside, and the others are kept', async () => {
  const folder = folderWith(FIXTURE.replace('"maya"', '"joystick"'))
  const notify = vi.fn()
  const settings = await new SettingsStore(folder, notify).read()
  expect([settings.navigation, settings.panelWidth]).toEqual([undefined, 360])
  expect(notify).toHaveBeenCalledWith(expect.stringContaining('set aside'))
  expect(readdirSync(folder).filter((name) => name.includes('damaged'))).toHaveLength(1)
})

test('a file of a newer version is left untouched', async () => {
  const folder = folderWith('{"version":2}')
  await expect(new SettingsStore(folder, vi.fn()).write([{ name: 'tab', value: 'depth' }])).rejects.toThrow(
    /newer version/,
  )
  expect(readFileSync(join(folder, 'settings.json'), 'utf8')).toBe('{"version":2}')
})
