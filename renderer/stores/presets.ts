import { defineStore } from 'pinia'
import { shallowRef } from 'vue'
import { messageOf } from '@core/errors'
import type { Preset, PresetScope } from '@core/presets'
import { bridge } from '../bridge'
import { useModel } from './model'
import { useNotices } from './notices'
import { usePicture } from './picture'
import { useUndo } from './undo'
import { useView } from './view'

/** The open model's presets and the global ones. Main keeps them: this list only ever shows what is on disk. */
export const usePresets = defineStore('presets', () => {
  const [model, notices, picture, undo, view] = [useModel(), useNotices(), usePicture(), useUndo(), useView()]
  const list = shallowRef<Preset[]>([])
  /** The names of those being saved, which are not in the list yet. */
  const saving = new Set<string>()
  bridge.on('presets', (presets) => (list.value = presets))

  const snapshot = async (): Promise<Pick<Preset, 'view' | 'thumbnail'>> => ({
    view: view.goal,
    thumbnail: await picture.thumbnailOf(view.goal),
  })
  const refuse = (error: unknown): void => notices.fail(`The view was not saved. ${messageOf(error)}`)
  const change = ({ id }: Preset, changes: Partial<Preset>): Promise<boolean> =>
    bridge.request('updatePreset', { ...changes, id })

  function freeName(): string {
    const taken = new Set([...list.value.map(({ name }) => name), ...saving])
    let number = 1
    while (taken.has(`View ${number}`)) number++
    return `View ${number}`
  }

  async function save(): Promise<void> {
    const name = freeName()
    saving.add(name)
    const scope = model.file ? 'model' : 'global'
    const saved = await snapshot().then((taken) => bridge.request('savePreset', { name, scope, ...taken }), refuse)
    saving.delete(name)
    if (saved) notices.inform(`Saved “${name}”.`, 'preset saved')
  }

  async function overwrite(preset: Preset): Promise<void> {
    if (!(await snapshot().then((taken) => change(preset, taken), refuse))) return
    const revert = (): Promise<boolean> => change(preset, { view: preset.view, thumbnail: preset.thumbnail })
    undo.record({ announcement: `“${preset.name}” now holds this view.`, revert })
  }

  async function remove({ id, name }: Preset): Promise<void> {
    if (!(await bridge.request('deletePreset', { id }))) return
    undo.record({ announcement: `Deleted “${name}”.`, revert: () => bridge.request('restorePreset', { id }) })
  }

  return {
    list,
    save,
    overwrite,
    remove,
    apply: (preset: Preset): void => view.glideTo(preset.view),
    rename: (preset: Preset, name: string): Promise<boolean> => change(preset, { name }),
    setScope: (preset: Preset, scope: PresetScope): Promise<boolean> => change(preset, { scope }),
  }
})
