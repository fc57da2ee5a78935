import { join } from 'node:path'
import type { z } from 'zod'
import { settingSchema, type Settings } from '@core/settings/settings'
import { ListFile } from './list-file'

export type Setting = z.infer<typeof settingSchema>

const valuesOf = (settings: readonly Setting[]): Partial<Settings> =>
  Object.fromEntries(settings.map(({ name, value }) => [name, value]))

/** Settings on disk. Each is written on its own, so running copies keep each other's changes. */
export class SettingsStore {
  readonly file: ListFile<Setting>

  constructor(folder: string, notify: (text: string) => void) {
    this.file = new ListFile(
      join(folder, 'settings.json'),
      { key: 'settings', version: 1, item: settingSchema },
      notify,
    )
  }

  async read(): Promise<Partial<Settings>> {
    return valuesOf(await this.file.read())
  }

  /** Changes nothing on disk, even if the file is damaged. */
  async peek(): Promise<Partial<Settings>> {
    return valuesOf((await this.file.peek()).items)
  }

  async write(changed: readonly Setting[]): Promise<void> {
    await this.file.update((all) => [
      ...new Map([...all, ...changed].map((setting) => [setting.name, setting])).values(),
    ])
  }
}
