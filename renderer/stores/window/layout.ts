import { defineStore } from 'pinia'
import { reactive, ref, watchEffect } from 'vue'
import type { Shading } from '@core/light/shading'
import type { TextureSlot } from '@core/scene/material'
import type { Settings } from '@core/settings/settings'
import { useSettings } from './settings'

export type PanelTab = Settings['tab']
export type PipelinePage = 'trace' | 'matrices' | 'what-if'

/** In a window with fewer CSS pixels across, the outline starts hidden, to leave the model room. */
const MIN_WIDTH_FOR_OUTLINE = 1400

/** Which parts of the window are showing. */
export const useLayout = defineStore('layout', () => {
  const shows = reactive({
    matrices: true,
    readout: true,
    grid: true,
    gizmo: true,
    panel: true,
    outline: window.innerWidth >= MIN_WIDTH_FOR_OUTLINE,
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
  /**
   * The map that the UV view and the UV shadings use, or null for no image. If this is undefined, or names a map that
   * a material lacks, that material's first map is used.
   */
  const uvMap = ref<TextureSlot | null>()
  /** The UV set that they use, or null for the one that each map is bound to. */
  const uvSet = ref<number | null>(null)
  const tab = ref<PanelTab>('camera')
  const pipelinePage = ref<PipelinePage>('trace')
  const shading = ref<Shading>('lit')
  const panelWidth = ref(320)
  const outlineWidth = ref(220)
  const theme = ref<Settings['theme']>('dark')
  const dialog = ref<'palette' | 'shortcuts' | 'screenshot' | 'turntable' | 'profile' | 'outside-files' | null>(null)

  const { persist, persistFields } = useSettings()
  persistFields('shows', shows)
  persist('tab', tab)
  persist('panelWidth', panelWidth)
  persist('outlineWidth', outlineWidth)
  persist('theme', theme)
  watchEffect(() => {
    document.documentElement.dataset.theme = theme.value
  })

  /** Whether a tab of the side panel is in sight. */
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
