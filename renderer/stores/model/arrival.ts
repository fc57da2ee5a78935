import { defineStore } from 'pinia'
import { shallowRef, watch } from 'vue'
import type { View } from '@core/camera/view'
import type { ViewOptions } from '@core/camera/view-options'
import { boxOfVertices, type Extent } from '@core/math/box'
import type { LoadPreview } from '@core/scene/load-preview'
import { whenSceneArrived } from '@core/scene/receiver'
import type { Scene } from '@core/scene/scene'
import { savedArrangement, type GpuScene, type PosedModel } from '../../gl/gpu-scene'
import { useEngine } from '../flicker/engine'
import { useGraphics } from '../viewport/graphics'
import { useView } from '../viewport/view'

/** Gives a new model's first view. Null for one that is read again, which is not shown until it is whole. */
type Framing = ((scene: Scene, extent?: Extent) => View) | null

/** What there is of a model on its way. It is only looked at: the open model stays as it is, behind it. */
export const useArrival = defineStore('arrival', () => {
  const engine = useEngine()
  const graphics = useGraphics()
  const view = useView()
  const model = shallowRef<PosedModel | null>(null)
  let rough: GpuScene | null = null

  function show(arriving: PosedModel, framed: View, options: ViewOptions): void {
    const { bounds, metresPerUnit } = arriving.scene
    if (!view.preview?.isSteered)
      view.preview = { view: engine.foresee(framed, bounds, options.metresPerUnit ?? metresPerUnit), bounds }
    model.value = arriving
  }

  function sketch({ scene, outline }: LoadPreview, framing: Framing, options: ViewOptions): void {
    rough = graphics.renderer?.uploadNow(scene) ?? null
    const framed = framing?.(scene, (m) => boxOfVertices(outline, null, m))
    if (rough && framed) show({ ...rough.pose(savedArrangement(scene)), isLoadPreview: true }, framed, options)
  }

  /** Null if there is no context to hold it. */
  async function upload(
    scene: Scene,
    framing: Framing,
    options: ViewOptions,
    signal: AbortSignal,
  ): Promise<GpuScene | null> {
    const { renderer } = graphics
    function onDrawable(uploading: GpuScene, isUntextured: boolean): void {
      if (renderer !== graphics.renderer) return
      uploading.loadPreview = rough
      rough = null
      if (framing) show({ ...uploading.pose(savedArrangement(scene)), isUntextured }, framing(scene), options)
    }
    const uploaded = await (renderer?.upload(scene, { signal, onDrawable }) ?? whenSceneArrived(scene).then(() => null))
    if (renderer === graphics.renderer) return uploaded
    return graphics.renderer?.upload(scene, { signal }) ?? null
  }

  function end(): void {
    rough?.dispose()
    rough = model.value = view.preview = null
  }

  watch(() => graphics.renderer, end, { flush: 'sync' })

  return { model, sketch, upload, end }
})
