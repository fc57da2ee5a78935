import { join } from 'node:path'
import { z } from 'zod'
import { viewSchema } from '@core/camera/view-schema'
import { seenFromSchema } from '@core/flicker/targets'
import { ListFile } from './list-file'

const entrySchema = z.object({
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
 * The models that were opened, latest first, each with its last view, its unit, how far it is seen from, and
 * the folders that its textures were found in.
 */
export class HistoryStore {
  readonly file: ListFile<HistoryEntry>

  constructor(folder: string, notify: (text: string) => void) {
    this.file = new ListFile(join(folder, 'history.json'), { key: 'models', version: 1, item: entrySchema }, notify)
  }

  async recentModels(): Promise<string[]> {
    return (await this.file.read()).slice(0, MAX_RECENT_MODELS).map((entry) => entry.model)
  }

  async entryOf(model: string): Promise<HistoryEntry | undefined> {
    return (await this.file.read()).find((entry) => entry.model === model)
  }

  /** Moves the model to the front. It keeps whatever is not given. */
  async record(model: string, changes: Partial<Omit<HistoryEntry, 'model'>> = {}): Promise<void> {
    await this.file.update((all) => {
      const entry = { model, view: null, folders: [], ...all.find((each) => each.model === model), ...changes }
      return [entry, ...all.filter((each) => each.model !== model)].slice(0, MAX_HISTORY_ENTRIES)
    })
  }
}
