// The part of an image's plane that the UV view shows.
import type { Pixel, Size } from '../camera/camera'
import { clamp } from '../math/scalar'
import type { Uv } from './layout'

export interface UvWindow {
  centre: Uv
  /** How many of the image's heights the view is high. */
  span: number
  /** The image's width over its height. */
  imageAspect: number
}

const MARGIN = 1.08

/** Pixels for a unit of u, and of v. */
export const pixelsPerUnit = ({ span, imageAspect: shape }: UvWindow, { height }: Size): Uv => [
  (shape * height) / span,
  height / span,
]

export function pixelOfUv(window: UvWindow, size: Size, [u, v]: Uv): Pixel {
  const [across, down] = pixelsPerUnit(window, size)
  return [size.width / 2 + (u - window.centre[0]) * across, size.height / 2 + (v - window.centre[1]) * down]
}

export function uvAtPixel(window: UvWindow, size: Size, [x, y]: Pixel): Uv {
  const [across, down] = pixelsPerUnit(window, size)
  return [window.centre[0] + (x - size.width / 2) / across, window.centre[1] + (y - size.height / 2) / down]
}

export const fitUvWindow = ({ min, max }: { min: Uv; max: Uv }, shape: number, { width, height }: Size): UvWindow => ({
  centre: [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2],
  span: MARGIN * Math.max(max[1] - min[1], ((max[0] - min[0]) * shape * height) / width),
  imageAspect: shape,
})

export const panUvWindow = (window: UvWindow, size: Size, [dx, dy]: Pixel): UvWindow => ({
  ...window,
  centre: uvAtPixel(window, size, [size.width / 2 - dx, size.height / 2 - dy]),
})

/** The place at `pixel` stays there. Float32 sets the limit of zooming in. */
export function zoomUvWindow(window: UvWindow, size: Size, pixel: Pixel, factor: number): UvWindow {
  const scaled = { ...window, span: clamp(window.span * factor, 1e-4, 1e5) }
  const [x, y] = pixelOfUv(scaled, size, uvAtPixel(window, size, pixel))
  return panUvWindow(scaled, size, [pixel[0] - x, pixel[1] - y])
}
