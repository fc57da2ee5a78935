import { defineStore } from 'pinia'
import { shallowRef, watch } from 'vue'
import type { View } from '@core/camera/view'
import { boxOfVertices, type Extent } from '@core/math/box'
import type { LoadPreview } from '@core/scene/load-preview'
import { whenSceneArrived } from '@core/scene/receiver'
import type { Scene } from '@core/scene/scene'
import { savedArrangement, type GpuScene, type PosedModel } from '../../gl/gpu-scene'
import { useGraphics } from '../viewport/graphics'
import { useView } from '../viewport/view'

/** Gives the view in which a model is shown while it loads. `extent` stands for vertices that have not arrived yet. */
export type Framing = (scene: Scene, extent?: Extent) => View

/**
 * What there is of a model that is still loading: first its coarse preview, then its geometry as that is uploaded. It
 * can only be looked at, and the open document stays as it is behind it. A load without a `Framing` is a reload, which
 * is not shown until it is whole.
 */
export const useLoadPreview = defineStore('load-preview', () => {
  const graphics = useGraphics()
  const view = useView()
  const model = shallowRef<PosedModel | null>(null)
  /** The coarse preview on the GPU, until the model's own GpuScene takes it over. */
  let coarseScene: GpuScene | null = null

  function show(loading: PosedModel, framedView: View): void {
    if (!view.preview?.isSteered) view.preview = { view: framedView, bounds: loading.scene.bounds }
    model.value = loading
  }

  function showCoarse({ scene, outline }: LoadPreview, framing: Framing | null): void {
    coarseScene = graphics.renderer?.uploadNow(scene) ?? null
    const framedView = framing?.(scene, (matrix) => boxOfVertices(outline, null, matrix))
    if (coarseScene && framedView) {
      show({ ...coarseScene.pose(savedArrangement(scene)), isLoadPreview: true }, framedView)
    }
  }

  /** Uploads a scene as its arrays arrive, and resolves once they all have: to null if there is no WebGL context. */
  async function upload(scene: Scene, framing: Framing | null, signal: AbortSignal): Promise<GpuScene | null> {
    const { renderer } = graphics
    function onDrawable(uploading: GpuScene, isUntextured: boolean): void {
      if (renderer !== graphics.renderer) return
      uploading.loadPreview = coarseScene
      coarseScene = null
      if (framing) show({ ...uploading.pose(savedArrangement(scene)), isUntextured }, framing(scene))
    }
    const uploaded = renderer && (await renderer.upload(scene, { signal, onDrawable }))
    await whenSceneArrived(scene)
    // If the context was lost or came back meanwhile, the scene goes to the new one.
    return renderer === graphics.renderer ? uploaded : upload(scene, null, signal)
  }

  function end(): void {
    coarseScene?.dispose()
    coarseScene = null
    model.value = null
    view.preview = null
  }

  watch(() => graphics.renderer, end, { flush: 'sync' })

  return { model, showCoarse, upload, end }
})
