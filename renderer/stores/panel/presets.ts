import { defineStore } from 'pinia'
import { ref, shallowRef } from 'vue'
import { messageOf } from '@core/basics/errors'
import type { Preset, PresetRenderSettings, PresetScope } from '@core/settings/presets'
import { bridge } from '../../bridge'
import { useDocuments } from '../document/documents'
import { useLight } from '../light/light'
import { usePicture } from '../viewport/picture'
import { useView } from '../viewport/view'
import { useLayout } from '../window/layout'
import { useNotices } from '../window/notices'
import { useSettings } from '../window/settings'
import { useUndo } from '../window/undo'

/** What a preset records of the window. `look` is the stored name of its render settings. */
type Snapshot = Pick<Preset, 'view' | 'thumbnail' | 'look'>

/** The open model's presets and the global ones. Main stores them, and this list only ever shows what is on disk. */
export const usePresets = defineStore('presets', () => {
  const documents = useDocuments()
  const layout = useLayout()
  const light = useLight()
  const notices = useNotices()
  const picture = usePicture()
  const undo = useUndo()
  const view = useView()
  const list = shallowRef<Preset[]>([])
  /** Whether new presets record the shading and the light too. */
  const keepsRenderSettings = ref(false)
  useSettings().persist('presetsKeepLook', keepsRenderSettings)
  /** The names of the presets that are being saved, and so are not in the list yet. */
  const namesBeingSaved = new Set<string>()
  /** Interrupts the finished thumbnails that are being drawn, so that a quick one need not wait behind them. */
  let finishing = new AbortController()

  bridge.on('presets', (presets) => {
    list.value = presets
  })

  const currentRenderSettings = (): PresetRenderSettings => ({
    shading: layout.shading,
    lighting: { ...light.lighting },
  })
  const update = ({ id }: Preset, changes: Partial<Preset>): Promise<boolean> =>
    bridge.request('updatePreset', { ...changes, id })

  /**
   * The thumbnail is a quick one, so that the preset is on disk at once. Resolves to null after telling of a failure.
   */
  async function takeSnapshot(hasRenderSettings: boolean): Promise<Snapshot | null> {
    finishing.abort()
    finishing = new AbortController()
    const { goal } = view
    const look = hasRenderSettings ? currentRenderSettings() : undefined
    try {
      const thumbnail = await picture.captureThumbnail(goal, { isQuick: true, shading: look?.shading ?? 'lit' })
      return { view: goal, look, thumbnail }
    } catch (error) {
      notices.fail(`The view was not saved. ${messageOf(error)}`)
      return null
    }
  }

  /** Replaces a quick thumbnail with one that has shadows, unless the preset or the model has changed by then. */
  async function finishThumbnail(snapshot: Snapshot, documentSignal: AbortSignal): Promise<void> {
    const hasShadows = light.lighting.shadows && (snapshot.look?.shading ?? 'lit') === 'lit'
    if (!hasShadows || documentSignal.aborted) return
    const { signal } = finishing
    const thumbnail = await picture.captureThumbnail(snapshot.view, { signal }).catch(() => null)
    if (!thumbnail && signal.aborted) return finishThumbnail(snapshot, documentSignal)
    const preset = list.value.find((stored) => stored.thumbnail === snapshot.thumbnail)
    if (thumbnail && preset) await update(preset, { thumbnail })
  }

  function findUnusedName(): string {
    const takenNames = new Set([...list.value.map(({ name }) => name), ...namesBeingSaved])
    let number = 1
    while (takenNames.has(`View ${number}`)) number++
    return `View ${number}`
  }

  /** Saves the present view as a new preset. */
  async function save(): Promise<void> {
    const { hasModel, signal } = documents.current
    const name = findUnusedName()
    namesBeingSaved.add(name)
    const scope = hasModel ? 'model' : 'global'
    const snapshot = await takeSnapshot(keepsRenderSettings.value)
    const isSaved = snapshot && (await bridge.request('savePreset', { name, scope, ...snapshot }))
    namesBeingSaved.delete(name)
    if (!isSaved) return
    notices.inform(`Saved “${name}”.`, { topic: 'preset saved' })
    await finishThumbnail(snapshot, signal)
  }

  /** Puts the present view into a preset. */
  async function overwrite(preset: Preset): Promise<void> {
    const { signal } = documents.current
    const snapshot = await takeSnapshot(Boolean(preset.look))
    if (!snapshot || !(await update(preset, snapshot))) return
    const previous = { view: preset.view, thumbnail: preset.thumbnail, look: preset.look }
    undo.record({ announcement: `“${preset.name}” now holds this view.`, revert: () => update(preset, previous) })
    await finishThumbnail(snapshot, signal)
  }

  function apply(preset: Preset): void {
    view.glideTo(preset.view)
    if (!preset.look) return
    const { shading, lighting } = preset.look
    layout.shading = shading
    // A preset from another machine may use a panorama that this one does not have.
    const lacksPanorama = lighting.environment === 'own' && !light.ownFile
    const environment = lacksPanorama ? light.lighting.environment : lighting.environment
    Object.assign(light.lighting, lighting, { environment })
  }

  async function remove({ id, name }: Preset): Promise<void> {
    if (!(await bridge.request('deletePreset', { id }))) return
    undo.record({ announcement: `Deleted “${name}”.`, revert: () => bridge.request('restorePreset', { id }) })
  }

  return {
    list,
    keepsRenderSettings,
    save,
    overwrite,
    remove,
    apply,
    /** Gives a preset the present shading and light, or takes them from it. */
    setRenderSettings: (preset: Preset, on: boolean): Promise<boolean> =>
      update(preset, { look: on ? currentRenderSettings() : null }),
    rename: (preset: Preset, name: string): Promise<boolean> => update(preset, { name }),
    setScope: (preset: Preset, scope: PresetScope): Promise<boolean> => update(preset, { scope }),
  }
})
