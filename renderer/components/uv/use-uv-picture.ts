import { computed, onScopeDispose, ref, shallowRef, watch, type ComputedRef, type Ref } from 'vue'
import { messageOf } from '@core/basics/errors'
import type { Size } from '@core/camera/camera'
import { isUvShading } from '@core/light/shading'
import { pixelOfUv, type UvWindow } from '@core/uv/window'
import { isAbortError } from '../../abort'
import type { UvRenderRequest } from '../../gl/uv/uv-renderer'
import { oneAtATime } from '../../one-at-a-time'
import { useDocument } from '../../stores/document/document-store'
import { useToolOptions } from '../../stores/tools/tool-options'
import { useUv } from '../../stores/uv/uv'
import { useGraphics } from '../../stores/viewport/graphics'
import { useView } from '../../stores/viewport/view'
import { useLayout } from '../../stores/window/layout'
import { useNotices } from '../../stores/window/notices'

/** The colour behind the layout in each theme. */
const BACKGROUND_COLORS = { dark: 0x1c1d20, light: 0xd6d7db }

/**
 * Draws the UV view on a canvas, again whenever what it shows changes. `size` is in device pixels. Until the next
 * picture is ready, `isBusy` is true and the CSS `transform` moves and scales the last one to where it belongs.
 */
export function useUvPicture(
  canvas: Readonly<Ref<HTMLCanvasElement | null>>,
  uvWindow: Ref<UvWindow | null>,
  size: Ref<Size | null>,
): { transform: ComputedRef<string>; isBusy: Ref<boolean> } {
  const doc = useDocument()
  const graphics = useGraphics()
  const layout = useLayout()
  const notices = useNotices()
  const toolOptions = useToolOptions()
  const uv = useUv()
  const view = useView()
  /** What the picture on the canvas was drawn from. */
  const drawnRequest = shallowRef<UvRenderRequest | null>(null)
  const isBusy = ref(false)
  /** Aborts when the component goes. */
  const lifetime = new AbortController()

  // The UV layout is that of the saved pose, so neither a playing clip nor the camera causes a redraw.
  const settings = computed(() => {
    const { materialIndex: material, mapping, slot } = uv
    const { uvChannel: channel, showsUvLayout: showsLayout } = toolOptions
    const coloring = isUvShading(layout.shading) ? layout.shading : null
    if (!uvWindow.value || !size.value || material === undefined || !mapping) return null
    const frame = { window: uvWindow.value, size: size.value, backgroundColor: BACKGROUND_COLORS[layout.theme] }
    return { ...frame, material, mapping, slot, channel, showsLayout, coloring, selected: doc.model.selectedMask }
  })

  async function draw(): Promise<void> {
    const { model, signal } = doc.gpu
    if (!settings.value || !model || !graphics.renderer) return
    const request = { ...settings.value, model, camera: view.camera }
    const image = await graphics.renderer.captureUvs(request, AbortSignal.any([signal, lifetime.signal]))
    if (!canvas.value) return
    canvas.value.width = request.size.width
    canvas.value.height = request.size.height
    canvas.value.getContext('2d')?.putImageData(image, 0, 0)
    drawnRequest.value = request
  }

  // A picture that is under way is finished first, or a steady drag would never show one.
  const redraw = oneAtATime(async () => {
    isBusy.value = true
    await draw().catch((error) => {
      if (!isAbortError(error)) notices.fail(messageOf(error))
    })
    isBusy.value = false
  })

  watch([settings, () => doc.model.hiddenMask, () => doc.gpu.model?.textures], redraw, { immediate: true })
  onScopeDispose(() => {
    lifetime.abort()
    graphics.renderer?.releaseUvs()
  })

  const transform = computed(() => {
    if (!drawnRequest.value || !uvWindow.value || !size.value) return ''
    const [x, y] = pixelOfUv(uvWindow.value, size.value, drawnRequest.value.window.centre)
    const xPercent = 100 * (x / size.value.width - 0.5)
    const yPercent = 100 * (y / size.value.height - 0.5)
    const scale = drawnRequest.value.window.span / uvWindow.value.span
    return `translate(${xPercent}%, ${yPercent}%) scale(${scale})`
  })
  return { transform, isBusy }
}
