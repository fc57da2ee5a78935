import type { Camera } from '@core/camera/camera'
import { basisDeterminant, multiply } from '@core/math/mat4'
import type { Part } from '@core/scene/parts'
import type { DeformationStore, GpuDeformation } from './deformations'
import type { GeometryStore } from './geometry'
import type { GpuMaterial } from './gpu-material'

/** One part, or several merged, ready to draw. */
export interface Drawable {
  /** Among the scene's parts. */
  index: number
  part: Part
  material: GpuMaterial
  isMirrored: boolean
  /** It holds the part's buffers. */
  geometry: GeometryStore
  deformation?: GpuDeformation
  /** Names the buffers of a part posed on the CPU, if its index does not. */
  bufferKey?: string
  /** Those that were merged into it. */
  members?: readonly Drawable[]
}

/** A part in motion is posed by the GPU, and stands here with its saved vertices and a box that holds the pose. */
export function createDrawable(
  index: number,
  part: Part,
  look: GpuMaterial,
  geometry: GeometryStore,
  deformations?: DeformationStore,
): Drawable {
  const { node, name, source, deformer, worldFromObject, worldFromPositions } = part
  const isMirrored = basisDeterminant(worldFromObject) < 0
  const deforming = deformer && deformations?.getDeformation(source, deformer)
  if (!deformer || !deforming) return { index, part, material: look, geometry, isMirrored }
  const unposed = {
    node,
    name,
    source,
    primitive: { ...source, bounds: deformer.bounds },
    worldFromObject,
    worldFromPositions,
  }
  return { index, part: unposed, material: look, geometry, isMirrored, deformation: deforming }
}

/** Merged parts stay merged if all of them pass. */
export const filterDrawables = (drawables: readonly Drawable[], passes: (drawable: Drawable) => unknown): Drawable[] =>
  drawables.flatMap((drawable) => {
    const passing = (drawable.members ?? [drawable]).filter(passes)
    return passing.length === drawable.members?.length ? drawable : passing
  })

/** Leaves out those that lie wholly beside the picture. */
export function cullToFrustum(
  drawables: readonly Drawable[],
  { clipFromView, viewFromWorld }: Pick<Camera, 'clipFromView' | 'viewFromWorld'>,
): Drawable[] {
  const clipFromWorld = multiply(clipFromView, viewFromWorld)
  return drawables.filter(({ part }) => {
    const m = multiply(clipFromWorld, part.worldFromPositions)
    const { min, max } = part.primitive.bounds
    // The sides are where w ± x and w ± y are zero. The margin covers rounding, and the size of a point.
    for (let side = 0; side < 4; side++) {
      const along = (k: number): number => 1.02 * m[4 * k + 3] + (side & 1 ? 1 : -1) * m[4 * k + (side >> 1)]
      let farthestIn = along(3)
      for (let k = 0; k < 3; k++) farthestIn += Math.max(along(k) * min[k], along(k) * max[k])
      if (farthestIn < 0) return false
    }
    return true
  })
}

const storesByList = new WeakMap<readonly Drawable[], GeometryStore[]>()

/** The stores that hold the buffers of some drawables. The answer is cached, since each frame asks for it. */
export function geometryStoresOf(drawables: readonly Drawable[]): GeometryStore[] {
  const stores = storesByList.get(drawables) ?? [...new Set(drawables.map(({ geometry }) => geometry))]
  storesByList.set(drawables, stores)
  return stores
}
