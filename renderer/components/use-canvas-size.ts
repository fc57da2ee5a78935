import { onScopeDispose } from 'vue'
import type { Size } from '@core/camera/camera'

/** Reports a canvas's size in the screen's own pixels, whatever the scaling, and how many make a CSS pixel. */
export function useCanvasSize(canvas: HTMLElement, onResize: (size: Size, pixelRatio: number) => void): void {
  const observer = new ResizeObserver(([{ devicePixelContentBoxSize, contentRect }]) => {
    const [{ inlineSize: width, blockSize: height }] = devicePixelContentBoxSize
    if (width > 0 && height > 0) onResize({ width, height }, width / contentRect.width)
  })
  observer.observe(canvas, { box: 'device-pixel-content-box' })
  onScopeDispose(() => observer.disconnect())
}
