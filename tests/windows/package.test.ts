// Runs the Windows installer's macros and the clipspace.cmd launcher under Wine.
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { CONFIG, FILE_TYPES } from '../../scripts/package/config.mjs'
import { windowsInclude } from '../../scripts/package/windows.mjs'
import { ROOT, writeFiles } from '../support/files'
import { toWindowsPath, wine } from './wine'

const CLASSES = 'HKLM\\Software\\Classes'

/** Runs one of our macros in a bare installer, with what electron-builder's own would define. */
async function runMacro(name) {
  const script = writeFiles({
    'a.nsi': `Target amd64-unicode
      OutFile a.exe
      SilentInstall silent
      InstallDir "C:\\My Apps"
      !define APP_EXECUTABLE_FILENAME Clipspace.exe
      ${windowsInclude(FILE_TYPES)}
      Section
      SetShellVarContext all
      !insertmacro ${name}
      SectionEnd`,
  })
  execFileSync('makensis', ['-WX', script])
  expect((await wine([join(dirname(script), 'a.exe')])).status).toBe(0)
}

const queryRegistry = async (key) => (await wine(['reg', 'query', `${CLASSES}\\${key}`, '/s'])).stdout

test('the installer adds "Open with", takes no type over, and is undone', async () => {
  await wine(['reg', 'add', `${CLASSES}\\.fbx`, '/ve', '/d', 'Modeller.Scene', '/f'])
  await runMacro('customInstall')
  expect(await queryRegistry('.fbx')).toMatch(/\(Default\) +REG_SZ +Modeller.Scene.*OpenWithProgids\s+Clipspace.Model/s)
  expect(await queryRegistry('Clipspace.Model')).toContain('"C:\\My Apps\\Clipspace.exe" "%1"')
  await runMacro('customUnInstall')
  expect(await queryRegistry('.fbx')).toContain('Modeller.Scene')
  expect((await queryRegistry('.fbx')) + (await queryRegistry('Clipspace.Model'))).not.toContain('Clipspace')
})

test('the command passes its arguments to the app, waits, and gives its status', async () => {
  const { from, to } = CONFIG.win.extraFiles.find(({ to }) => to.endsWith('.cmd'))
  const command = writeFiles({
    [to]: readFileSync(join(ROOT, from)),
  })
  const folder = dirname(dirname(command))
  // A windowed program, as the app is, that writes its command line down.
  const echoScript = writeFiles({
    'a.nsi': `Target amd64-unicode
      OutFile "${join(folder, `${CONFIG.productName}.exe`)}"
      SilentInstall silent
      Section
      Sleep 300
      FileOpen $0 "$EXEDIR\\arguments.txt" w
      FileWrite $0 $CMDLINE
      SetErrorLevel 1
      SectionEnd`,
  })
  execFileSync('makensis', [echoScript])
  expect((await wine(['cmd', '/c', toWindowsPath(command), 'inspect', 'a b.obj', '*.fbx'])).status).toBe(1)
  expect(readFileSync(join(folder, 'arguments.txt'), 'utf8')).toMatch(/ inspect "a b.obj" \*\.fbx$/)
})
