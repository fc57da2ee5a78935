import { UserError } from '@core/basics/errors'
import { countOf } from '@core/text/numbers'
import type { PresetStore } from '../storage/preset-store'
import type { FileDialogs } from './file-dialogs'
import type { OpenModel } from './open-model'
import type { Page, RequestHandlers } from './page'
import { runWorkerTask } from './worker-process'

const filters = [{ name: 'Clipspace presets', extensions: ['json'] }]

/** `refresh` sends the window the presets as they now stand. */
export function presetHandlers(
  page: Page,
  store: PresetStore,
  model: OpenModel,
  dialogs: FileDialogs,
  refresh: () => Promise<void>,
): RequestHandlers {
  const inform = (text: string): void => page.emit('notice', { level: 'info', text })
  return {
    savePreset: (preset) => store.add(preset, model.key).then(refresh),
    updatePreset: (changes) => store.change(changes, model.key).then(refresh),
    deletePreset: ({ id }) => store.remove(id).then(refresh),
    restorePreset: ({ id }) => store.restore(id).then(refresh),

    async importPresets() {
      const [path] = await dialogs.open('presets', { filters, properties: ['openFile'] })
      if (!path) return
      const { presets, isWhole } = await runWorkerTask('importPresets', path)
      const added = await store.merge(presets, model.key)
      await refresh()
      const known = added < presets.length ? ` ${presets.length - added} you already had.` : ''
      inform(`Imported ${countOf(added, 'preset')}.${known}${isWhole ? '' : ' Others in the file are damaged.'}`)
    },

    async exportPresets() {
      const presets = await store.list(model.key)
      if (presets.length === 0) throw new UserError('There are no presets to export yet.')
      const path = await dialogs.save('presets', 'clipspace-presets.json', { filters })
      if (!path) return
      await runWorkerTask('exportPresets', { path, presets })
      inform(`Exported ${countOf(presets.length, 'preset')}.`)
    },
  }
}
