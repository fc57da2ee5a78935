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

const PAPERS = { dark: 0x1c1d20, light: 0xd6d7db }

/** Draws the UV view on a canvas. Until the next picture is ready, `transform` moves the last one to where it belongs. */
export function useUvPicture(
  canvas: Readonly<Ref<HTMLCanvasElement | null>>,
  window: Ref<UvWindow | null>,
  size: Ref<Size | null>,
): { transform: ComputedRef<string>; isBusy: Ref<boolean> } {
  const graphics = useGraphics()
  const layout = useLayout()
  const model = useModel()
  const notices = useNotices()
  const uv = useUv()
  const view = useView()
  const shown = shallowRef<UvRenderRequest | null>(null)
  const isBusy = ref(false)
  let isStale = false
  let drawing = new AbortController()

  // The layout is that of the saved shape, so neither a playing clip nor the camera changes it.
  const settings = computed(() => {
    const { index: material, sheet, slot, channel, showsLayout } = uv
    const coloring = isUvShading(layout.shading) ? layout.shading : null
    const own = window.value && size.value && { window: window.value, size: size.value, paper: PAPERS[layout.theme] }
    return own && material !== undefined && sheet
      ? { ...own, material, sheet, slot, channel, showsLayout, coloring, selected: model.selected }
      : null
  })

  /** A picture that is under way is finished first, or a steady drag would never see one. */
  async function draw(): Promise<void> {
    isStale = true
    if (isBusy.value) return
    isBusy.value = true
    while (isStale && settings.value && model.posed && graphics.renderer) {
      const shot = { ...settings.value, model: model.posed, camera: view.camera }
      const { signal } = (drawing = new AbortController())
      isStale = false
      const image = await graphics.renderer
        .captureUvs(shot, signal)
        .catch((error) => (signal.aborted ? undefined : notices.fail(messageOf(error))))
      if (!image || !canvas.value) continue
      Object.assign(canvas.value, shot.size).getContext('2d')?.putImageData(image, 0, 0)
      shown.value = shot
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
    if (!shown.value || !window.value || !size.value) return ''
    const [x, y] = pixelOfUv(window.value, size.value, shown.value.window.centre)
    return `translate(${100 * (x / size.value.width - 0.5)}%, ${100 * (y / size.value.height - 0.5)}%) scale(${shown.value.window.span / window.value.span})`
  })
  return { transform, isBusy }
}
