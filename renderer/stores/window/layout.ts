import { defineStore } from 'pinia'
import { computed, reactive, ref, watch } from 'vue'
import type { Shading } from '@core/light/shading'
import type { TextureSlot } from '@core/scene/material'
import type { Settings } from '@core/settings/settings'
import { useSettings } from './settings'

export type PanelTab = Settings['tab']
export type PipelinePage = 'trace' | 'matrices' | 'what-if'

/** In a narrower window the outline starts folded, to leave the model room. */
const ROOM_FOR_OUTLINE = 1400

/** Which parts of the window are showing. */
export const useLayout = defineStore('layout', () => {
  const shows = reactive({
    matrices: true,
    readout: true,
    grid: true,
    gizmo: true,
    panel: true,
    outline: window.innerWidth >= ROOM_FOR_OUTLINE,
    observer: false,
    skeleton: false,
    creases: false,
    cadCreases: true,
    edges: false,
    normals: false,
    tangents: false,
    bounds: false,
    uvsBeside: false,
  })
  const showsUvs = ref(false)
  /** The contact sheet covers the model and its panels. */
  const showsSheet = ref(false)
  /** The map that the UV view and the UV shadings use. Null is no image. Undefined, or one that a material lacks, is its first. */
  const uvMap = ref<TextureSlot | null>()
  /** Null is each map's own. */
  const uvSet = ref<number | null>(null)
  const tab = ref<PanelTab>('camera')
  const pipelinePage = ref<PipelinePage>('trace')
  const shading = ref<Shading>('lit')
  const panelWidth = ref(320)
  const outlineWidth = ref(220)
  const theme = ref<Settings['theme']>('dark')
  const dialog = ref<'palette' | 'shortcuts' | 'screenshot' | 'turntable' | 'profile' | 'outside-files' | null>(null)

  const { keep } = useSettings()
  keep('shows', computed({ get: () => ({ ...shows }), set: (kept) => Object.assign(shows, kept) }))
  keep('tab', tab)
  keep('panelWidth', panelWidth)
  keep('outlineWidth', outlineWidth)
  keep('theme', theme)
  watch(theme, (name) => (document.documentElement.dataset.theme = name), { immediate: true })

  const isOpen = (name: PanelTab): boolean => shows.panel && tab.value === name

  function openTab(name: PanelTab): void {
    shows.panel = true
    tab.value = name
  }

  return {
    shows,
    showsUvs,
    showsSheet,
    uvMap,
    uvSet,
    tab,
    pipelinePage,
    shading,
    panelWidth,
    outlineWidth,
    theme,
    dialog,
    isOpen,
    openTab,
  }
})
