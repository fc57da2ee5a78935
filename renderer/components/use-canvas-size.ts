import { useResizeObserver } from '@vueuse/core'
import type { MaybeRefOrGetter } from 'vue'
import type { Size } from '@core/camera/camera'

/**
 * Reports each new size of a canvas, or of the element that it fills, for as long as the calling component lives.
 * The size is in device pixels, and `pixelRatio` is the number of those in a CSS pixel. An empty size is not reported.
 */
export function useCanvasSize(
  element: MaybeRefOrGetter<HTMLElement | null>,
  onResize: (size: Size, pixelRatio: number) => void,
): void {
  useResizeObserver(
    element,
    ([{ devicePixelContentBoxSize, contentRect }]) => {
      const [{ inlineSize: width, blockSize: height }] = devicePixelContentBoxSize
      if (width > 0 && height > 0) onResize({ width, height }, width / contentRect.width)
    },
    { box: 'device-pixel-content-box' },
  )
}
