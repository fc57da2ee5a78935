// Runs the tests of saving presets under Wine, with Windows's rules for locking and renaming files.
import { WINE } from '../../scripts/setup/wine.mjs'
import { testSaving } from '../support/saving'
import { startWine, toWindowsPath } from './wine'

testSaving((script, folder, ...args) => {
  const { child, ended } = startWine([WINE.node, toWindowsPath(script), toWindowsPath(folder), ...args])
  return { child, lines: ended.then(({ lines }) => lines) }
})
