import { defineStore } from 'pinia'
import { ref, shallowRef } from 'vue'
import { messageOf } from '@core/basics/errors'
import type { Preset, PresetRenderSettings, PresetScope } from '@core/settings/presets'
import { bridge } from '../../bridge'
import { useLight } from '../light/light'
import { useModel } from '../model/model'
import { usePicture } from '../viewport/picture'
import { useView } from '../viewport/view'
import { useLayout } from '../window/layout'
import { useNotices } from '../window/notices'
import { useSettings } from '../window/settings'
import { useUndo } from '../window/undo'

/** The open model's presets and the global ones. Main keeps them: this list only ever shows what is on disk. */
export const usePresets = defineStore('presets', () => {
  const model = useModel()
  const notices = useNotices()
  const picture = usePicture()
  const undo = useUndo()
  const view = useView()
  const layout = useLayout()
  const light = useLight()
  const list = shallowRef<Preset[]>([])
  /** The names of those being saved, which are not in the list yet. */
  const saving = new Set<string>()
  bridge.on('presets', (presets) => (list.value = presets))

  const keepsLook = ref(false)
  useSettings().keep('presetsKeepLook', keepsLook)

  const lookNow = (): PresetRenderSettings => ({ shading: layout.shading, lighting: { ...light.lighting } })
  let finishing = new AbortController()

  /** Its picture is a quick one, which goes ahead of those being finished, so that the preset is on disk at once. */
  async function snapshot(hasLook: boolean): Promise<Pick<Preset, 'view' | 'thumbnail' | 'look'>> {
    finishing.abort()
    finishing = new AbortController()
    return {
      view: view.goal,
      look: hasLook ? lookNow() : undefined,
      thumbnail: await picture.thumbnailOf(view.goal, { isQuick: true, shading: hasLook ? layout.shading : 'lit' }),
    }
  }

  const refuse = (error: unknown): void => notices.fail(`The view was not saved. ${messageOf(error)}`)
  const change = ({ id }: Preset, changes: Partial<Preset>): Promise<boolean> =>
    bridge.request('updatePreset', { ...changes, id })

  function freeName(): string {
    const taken = new Set([...list.value.map(({ name }) => name), ...saving])
    let number = 1
    while (taken.has(`View ${number}`)) number++
    return `View ${number}`
  }

  /** The finished picture takes the quick one's place, unless the preset or the model has changed by then. */
  async function finishThumbnail(taken: Pick<Preset, 'view' | 'thumbnail' | 'look'>): Promise<void> {
    if (!light.lighting.shadows || (taken.look?.shading ?? 'lit') !== 'lit') return
    const { signal } = finishing
    const { scene } = model
    const thumbnail = await picture.thumbnailOf(taken.view, { signal }).catch(() => null)
    if (!thumbnail && signal.aborted && scene === model.scene) return finishThumbnail(taken)
    const preset = list.value.find((each) => each.thumbnail === taken.thumbnail)
    if (thumbnail && preset) await change(preset, { thumbnail })
  }

  async function save(): Promise<void> {
    const name = freeName()
    saving.add(name)
    const scope = model.file ? 'model' : 'global'
    const taken = await snapshot(keepsLook.value).catch(refuse)
    const isSaved = taken && (await bridge.request('savePreset', { name, scope, ...taken }))
    saving.delete(name)
    if (!isSaved) return
    notices.inform(`Saved “${name}”.`, 'preset saved')
    await finishThumbnail(taken)
  }

  async function overwrite(preset: Preset): Promise<void> {
    const taken = await snapshot(Boolean(preset.look)).catch(refuse)
    if (!taken || !(await change(preset, taken))) return
    const revert = (): Promise<boolean> =>
      change(preset, { view: preset.view, thumbnail: preset.thumbnail, look: preset.look })
    undo.record({ announcement: `“${preset.name}” now holds this view.`, revert })
    await finishThumbnail(taken)
  }

  function apply({ view: kept, look }: Preset): void {
    view.glideTo(kept)
    if (!look) return
    layout.shading = look.shading
    // A look from another machine may name a panorama that this one does not have.
    const isLacking = look.lighting.environment === 'own' && !light.ownFile
    Object.assign(light.lighting, look.lighting, isLacking && { environment: light.lighting.environment })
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
    apply,
    keepsLook,
    setLook: (preset: Preset, isKept: boolean): Promise<boolean> => change(preset, { look: isKept ? lookNow() : null }),
    rename: (preset: Preset, name: string): Promise<boolean> => change(preset, { name }),
    setScope: (preset: Preset, scope: PresetScope): Promise<boolean> => change(preset, { scope }),
  }
})
