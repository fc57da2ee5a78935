import { join } from 'node:path'

/** Returns the path of a file in the app's `resources` folder, which lies two levels above the built main script. */
export const resourcePath = (...names: string[]): string => join(__dirname, '..', '..', 'resources', ...names)
