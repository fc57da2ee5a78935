import type { MenuItemConstructorOptions } from 'electron'
import { MENUS } from '@core/commands/menus'
import { COMMANDS, type CommandId } from '@core/commands/table'
import type { ModelFile } from '@core/ipc/contract'

/** What the menu bar shows, and what its items do. */
export interface MenuState {
  /** The commands whose items have a tick. */
  ticks: readonly CommandId[]
  recentFiles: readonly ModelFile[]
  run(command: CommandId): void
  openRecent(path: string): void
}

const SEPARATOR: MenuItemConstructorOptions = { type: 'separator' }

/**
 * Returns the shortcut to show beside a command. Shortcuts are only shown in the menu, and are handled by the page,
 * which knows when a text field has the focus. macOS acts on every shortcut that its menu shows, even during typing, so
 * there only those with ⌘ are shown.
 */
function menuAcceleratorOf(id: CommandId, isMac: boolean): string | undefined {
  const [keys] = COMMANDS[id].keys ?? []
  return isMac && !keys?.startsWith('CmdOrCtrl+') ? undefined : keys
}

/** Builds the menu bar from the command table, with the recent files and the platform's standard items. */
export function menuTemplate(
  { ticks, recentFiles, run, openRecent }: MenuState,
  platform: NodeJS.Platform,
): MenuItemConstructorOptions[] {
  const isMac = platform === 'darwin'
  const commandItems = (...ids: CommandId[]): MenuItemConstructorOptions[] =>
    ids.map((id) => ({
      id,
      label: COMMANDS[id].label,
      type: COMMANDS[id].toggles ? 'checkbox' : 'normal',
      checked: ticks.includes(id),
      accelerator: menuAcceleratorOf(id, isMac),
      registerAccelerator: false,
      click: () => run(id),
    }))
  const recentItems = recentFiles.map(({ path, name, folder }) => ({
    // A single ampersand would mark an access key, so those in a path are doubled.
    label: `${name}  —  ${folder}`.replaceAll('&', '&&'),
    click: () => openRecent(path),
  }))

  const closeItems: MenuItemConstructorOptions[] = [{ role: isMac ? 'close' : 'quit' }]
  const editItems: MenuItemConstructorOptions[] = [
    { role: 'cut' },
    { role: 'copy' },
    { role: 'paste' },
    { role: 'selectAll' },
  ]
  const screenItems: MenuItemConstructorOptions[] = [
    { role: 'togglefullscreen' },
    ...(import.meta.env.DEV ? [{ role: 'toggleDevTools' } as const] : []),
  ]
  const standardItems: Record<string, MenuItemConstructorOptions[] | undefined> = {
    File: closeItems,
    Edit: editItems,
    Window: screenItems,
  }

  const template = Object.entries(MENUS).map(([label, groups]): MenuItemConstructorOptions => {
    // Every group gets a separator before it, and the first of these is dropped.
    const submenu = [...groups.map((ids) => commandItems(...ids)), standardItems[label] ?? []]
      .flatMap((group) => (group.length > 0 ? [SEPARATOR, ...group] : []))
      .slice(1)
    if (label === 'File') {
      submenu.splice(2, 0, {
        id: 'recent',
        label: 'Open Recent',
        enabled: recentItems.length > 0,
        submenu: recentItems,
      })
    }
    // Alt+H is the shortcut of Show All, so the Help menu's access key is P.
    return { label: label === 'Help' ? 'Hel&p' : `&${label}`, submenu }
  })
  return isMac ? [{ role: 'appMenu' }, ...template] : template
}
