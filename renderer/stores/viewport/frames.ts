import { defineStore } from 'pinia'
import { computed, onWatcherCleanup, ref, watch, watchPostEffect } from 'vue'
import { messageOf } from '@core/basics/errors'
import { bridge } from '../../bridge'
import { FrameLoop, type FrameQuality } from '../../gl/frame-loop'
import type { Renderer } from '../../gl/renderer'
import { forEachDocument } from '../document/documents'
import { useNotices } from '../window/notices'
import { useGraphics } from './graphics'
import { usePicture } from './picture'

/** Hands the picture to the frame loop, and tells the interface how far the loop has got. */
export const useFrames = defineStore('frames', () => {
  const graphics = useGraphics()
  const notices = useNotices()
  const picture = usePicture()
  /** Whether the canvas has yet to show a new model, or the whole of a heavy one as it is now. */
  const isBehind = ref(false)
  const quality = ref<FrameQuality>('whole')
  let loop: FrameLoop | null = null

  function createLoop(renderer: Renderer): FrameLoop {
    return new FrameLoop(renderer, {
      onChange(state) {
        isBehind.value = state.isBehind
        quality.value = state.quality
      },
      onError: (error) => notices.fail(messageOf(error)),
    })
  }

  function requestFrame(): void {
    if (picture.request) loop?.requestFrame(picture.request, picture.background)
  }

  watch(
    () => graphics.renderer,
    (renderer) => {
      isBehind.value = false
      loop = renderer && createLoop(renderer)
      onWatcherCleanup(() => loop?.close())
      requestFrame()
    },
    { immediate: true },
  )
  watch([() => picture.request, () => picture.background], requestFrame)

  // Other work would slow a model's first whole frame. It waits for that, unless the user is moving the camera.
  const mayDoOtherWork = computed(() => !isBehind.value || quality.value === 'draft')
  forEachDocument(({ file, gpu }) => {
    if (!file) return
    // Post effects run after the watcher above has told the loop of the new document.
    watchPostEffect(() => {
      if (mayDoOtherWork.value) gpu.buildProxies()
    })
    const stop = watchPostEffect(() => {
      if (!mayDoOtherWork.value) return
      stop()
      void bridge.request('modelDrawn', file.loadId)
    })
  })

  return { isBehind, quality }
})
