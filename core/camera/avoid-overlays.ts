import { sumOf } from '../basics/collections'
import { transformPoint } from '../math/mat4'
import { tripleAt, type Vec3 } from '../math/vec3'
import type { Part } from '../scene/parts'
import { pixelOf, resolveCamera, type Camera, type Size } from './camera'
import { pan, zoom } from './navigate'
import type { View } from './view'

/** In pixels, from the top left. */
export interface Rectangle {
  left: number
  top: number
  right: number
  bottom: number
}

const SAMPLE_COUNT = 3000
/** Farther back than the last of these, the model would be too small. */
const ZOOM_OUT_FACTORS = [1, 1.05, 1.1, 1.15, 1.2, 1.25, 1.3]
/** In heights of the picture. More would put the pivot plainly off the model's middle. */
const PAN_OFFSETS = [0.05, -0.05, 0.1, -0.1, 0.15, -0.15, 0.2, -0.2]

function sampleWorldPoints(parts: readonly Part[]): Vec3[] {
  const some = parts.filter((_, i) => i % Math.ceil(parts.length / SAMPLE_COUNT) === 0)
  return some.flatMap(({ primitive: { positions }, worldFromPositions }) => {
    const count = Math.min(positions.length / 3, Math.ceil(SAMPLE_COUNT / some.length))
    return Array.from({ length: count }, (_, i) =>
      transformPoint(worldFromPositions, tripleAt(positions, Math.floor((i * positions.length) / 3 / count))),
    )
  })
}

/** Moves a framed view back a little, or else also aside, if that takes the model out from under the overlays. */
export function avoidOverlays(view: View, parts: readonly Part[], size: Size, overlays: readonly Rectangle[]): View {
  const points = overlays.length > 0 ? sampleWorldPoints(parts) : []
  function isHidden(camera: Camera, point: Vec3): boolean {
    const [x, y] = pixelOf(camera, point) ?? [NaN, NaN]
    const isUnder = overlays.some(({ left, top, right, bottom }) => x > left && x < right && y > top && y < bottom)
    return isUnder || x < 0 || x > size.width
  }
  const cameraOf = (each: View): Camera => resolveCamera(each, null, size)
  const back = ZOOM_OUT_FACTORS.map((factor) => (factor === 1 ? view : zoom(view, factor, view.pose.target)))
  const hidden = back.map(cameraOf).map((camera) => sumOf(points, (point) => Number(isHidden(camera, point))))
  const least = Math.min(...hidden)
  const aside = least > 0 ? PAN_OFFSETS.flatMap((step) => back.map((each) => pan(each, step, 0))) : []
  const clear = aside.map(cameraOf).findIndex((camera) => !points.some((point) => isHidden(camera, point)))
  return aside[clear] ?? back[hidden.indexOf(least)]
}
