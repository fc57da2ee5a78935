// Adjusts a framed view so that the panels drawn over the viewport do not cover the model.
import { sumOf } from '../basics/collections'
import { transformPoint } from '../math/mat4'
import { tripleAt, type Vec3 } from '../math/vec3'
import type { Part } from '../scene/parts'
import { pixelOf, resolveCamera, type Camera, type Size } from './camera'
import { pan, zoom } from './navigate'
import type { View } from './view'

/** A rectangle in pixels, measured from the picture's top left corner. */
export interface Rectangle {
  left: number
  top: number
  right: number
  bottom: number
}

/** Roughly how many vertices are tested against the overlays. */
const SAMPLE_COUNT = 3000
/** The zoom factors to try, in order. Beyond the last, the model would be too small. */
const ZOOM_OUT_FACTORS = [1, 1.05, 1.1, 1.15, 1.2, 1.25, 1.3]
/** The sideways pans to try, in picture heights. A larger one would put the pivot plainly off the model's centre. */
const PAN_OFFSETS = [0.05, -0.05, 0.1, -0.1, 0.15, -0.15, 0.2, -0.2]

/** Picks evenly spaced vertices from evenly spaced parts, and returns them in world space. */
function sampleWorldPoints(parts: readonly Part[]): Vec3[] {
  const stride = Math.ceil(parts.length / SAMPLE_COUNT)
  const sampledParts = parts.filter((_, i) => i % stride === 0)
  return sampledParts.flatMap(({ primitive: { positions }, worldFromPositions }) => {
    const count = Math.min(positions.length / 3, Math.ceil(SAMPLE_COUNT / sampledParts.length))
    return Array.from({ length: count }, (_, i) => {
      const vertex = Math.floor((i * positions.length) / 3 / count)
      return transformPoint(worldFromPositions, tripleAt(positions, vertex))
    })
  })
}

/**
 * Zooms a framed view out a little to take the model out from under the overlays, and also pans it if zooming is not
 * enough. If nothing uncovers the whole model, the result is the zoom that hides the least of it.
 */
export function avoidOverlays(view: View, parts: readonly Part[], size: Size, overlays: readonly Rectangle[]): View {
  const points = overlays.length > 0 ? sampleWorldPoints(parts) : []
  function isHidden(camera: Camera, point: Vec3): boolean {
    const pixel = pixelOf(camera, point)
    if (!pixel) return false
    const [x, y] = pixel
    const isCovered = overlays.some(({ left, top, right, bottom }) => x > left && x < right && y > top && y < bottom)
    return isCovered || x < 0 || x > size.width
  }
  function countHidden(candidate: View): number {
    const camera = resolveCamera(candidate, null, size)
    return sumOf(points, (point) => Number(isHidden(camera, point)))
  }
  function showsEveryPoint(candidate: View): boolean {
    const camera = resolveCamera(candidate, null, size)
    return !points.some((point) => isHidden(camera, point))
  }

  const zoomedViews = ZOOM_OUT_FACTORS.map((factor) => (factor === 1 ? view : zoom(view, factor, view.pose.target)))
  const hiddenCounts = zoomedViews.map(countHidden)
  const fewestHidden = Math.min(...hiddenCounts)
  const bestZoomed = zoomedViews[hiddenCounts.indexOf(fewestHidden)]
  if (fewestHidden === 0) return bestZoomed
  const pannedViews = PAN_OFFSETS.flatMap((offset) => zoomedViews.map((zoomed) => pan(zoomed, offset, 0)))
  return pannedViews.find(showsEveryPoint) ?? bestZoomed
}
