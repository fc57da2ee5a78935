import { defineStore } from 'pinia'
import { computed, ref, shallowRef } from 'vue'
import type { ModelFile } from '@core/ipc/contract'
import { bridge } from '../../bridge'
import { useDocument } from '../document/document-store'
import { useView } from '../viewport/view'
import { useLayout } from '../window/layout'

/** The models that came in one drop, which the user can step through. */
export const useModelList = defineStore('model-list', () => {
  const doc = useDocument()
  const layout = useLayout()
  const view = useView()
  const files = shallowRef<ModelFile[]>([])
  /** The name of the folder or the zip that they came in. */
  const name = ref('')
  /** The model that was last asked for. Steps go on from it, so they get past a file that does not open. */
  const index = ref(0)
  /** The model that the window shows, or -1 if it is not in the list. */
  const openIndex = computed(() => files.value.findIndex(({ path }) => path === doc.file?.path))
  const keepsCamera = ref(false)

  bridge.on('modelList', (list) => {
    files.value = list.files
    name.value = list.name
    index.value = list.index
    layout.showsSheet = list.showsSheet
  })

  /** Opens a model of the list. An index that is one past either end goes round to the other. */
  function goTo(newIndex: number): void {
    const count = files.value.length
    if (count < 2) return
    layout.showsSheet = false
    index.value = (newIndex + count) % count
    void bridge.request('openListedModel', { index: index.value, view: keepsCamera.value ? view.goal : null })
  }

  /** Leaves the contact sheet for one of its models. The one that is open already is not read again. */
  function show(newIndex: number): void {
    if (newIndex === openIndex.value && newIndex === index.value) layout.showsSheet = false
    else goTo(newIndex)
  }

  return { files, name, index, openIndex, keepsCamera, goTo, show }
})
