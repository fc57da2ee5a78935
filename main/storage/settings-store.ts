import { join } from 'node:path'
import type { z } from 'zod'
import { settingSchema, type Settings } from '@core/settings/settings'
import { ListFile } from './list-file'

/** One setting as it is stored: its name and its value. */
export type Setting = z.infer<typeof settingSchema>

const valuesOf = (settings: readonly Setting[]): Partial<Settings> =>
  Object.fromEntries(settings.map(({ name, value }) => [name, value]))

/** Settings on disk. Only those that changed are written, so running copies keep each other's changes. */
export class SettingsStore {
  readonly file: ListFile<Setting>

  constructor(folder: string, notify: (text: string) => void) {
    this.file = new ListFile(
      join(folder, 'settings.json'),
      { key: 'settings', version: 1, item: settingSchema },
      notify,
    )
  }

  /** Reads the settings, and repairs the file if it is damaged. */
  async read(): Promise<Partial<Settings>> {
    return valuesOf(await this.file.read())
  }

  /** Reads the settings without changing anything on disk, even if the file is damaged. */
  async peek(): Promise<Partial<Settings>> {
    return valuesOf((await this.file.peek()).items)
  }

  /** Replaces or adds the given settings, and leaves the others as they are. */
  async write(changes: readonly Setting[]): Promise<void> {
    await this.file.update((storedSettings) => {
      const settingsByName = new Map([...storedSettings, ...changes].map((setting) => [setting.name, setting]))
      return [...settingsByName.values()]
    })
  }
}
