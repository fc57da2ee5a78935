import { defineStore } from 'pinia'
import { reactive, ref, shallowRef } from 'vue'
import type { Pixel } from '@core/camera/camera'
import { OPENGL_CONVENTIONS, type Conventions } from '@core/pipeline/conventions'
import type { Viewport } from '@core/pipeline/pipeline'
import type { Settings } from '@core/settings/settings'
import { useSettings } from '../window/settings'

/** What the tools remember from one model to the next. What they know of one model is in their document stores. */
export const useToolOptions = defineStore('tool-options', () => {
  const measuring = reactive<Settings['measuring']>({ unit: 'auto', snaps: true })
  const conventions = shallowRef<Conventions>(OPENGL_CONVENTIONS)
  const settings = useSettings()
  settings.persistFields('measuring', measuring)
  settings.persist('conventions', conventions)

  return {
    /** Where the cursor is over the viewport, in device pixels. Null outside it, and during a drag. */
    cursor: shallowRef<Pixel | null>(null),
    isMeasuring: ref(false),
    measuring,
    /** Whether a section fills the cut faces of solids. */
    capsSection: ref(true),
    loopsClips: ref(true),
    playbackSpeed: ref(1),
    showsFlickerMarks: ref(true),
    /** The one channel of a map that the UV view shows, from 0 to 3, or null for all. */
    uvChannel: ref<number | null>(null),
    showsUvLayout: ref(true),
    /** The conventions that matrices are written in. */
    conventions,
    /** A viewport that the user has typed, to see its effect on the numbers. Null is the picture itself. */
    typedViewport: shallowRef<Viewport | null>(null),
    /** Whether the traced point moves to the vertex nearest to a click. */
    snapsTrace: ref(false),
  }
})
