import { defineStore } from 'pinia'
import { computed, ref, watch } from 'vue'
import { messageOf } from '@core/basics/errors'
import { isHeavy } from '@core/scene/scene'
import { bridge } from '../../bridge'
import { FrameLoop, type FrameQuality } from '../../gl/frame-loop'
import { useModel } from '../model/model'
import { useNotices } from '../window/notices'
import { useGraphics } from './graphics'
import { usePicture } from './picture'
import { useStandIns } from './stand-ins'

/** Hands the picture to the frame loop, and tells the interface how far that has got. */
export const useFrames = defineStore('frames', () => {
  const graphics = useGraphics()
  const model = useModel()
  const notices = useNotices()
  const picture = usePicture()
  const standIns = useStandIns()
  /** The canvas does not yet show a new model, or the whole of a heavy one as it is now. */
  const isBehind = ref(false)
  const fullness = ref<FrameQuality>('whole')
  let loop: FrameLoop | null = null

  function request(): void {
    if (picture.shot) loop?.requestFrame(picture.shot, picture.background)
  }

  watch(
    () => graphics.renderer,
    (renderer) => {
      loop?.close()
      isBehind.value = false
      loop =
        renderer &&
        new FrameLoop(renderer, {
          onChange(state) {
            isBehind.value = state.isBehind
            fullness.value = state.quality
          },
          onError: (error) => notices.fail(messageOf(error)),
        })
      request()
    },
    { immediate: true },
  )
  watch([() => picture.shot, () => picture.background], request)
  /** Other work would slow the first whole frame, unless the user is moving, and so is not waiting for it. */
  const isFree = computed(() => !isBehind.value || fullness.value === 'draft')
  watch(
    () => isFree.value && model.posed,
    (posed) => posed && isHeavy(posed.scene) && standIns.make(posed),
    { flush: 'post' },
  )
  let drawnId: number | undefined
  watch(
    () => isFree.value && model.file?.loadId,
    (loadId) => loadId && loadId !== drawnId && void bridge.request('modelDrawn', (drawnId = loadId)),
    { flush: 'post' },
  )

  return { isBehind, fullness }
})
