import { markRaw, onScopeDispose, shallowRef, watch, type Ref } from 'vue'
import { messageOf } from '@core/basics/errors'
import type { Observation } from '@core/pipeline/observer'
import type { GpuScene } from '../../gl/gpu-scene'
import { Renderer } from '../../gl/renderer'
import { useLight } from '../../stores/light/light'
import { useModel } from '../../stores/model/model'
import { useView } from '../../stores/viewport/view'
import { useNotices } from '../../stores/window/notices'

/** Draws the observed model. It has a context of its own, which holds the model only while the observer is open. */
export function useObserverCanvas(canvas: HTMLCanvasElement, observation: Ref<Observation | null>): void {
  const light = useLight()
  const model = useModel()
  const notices = useNotices()
  const view = useView()
  const renderer = shallowRef(markRaw(new Renderer(canvas)))
  const onGpu = shallowRef<GpuScene | null>(null)
  let frame = 0

  canvas.addEventListener('webglcontextlost', (event) => event.preventDefault())
  canvas.addEventListener('webglcontextrestored', () => (renderer.value = markRaw(new Renderer(canvas))))

  watch(
    [() => model.scene, renderer],
    async ([scene], _, onCleanup) => {
      const uploading = new AbortController()
      onCleanup(() => {
        uploading.abort()
        onGpu.value?.dispose()
        onGpu.value = null
      })
      try {
        onGpu.value = scene && (await renderer.value.upload(scene, { signal: uploading.signal }))
      } catch (error) {
        if (!uploading.signal.aborted) notices.fail(`The observer cannot show the model. ${messageOf(error)}`)
      }
    },
    { immediate: true },
  )

  function draw(): void {
    frame = 0
    const posed = onGpu.value?.scene === model.scene ? onGpu.value.pose(model.arrangement) : null
    if (observation.value && light.stage)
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
  watch(
    [observation, onGpu, () => model.arrangement, () => model.standIns, () => light.stage],
    () => (frame ||= requestAnimationFrame(draw)),
  )

  onScopeDispose(() => {
    cancelAnimationFrame(frame)
    renderer.value.close()
  })
}
