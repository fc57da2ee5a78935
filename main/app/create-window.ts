import { nativeTheme } from 'electron'
import type { Size } from '@core/camera/camera'
import { Page } from './page'
import { resourcePath } from './resources'
import { SessionSettings } from './session-settings'

/**
 * Loads the settings, and creates the main window as the user left it. A `size` from the command line is for this run
 * only. The `warn` that is returned shows an error notice in the window.
 */
export async function createWindow(
  dataFolder: string,
  size: Size | undefined,
): Promise<{ page: Page; settings: SessionSettings; warn(text: string): void }> {
  // Loading the settings may give warnings before there is a page to show them.
  const earlyWarnings: string[] = []
  let warn = (text: string): void => void earlyWarnings.push(text)
  const settings = new SessionSettings(dataFolder, (text) => warn(text))
  await settings.load()
  nativeTheme.themeSource = settings.values.theme ?? 'dark'
  const page = new Page({
    ...(size ? { ...size, useContentSize: true } : settings.windowBounds()),
    minWidth: 760,
    minHeight: 480,
    title: 'Clipspace',
    // Linux draws the menu bar in the desktop's colours. Alt shows it, and the toolbar and Ctrl+K have all its
    // commands.
    autoHideMenuBar: process.platform === 'linux',
    icon: resourcePath('icon.png'),
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#1c1d20' : '#f3f3f5',
  })
  if (!size) {
    if (settings.values.window?.isMaximized) page.window.maximize()
    settings.trackWindowBounds(page.window)
  }
  warn = (text) => page.emit('notice', { level: 'error', text })
  earlyWarnings.forEach(warn)
  return { page, settings, warn }
}
