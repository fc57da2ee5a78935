// The part of an image's plane that the UV view shows.
import type { Pixel, Size } from '../camera/camera'
import { clamp } from '../math/scalar'
import type { Uv } from './layout'

export interface UvWindow {
  middle: Uv
  /** How many of the image's heights the view is high. */
  span: number
  /** The image's width over its height. */
  shape: number
}

const MARGIN = 1.08

/** Pixels for a unit of u, and of v. */
export const pixelsPerUnit = ({ span, shape }: UvWindow, { height }: Size): Uv => [
  (shape * height) / span,
  height / span,
]

export function pixelOfPlace(window: UvWindow, size: Size, [u, v]: Uv): Pixel {
  const [across, down] = pixelsPerUnit(window, size)
  return [size.width / 2 + (u - window.middle[0]) * across, size.height / 2 + (v - window.middle[1]) * down]
}

export function placeAtPixel(window: UvWindow, size: Size, [x, y]: Pixel): Uv {
  const [across, down] = pixelsPerUnit(window, size)
  return [window.middle[0] + (x - size.width / 2) / across, window.middle[1] + (y - size.height / 2) / down]
}

export const fitted = ({ min, max }: { min: Uv; max: Uv }, shape: number, { width, height }: Size): UvWindow => ({
  middle: [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2],
  span: MARGIN * Math.max(max[1] - min[1], ((max[0] - min[0]) * shape * height) / width),
  shape,
})

export const panned = (window: UvWindow, size: Size, [dx, dy]: Pixel): UvWindow => ({
  ...window,
  middle: placeAtPixel(window, size, [size.width / 2 - dx, size.height / 2 - dy]),
})

/** The place at `pixel` stays there. Float32 sets the limit of zooming in. */
export function zoomed(window: UvWindow, size: Size, pixel: Pixel, factor: number): UvWindow {
  const scaled = { ...window, span: clamp(window.span * factor, 1e-4, 1e5) }
  const [x, y] = pixelOfPlace(scaled, size, placeAtPixel(window, size, pixel))
  return panned(scaled, size, [pixel[0] - x, pixel[1] - y])
}
