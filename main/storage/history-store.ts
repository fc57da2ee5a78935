import { join } from 'node:path'
import { z } from 'zod'
import { viewSchema } from '@core/camera/view-schema'
import { seenFromSchema } from '@core/flicker/targets'
import { ListFile } from './list-file'

const entrySchema = z.object({
  /** The model's key: see `modelKey`. */
  model: z.string(),
  view: viewSchema.nullable(),
  folders: z.array(z.string()).default([]),
  metresPerUnit: z.number().positive().nullish(),
  seenFrom: seenFromSchema.optional(),
})
type HistoryEntry = z.infer<typeof entrySchema>

const MAX_HISTORY_ENTRIES = 500
const MAX_RECENT_MODELS = 10

/**
 * The models that were opened, latest first. Each has its last view, its unit, the distances that it is seen from, and
 * the folders that are searched for its textures.
 */
export class HistoryStore {
  readonly file: ListFile<HistoryEntry>

  constructor(folder: string, notify: (text: string) => void) {
    this.file = new ListFile(join(folder, 'history.json'), { key: 'models', version: 1, item: entrySchema }, notify)
  }

  /** Returns the keys of the models for the list of recent files, latest first. */
  async recentModels(): Promise<string[]> {
    return (await this.file.read()).slice(0, MAX_RECENT_MODELS).map((entry) => entry.model)
  }

  /** Returns what is stored for a model's key, if anything. */
  async entryOf(model: string): Promise<HistoryEntry | undefined> {
    return (await this.file.read()).find((entry) => entry.model === model)
  }

  /** Moves a model to the front, or adds it there, and applies `changes`. Its other fields stay as they are. */
  async record(model: string, changes: Partial<Omit<HistoryEntry, 'model'>> = {}): Promise<void> {
    await this.file.update((entries) => {
      const oldEntry = entries.find((entry) => entry.model === model)
      const otherEntries = entries.filter((entry) => entry.model !== model)
      const newEntry = { model, view: null, folders: [], ...oldEntry, ...changes }
      return [newEntry, ...otherEntries].slice(0, MAX_HISTORY_ENTRIES)
    })
  }
}
