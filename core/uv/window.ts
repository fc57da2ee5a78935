// The rectangle of an image's plane that the UV view shows, and how it is panned and zoomed.
import type { Pixel, Size } from '../camera/camera'
import { clamp } from '../math/scalar'
import type { Uv } from './layout'

export interface UvWindow {
  centre: Uv
  /** The height of the view, in heights of the image. */
  span: number
  /** The image's width over its height. */
  imageAspect: number
}

/** A fitted window is this much larger than what it shows. */
const MARGIN = 1.08
/** The limits of the span. Float32 sets the lower one. */
const MIN_SPAN = 1e-4
const MAX_SPAN = 1e5

/** Returns how many pixels one unit of u spans, and one unit of v. */
export const pixelsPerUnit = ({ span, imageAspect }: UvWindow, { height }: Size): Uv => [
  (imageAspect * height) / span,
  height / span,
]

/** Converts a point of the image's plane to a pixel of the view. */
export function pixelOfUv(window: UvWindow, size: Size, [u, v]: Uv): Pixel {
  const [pixelsPerU, pixelsPerV] = pixelsPerUnit(window, size)
  return [size.width / 2 + (u - window.centre[0]) * pixelsPerU, size.height / 2 + (v - window.centre[1]) * pixelsPerV]
}

/** Converts a pixel of the view to a point of the image's plane. */
export function uvAtPixel(window: UvWindow, size: Size, [x, y]: Pixel): Uv {
  const [pixelsPerU, pixelsPerV] = pixelsPerUnit(window, size)
  return [window.centre[0] + (x - size.width / 2) / pixelsPerU, window.centre[1] + (y - size.height / 2) / pixelsPerV]
}

/** Returns the window that shows the whole of a rectangle, with a margin. */
export const fitUvWindow = (
  { min, max }: { min: Uv; max: Uv },
  imageAspect: number,
  { width, height }: Size,
): UvWindow => ({
  centre: [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2],
  span: MARGIN * Math.max(max[1] - min[1], ((max[0] - min[0]) * imageAspect * height) / width),
  imageAspect,
})

/** Drags the image right and down by a number of pixels. */
export const panUvWindow = (window: UvWindow, size: Size, [dx, dy]: Pixel): UvWindow => ({
  ...window,
  centre: uvAtPixel(window, size, [size.width / 2 - dx, size.height / 2 - dy]),
})

/** Zooms in for a `factor` below 1 and out for one above, keeping the point at `pixel` where it is. */
export function zoomUvWindow(window: UvWindow, size: Size, pixel: Pixel, factor: number): UvWindow {
  const scaled = { ...window, span: clamp(window.span * factor, MIN_SPAN, MAX_SPAN) }
  const [x, y] = pixelOfUv(scaled, size, uvAtPixel(window, size, pixel))
  return panUvWindow(scaled, size, [pixel[0] - x, pixel[1] - y])
}
