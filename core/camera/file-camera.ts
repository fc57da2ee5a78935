import { centre, diagonal, type Box } from '../math/box'
import { column, type Mat4 } from '../math/mat4'
import { addScaled, dot, normalize, scale, subtract } from '../math/vec3'
import type { SceneCamera } from '../scene/scene'
import type { View } from './view'

/**
 * Returns the view through a camera of the file, which looks down its node's −Z. The node's scale is ignored, and the
 * depth set-up of `view` is kept. The pivot is put at the depth of the model's centre, but always ahead of the eye.
 */
export function viewThroughCamera(view: View, camera: SceneCamera, worldFromNode: Mat4, bounds: Box | null): View {
  const eye = column(worldFromNode, 3)
  const forward = normalize(scale(column(worldFromNode, 2), -1))
  const pivotDistance = bounds ? Math.max(dot(subtract(centre(bounds), eye), forward), diagonal(bounds) / 10) : 0
  return {
    ...view,
    pose: { eye, target: addScaled(eye, forward, pivotDistance || 1), up: normalize(column(worldFromNode, 1)) },
    lens: { ...view.lens, shift: [0, 0], aspect: undefined, ...camera.lens },
  }
}
