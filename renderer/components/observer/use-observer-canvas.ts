import { useEventListener } from '@vueuse/core'
import { computed, effectScope, markRaw, onScopeDispose, onWatcherCleanup, shallowRef, watch, type Ref } from 'vue'
import type { Observation } from '@core/pipeline/observer'
import { useGpuModel, type GpuModel } from '../../document/gpu-model'
import { Renderer } from '../../gl/renderer'
import { useDocuments } from '../../stores/document/documents'
import { useLight } from '../../stores/light/light'
import { useView } from '../../stores/viewport/view'

/**
 * Draws the model on the observer's canvas. The canvas has a GL context of its own, which holds a copy of the model
 * only for as long as the calling component lives.
 */
export function useObserverCanvas(canvas: HTMLCanvasElement, observation: Ref<Observation | null>): void {
  const documents = useDocuments()
  const light = useLight()
  const view = useView()
  const renderer = shallowRef(markRaw(new Renderer(canvas)))
  const gpuCopy = shallowRef<GpuModel>()
  /** The id of the animation frame that will draw next, or 0 if none is requested. */
  let frameRequest = 0

  // The browser restores a lost context only if the event's default is prevented.
  useEventListener(canvas, 'webglcontextlost', (event) => event.preventDefault())
  useEventListener(canvas, 'webglcontextrestored', () => {
    renderer.value = markRaw(new Renderer(canvas))
  })

  watch(
    () => documents.current,
    (doc) => {
      // The copy is freed when this scope stops: with the next document, or with the component.
      const scope = effectScope(true)
      gpuCopy.value = scope.run(() => useGpuModel(doc, () => renderer.value, 'The observer cannot show the model.'))
      onWatcherCleanup(() => scope.stop())
    },
    { immediate: true, flush: 'sync' },
  )

  /** The observer's own copy, with the proxy meshes that the viewport's copy has built. */
  const model = computed(() => {
    const copy = gpuCopy.value?.model
    return copy ? { ...copy, proxies: documents.current.gpu.model?.proxies ?? null } : null
  })

  function draw(): void {
    frameRequest = 0
    if (!observation.value || !light.setup) return
    const request = { model: model.value, lightSetup: light.setup, camera: view.camera, pixelRatio: view.pixelRatio }
    renderer.value.showObserved(request, observation.value)
  }

  function requestDraw(): void {
    frameRequest ||= requestAnimationFrame(draw)
  }

  watch([observation, model, () => light.setup], requestDraw)

  onScopeDispose(() => {
    cancelAnimationFrame(frameRequest)
    renderer.value.close()
  })
}
