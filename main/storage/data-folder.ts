import { homedir } from 'node:os'
import { join, resolve } from 'node:path'

/**
 * Returns the folder that holds the user's settings, presets and history. It does not ask Electron, since the command
 * line needs it under plain Node.
 */
export function dataFolder(): string {
  const { CLIPSPACE_DATA_DIR, APPDATA, XDG_CONFIG_HOME } = process.env
  if (CLIPSPACE_DATA_DIR) return resolve(CLIPSPACE_DATA_DIR)
  if (process.platform === 'win32') return join(APPDATA || join(homedir(), 'AppData', 'Roaming'), 'Clipspace')
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Clipspace')
  return join(XDG_CONFIG_HOME || join(homedir(), '.config'), 'Clipspace')
}
