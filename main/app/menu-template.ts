import type { MenuItemConstructorOptions } from 'electron'
import { MENUS } from '@core/commands/menus'
import { COMMANDS, type CommandId } from '@core/commands/table'
import type { ModelFile } from '@core/ipc/contract'

export interface MenuState {
  ticks: readonly CommandId[]
  recentFiles: readonly ModelFile[]
  run(command: CommandId): void
  openRecent(path: string): void
}

const SEPARATOR: MenuItemConstructorOptions = { type: 'separator' }

/**
 * A key is shown in the menu but handled by the page, which knows when a text field has the keys. macOS runs every key
 * that its menu shows, whatever is being typed, so there only those with ⌘ are shown.
 */
function menuAcceleratorOf(id: CommandId, isMac: boolean): string | undefined {
  const [keys] = COMMANDS[id].keys ?? []
  return isMac && !keys?.startsWith('CmdOrCtrl+') ? undefined : keys
}

export function menuTemplate(
  { ticks, recentFiles, run, openRecent }: MenuState,
  platform: NodeJS.Platform,
): MenuItemConstructorOptions[] {
  const isMac = platform === 'darwin'
  const items = (...ids: CommandId[]): MenuItemConstructorOptions[] =>
    ids.map((id) => ({
      id,
      label: COMMANDS[id].label,
      type: COMMANDS[id].toggles ? 'checkbox' : 'normal',
      checked: ticks.includes(id),
      accelerator: menuAcceleratorOf(id, isMac),
      registerAccelerator: false,
      click: () => run(id),
    }))
  const recent = recentFiles.map(({ path, name, folder }) => ({
    // A single ampersand marks a menu's access key.
    label: `${name}  —  ${folder}`.replaceAll('&', '&&'),
    click: () => openRecent(path),
  }))

  const closing: MenuItemConstructorOptions[] = [{ role: isMac ? 'close' : 'quit' }]
  const editing: MenuItemConstructorOptions[] = [
    { role: 'cut' },
    { role: 'copy' },
    { role: 'paste' },
    { role: 'selectAll' },
  ]
  const screen: MenuItemConstructorOptions[] = [
    { role: 'togglefullscreen' },
    ...(import.meta.env.DEV ? [{ role: 'toggleDevTools' } as const] : []),
  ]
  const extras: Record<string, MenuItemConstructorOptions[] | undefined> = {
    File: closing,
    Edit: editing,
    Window: screen,
  }

  const template = Object.entries(MENUS).map(([label, groups]): MenuItemConstructorOptions => {
    const submenu = [...groups.map((ids) => items(...ids)), extras[label] ?? []]
      .flatMap((group) => (group.length > 0 ? [SEPARATOR, ...group] : []))
      .slice(1)
    if (label === 'File')
      submenu.splice(2, 0, { id: 'recent', label: 'Open Recent', enabled: recent.length > 0, submenu: recent })
    // Alt+H belongs to Show All.
    return { label: label === 'Help' ? 'Hel&p' : `&${label}`, submenu }
  })
  return isMac ? [{ role: 'appMenu' }, ...template] : template
}
