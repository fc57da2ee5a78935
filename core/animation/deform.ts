// Applies morph targets and skinning on the CPU. The result is an ordinary primitive, so picking, bounds and the
// analyses follow the pose without knowing of it.
import { boxOfVertices } from '../math/box'
import { IDENTITY, type Mat4 } from '../math/mat4'
import type { Primitive } from '../scene/scene'
import { DualQuaternionBlender } from './dual-quaternions'
import { activeShapes, type WeightedShape } from './morphs'

/** Returns a copy of `base` with each shape's weighted offsets added. */
function applyMorphs(
  base: Float32Array,
  shapes: readonly WeightedShape[],
  field: 'positions' | 'normals',
): Float32Array {
  const result = base.slice()
  for (const { shape, weight } of shapes) {
    const offsets = shape[field]
    if (offsets) for (let i = 0; i < result.length; i++) result[i] += weight * offsets[i]
  }
  return result
}

/**
 * Transforms the direction that starts at `offset` by the 3×3 part of `m`. Normals get no inverse transpose: as in
 * engines, and as glTF prescribes, joints are assumed not to shear.
 */
function transformDirectionInPlace(directions: Float32Array, offset: number, m: Float64Array): void {
  const x = directions[offset]
  const y = directions[offset + 1]
  const z = directions[offset + 2]
  for (let k = 0; k < 3; k++) directions[offset + k] = m[k] * x + m[k + 3] * y + m[k + 6] * z
}

/**
 * Skins a primitive's positions, normals and tangents in place. Each vertex is transformed by the weighted mean of its
 * joints' matrices (linear blend skinning), mixed with a dual quaternion blend where `dualShares` asks for that.
 */
function skinInPlace(
  { positions, normals, tangents, influences = [], dualShares }: Primitive,
  objectFromBind: readonly Mat4[],
): void {
  // Each joint has twelve numbers: the upper three rows of its matrix, column by column.
  const jointMatrices = new Float64Array(objectFromBind.flatMap((joint) => joint.filter((_, i) => i % 4 < 3)))
  const blender = dualShares && new DualQuaternionBlender(objectFromBind, influences)
  const m = new Float64Array(12)
  for (let vertex = 0; 3 * vertex < positions.length; vertex++) {
    let weightSum = 0
    m.fill(0)
    for (const { joints, weights } of influences) {
      for (let i = 4 * vertex; i < 4 * vertex + 4; i++) {
        if (!(weights[i] > 0)) continue
        const start = joints[i] * 12
        for (let k = 0; k < 12; k++) m[k] += weights[i] * jointMatrices[start + k]
        weightSum += weights[i]
      }
    }
    if (weightSum === 0) continue
    if (dualShares?.[vertex]) blender?.mixInto(m, vertex, dualShares[vertex], weightSum)
    const offset = 3 * vertex
    const x = positions[offset]
    const y = positions[offset + 1]
    const z = positions[offset + 2]
    for (let k = 0; k < 3; k++) positions[offset + k] = (m[k] * x + m[k + 3] * y + m[k + 6] * z + m[k + 9]) / weightSum
    if (normals) transformDirectionInPlace(normals, offset, m)
    if (tangents) transformDirectionInPlace(tangents, 4 * vertex, m)
  }
}

/**
 * Returns a morphed and then skinned copy of a primitive, or the primitive itself if nothing deforms it. `weights` has
 * a number for each morph target. `objectFromBind` has a matrix for each joint, or is null without a skin.
 */
export function deform(
  primitive: Primitive,
  weights: readonly number[],
  objectFromBind: readonly Mat4[] | null,
): Primitive {
  const shapes = activeShapes(primitive.targets ?? [], weights)
  const isSkinned = objectFromBind !== null && Boolean(primitive.influences?.length)
  if (!isSkinned && shapes.length === 0) return primitive
  const deformed = {
    ...primitive,
    positions: applyMorphs(primitive.positions, shapes, 'positions'),
    normals: primitive.normals && applyMorphs(primitive.normals, shapes, 'normals'),
    tangents: primitive.tangents?.slice() ?? null,
  }
  if (isSkinned) skinInPlace(deformed, objectFromBind)
  return { ...deformed, bounds: boxOfVertices(deformed.positions, primitive.indices, IDENTITY) }
}
