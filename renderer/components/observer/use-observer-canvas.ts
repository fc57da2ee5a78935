import { useEventListener } from '@vueuse/core'
import { markRaw, onScopeDispose, shallowRef, watch, type Ref } from 'vue'
import { messageOf } from '@core/basics/errors'
import type { Observation } from '@core/pipeline/observer'
import type { GpuScene } from '../../gl/gpu-scene'
import { Renderer } from '../../gl/renderer'
import { useLight } from '../../stores/light/light'
import { useModel } from '../../stores/model/model'
import { useView } from '../../stores/viewport/view'
import { useNotices } from '../../stores/window/notices'

/**
 * Draws the model on the observer's canvas. The canvas has a GL context of its own, which holds a copy of the model only
 * for as long as the calling component lives.
 */
export function useObserverCanvas(canvas: HTMLCanvasElement, observation: Ref<Observation | null>): void {
  const light = useLight()
  const model = useModel()
  const notices = useNotices()
  const view = useView()
  const renderer = shallowRef(markRaw(new Renderer(canvas)))
  const gpuScene = shallowRef<GpuScene | null>(null)
  /** The id of the animation frame that will draw next, or 0 if none is requested. */
  let frameRequest = 0

  // The browser restores a lost context only if the event's default is prevented.
  useEventListener(canvas, 'webglcontextlost', (event) => event.preventDefault())
  useEventListener(canvas, 'webglcontextrestored', () => {
    renderer.value = markRaw(new Renderer(canvas))
  })

  watch(
    [() => model.scene, renderer],
    async ([scene], _, onCleanup) => {
      const uploading = new AbortController()
      onCleanup(() => {
        uploading.abort()
        gpuScene.value?.dispose()
        gpuScene.value = null
      })
      try {
        gpuScene.value = scene && (await renderer.value.upload(scene, { signal: uploading.signal }))
      } catch (error) {
        if (!uploading.signal.aborted) notices.fail(`The observer cannot show the model. ${messageOf(error)}`)
      }
    },
    { immediate: true },
  )

  function draw(): void {
    frameRequest = 0
    const posed = gpuScene.value?.scene === model.scene ? gpuScene.value.pose(model.arrangement) : null
    if (!observation.value || !light.stage) return
    renderer.value.showObserved(
      {
        model: posed && { ...posed, proxies: model.standIns },
        lightSetup: light.stage,
        camera: view.camera,
        pixelRatio: view.pixelRatio,
      },
      observation.value,
    )
  }

  function requestDraw(): void {
    frameRequest ||= requestAnimationFrame(draw)
  }

  watch([observation, gpuScene, () => model.arrangement, () => model.standIns, () => light.stage], requestDraw)

  onScopeDispose(() => {
    cancelAnimationFrame(frameRequest)
    renderer.value.close()
  })
}
