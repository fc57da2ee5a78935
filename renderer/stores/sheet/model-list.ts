import { defineStore } from 'pinia'
import { computed, ref, shallowRef } from 'vue'
import type { ModelFile } from '@core/ipc/contract'
import { bridge } from '../../bridge'
import { useModel } from '../model/model'
import { useView } from '../viewport/view'
import { useLayout } from '../window/layout'

/** The models that came in one drop. */
export const useModelList = defineStore('model-list', () => {
  const layout = useLayout()
  const model = useModel()
  const view = useView()
  const files = shallowRef<ModelFile[]>([])
  /** Of the folder or the zip. */
  const name = ref('')
  /** The one last asked for. Steps go on from it, so they get past a file that does not open. */
  const index = ref(0)
  /** The one that the window shows, or -1. */
  const openIndex = computed(() => files.value.findIndex(({ path }) => path === model.file?.path))
  const keepsCamera = ref(false)

  bridge.on('modelList', (list) => {
    files.value = list.files
    name.value = list.name
    index.value = list.index
    layout.showsSheet = list.showsSheet
  })

  /** It goes round at the ends. */
  function goTo(place: number): void {
    const count = files.value.length
    if (count < 2) return
    layout.showsSheet = false
    index.value = (place + count) % count
    void bridge.request('openListed', { index: index.value, view: keepsCamera.value ? view.goal : null })
  }

  /** The model that is open already stays as it is. */
  function show(place: number): void {
    if (place === openIndex.value && place === index.value) layout.showsSheet = false
    else goTo(place)
  }

  return { files, name, index, openIndex, keepsCamera, goTo, show }
})
