import { computed, onScopeDispose, ref, shallowRef, watch, type ComputedRef, type Ref } from 'vue'
import { messageOf } from '@core/basics/errors'
import type { Size } from '@core/camera/camera'
import { isUvShading } from '@core/light/shading'
import { pixelOfUv, type UvWindow } from '@core/uv/window'
import type { UvRenderRequest } from '../../gl/uv/uv-renderer'
import { useModel } from '../../stores/model/model'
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
  const graphics = useGraphics()
  const layout = useLayout()
  const model = useModel()
  const notices = useNotices()
  const uv = useUv()
  const view = useView()
  /** What the picture on the canvas was drawn from. */
  const drawnShot = shallowRef<UvRenderRequest | null>(null)
  const isBusy = ref(false)
  let isStale = false
  let drawing = new AbortController()

  // The UV layout is that of the saved pose, so neither a playing clip nor the camera causes a redraw.
  const settings = computed(() => {
    const { index: material, sheet, slot, channel, showsLayout } = uv
    const coloring = isUvShading(layout.shading) ? layout.shading : null
    if (!uvWindow.value || !size.value || material === undefined || !sheet) return null
    const frame = { window: uvWindow.value, size: size.value, paper: BACKGROUND_COLORS[layout.theme] }
    return { ...frame, material, sheet, slot, channel, showsLayout, coloring, selected: model.selected }
  })

  /** Draws until the picture is up to date. One that is under way is finished first, or a steady drag would show none. */
  async function draw(): Promise<void> {
    isStale = true
    if (isBusy.value) return
    isBusy.value = true
    while (isStale && settings.value && model.posed && graphics.renderer) {
      const shot = { ...settings.value, model: model.posed, camera: view.camera }
      drawing = new AbortController()
      const { signal } = drawing
      isStale = false
      const image = await graphics.renderer.captureUvs(shot, signal).catch((error) => {
        if (!signal.aborted) notices.fail(messageOf(error))
      })
      if (!image || !canvas.value) continue
      canvas.value.width = shot.size.width
      canvas.value.height = shot.size.height
      canvas.value.getContext('2d')?.putImageData(image, 0, 0)
      drawnShot.value = shot
    }
    isBusy.value = false
  }

  watch([settings, () => model.hidden, () => model.posed?.textures], draw, { immediate: true })
  watch([() => model.scene, () => graphics.renderer], () => drawing.abort(), { flush: 'sync' })
  onScopeDispose(() => {
    isStale = false
    drawing.abort()
    graphics.renderer?.releaseUvs()
  })

  const transform = computed(() => {
    if (!drawnShot.value || !uvWindow.value || !size.value) return ''
    const [x, y] = pixelOfUv(uvWindow.value, size.value, drawnShot.value.window.centre)
    const xPercent = 100 * (x / size.value.width - 0.5)
    const yPercent = 100 * (y / size.value.height - 0.5)
    const scale = drawnShot.value.window.span / uvWindow.value.span
    return `translate(${xPercent}%, ${yPercent}%) scale(${scale})`
  })
  return { transform, isBusy }
}
