import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import { z } from 'zod'
import { UserError } from '@core/basics/errors'
import type { View } from '@core/camera/view'
import { presetSchema } from '@core/settings/preset-schema'
import type { Preset } from '@core/settings/presets'
import { ListFile } from './list-file'

/** `model` is the model's key, or null for a global preset. */
const storedSchema = presetSchema.omit({ scope: true }).extend({ model: z.string().nullable() })
type StoredPreset = z.infer<typeof storedSchema>

export type NewPreset = Omit<Preset, 'id'>

function toStored({ scope, ...preset }: Preset, model: string | null): StoredPreset {
  return { ...preset, model: scope === 'model' ? model : null }
}

const fromStored = ({ model, ...preset }: StoredPreset): Preset => ({
  ...preset,
  scope: model === null ? 'global' : 'model',
})

/** The model's own presets come first. */
const visibleTo = (model: string | null, all: StoredPreset[]): Preset[] =>
  [...new Set([model, null])].flatMap((owner) => all.filter((preset) => preset.model === owner)).map(fromStored)

/** Camera presets on disk. In each method, `model` is the open model's key, or null if there is none. */
export class PresetStore {
  readonly file: ListFile<StoredPreset>
  /** What this process deleted, and from where in the list, for undo. */
  private readonly deleted = new Map<string, { preset: StoredPreset; index: number }>()

  constructor(folder: string, notify: (text: string) => void) {
    this.file = new ListFile(join(folder, 'presets.json'), { key: 'presets', version: 1, item: storedSchema }, notify)
  }

  async list(model: string | null): Promise<Preset[]> {
    return visibleTo(model, await this.file.read())
  }

  /** For the command line, which never changes the file. */
  async viewNamed(name: string, model: string | null): Promise<View> {
    const { state, items } = await this.file.peek()
    const presets = visibleTo(model, items)
    const found = presets.find((preset) => preset.name === name)
    if (found) return found.view
    const known = presets.length > 0 ? ` There are: ${presets.map((preset) => `"${preset.name}"`).join(', ')}.` : ''
    const cause =
      state === 'whole' ? known : ` ${this.file.path} is ${state === 'newer' ? 'from a newer version' : 'damaged'}.`
    throw new UserError(`There is no preset "${name}".${cause}`)
  }

  async add(preset: NewPreset, model: string | null): Promise<void> {
    await this.file.update((all) => [...all, toStored({ ...preset, id: randomUUID() }, model)])
  }

  /** Adds those that are not there already, and resolves to how many that was. */
  async merge(presets: readonly NewPreset[], model: string | null): Promise<number> {
    const identity = (preset: StoredPreset): string =>
      JSON.stringify([preset.name, preset.model, preset.view, preset.look ?? null])
    let added: StoredPreset[] = []
    await this.file.update((all) => {
      const known = new Set(all.map(identity))
      added = presets
        .map((preset) => toStored({ ...preset, id: randomUUID() }, model))
        .filter((each) => !known.has(identity(each)))
      return [...all, ...added]
    })
    return added.length
  }

  async change(changes: Partial<Preset> & Pick<Preset, 'id'>, model: string | null): Promise<void> {
    await this.file.update((all) => {
      const index = all.findIndex((preset) => preset.id === changes.id)
      if (index < 0) throw new UserError('That preset has been deleted in another window.')
      const before = fromStored(all[index])
      const {
        name = before.name,
        scope = before.scope,
        view = before.view,
        thumbnail = before.thumbnail,
        look = before.look,
      } = changes
      return all.with(
        index,
        toStored({ id: before.id, name, scope, view, thumbnail, ...(look && { look }) }, all[index].model ?? model),
      )
    })
  }

  async remove(id: string): Promise<void> {
    await this.file.update((all) => {
      const index = all.findIndex((preset) => preset.id === id)
      if (index >= 0) this.deleted.set(id, { preset: all[index], index })
      return all.filter((preset) => preset.id !== id)
    })
  }

  async restore(id: string): Promise<void> {
    await this.file.update((all) => {
      const entry = this.deleted.get(id)
      return !entry || all.some((preset) => preset.id === id) ? all : all.toSpliced(entry.index, 0, entry.preset)
    })
  }
}
