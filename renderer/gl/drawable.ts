import type { Camera } from '@core/camera/camera'
import type { Box } from '@core/math/box'
import { basisDeterminant, multiply, type Mat4 } from '@core/math/mat4'
import type { Part } from '@core/scene/parts'
import type { DeformationStore, GpuDeformation } from './deformations'
import type { GeometryStore } from './geometry'
import type { GpuMaterial } from './gpu-material'

/** One part, or a batch of merged parts, with all that drawing it needs. */
export interface Drawable {
  /** The part's index among the scene's parts. A batch has that of its first member. */
  index: number
  part: Part
  material: GpuMaterial
  /** Whether its transform reverses the winding of its triangles. */
  isMirrored: boolean
  /** The store that holds its buffers. */
  geometry: GeometryStore
  /** Present if the vertex shader poses the part. */
  deformation?: GpuDeformation
  /** The key for the buffers of geometry that is posed on the CPU, where `index` alone would be ambiguous. */
  bufferKey?: string
  /** The parts that were merged into a batch. */
  members?: readonly Drawable[]
}

/** Widens the frustum for culling, to cover rounding and the size of a point. */
const FRUSTUM_MARGIN = 1.02

/**
 * Makes a part drawable. A part in motion is posed by the GPU if `deformations` can hold its rig. Its drawable then has
 * the saved vertices, and bounds that hold the pose.
 */
export function createDrawable(
  index: number,
  part: Part,
  material: GpuMaterial,
  geometry: GeometryStore,
  deformations?: DeformationStore,
): Drawable {
  // Reading `part.primitive`, as spreading the part would, poses its vertices on the CPU.
  const { node, name, source, deformer, worldFromObject, worldFromPositions } = part
  const isMirrored = basisDeterminant(worldFromObject) < 0
  const deformation = deformer && deformations?.getDeformation(source, deformer)
  if (!deformer || !deformation) return { index, part, material, geometry, isMirrored }
  const primitive = { ...source, bounds: deformer.bounds }
  const unposed = { node, name, source, primitive, worldFromObject, worldFromPositions }
  return { index, part: unposed, material, geometry, isMirrored, deformation }
}

/** Keeps the parts that pass a test. A batch stays whole if all its members pass, and is otherwise taken apart. */
export function filterDrawables(drawables: readonly Drawable[], passes: (drawable: Drawable) => unknown): Drawable[] {
  return drawables.flatMap((drawable) => {
    const passing = (drawable.members ?? [drawable]).filter(passes)
    return passing.length === drawable.members?.length ? drawable : passing
  })
}

/** Whether a box lies wholly beyond one of the frustum's four sides, which are where w ± x and w ± y are zero. */
function isBesideFrustum(clipFromBox: Mat4, { min, max }: Box): boolean {
  for (let side = 0; side < 4; side++) {
    const row = side >> 1
    const sign = side & 1 ? 1 : -1
    // The plane's equation is summed at the corner of the box that lies farthest inside.
    let farthestInside = FRUSTUM_MARGIN * clipFromBox[15] + sign * clipFromBox[12 + row]
    for (let axis = 0; axis < 3; axis++) {
      const coefficient = FRUSTUM_MARGIN * clipFromBox[4 * axis + 3] + sign * clipFromBox[4 * axis + row]
      farthestInside += Math.max(coefficient * min[axis], coefficient * max[axis])
    }
    if (farthestInside < 0) return true
  }
  return false
}

/** Leaves out the drawables that lie wholly beside the picture. The near and far planes cull nothing. */
export function cullToFrustum(
  drawables: readonly Drawable[],
  { clipFromView, viewFromWorld }: Pick<Camera, 'clipFromView' | 'viewFromWorld'>,
): Drawable[] {
  const clipFromWorld = multiply(clipFromView, viewFromWorld)
  return drawables.filter(
    ({ part }) => !isBesideFrustum(multiply(clipFromWorld, part.worldFromPositions), part.primitive.bounds),
  )
}

const storesByList = new WeakMap<readonly Drawable[], GeometryStore[]>()

/** The stores that hold the buffers of some drawables. The answer is cached, since each frame asks for it. */
export function geometryStoresOf(drawables: readonly Drawable[]): GeometryStore[] {
  const stores = storesByList.get(drawables) ?? [...new Set(drawables.map(({ geometry }) => geometry))]
  storesByList.set(drawables, stores)
  return stores
}
