import { COMMANDS, shortcutOf, type CommandId } from '@core/commands/table'

const isMac = navigator.userAgent.includes('Macintosh')

export const shortcut = (id: CommandId): string => shortcutOf(id, isMac)

export const tooltip = (id: CommandId, text = COMMANDS[id].label): string =>
  shortcut(id) ? `${text} (${shortcut(id)})` : text
