// Tests the configuration that the installable packages are built from.
import { spawnSync } from 'node:child_process'
import { chmodSync, readFileSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { validateConfiguration } from 'app-builder-lib/out/util/config/config'
import { expect, test } from 'vitest'
import { MODEL_EXTENSIONS } from '@core/scene/formats'
import { CONFIG, FILE_TYPES } from '../../../scripts/package/config.mjs'
import { ROOT, scratchFolder, writeFiles } from '../../support/files'

test("the configuration fits electron-builder's own schema", async () => {
  await expect(validateConfiguration(structuredClone(CONFIG), { isEnabled: false })).resolves.toBeUndefined()
})

test('every model type is registered, and none as the default', () => {
  expect(FILE_TYPES.map(({ ext }) => ext).sort()).toEqual([...MODEL_EXTENSIONS].sort())
  expect([CONFIG.fileAssociations, CONFIG.win.fileAssociations]).toEqual([undefined, undefined])
  expect(new Set(CONFIG.mac.fileAssociations.map(({ rank }) => rank))).toEqual(new Set(['Alternate']))
})

test('the macOS app is for both processors, can be signed, and needs no Keychain', () => {
  expect(CONFIG.mac.target.arch).toEqual(['arm64', 'x64'])
  expect([CONFIG.extraFiles, CONFIG.mac.extraFiles]).toEqual([undefined, undefined])
  expect(CONFIG.electronFuses.enableCookieEncryption).toBe(false)
})

test.skipIf(process.platform === 'win32')(
  "macOS's command runs the app through a link, with its arguments and status",
  () => {
    const { from, to } = CONFIG.mac.extraResources.find(({ to }) => to.startsWith('bin/'))
    const app = writeFiles({
      [`My Apps/Contents/MacOS/${CONFIG.productName}`]: '#!/bin/sh\necho "$3"\nexit 1\n',
      [`My Apps/Contents/Resources/${to}`]: readFileSync(join(ROOT, from)),
    })
    const command = join(dirname(app), '..', 'Resources', to)
    const link = join(scratchFolder(), 'clipspace')
    for (const program of [app, command]) chmodSync(program, 0o755)
    symlinkSync(command, link)
    expect(spawnSync(link, ['inspect', 'a b.obj'], { encoding: 'utf8' })).toMatchObject({
      status: 1,
      stdout: 'a b.obj\n',
    })
  },
)
