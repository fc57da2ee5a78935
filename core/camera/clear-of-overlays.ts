import { sumOf } from '../basics/lists'
import { transformPoint } from '../math/mat4'
import { tripleAt, type Vec3 } from '../math/vec3'
import type { Part } from '../scene/parts'
import { pixelOf, resolveCamera, type Size } from './camera'
import { zoom } from './navigate'
import type { View } from './view'

/** In pixels, from the top left. */
export interface Rectangle {
  left: number
  top: number
  right: number
  bottom: number
}

const POINTS = 3000
/** Farther back than the last of these, the model would be too small. */
const STEPS_BACK = [1, 1.05, 1.1, 1.15, 1.2, 1.25, 1.3]

function samplesOf(parts: readonly Part[]): Vec3[] {
  const some = parts.filter((_, i) => i % Math.ceil(parts.length / POINTS) === 0)
  return some.flatMap(({ primitive: { positions }, worldFromPositions }) => {
    const count = Math.min(positions.length / 3, Math.ceil(POINTS / some.length))
    return Array.from({ length: count }, (_, i) =>
      transformPoint(worldFromPositions, tripleAt(positions, Math.floor((i * positions.length) / 3 / count))),
    )
  })
}

/** Moves a framed view back a little, if that takes the model out from under the overlays. */
export function clearOfOverlays(view: View, parts: readonly Part[], size: Size, overlays: readonly Rectangle[]): View {
  const points = overlays.length > 0 ? samplesOf(parts) : []
  const views = STEPS_BACK.map((factor) => (factor === 1 ? view : zoom(view, factor, view.pose.target)))
  const covered = views.map((each) => {
    const camera = resolveCamera(each, null, size)
    return sumOf(points, (point) => {
      const [x, y] = pixelOf(camera, point) ?? [NaN, NaN]
      return Number(overlays.some(({ left, top, right, bottom }) => x > left && x < right && y > top && y < bottom))
    })
  })
  return views[covered.indexOf(Math.min(...covered))]
}
