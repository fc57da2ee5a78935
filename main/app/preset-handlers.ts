import { UserError } from '@core/basics/errors'
import { countOf } from '@core/text/numbers'
import type { PresetStore } from '../storage/preset-store'
import type { FileDialogs } from './file-dialogs'
import type { OpenModel } from './open-model'
import type { Page, RequestHandlers } from './page'
import { runWorkerTask } from './worker-process'

const PRESET_FILTERS = [{ name: 'Clipspace presets', extensions: ['json'] }]

/** Returns the handlers of the requests about presets. `sendPresets` sends the page the current list. */
export function presetHandlers(
  page: Page,
  store: PresetStore,
  model: OpenModel,
  dialogs: FileDialogs,
  sendPresets: () => Promise<void>,
): RequestHandlers {
  const inform = (text: string): void => page.emit('notice', { level: 'info', text })
  return {
    savePreset: (preset) => store.add(preset, model.key).then(sendPresets),
    updatePreset: (changes) => store.change(changes, model.key).then(sendPresets),
    deletePreset: ({ id }) => store.remove(id).then(sendPresets),
    restorePreset: ({ id }) => store.restore(id).then(sendPresets),

    async importPresets() {
      const [path] = await dialogs.open('presets', { filters: PRESET_FILTERS, properties: ['openFile'] })
      if (!path) return
      const { presets, isIntact } = await runWorkerTask('importPresets', path)
      const addedCount = await store.merge(presets, model.key)
      await sendPresets()
      const duplicateCount = presets.length - addedCount
      const duplicatesNote = duplicateCount > 0 ? ` ${duplicateCount} you already had.` : ''
      const damageNote = isIntact ? '' : ' Others in the file are damaged.'
      inform(`Imported ${countOf(addedCount, 'preset')}.${duplicatesNote}${damageNote}`)
    },

    async exportPresets() {
      const presets = await store.list(model.key)
      if (presets.length === 0) throw new UserError('There are no presets to export yet.')
      const path = await dialogs.save('presets', 'clipspace-presets.json', { filters: PRESET_FILTERS })
      if (!path) return
      await runWorkerTask('exportPresets', { path, presets })
      inform(`Exported ${countOf(presets.length, 'preset')}.`)
    },
  }
}
