import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import { z } from 'zod'
import { UserError } from '@core/basics/errors'
import type { View } from '@core/camera/view'
import { presetSchema } from '@core/settings/preset-schema'
import type { Preset } from '@core/settings/presets'
import { ListFile } from './list-file'

/** A preset as it is stored. In the place of a scope it has `model`: its model's key, or null if it is global. */
const storedSchema = presetSchema.omit({ scope: true }).extend({ model: z.string().nullable() })
type StoredPreset = z.infer<typeof storedSchema>

/** A preset that has not been given its id yet. */
export type NewPreset = Omit<Preset, 'id'>

function toStored({ scope, ...preset }: Preset, model: string | null): StoredPreset {
  return { ...preset, model: scope === 'model' ? model : null }
}

const fromStored = ({ model, ...preset }: StoredPreset): Preset => ({
  ...preset,
  scope: model === null ? 'global' : 'model',
})

/** Returns a model's own presets, followed by the global ones. */
const presetsForModel = (model: string | null, storedPresets: StoredPreset[]): Preset[] =>
  [...new Set([model, null])]
    .flatMap((owner) => storedPresets.filter((preset) => preset.model === owner))
    .map(fromStored)

/** Camera presets on disk. In each method, `model` is the open model's key, or null if there is none. */
export class PresetStore {
  readonly file: ListFile<StoredPreset>
  /** The presets that this process deleted, by id, each with its old index in the list, for undo. */
  private readonly deleted = new Map<string, { preset: StoredPreset; index: number }>()

  constructor(folder: string, notify: (text: string) => void) {
    this.file = new ListFile(join(folder, 'presets.json'), { key: 'presets', version: 1, item: storedSchema }, notify)
  }

  /** Returns the model's own presets, followed by the global ones. */
  async list(model: string | null): Promise<Preset[]> {
    return presetsForModel(model, await this.file.read())
  }

  /** Returns the view of the preset with this name, or throws. It never changes the file, to suit the command line. */
  async viewNamed(name: string, model: string | null): Promise<View> {
    const { state, items } = await this.file.peek()
    const presets = presetsForModel(model, items)
    const match = presets.find((preset) => preset.name === name)
    if (match) return match.view
    let explanation = ''
    if (state === 'newer') explanation = ` ${this.file.path} is from a newer version.`
    else if (state === 'damaged') explanation = ` ${this.file.path} is damaged.`
    else if (presets.length > 0) explanation = ` There are: ${presets.map((preset) => `"${preset.name}"`).join(', ')}.`
    throw new UserError(`There is no preset "${name}".${explanation}`)
  }

  async add(preset: NewPreset, model: string | null): Promise<void> {
    await this.file.update((storedPresets) => [...storedPresets, toStored({ ...preset, id: randomUUID() }, model)])
  }

  /** Adds the presets that are not stored already, and resolves to how many it added. */
  async merge(presets: readonly NewPreset[], model: string | null): Promise<number> {
    const fingerprintOf = (preset: StoredPreset): string =>
      JSON.stringify([preset.name, preset.model, preset.view, preset.look ?? null])
    let added: StoredPreset[] = []
    await this.file.update((storedPresets) => {
      const existingFingerprints = new Set(storedPresets.map(fingerprintOf))
      added = presets
        .map((preset) => toStored({ ...preset, id: randomUUID() }, model))
        .filter((preset) => !existingFingerprints.has(fingerprintOf(preset)))
      return [...storedPresets, ...added]
    })
    return added.length
  }

  /** Changes the given fields of the preset with `changes.id`. It throws if that preset no longer exists. */
  async change(changes: Partial<Preset> & Pick<Preset, 'id'>, model: string | null): Promise<void> {
    await this.file.update((storedPresets) => {
      const index = storedPresets.findIndex((preset) => preset.id === changes.id)
      if (index < 0) throw new UserError('That preset has been deleted in another window.')
      const oldPreset = fromStored(storedPresets[index])
      const {
        name = oldPreset.name,
        scope = oldPreset.scope,
        view = oldPreset.view,
        thumbnail = oldPreset.thumbnail,
        look = oldPreset.look,
      } = changes
      const newPreset = { id: oldPreset.id, name, scope, view, thumbnail, ...(look && { look }) }
      // A preset that belongs to a model stays with that model, even if another one is open.
      return storedPresets.with(index, toStored(newPreset, storedPresets[index].model ?? model))
    })
  }

  async remove(id: string): Promise<void> {
    await this.file.update((storedPresets) => {
      const index = storedPresets.findIndex((preset) => preset.id === id)
      if (index >= 0) this.deleted.set(id, { preset: storedPresets[index], index })
      return storedPresets.filter((preset) => preset.id !== id)
    })
  }

  /** Puts a preset that this process removed back in its old place. */
  async restore(id: string): Promise<void> {
    await this.file.update((storedPresets) => {
      const entry = this.deleted.get(id)
      if (!entry || storedPresets.some((preset) => preset.id === id)) return storedPresets
      return storedPresets.toSpliced(entry.index, 0, entry.preset)
    })
  }
}
