import { COMMANDS, shortcutOf, type CommandId } from '@core/commands/table'

const isMac = navigator.userAgent.includes('Macintosh')

export const shortcutLabel = (id: CommandId): string => shortcutOf(id, isMac)

export const commandTooltip = (id: CommandId, text = COMMANDS[id].label): string =>
  shortcutLabel(id) ? `${text} (${shortcutLabel(id)})` : text
