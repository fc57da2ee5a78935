// The text that tells the user a command's keyboard shortcut.
import { COMMANDS, shortcutOf, type CommandId } from '@core/commands/table'

const isMac = navigator.userAgent.includes('Macintosh')

/** A command's shortcut as it is written on this platform, or an empty string if it has none. */
export const shortcutLabel = (id: CommandId): string => shortcutOf(id, isMac)

/** A tooltip for a command's button: the text, and then the shortcut in brackets if there is one. */
export const commandTooltip = (id: CommandId, text = COMMANDS[id].label): string =>
  shortcutLabel(id) ? `${text} (${shortcutLabel(id)})` : text
